"""How the partner stands to the leader, as a row of numbers that can be averaged."""

import numpy as np

from ...arrays import Complexes, Floats

# The columns: its place in the leader's ground frame, in its sizes; the way it faces there; how far away it is;
# and how firmly each of its hands holds each of the leader's.
PLACE, FACING, DISTANCE, HOLDS = slice(0, 2), slice(2, 4), 4, slice(5, None)


def relations(offsets: Complexes, turns: Floats, holds: Floats) -> Floats:
    standing = offsets.real, offsets.imag, np.cos(turns), np.sin(turns), np.abs(offsets)
    return np.column_stack([*standing, holds])


def as_complex(pairs: Floats) -> Complexes:
    return pairs[..., 0] + 1j * pairs[..., 1].astype(float)
