"""Endless walks over a VLMM that never strand, and that get round to everything it has learned."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints
from . import graphs
from .vlmm import EMPTY_STATE, Vlmm

_DETOUR_PROBABILITY = 0.1
_HORIZON_SECONDS = 3.0  # unused material this much further off is e times less tempting
_SHORTEST_DETOUR_SECONDS = 0.25  # or quick moves would be too cheap to waste for any way to seem shorter
_WEAR = 4.0  # a move played as often as in the takes is exp(-_WEAR) as tempting as an unused one
_CURIOSITY = 15.0
_FIRST_SWEEPS, _SWEEPS_A_STEP = 60, 6


@dataclass(frozen=True, eq=False)
class Moves:
    """The steps from one token to the next that can be performed. They must connect all the tokens."""

    pairs: Ints  # (moves, 2)
    counts: Floats  # (moves,) how often each is made in the takes
    seconds: Floats  # (moves,) how long each lasts


@dataclass(frozen=True, eq=False)
class Routes:
    """A VLMM's edges that can be performed, and the detours that keep every move within reach."""

    vlmm: Vlmm
    moves: Moves
    first_edges: Ints  # as in Vlmm, but the empty state has none
    edge_moves: Ints
    targets: Ints
    probabilities: Floats


def count_moves(sequences: list[list[int]]) -> tuple[Ints, Floats]:
    """The distinct pairs of successive tokens, and how often each occurs."""
    seen = np.array([pair for sequence in sequences for pair in pairwise(sequence)], int).reshape(-1, 2)
    pairs, counts = np.unique(seen, axis=0, return_counts=True)
    return pairs, counts.astype(float)


def plan_routes(vlmm: Vlmm, moves: Moves) -> Routes:
    """Long memories can shut a walk in a corner. Where they do, add a way out that backs off."""
    move_of = {(a, b): move for move, (a, b) in enumerate(moves.pairs.tolist())}
    leaving: dict[int, list[int]] = defaultdict(list)
    for (token, _), move in move_of.items():
        leaving[token].append(move)
    # The paper's model falls back on the prior where a take ends, which would cut to any pose at all.
    edges = [
        (state, move_of[pair], target, probability)
        for state, token, target, probability in zip(
            vlmm.sources.tolist(), vlmm.tokens.tolist(), vlmm.targets, vlmm.probabilities, strict=True
        )
        if state != EMPTY_STATE and (pair := (vlmm.contexts[state][-1], token)) in move_of
    ]
    while True:
        sources, made, targets = (np.array([edge[part] for edge in edges], int) for part in range(3))
        labels = graphs.components(len(vlmm.contexts), sources, targets)
        corners = np.flatnonzero(graphs.trapped(labels, sources, targets))[1:]  # less the empty state
        within = {(label, move) for label, move in zip(labels[sources].tolist(), made.tolist(), strict=True)}
        detours = [
            (state, move, vlmm.after(EMPTY_STATE, int(moves.pairs[move, 1])), _DETOUR_PROBABILITY)
            for state in corners.tolist()
            for move in leaving[vlmm.contexts[state][-1]]
            if (labels[state], move) not in within
        ]
        if not detours:
            break
        edges += detours
    order = np.argsort(sources, kind="stable")
    first_edges = np.searchsorted(sources[order], np.arange(len(vlmm.contexts) + 1))
    probabilities = np.array([edge[3] for edge in edges])
    probabilities /= np.bincount(sources, probabilities)[sources]
    return Routes(vlmm, moves, first_edges, made[order], targets[order], probabilities[order])


def draw_walks(routes: Routes, state: int, count: int, steps: int, rng: np.random.Generator) -> Ints:
    """(count, steps) moves of many walks from one state, drawn by their plain probabilities."""
    cumulative, states = np.cumsum(routes.probabilities), np.full(count, state)
    moves = np.zeros((count, steps), int)
    for step in range(steps):
        # Each state's probabilities sum to one, so state q's edges share the stretch from q - 1 to q.
        edges = np.searchsorted(cumulative, states - 1 + rng.random(count))
        edges = np.clip(edges, routes.first_edges[states], routes.first_edges[states + 1] - 1)
        moves[:, step], states = routes.edge_moves[edges], routes.targets[edges]
    return moves


