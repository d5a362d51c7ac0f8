"""Choosing the partner's frames and place as the leader's arrive, with the windowed Viterbi algorithm (section 3.1).

A whole take is the same thing with a window that never closes. Within a short window a jump to a better frame never
repays its cost, so the beliefs, which keep the evidence from before it, say what it is worth to end at each node.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ...maths.viterbi import WindowedTrellis
from .answers import Answers
from .beliefs import Beliefs
from .matching import Column, Matcher
from .relations import DISTANCE, FACING, HOLDS, PLACE, as_complex

_CONFIRMED_SECONDS = 2.0  # what the leader does this much later changes nothing
_WORTH = 0.12  # of ending the window at a node that is e times as probable
_FORESIGHT, _FORESEEN_HOLDS = 0.25, 0.6  # the regression's shares, against the beliefs'
_PLAYED = 0.2  # the share of the frame being played, in where the partner belongs
# How firmly the partner is steered when all agree, and the variance and the mismatch that each halve that.
_TRUST, _DOUBT, _MISMATCH = 20.0, 0.023, 0.15
_WELL_KNOWN = 0.15, 0.03  # between these mismatches, a partner who holds hands comes to keep exactly to its place
_WHIM_SECONDS, _WHIM, _WHIM_COST = 1.0, 2.0, 0.1  # a seed likes stretches of the takes by e to this, for each deviation
_OUTWARD = 0.3  # of the way from the mean place to the mean distance


@dataclass(frozen=True, eq=False)
class Choice:
    """For some ticks in a row, up to the last that has been seen."""

    frames: Ints  # of the takes
    points: Floats  # the leader's, as they are compared
    places: Complexes  # and where it stands
    headings: Floats
    offsets: Complexes  # where the partner belongs, in the leader's ground frame
    turns: Floats  # and its heading there
    holds: Floats  # (ticks, pairs of hands) how probable each is
    coming: Complexes  # (ticks from the last on, 2): how far the leader and the partner are expected to go
    trust: Floats  # how firmly to steer it there
    certainty: float = 1.0


@dataclass(eq=False)
class _Tick:
    point: Floats
    place: complex
    heading: float
    believed: Floats  # the relation
    mismatch: float
    doubt: float = 0.0
    frame: int = 0


class Decoder:
    def __init__(self, answers: Answers, seed: int) -> None:
        self._answers, database = answers, answers.database
        whims = np.zeros(len(database), np.float32)
        if seed:
            noise = np.random.default_rng(seed).standard_normal(len(database))
            whims += curves.smooth(noise, _WHIM_SECONDS * database.fps)
            whims = (whims - whims.mean()) / whims.std()
        likings = np.exp(_WHIM * whims)
        self._beliefs, self._matcher = Beliefs(answers, likings / likings.mean()), Matcher(answers, -_WHIM_COST * whims)
        self._trellis, self._confirmed = WindowedTrellis(), database.frames_in(_CONFIRMED_SECONDS)
        self._history: deque[tuple[Floats, complex, float]] = deque(maxlen=int(answers.foresight.lags[-1]) + 1)
        self._columns: list[Column] = []  # of the ticks in the trellis's window
        self._latest: Column | None = None
        self._ranked: Ints | None = None
        self._end_costs, self._coming = np.zeros(0), np.zeros((1, 2), complex)
        self._first, self._ticks = 0, list[_Tick]()  # from the tick `_first` on
        self._foreseen: list[Floats] = []  # their relations, by the regression

    @property
    def ticks(self) -> int:
        return self._first + len(self._ticks)

    def push(self, features: Floats, place: complex, heading: float) -> None:
        answers, matcher, point = self._answers, self._matcher, self._answers.point(features)
        distances = answers.distances(point)
        _, was, faced = self._history[-1] if self._history else (point, place, heading)
        slips = answers.slips((place - was) * np.exp(-1j * heading), heading - faced) * bool(self._history)
        belief = self._beliefs.push(point, distances, slips)
        self._ticks.append(
            _Tick(point, place, heading, answers.relation(belief, point), max(float(distances.min()), 0))
        )
        self._history.append((point, place, heading))
        foreseen, self._coming = answers.foresight(self._history)
        self._foreseen[1 - len(foreseen) :] = foreseen[-len(self._ticks) :]

        column = matcher.column(distances, belief, self._ranked, place, heading)
        relation = _mixed(self._ticks[-1].believed, foreseen[-1], _FORESIGHT)
        self._trellis.push(matcher.costs(column, distances, relation), matcher.transitions(self._latest, column))
        self._end_costs = -_WORTH * np.log(belief[column.frames] + 1e-9)
        self._latest, self._ranked = column, column.frames[np.argsort(self._trellis.totals + self._end_costs)]
        self._columns.append(column)
        if len(self._beliefs) >= 2 * self._confirmed:
            self._believe(self._confirmed)
        if len(self._columns) >= 4 * self._confirmed:
            self._decode(2 * self._confirmed)

    def choose(self, first: int, shown: int, until: int) -> Choice:
        """From the tick `first` on. Those before `shown` have been performed, and those before `until` will now be."""
        self._beliefs.forget(max(len(self._beliefs) - (self.ticks - shown), 0))
        self._believe(0)
        self._decode(max(len(self._columns) - max(self.ticks - until, 0), 0))
        del self._ticks[: first - self._first], self._foreseen[: first - self._first]
        self._first, answers = first, self._answers
        frames, points, places, headings, believed, mismatches, doubts = (
            np.array([getattr(tick, name) for tick in self._ticks])
            for name in ("frame", "point", "place", "heading", "believed", "mismatch", "doubt")
        )
        foreseen = np.array(self._foreseen)
        doubts += ((believed - foreseen)[:, PLACE] ** 2).sum(1)
        relation = _mixed(believed, foreseen, _FORESIGHT)
        standing = _mixed(relation, answers.relations[frames], _PLAYED)
        # The mean of places all round the leader lies inside it, and that of opposite facings is no facing at all.
        mean, own = as_complex(standing[:, PLACE]), answers.turns[frames]
        offsets = mean * (1 + _OUTWARD * np.clip(relation[:, DISTANCE] / (np.abs(mean) + 1e-9) - 1, 0, 1))
        known = curves.ease(np.array(self._beliefs.mismatch), *_WELL_KNOWN)
        return Choice(
            frames=frames,
            points=points,
            places=places,
            headings=headings,
            offsets=offsets * answers.model.partner.body.size,
            turns=own + (as_complex(standing[:, FACING]) * np.exp(-1j * own)).imag,
            holds=_mixed(believed, foreseen, _FORESEEN_HOLDS)[:, HOLDS],
            coming=self._coming,
            trust=_TRUST / (1 + doubts / _DOUBT) / (1 + mismatches / _MISMATCH),
            certainty=float(known * answers.holding[frames[-1]]),
        )

    def _believe(self, settling: int) -> None:
        for tick, row in zip(self._ticks[::-1], self._beliefs.expected(settling)[::-1], strict=False):
            tick.believed, tick.doubt = row[:-1], row[-1]

    def _decode(self, settling: int) -> None:
        """Later paths pass through the first `settling` nodes of the best one (equation 4)."""
        nodes = self._trellis.path(self._end_costs) if self._columns else []
        for tick, column, node in zip(self._ticks[::-1], self._columns[::-1], nodes[::-1], strict=False):
            tick.frame = int(column.frames[node])
        if settling and self._latest and self._ranked is not None:
            self._trellis.settle(nodes[:settling])
            del self._columns[:settling]
            self._ranked = np.append(self._ticks[-1].frame, self._ranked)


def _mixed(first: Floats, second: Floats, share: float) -> Floats:
    return first + share * (second - first)
