"""The grammar, as goals of the search: the VLMM over keys, and the order and the lengths of the moves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths.vlmm import EMPTY_STATE, Vlmm
from ..database import MotionDatabase
from ..moves.repertoire import Repertoire
from .graph import MotionGraph
from .search import Goal, Walkers

# The unit of cost is a join of the usual width.
_FORGOTTEN, _UNSEEN, _OUT_OF_PLACE = 7.0, 9.0, 7.0  # a step that only a shorter memory allows; that none does; a jump
_SHORTEST, _LONGEST = 0.9, 1.12  # of a move's shortest and longest bouts in the takes
_ENDLESS_SECONDS = 5.0  # a bout of a move that repeats from end to end of its takes
_OFF_LENGTH = 0.25  # the log of a bout's length over the one that was drawn for it, which costs as much as a join


@dataclass(frozen=True, eq=False)
class KeyGrammar:
    """A VLMM over keys, as tables that a whole beam can look up at once."""

    following: Ints  # (states, keys)
    surprises: Floats  # (states, keys): the negative log probability, or 0 where there is none
    faults: Floats  # (states, keys): the cost of a step that the grammar does not allow
    last_keys: Ints  # (states,)
    keys: Ints  # (cuts,)
    passed: Ints  # (frames,) how many cuts lie at or before each
    own_states: Ints  # (frames,) as each frame's own take led up to it

    @classmethod
    def of(cls, vlmm: Vlmm, database: MotionDatabase, cuts: Ints, keys: Ints) -> "KeyGrammar":
        shape, edges = (len(vlmm.contexts), keys.max() + 1), (vlmm.sources, vlmm.tokens)
        following, surprises = np.zeros(shape, np.int32), np.zeros(shape, np.float32)
        following[edges], surprises[edges] = vlmm.targets, -np.log(vlmm.probabilities)
        seen, last_keys = following > 0, np.array([context[-1] if context else -1 for context in vlmm.contexts])
        backing_off = np.where(seen[following[EMPTY_STATE, last_keys]], np.float32(_FORGOTTEN), np.float32(_UNSEEN))
        parts = np.split(keys, np.flatnonzero(np.diff(database.take_indices[cuts])) + 1)
        states = np.array([EMPTY_STATE, *(state for part in parts for state in vlmm.follow(part.tolist()))])
        passed = np.searchsorted(cuts, np.arange(len(database)), "right")
        following = np.where(seen, following, following[EMPTY_STATE])
        return cls(following, surprises, backing_off * ~seen, last_keys, keys, passed, states[passed])


class FollowGrammar(Goal):
    """Each walker has a state of the VLMM, which every key that it passes moves on."""

    def __init__(self, grammar: KeyGrammar, graph: MotionGraph, surprise: float, state: int | None = None) -> None:
        """`surprise` weighs how improbable an allowed step is. `state` is the first, if that is known."""
        self._grammar, self._graph, self._surprise, self._state = grammar, graph, surprise, state

    def begin(self, walkers: Walkers) -> tuple[Walkers, float]:
        states = self._grammar.own_states[walkers.frames]
        return replace(walkers, states=np.full(len(states), self._state) if self._state else states), 0.0

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        grammar, cuts = self._grammar, self._grammar.passed[entries]
        # A jump must land among the behaviours that leave the last key. A cycle's own rounds are all alike.
        own = grammar.last_keys[grammar.own_states[entries]]
        astray = own != grammar.last_keys[walkers.states]
        states = np.where(astray, grammar.following[EMPTY_STATE, own], walkers.states)
        costs, left = _OUT_OF_PLACE * (astray & ~self._graph.cyclic[entries]), grammar.passed[entries + count] - cuts
        for step in range(left.max()):
            rows = np.flatnonzero(left > step)
            edges = states[rows], grammar.keys[cuts[rows] + step]
            costs[rows] += (self._surprise * grammar.surprises[edges] + grammar.faults[edges]) * ~self._graph.cyclic[
                entries[rows]
            ]
            states[rows] = grammar.following[edges]
        return replace(walkers, states=states), costs

    def foresee(self, time: int, walkers: Walkers) -> Floats:
        """A behaviour that is under way will be paid for at its end."""
        grammar, frames = self._grammar, walkers.frames
        coming = grammar.keys[np.minimum(grammar.passed[frames], len(grammar.keys) - 1)]
        return grammar.faults[walkers.states, coming] * (
            (frames < self._graph.lasts[frames]) & ~self._graph.cyclic[frames]
        )


class FollowMoves(Goal):
    """The moves come in a drawn order. The search chooses just when each gives way, within its lengths in the takes."""

    def __init__(
        self, repertoire: Repertoire, graph: MotionGraph, order: Iterator[int], rng: np.random.Generator | None
    ) -> None:
        """With no `rng`, each bout aims for its move's usual length."""
        self._repertoire, self._graph, self._order, self._rng = repertoire, graph, order, rng
        self._bouts: list[tuple[int, float, float, float]] = []  # each one's move; its least, drawn and most frames
        self._masks: dict[int, Flags] = {}
        self._age: int | None = None

    def resume(self, bouts: int, age: int) -> None:
        """The next search begins so many bouts further on, and `age` frames into that one."""
        self._bout(bouts)
        self._bouts, self._age = self._bouts[bouts:], age

    def allowed(self, time: int) -> Flags | None:
        return None if time else self._mask(0)

    def begin(self, walkers: Walkers) -> tuple[Walkers, float]:
        """A walker that begins within a bout has that much of it behind it."""
        starts = self._repertoire.starts
        ages = walkers.frames - starts[np.searchsorted(starts, walkers.frames, "right") - 1]
        return replace(walkers, ages=ages if self._age is None else np.full(len(ages), self._age)), 0.0

    def choices(self, walkers: Walkers) -> Iterator[tuple[Ints, Flags]]:
        for bout in np.unique(walkers.bouts).tolist():
            _, least, _, most = self._bout(bout)
            own = walkers.bouts == bout
            yield np.flatnonzero(own & (walkers.ages < most)), self._mask(bout)
            yield np.flatnonzero(own & (walkers.ages >= least)), self._mask(bout + 1)

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        first = int(walkers.bouts.min())
        table = np.array([self._bout(bout) for bout in range(first, int(walkers.bouts.max()) + 1)])
        moves, _, drawn, _ = table[walkers.bouts - first].T
        changes = self._repertoire.by_frame[entries] != moves
        costs = changes * (np.log(np.maximum(walkers.ages, 1) / drawn) / _OFF_LENGTH) ** 2
        return replace(walkers, bouts=walkers.bouts + changes, ages=walkers.ages * ~changes + count), costs

    def _bout(self, bout: int) -> tuple[int, float, float, float]:
        while len(self._bouts) <= bout:
            move = next(self._order)
            for _ in range(50):  # what lay between two turns of a move may have been left out
                move = next(self._order) if self._bouts and move == self._bouts[-1][0] else move
            if self._bouts and move == self._bouts[-1][0]:
                move = next(each for each in np.argsort(-self._repertoire.weights).tolist() if each != move)
            lengths = self._lengths(move)
            drawn = self._rng.choice(lengths) if self._rng else np.median(lengths)
            self._bouts.append((move, _SHORTEST * lengths.min(), float(drawn), _LONGEST * lengths.max()))
        return self._bouts[bout]

    def _lengths(self, move: int) -> Floats:
        repertoire, own = self._repertoire, self._repertoire.kinds == move
        whole = np.bincount(repertoire.takes)[repertoire.takes] == 1
        if whole[own].all() and np.median(repertoire.periods[own]) > 0:  # the takes were cut, and not the move
            # Moves come up about equally often, so its length gives it the share that it has in the takes.
            share = repertoire.lengths[own].sum() * len(repertoire.names) / repertoire.frames
            usual = max(share * _ENDLESS_SECONDS * self._graph.database.fps, repertoire.lengths[own].mean())
            return usual * np.array([0.7, 1, 1.3])
        return repertoire.lengths[own].astype(float)

    def _mask(self, bout: int) -> Flags:
        if (move := self._bout(bout)[0]) not in self._masks:
            self._masks[move] = (self._repertoire.by_frame == move) & self._graph.open
        return self._masks[move]
