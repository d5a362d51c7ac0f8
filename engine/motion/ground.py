"""The ground frame: where a body stands and which way it faces.

A place on the ground is a complex number, so that turning by an angle is multiplying by exp(i angle).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Complexes, Floats
from ..maths.curves import ease
from . import rotations

AXES = {
    f"{sign}{letter}": (1.0 if sign == "" else -1.0) * np.eye(3)[index]
    for sign in ("", "-")
    for index, letter in enumerate("XYZ")
}


def nearest_axis(direction: Floats) -> str:
    return max(AXES, key=lambda name: float(AXES[name] @ direction))


@dataclass(frozen=True)
class Placement:
    """A spot in the world, of which the height is ignored, and a turn about the up axis in radians."""

    position: tuple[float, ...] = (0.0, 0.0, 0.0)
    heading: float = 0.0


@dataclass(frozen=True)
class Ground:
    up_axis: str  # a key of AXES

    def __post_init__(self) -> None:
        if self.up_axis not in AXES:
            raise ValueError(f"{self.up_axis!r} is no axis")

    @property
    def up(self) -> Floats:
        return AXES[self.up_axis]

    @cached_property
    def _plane(self) -> Complexes:
        first = np.roll(np.abs(self.up), 1)
        return first + 1j * np.cross(self.up, first)

    @property
    def sideways(self) -> Floats:
        """The first axis that lies along the ground."""
        return AXES["Y" if self.up[0] else "X"]

    def flatten(self, points: Floats) -> Complexes:
        return points @ self._plane

    def lift(self, places: Complexes) -> Floats:
        return (np.asarray(places)[..., None] * self._plane.conj()).real

    @cached_property
    def _in_plane(self) -> Complexes:
        """(9,): a turn by an angle is the matrix `up up` plus the real part of exp(i angle) times this."""
        return np.outer(self._plane.conj(), self._plane).ravel()

    def turn(self, headings: Floats) -> Floats:
        """Rotation matrices about the up axis."""
        flat = (np.exp(1j * headings)[..., None] * self._in_plane).real
        return flat.reshape(*headings.shape, 3, 3) + self.up[:, None] * self.up

    def twist(self, turns: Floats) -> Floats:
        """The part of each rotation matrix that is about the up axis, within half a turn of zero."""
        facing = turns.reshape(*turns.shape[:-2], 9) @ self._in_plane.conj()
        return np.arctan2(facing.imag, facing.real)

    def headings(self, turns: Floats, before: float | None = None) -> Floats:
        """The unwrapped heading of a (frames, 3, 3) track that is upright at the identity. `before` is the last one.

        Upside down, a body faces no way in particular, and the least wobble would spin it. There the heading
        is held, and it catches up as the body comes round. No frame depends on a later one.
        """
        headings = self.twist(turns)
        trust = ease(turns @ self.up @ self.up, -0.9, -0.1)  # by the cosine of the tilt
        if before is not None:
            headings[0] = before + trust[0] * rotations.wrap(headings[0] - before)
        for frame in np.flatnonzero(trust[1:] < 1) + 1:
            last = headings[frame - 1]
            headings[frame] = last + trust[frame] * rotations.wrap(headings[frame] - last)
        headings[1:] = headings[0] + np.cumsum(rotations.wrap(headings[1:] - headings[:-1]))
        return headings
