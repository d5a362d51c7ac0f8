"""The nearest points of line segments."""

import numpy as np

from ..arrays import Floats
from .rotations import dot

_PARALLEL = 0.02  # draws the answer to the middle where any point would do, so that it cannot leap along a segment


def nearest_points(first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Each is (frames, segments, 3) starts and spans. For every pair: how far along the first the nearest point lies,
    from 0 to 1, and the vector to there from the second. They are (frames, first, second, ...)."""
    (starts, spans), (origins, others) = first, second
    own, theirs = dot(spans, spans)[:, :, None] + 1e-18, dot(others, others)[:, None] + 1e-18
    apart, spans, others = starts[:, :, None] - origins[:, None], spans[:, :, None], others[:, None]
    both, along, across = dot(spans, others), dot(spans, apart), dot(others, apart)
    steady = _PARALLEL * own * theirs
    shares = (both * across - along * theirs + 0.5 * steady) / (own * theirs - both**2 + steady)
    opposite = _within((both * _within(shares) + across) / theirs)
    shares = _within((both * opposite - along) / own)
    return shares, apart + shares[..., None] * spans - opposite[..., None] * others


def _within(shares: Floats) -> Floats:
    return np.minimum(np.maximum(shares, 0), 1)
