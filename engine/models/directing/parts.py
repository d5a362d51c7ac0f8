"""Body parts: some joints are made anew, to go with what the rest of a body does."""

from collections.abc import Collection

import numpy as np

from ...arrays import Floats, Ints
from ...errors import LoomError
from ...maths import curves
from ...maths.pca import fit_pca
from ...motion.clip import Clip
from ..database import MotionDatabase
from ..labelling.feature_extraction import extract_features
from .search import Goal, Walkers

_MISMATCH = 12.0  # the cost of a second in which the rest of the body is a whole spread away
_SUGGESTED = 12


def part_features(database: MotionDatabase, joints: Collection[int]) -> tuple[Floats, np.ndarray]:
    """The takes' whole configurations and velocities, and which of those columns the joints move."""
    body, space = database.layout.body, database.space
    if body is None:
        raise LoomError("this model animates channels, which have no body parts. Choose one learned from a body.")
    if {body.pelvis, *body.skeleton.ancestors(body.pelvis)} & {*joints}:
        raise LoomError("the hips carry the rest of the body, which must stay as it is. Leave out the hips.")
    posed = space.configurations.rebuild(space.configuration(database.features))
    moving = space.derivative_weight * space.derivatives.rebuild(space.derivative(database.features))
    moved = [bool({*body.skeleton.ancestors(point)} & {*joints}) for point in body.landmarks]
    columns = np.concatenate([np.zeros(len(database.layout.channel_names), bool), np.repeat(moved, 3)])
    return np.hstack([posed, moving]), np.tile(columns, 2)


class GoWith(Goal):
    def __init__(self, database: MotionDatabase, guide: Clip, table: Floats, made: np.ndarray) -> None:
        """`guide` is on the model's skeleton. `table` and `made` are from `part_features`."""
        if (spread := np.sqrt(table[:, ~made].var(0).sum())) < 1e-4:
            raise LoomError("the model knows no motion of the other bones to go by. Learn it with all bones chosen.")
        seen = extract_features(database, guide)
        own = np.hstack([seen.configurations, database.space.derivative_weight * seen.velocities[:, :-1]])
        axes = fit_pca(table[:, ~made], 0.99)
        self._theirs, self._ours = axes.project(table[:, ~made]) / spread, axes.project(own[:, ~made]) / spread
        self._fps, self._latest = database.fps, (-1, np.zeros(0))

    def suggest(self, time: int) -> Ints:
        misses = self._misses(time)
        dips = np.flatnonzero(misses <= -curves.dilate(-misses, 3))
        return dips[misses[dips].argsort(kind="stable")[:_SUGGESTED]]

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        return walkers, 0.3 * _MISMATCH * self._misses(0)[walkers.frames]

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        return walkers, _MISMATCH * count / self._fps * self._misses(time)[walkers.frames]

    def _misses(self, time: int) -> Floats:
        if self._latest[0] != time:
            self._latest = time, ((self._theirs - self._ours[min(time, len(self._ours) - 1)]) ** 2).sum(1)
        return self._latest[1]