class Walk:
    """One walk. Only moves that the grammar allows are ever made.

    With `likely`, each step is the most probable one (maximum likelihood generation). Otherwise steps are
    drawn, and with `explore` they are drawn much as cards are, without putting back: the odds lean towards
    moves that have been played less than in the takes, and towards the ways that lead to them.
    """

    def __init__(
        self,
        routes: Routes,
        rng: np.random.Generator,
        *,
        likely: bool = False,
        explore: bool = False,
        from_take_start: bool = False,
        state: int | None = None,
    ) -> None:
        self._routes, self._rng, self._likely = routes, rng, likely
        self._explore = explore and not likely
        self.state = state or self.choose(routes.vlmm.starts if from_take_start else self._visits_mid_take())
        self._plays = np.zeros(len(routes.moves.pairs))
        self._promise = np.zeros(len(routes.vlmm.contexts))
        self._discounts = np.exp(-np.maximum(routes.moves.seconds, _SHORTEST_DETOUR_SECONDS) / _HORIZON_SECONDS)[
            routes.edge_moves
        ]
        self._sweeps = _FIRST_SWEEPS

    @property
    def token(self) -> int:
        """The token last emitted."""
        return self._routes.vlmm.contexts[self.state][-1]

    def step(self, ease: Callable[[int], float] | None = None) -> int:
        """Make a move and return its index. `ease` scales a move's odds by how well it can be performed now."""
        routes = self._routes
        edges = np.arange(routes.first_edges[self.state], routes.first_edges[self.state + 1])
        odds = routes.probabilities[edges]
        if len(edges) > 1 and not self._likely:
            if self._explore:
                appeal = self._appeal()[edges]
                odds = odds * np.exp(_CURIOSITY * (appeal / appeal.max() - 1))
            if ease:
                odds = odds * [ease(move) for move in routes.edge_moves[edges].tolist()]
        edge = edges[self.choose(odds)]
        self.state = int(routes.targets[edge])
        self._plays[routes.edge_moves[edge]] += 1
        return int(routes.edge_moves[edge])

    def choose(self, odds: Floats) -> int:
        """An index: the likeliest, or one drawn by the odds."""
        if self._likely or len(odds) == 1:
            return int(odds.argmax())
        cumulative = np.cumsum(odds + 1e-300)
        return int(np.searchsorted(cumulative, self._rng.random() * cumulative[-1]))

    def _visits_mid_take(self) -> Floats:
        """Where to start anywhere. A state that cannot recur has lost its place in the routine."""
        routes = self._routes
        sources = np.repeat(np.arange(len(routes.vlmm.contexts)), np.diff(routes.first_edges))
        labels = graphs.components(len(routes.vlmm.contexts), sources, routes.targets)
        recurring = graphs.trapped(labels, sources, routes.targets)
        recurring[EMPTY_STATE] = False
        return (routes.vlmm.visits + 1e-9) * recurring

    def _appeal(self) -> Floats:
        """For each edge, the discounted seconds of fresh material on the best way on from it."""
        routes = self._routes
        wear = self._plays / routes.moves.counts
        freshness = np.maximum(np.exp(-_WEAR * (wear - wear.min())), 1e-12)
        appeal = rewards = (routes.moves.seconds * freshness)[routes.edge_moves]
        # Value iteration. A few sweeps will do, since each step starts from the last one's answer.
        for _ in range(self._sweeps):
            appeal = rewards + self._discounts * self._promise[routes.targets]
            self._promise[1:] = np.maximum.reduceat(appeal, routes.first_edges[1:-1])
        self._sweeps = _SWEEPS_A_STEP
        return appeal
