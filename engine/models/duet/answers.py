"""The tables that decoding and performing read. They are made once for a model, and never change."""

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ..futures import Futures
from .casting import Character
from .foresight import Foresight
from .holds import find_holds
from .model import DualHmm
from .relations import FACING, PLACE, relations
from .states import JointStates

_WHITENING, _TELLING = 0.4, 0.3
_IDLE_SECONDS = 0.3
HEADING = 0.22  # sizes, that a radian of facing counts as


class Answers:
    def __init__(self, model: DualHmm) -> None:
        leader, partner = model.leader, model.partner
        self.model, self.database, layout = model, partner.database, partner.database.layout
        holds, gaps = find_holds(leader, partner)
        self.futures = Futures(self.database, np.hstack([self.database.poses, gaps]))
        self.openings = np.array([take.start for take in self.database.takes])
        self.holding = curves.dilate(holds.max(1, initial=0), self.database.frames_in(0.5))
        planted = self.database.poses[:, layout.columns["planted"]].min(1, initial=1) * bool(partner.body.legs)
        self.idle = curves.ease(curves.smooth(planted, _IDLE_SECONDS * self.database.fps), 0.7, 1)
        self.offsets = (partner.places - leader.places) * np.exp(-1j * leader.headings)
        self.turns = partner.headings - leader.headings
        # The partner keeps most of the distance that it had in the frame being played, or as much as is usual.
        self.clearances = np.minimum(0.85 * np.abs(self.offsets), np.quantile(np.abs(self.offsets), 0.1))
        size, before = partner.body.size, np.maximum(np.arange(len(holds)) - 1, self.futures.firsts)
        steps = (partner.places - partner.places[before]) * np.exp(-1j * leader.headings)
        self.relations = relations(self.offsets / size, self.turns, holds)
        # Where the partner stood a tick earlier, in the leader's ground frame of that tick and of this one.
        self._stood = (np.stack([self.offsets[before], self.offsets - steps]) / size).astype(np.complex64)
        self._squares = (np.abs(self.offsets / size) ** 2).astype(np.float32)

        self._places = np.ascontiguousarray(self.relations[:, PLACE].T, np.float32)
        answers = np.hstack([self.relations[:, PLACE], HEADING * self.relations[:, FACING], 2 * self.database.features])
        self._metric = _metric(leader.database.features, answers)
        self.points = (leader.database.features @ self._metric).astype(np.float32)
        self._columns, self._norms = np.ascontiguousarray(self.points.T), (self.points**2).sum(1)
        self.states = JointStates(model, self.points)
        self._slopes = self.states.slopes(self.relations)
        self._unexplained = np.ascontiguousarray(self.states.unexplained(self.relations, self._slopes).T)
        freedom = layout.freedom * (np.arange(layout.width) >= layout.columns["turns"].start)
        self.pose_slopes = self.states.slopes(self.database.poses) * freedom.astype(np.float32)
        self.foresight = Foresight(model, self.futures, self.points, self.relations)
        self.characters = Character(leader, None), Character(partner, None)

    def later(self, frames: Ints, count: int | Ints) -> Ints:
        return np.minimum(frames + count, self.futures.lasts[frames])

    def point(self, features: Floats) -> Floats:
        """A moment of the leader's, as it is compared."""
        return (features @ self._metric).astype(np.float32)

    def distances(self, point: Floats) -> Floats:
        """(frames,) squared, in spreads."""
        return self._norms - 2 * (point @ self._columns) + point @ point

    def slips(self, step: complex, spin: float) -> Floats:
        """(frames,) how far each would drag the partner off its own step, in sizes, given the leader's in its frame."""
        carried = self._stood[0] * np.complex64(np.exp(-1j * spin)) - np.complex64(step / self.model.partner.body.size)
        return np.abs(carried - self._stood[1])

    def doubt(self, weights: Floats) -> float:
        """The variance of the partner's place over the frames, in sizes."""
        total = float(weights.sum())
        return float(self._squares @ weights / total - ((self._places @ weights / total) ** 2).sum())

    def relation(self, weights: Floats, point: Floats) -> Floats:
        """The mean over the frames, each corrected by its state for how the leader's `point` differs from its own."""
        shares = self.states.shares(weights)
        return (self._unexplained @ weights + shares @ (point @ self._slopes)) / shares.sum()


def _metric(features: Floats, answers: Floats) -> Floats:
    """The matrix after which leaders' moments are compared, scaled so that the takes' spread is 1.

    It goes part of the way to Mahalanobis distance, and adds weight to whatever foretells the partner's `answers`.
    """
    products = features.T.astype(float) @ features / len(features)
    variances = np.diag(products) + 1e-12
    evened = np.diag(variances**-_WHITENING)
    ridge = 0.02 * variances.mean() * np.eye(len(products))
    telling = np.linalg.solve(products + ridge, features.T @ (answers - answers.mean(0)) / len(features))
    telling = telling @ telling.T
    both = (1 - _TELLING) * evened / (evened * products).sum() + _TELLING * telling / max(
        (telling * products).sum(), 1e-12
    )
    return np.linalg.cholesky(both)
