"""Choosing the partner's frames as the leader's arrive, with the windowed Viterbi algorithm (section 3.1).

Within a short window a jump to a better frame never repays its cost, so the windowed search alone would play on
into a take that no longer fits. A second trellis, which is never settled, keeps the evidence from before the
window, and says what it is worth to end the window at each node.
"""

from collections import deque

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ...maths.viterbi import Trellis, WindowedTrellis
from .matching import Answers, Choice, Column

_URGENCY = 8.0  # how much more a mismatch counts than on a whole take, where later frames can confirm it
_SPARE_TICKS = 8  # more than arrive between two choices
# Every path has a say in where the partner belongs, which falls to 1/e as it costs this many times the recent
# mismatch more than the best. So a leader who is well known is answered by the best path alone.
_DOUBT, _LEAST_MISMATCH, _MISMATCH_SECONDS = 2.0, 0.01, 0.5
_WELL_KNOWN = 0.15, 0.03  # between these mismatches, a partner who holds hands comes to keep exactly to its place


class LiveDecoder:
    def __init__(self, answers: Answers, window: int, shift: int, adaptive: bool) -> None:
        """`window` and `shift` are in ticks."""
        self._answers, self._window, self._shift, self._adaptive = answers, window, shift, adaptive
        self._states, self._frames, self._evidence = (
            WindowedTrellis(),
            WindowedTrellis(),
            Trellis(window + _SPARE_TICKS),
        )
        self._columns: deque[Column] = deque(maxlen=window + _SPARE_TICKS + 1)  # those that the evidence remembers
        self._unsettled: list[Column] = []
        self._played: Ints = np.zeros(0, int)  # the best few nodes of the windowed search's latest column
        self._features: Floats | None = None
        self._mismatch = 0.0
        self._open = 0  # the window's present length
        # For each tick from `_first`: the settled frame, the leader's place and heading, and the partner's place.
        self._first = 0
        self._settled: list[int] = []
        self._track: list[tuple[complex, float]] = []
        self._belongs: list[complex] = []

    @property
    def ticks(self) -> int:
        return self._first + len(self._track)

    def push(self, features: Floats, place: complex, heading: float) -> None:
        model, before = self._answers.model, self._columns[-1] if self._columns else None
        fps = self._answers.database.fps
        transitions, starts = model.hmm.step_costs
        self._states.push(
            model.hmm.states.costs(model.leader.axes.project(features)), transitions if before else starts
        )
        state, ranks = int(self._states.totals.argmin()), self._evidence.totals.copy()
        ranks[self._played] = -1
        column, costs, transitions = self._answers.column(features, state, place, heading, before, ranks, self._shift)
        self._evidence.push(_URGENCY * costs, transitions)
        self._evidence.totals -= self._evidence.totals.min()
        self._mismatch += (float(costs.min()) * fps - self._mismatch) / (_MISMATCH_SECONDS * fps)
        self._frames.push(costs, transitions)
        self._played = np.argsort(self._frames.totals + self._evidence.totals)[:2]
        self._columns.append(column)
        self._unsettled.append(column)
        self._track.append((place, heading))
        self._belongs.append(0j)
        sudden = self._adaptive and self._answers.is_sudden(self._features, features)
        self._features, self._open = features, 0 if sudden else min(self._open + 1, self._window)

    def choose(self, first: int) -> Choice:
        """Settle what has left the window. Returns the choice from the tick `first` on; earlier ones are forgotten."""
        nodes = self._frames.path(self._evidence.totals)
        guessed = [int(column.frames[node]) for column, node in zip(self._unsettled, nodes, strict=True)]
        due = max(len(nodes) - (self._open if self._adaptive else self._window), 0)
        self._states.settle(self._states.path()[:due])
        self._frames.settle(nodes[:due])
        frames = np.array(self._settled + guessed)
        self._settled += guessed[:due]
        del self._unsettled[:due]

        weights = np.exp(-self._evidence.totals / (_DOUBT * (self._mismatch + _LEAST_MISMATCH)))
        paths = self._evidence.paths(np.arange(len(weights)))[-len(self._belongs) :]
        places = np.array(
            [column.places[path] for column, path in zip(list(self._columns)[-len(paths) :], paths, strict=True)]
        )
        self._belongs[-len(paths) :] = (places @ weights / weights.sum()).tolist()

        ticks = np.arange(first, self.ticks + self._shift)
        decoded = np.maximum(ticks - self._shift, 0)
        frames = self._answers.later(frames[decoded - self._first], ticks - decoded)
        certainty = float(curves.ease(np.array(self._mismatch), *_WELL_KNOWN) * self._answers.holding[frames[-1]])
        leader_places, headings = (np.array(part) for part in zip(*self._track[first - self._first :], strict=True))
        choice = Choice(frames, leader_places, headings, np.array(self._belongs[first - self._first :]), certainty)
        forgotten = min(max(first - self._shift - self._first, 0), len(self._settled))
        del self._settled[:forgotten], self._track[:forgotten], self._belongs[:forgotten]
        self._first += forgotten
        return choice
