"""The trellis over real partner frames (section 3.2): what its columns hold, and what each choice costs.

A node is a frame of the takes. It costs what its leader differs from the one now seen (D4), and how far it stands from
where the partner is expected. A change of frame costs what the partner would have to jump (D1 to D3), and how seldom
the one's state leads to the other's.
"""

import cmath
from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats, Ints
from .answers import HEADING, Answers
from .relations import FACING, PLACE

# A column holds the moments nearest to the leader, the most probable ones, and what follows the best of the last
# column. The very best may also stay or skip a frame, which lets a take's tempo bend.
_NEAREST, _PROBABLE, _SURVIVORS, _RETIMED = 12, 20, 36, 6
# The unit of cost is a second of a leader who is a whole spread of the features away.
_MISPLACED = 2.0  # a second, of standing a size away
_GLITCH = 4.0  # a second: enough that a few faulty frames cost more than jumping round them
_JUMP, _RETIMING, _UNUSUAL = 0.1, 0.04, 0.01  # the last is for each nat of a change of state
_POSE, _PLACE = 0.6, 0.3  # of a jump, squared: in spreads and sizes
_OPENING = 0.5  # of beginning elsewhere than a take does, which an idle leader leaves open


@dataclass(frozen=True, eq=False)
class Column:
    frames: Ints
    places: Complexes  # where each would stand the partner, in the world
    facings: Complexes  # exp(i heading)


class Matcher:
    def __init__(self, answers: Answers, dislikes: Floats) -> None:
        """`dislikes` are added to the frames' costs a second."""
        self._answers, database = answers, answers.database
        root_motion = database.layout.root_motion(database.poses[:, :3].astype(float))
        self._steps, self._spins = root_motion.steps * np.exp(0.5j * root_motion.spins), np.exp(1j * root_motion.spins)
        self._facings, self._place_weight = (
            np.exp(1j * answers.turns),
            np.sqrt(_PLACE) / answers.model.partner.body.size,
        )
        self._answering = database.features * np.float32(np.sqrt(_POSE) / database.space.spread)
        self._own_costs = _GLITCH * database.glitches + dislikes
        # By how far a path moves on in a tick, from -1 to 3: back or far on, staying, playing on, skipping a frame.
        self._fixed_costs = np.array([_JUMP, _RETIMING, 0, _RETIMING, _JUMP], np.float32)
        self._unusual = (_UNUSUAL * answers.states.surprises).T.astype(np.float32)

    def column(self, distances: Floats, belief: Floats, kept: Ints | None, place: complex, heading: float) -> Column:
        """For the leader's moment. `kept` are the last column's frames, best first."""
        answers, chosen = self._answers, [_dips(distances, _NEAREST), _dips(-belief, _PROBABLE)]
        if kept is None:
            chosen.append(answers.openings[np.argsort(distances[answers.openings])[:_SURVIVORS]])
        else:
            chosen += [answers.later(kept[:_SURVIVORS], 1), kept[:_RETIMED], answers.later(kept[:_RETIMED], 2)]
        frames, facing = np.unique(np.concatenate(chosen)), cmath.exp(1j * heading)
        return Column(frames, place + answers.offsets[frames] * facing, self._facings[frames] * facing)

    def costs(self, column: Column, distances: Floats, relation: Floats) -> Floats:
        away = (self._answers.relations[column.frames] - relation) ** 2
        misplaced = away[:, PLACE].sum(1) + HEADING**2 * away[:, FACING].sum(1)
        own = distances[column.frames] + self._own_costs[column.frames]
        return ((own + _MISPLACED * misplaced) / self._answers.database.fps).astype(np.float32)

    def transitions(self, before: Column | None, column: Column) -> Floats:
        """Each of the last column's frames is played one further, and compared with each of the new column's."""
        answers, labels = self._answers, self._answers.states.labels
        if before is None:
            return np.where(np.isin(column.frames, answers.openings), 0, np.float32(_OPENING))
        following, count = answers.later(before.frames, 1), len(before.frames)
        places = np.concatenate([before.places + self._steps[following] * before.facings, column.places])
        facings = np.concatenate([before.facings * self._spins[following], column.facings])
        # Measured from nearby, single precision is exact enough however far from the origin they dance.
        standing = np.stack([self._place_weight * (places - places[0]), HEADING * facings], 1)
        points = np.hstack(
            [self._answering[np.append(following, column.frames)], standing.view(float)], dtype=np.float32
        )
        squares = np.einsum("ij,ij->i", points, points)
        costs = points[count:] @ (-2 * points[:count].T)
        costs += squares[:count]
        costs += squares[count:, None]
        # At the end of its take a frame has nothing to play on to.
        origins = np.where(before.frames + 2 < answers.futures.lasts[before.frames], before.frames - 1, -9)
        fixed = self._fixed_costs.take(column.frames[:, None] - origins, mode="clip")
        return costs + fixed + (fixed >= _JUMP) * self._unusual[labels[column.frames]].take(labels[following], 1)


def _dips(values: Floats, count: int) -> Ints:
    """The lowest of the local minima."""
    dips = np.flatnonzero((values[1:-1] <= values[:-2]) & (values[1:-1] < values[2:])) + 1
    return dips[np.argpartition(values[dips], count)[:count]] if len(dips) > count else dips
