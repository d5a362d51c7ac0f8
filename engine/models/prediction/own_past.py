"""A performance as its own best example: one that repeats itself is expected to do so again.

The takes may never show this movement, or only as somebody else does it.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...body.foot_contacts import measure_contacts
from ...maths import curves
from ...postprocess.inertialization import Piece, join
from ..database import MotionDatabase
from .histories import HISTORY_SECONDS, Histories

_KEPT_SECONDS, _LEAST_PERIOD_SECONDS = 6.0, 0.4


@dataclass(frozen=True, eq=False)
class Seen:
    """One frame, at the model's rate."""

    features: Floats
    pose: Floats  # with no contacts, which take later frames to find
    views: Floats
    unexplained: float  # how far its configuration lies outside the takes' space
    transforms: tuple[Floats, ...]  # a body's rotations and points in its ground frame


@dataclass(frozen=True, eq=False)
class Repeat:
    """The frames from a little before the earlier moment that is most like the present, up to the present."""

    square: float  # of that moment's distance
    frames: tuple[Seen, ...]
    back: int

    def features(self, ahead: Ints) -> Floats:
        period = len(self.frames) - 1 - self.back
        return np.array([self.frames[self.back + 1 + row].features for row in ((ahead - 1) % period).tolist()])

    def poses(self, database: MotionDatabase, ahead: int) -> Floats:
        """(back + 1 + ahead, width): what led up to that moment, and what followed it, over and over."""
        layout, back, poses = database.layout, self.back, np.array([each.pose for each in self.frames])
        if (body := layout.body) and body.legs:
            turns, points = map(np.array, zip(*(each.transforms for each in self.frames), strict=True))
            layout.set_contacts(poses, *measure_contacts(body, layout.travel(poses), turns, points, database.fps))
        if back + ahead < len(poses):
            return poses[: back + 1 + ahead]
        ends = self.frames[back].features, self.frames[-1].features
        piece = Piece(curves.sample(poses, np.arange(back - 1.0, len(poses) + 1)), *ends, 0)
        return np.concatenate(
            [poses[:back], join([piece] * (ahead // piece.frames + 2), database.blending)[: ahead + 1]]
        )


class OwnPast:
    def __init__(self, database: MotionDatabase, histories: Histories) -> None:
        self._histories, self._least = histories, database.frames_in(_LEAST_PERIOD_SECONDS)
        self._frames: deque[Seen] = deque(maxlen=database.frames_in(_KEPT_SECONDS))
        self._features = np.zeros((database.frames_in(HISTORY_SECONDS) + 1, database.features.shape[1]))
        self._vectors = np.zeros((database.frames_in(_KEPT_SECONDS), histories.vectors.shape[1]), np.float32)

    def observe(self, seen: Seen) -> None:
        self._features[:-1] = self._features[1:] if self._frames else seen.features
        self._features[-1] = seen.features
        self._vectors[:-1], self._vectors[-1] = self._vectors[1:], self._histories.vector(self._features)
        self._frames.append(seen)

    def repeat(self, vector: Floats, back: int, present: Seen | None) -> Repeat | None:
        """For the present's history. `present` is given where it is nearer the next frame than the last observed."""
        away = self._vectors[len(self._vectors) - len(self._frames) :] - vector
        squares = np.einsum("ij,ij->i", away, away)
        # The moments just gone are near only because they are recent.
        inner = np.arange(max(back, 1), len(squares) - self._least)
        dips = inner[(squares[inner] < squares[inner - 1]) & (squares[inner] <= squares[inner + 1])]
        if not len(dips):
            return None
        best = int(dips[squares[dips].argmin()])
        return Repeat(
            float(squares[best]), ((*self._frames, present) if present else tuple(self._frames))[best - back :], back
        )
