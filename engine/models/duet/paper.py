"""The paper's own decoder (sections 3.1 and 3.2), for comparison. Its choice is finished as any other is.

The leader's states are decoded. A column holds the frames of its state, and the one of least E = (D1 + D2 + D3) D4 is
played: D4 is how far its leader is from the one now seen, and the sum how far its partner is from the last column's.
"""

import numpy as np

from ...arrays import Floats, Ints
from ...maths.viterbi import WindowedTrellis
from .answers import Answers
from .decoding import Choice
from .relations import HOLDS

_STANDING_FOR_A_STATE = 24  # of its frames, so that the sum does not grow with the square of the takes


class PaperDecoder:
    def __init__(self, answers: Answers) -> None:
        self._answers, self._trellis, model = answers, WindowedTrellis(), answers.model
        self._leading, self._answering = (
            (role.observations / (role.observations.std(0) + 1e-9)).astype(np.float32)
            for role in (model.leader, model.partner)
        )
        self._spreads = model.leader.observations.std(0) + 1e-9
        self._empty = np.where(answers.states.shares(np.ones(len(answers.database))) > 0, 0, np.inf)
        self._sums: dict[tuple[int, int], Floats] = {}
        self._first, self._seen = 0, list[tuple[Floats, complex, float]]()
        self._retained: list[int] = []  # the states from the tick `_first` on that are settled
        self._before: int | None = None  # and the one before those

    @property
    def ticks(self) -> int:
        return self._first + len(self._seen)

    def push(self, features: Floats, place: complex, heading: float) -> None:
        hmm, seen = self._answers.model.hmm, self._answers.model.leader.axes.project(features[None])
        self._trellis.push(hmm.states.costs(seen)[0] + self._empty, np.minimum(hmm.step_costs[not self.ticks], 50))
        self._seen.append((seen[0] / self._spreads, place, heading))

    def choose(self, first: int, shown: int, until: int) -> Choice:
        """As a Decoder's."""
        answers, dropped, path = self._answers, first - self._first, self._trellis.path()
        states, settling = self._retained + path, path[: max(len(path) - max(self.ticks - until, 0), 0)]
        befores = [self._before, *states]
        self._trellis.settle(settling)
        self._first, self._seen, self._before = first, self._seen[dropped:], befores[dropped]
        self._retained = (self._retained + settling)[dropped:]
        points, places, headings = zip(*self._seen, strict=True)
        frames = np.array(list(map(self._least_error, points, states[dropped:], befores[dropped:])))
        return Choice(
            frames=frames,
            points=answers.points[frames],
            places=np.array(places),
            headings=np.array(headings),
            offsets=answers.offsets[frames],
            turns=answers.turns[frames],
            holds=answers.relations[frames, HOLDS],
            coming=np.zeros((1, 2), complex),
            trust=np.ones(len(frames)),
        )

    def _least_error(self, point: Floats, state: int, before: int | None) -> int:
        members = self._answers.states.members(state)
        errors = np.linalg.norm(self._leading[members] - point, axis=1)
        if before is not None:
            if (state, before) not in self._sums:
                self._sums[state, before] = self._distances(members, self._answers.states.members(before))
            errors *= self._sums[state, before]
        return int(members[errors.argmin()])

    def _distances(self, members: Ints, others: Ints) -> Floats:
        others = others[:: 1 + len(others) // _STANDING_FOR_A_STATE]
        return np.linalg.norm(self._answering[members, None] - self._answering[others], axis=-1).sum(1) + 1e-9
