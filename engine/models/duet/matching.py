"""The trellis over real partner frames (section 3.2): what its columns hold, and what each choice costs.

A node is a frame of the takes. It costs what its leader differs from the one now seen (D4), and what its partner
is unlikely in the decoded state. A change of frame costs what the partner would have to jump (D1 to D3).
"""

import cmath
from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ..futures import Futures
from .holds import hold_columns
from .model import DualHmm

# A column holds the moments nearest to the leader, the nearest in the decoded state, and what follows the best of
# the last column. The very best may also stay or skip a frame, which lets a take's tempo bend.
_NEAREST, _IN_STATE, _SURVIVORS, _RETIMED = 24, 10, 48, 6
# The unit of cost is a second of a leader who is a whole spread of the features away.
_STATE = 0.003  # a second, of each nat of the partner's Gaussian
_GLITCH = 4.0  # a second: enough that a few faulty frames cost more than jumping round them
_JUMP, _RETIMING = 0.1, 0.04
_POSE, _PLACE, _HEADING = 0.3, 0.3, 0.05  # of a jump, squared: in spreads, sizes and radians
_OPENING = 0.5  # of beginning elsewhere than a take does, which an idle leader leaves open
_WHITENING, _TELLING = 0.4, 0.2


@dataclass(frozen=True, eq=False)
class Column:
    frames: Ints
    places: Complexes  # where each would stand the partner, in the world
    facings: Complexes  # exp(i heading)


@dataclass(frozen=True, eq=False)
class Choice:
    """A frame of the takes for each of some ticks in a row. The rest is given for as many as have been seen."""

    frames: Ints
    places: Complexes  # the leader's
    headings: Floats
    belongs: Complexes  # the partner's place
    certainty: float = 1.0


class Answers:
    """The tables that matching and performing read. They are made once for a model, and never change."""

    def __init__(self, model: DualHmm) -> None:
        leader, partner = model.leader, model.partner
        self.model, self.database = model, partner.database
        holds = hold_columns(model)
        self.futures = Futures(self.database, np.hstack([self.database.poses, holds]))
        self.holding = curves.dilate(holds[:, ::4].max(1, initial=0), self.database.frames_in(0.5))
        self.offsets = (partner.places - leader.places) * np.exp(-1j * leader.headings)
        self.turns = partner.headings - leader.headings
        # The partner keeps most of the distance that it had in the frame being played, or as much as is usual.
        self.clearances = np.minimum(0.85 * np.abs(self.offsets), np.quantile(np.abs(self.offsets), 0.1))
        self._openings = np.array([take.start for take in self.database.takes])
        self._start_costs = np.where(np.isin(np.arange(len(self.database)), self._openings), 0, np.float32(_OPENING))
        self._sudden = float(np.quantile(leader.database.accelerations, 0.95))
        root_motion = self.database.layout.root_motion(self.database.poses[:, :3].astype(float))
        self._steps, self._spins = root_motion.steps * np.exp(0.5j * root_motion.spins), np.exp(1j * root_motion.spins)
        self._facings, self._place_weight = np.exp(1j * self.turns), np.sqrt(_PLACE) / partner.body.size
        # By how far a path moves on in a tick, from -1 to 3: back or far on, staying, playing on, skipping a frame.
        self._fixed_costs = np.array([_JUMP, _RETIMING, 0, _RETIMING, _JUMP], np.float32)
        standing = np.stack([self.offsets / partner.body.size, _HEADING**0.5 * self._facings], 1).view(float)
        self._metric = _metric(leader.database.features, np.hstack([standing, 2 * self.database.features]))
        self._leading = np.ascontiguousarray((leader.database.features @ self._metric).T, np.float32)
        self._leading_norms = (self._leading**2).sum(0)
        self._answering = self.database.features * np.float32(np.sqrt(_POSE) / self.database.space.spread)
        states = leader.axes.project(leader.database.features)
        labels = np.concatenate([model.hmm.decode(states[take.frames]) for take in self.database.takes])
        self._members = [np.flatnonzero(labels == state) for state in range(len(model.hmm))]
        unlikely = partner.states.costs(partner.axes.project(self.database.features))
        unlikely = np.minimum(unlikely - unlikely.min(1, keepdims=True), 20)
        self._partner_costs = (_STATE * unlikely.T + _GLITCH * self.database.glitches).astype(np.float32)

    def later(self, frames: Ints, count: int | Ints) -> Ints:
        return np.minimum(frames + count, self.futures.lasts[frames])

    def is_sudden(self, before: Floats | None, features: Floats) -> bool:
        """Whether the leader's velocity changes between two ticks as it seldom does in the takes."""
        database = self.model.leader.database
        change = 0 if before is None else np.linalg.norm(database.space.derivative(features - before)) * database.fps
        return bool(change > self._sudden)

    def column(
        self,
        features: Floats,
        state: int,
        place: complex,
        heading: float,
        before: Column | None,
        totals: Floats,
        shift: int = 0,
    ) -> tuple[Column, Floats, Floats]:
        """The next column for the leader's moment, with its costs and transitions as a trellis takes them.

        With a `shift`, each leader's frame goes with the partner's that many later.
        """
        seen = (features @ self._metric).astype(np.float32)
        distances = self._leading_norms - 2 * (seen @ self._leading) + seen @ seen
        members = self._members[state]
        dips = np.flatnonzero((distances[1:-1] <= distances[:-2]) & (distances[1:-1] < distances[2:])) + 1
        chosen = [dips[_least(distances[dips], _NEAREST)], members[_least(distances[members], _IN_STATE)]]
        if before:
            survivors = before.frames[np.argsort(totals)[:_SURVIVORS]]
            chosen += [self.later(survivors, 1), survivors[:_RETIMED], self.later(survivors[:_RETIMED], 2)]
        else:
            chosen.append(self._openings[_least(distances[self._openings], _SURVIVORS)])
        frames = np.unique(np.concatenate(chosen))
        facing = cmath.exp(1j * heading)
        column = Column(frames, place + self.offsets[frames] * facing, self._facings[frames] * facing)
        costs = (distances[frames] + self._partner_costs[state, frames]) / np.float32(self.database.fps)
        return (
            column,
            costs,
            self._start_costs[frames] if before is None else self._transitions(before, column, shift),
        )

    def _transitions(self, before: Column, column: Column, shift: int) -> Floats:
        """Each of the last column's frames is played one further, and compared with each of the new column's."""
        following, count = self.later(before.frames, 1), len(before.frames)
        places = np.concatenate([before.places + self._steps[following] * before.facings, column.places])
        facings = np.concatenate([before.facings * self._spins[following], column.facings])
        # Measured from nearby, single precision is exact enough however far from the origin they dance.
        standing = np.stack([self._place_weight * (places - places[0]), np.sqrt(_HEADING) * facings], 1)
        frames = np.concatenate([following, column.frames])
        points = np.hstack([self._answering[self.later(frames, shift)], standing.view(float)], dtype=np.float32)
        squares = np.einsum("ij,ij->i", points, points)
        costs = points[count:] @ (-2 * points[:count].T)
        costs += squares[:count]
        costs += squares[count:, None]
        # At the end of its take a frame has nothing to play on to.
        origins = np.where(before.frames + shift + 2 < self.futures.lasts[before.frames], before.frames - 1, -9)
        costs += self._fixed_costs.take(column.frames[:, None] - origins, mode="clip")
        return costs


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


def _least(values: Floats, count: int) -> Ints:
    return np.argpartition(values, count)[:count] if len(values) > count else np.arange(len(values))
