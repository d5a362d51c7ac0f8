"""Root motion as steps from frame to frame, which mean the same wherever and whichever way a body stands."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from ..maths import curves
from ..motion import rotations
from ..motion.ground import Ground


@dataclass(frozen=True, eq=False)
class RootMotion:
    """How the ground frame came to each frame from the one before."""

    steps: Complexes  # (frames,), seen from the heading halfway between the two
    spins: Floats  # (frames,) radians

    @classmethod
    def along(cls, places: Complexes, headings: Floats) -> "RootMotion":
        spins = curves.steps(headings)
        return cls(curves.steps(places) * np.exp(-1j * (headings - spins / 2)), spins)

    def __add__(self, other: "RootMotion") -> "RootMotion":
        return RootMotion(self.steps + other.steps, self.spins + other.spins)

    def __sub__(self, other: "RootMotion") -> "RootMotion":
        return RootMotion(self.steps - other.steps, self.spins - other.spins)

    def headings(self) -> Floats:
        """From the first frame's."""
        return self.spins.cumsum() - self.spins[0]

    def track(self, place: complex = 0j, heading: float = 0.0) -> tuple[Complexes, Floats]:
        """Places and headings, given the first frame's."""
        headings = heading + self.headings()
        moves = self.steps * np.exp(1j * (headings - self.spins / 2))
        return place + np.cumsum(moves) - moves[0], headings

    def steps_of(self, places: Complexes, periodic: bool = False) -> Complexes:
        """The steps through the world of (frames, points) places that are given in the ground frame."""
        half_turn = np.exp(0.5j * self.spins)[:, None]
        return self.steps[:, None] + places * half_turn - _before(places, periodic) / half_turn

    def spins_of(self, ground: Ground, turns: Floats, periodic: bool = False) -> Floats:
        """The turning in the world of (frames, joints, 3, 3) rotations that are given in the ground frame."""
        return self.spins[:, None] + ground.twist(turns @ rotations.transpose(_before(turns, periodic)))


def _before(values: Floats, periodic: bool) -> Floats:
    """Each frame's predecessor. An open clip's first frame is taken to arrive as it leaves."""
    first = values[-1:] if periodic or len(values) < 2 else 2 * values[:1] - values[1:2]
    return np.concatenate([first, values[:-1]])
