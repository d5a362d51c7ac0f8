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
_SHORTEST_DETOUR_SECONDS = 0.25  # or quick transitions would be too cheap to waste for any way to seem shorter
_WEAR = 4.0  # a transition played as often as in the takes is exp(-_WEAR) as tempting as an unused one
_CURIOSITY = 15.0
_FIRST_SWEEPS, _SWEEPS_A_STEP = 60, 6


@dataclass(frozen=True, eq=False)
class Transitions:
    """The steps from one token to the next that can be performed. They must connect all the tokens."""

    pairs: Ints  # (transitions, 2)
    counts: Floats  # (transitions,) how often each is made in the takes
    seconds: Floats  # (transitions,) how long each lasts


@dataclass(frozen=True, eq=False)
class Routes:
    """A VLMM's edges that can be performed, and the detours that keep every transition within reach."""

    vlmm: Vlmm
    transitions: Transitions
    first_edges: Ints  # as in Vlmm, but the empty state has none
    edge_transitions: Ints
    targets: Ints
    probabilities: Floats


def count_transitions(sequences: list[list[int]]) -> tuple[Ints, Floats]:
    """The distinct pairs of successive tokens, and how often each occurs."""
    seen = np.array([pair for sequence in sequences for pair in pairwise(sequence)], int).reshape(-1, 2)
    pairs, counts = np.unique(seen, axis=0, return_counts=True)
    return pairs, counts.astype(float)


def connected(pairs: Ints, counts: Floats, exits: Floats, entries: Floats) -> tuple[Ints, Floats]:
    """With the shortest links that lead out of every dead end, each as if seen once."""
    links = graphs.connecting_links(pairs, exits, entries)
    return np.concatenate([pairs, links]), np.concatenate([counts, np.ones(len(links))])


def plan_routes(vlmm: Vlmm, transitions: Transitions) -> Routes:
    """Long memories can shut a walk in a corner. Where they do, add a way out that backs off."""
    transition_of = {(a, b): transition for transition, (a, b) in enumerate(transitions.pairs.tolist())}
    leaving: dict[int, list[int]] = defaultdict(list)
    for (token, _), transition in transition_of.items():
        leaving[token].append(transition)
    # The paper's model falls back on the prior where a take ends, which would cut to any pose at all.
    edges = [
        (state, transition_of[pair], target, probability)
        for state, token, target, probability in zip(
            vlmm.sources.tolist(), vlmm.tokens.tolist(), vlmm.targets, vlmm.probabilities, strict=True
        )
        if state != EMPTY_STATE and (pair := (vlmm.contexts[state][-1], token)) in transition_of
    ]
    while True:
        sources, made, targets = (np.array([edge[part] for edge in edges], int) for part in range(3))
        labels = graphs.components(len(vlmm.contexts), sources, targets)
        corners = np.flatnonzero(graphs.trapped(labels, sources, targets))[1:]  # less the empty state
        within = {
            (label, transition) for label, transition in zip(labels[sources].tolist(), made.tolist(), strict=True)
        }
        detours = [
            (state, transition, vlmm.after(EMPTY_STATE, int(transitions.pairs[transition, 1])), _DETOUR_PROBABILITY)
            for state in corners.tolist()
            for transition in leaving[vlmm.contexts[state][-1]]
            if (labels[state], transition) not in within
        ]
        if not detours:
            break
        edges += detours
    order = np.argsort(sources, kind="stable")
    first_edges = np.searchsorted(sources[order], np.arange(len(vlmm.contexts) + 1))
    probabilities = np.array([edge[3] for edge in edges])
    probabilities /= np.bincount(sources, probabilities)[sources]
    return Routes(vlmm, transitions, first_edges, made[order], targets[order], probabilities[order])


def draw_walks(routes: Routes, state: int, count: int, steps: int, rng: np.random.Generator) -> Ints:
    """(count, steps) transitions of many walks from one state, drawn by their plain probabilities."""
    cumulative, states = np.cumsum(routes.probabilities), np.full(count, state)
    transitions = np.zeros((count, steps), int)
    for step in range(steps):
        # Each state's probabilities sum to one, so state q's edges share the stretch from q - 1 to q.
        edges = np.searchsorted(cumulative, states - 1 + rng.random(count))
        edges = np.clip(edges, routes.first_edges[states], routes.first_edges[states + 1] - 1)
        transitions[:, step], states = routes.edge_transitions[edges], routes.targets[edges]
    return transitions


class Walk:
    """One walk. Only transitions that the grammar allows are ever made.

    With `likely`, each step is the most probable one (maximum likelihood generation). Otherwise steps are
    drawn, and with `explore` they are drawn much as cards are, without putting back: the odds lean towards
    transitions that have been played less than in the takes, and towards the ways that lead to them.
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
        self._plays = np.zeros(len(routes.transitions.pairs))
        self._promise = np.zeros(len(routes.vlmm.contexts))
        self._discounts = np.exp(-np.maximum(routes.transitions.seconds, _SHORTEST_DETOUR_SECONDS) / _HORIZON_SECONDS)[
            routes.edge_transitions
        ]
        self._sweeps = _FIRST_SWEEPS

    @property
    def token(self) -> int:
        """The token last emitted."""
        return self._routes.vlmm.contexts[self.state][-1]

    def step(self, ease: Callable[[int], float] | None = None) -> int:
        """Make a transition and return its index. `ease` scales the odds of each token by how well it would join."""
        routes = self._routes
        edges = np.arange(routes.first_edges[self.state], routes.first_edges[self.state + 1])
        odds = routes.probabilities[edges]
        if len(edges) > 1 and self._explore:
            appeal = self._appeal()[edges]
            odds = odds * np.exp(_CURIOSITY * (appeal / appeal.max() - 1))
        if len(edges) > 1 and ease and not self._likely:
            odds = odds * [
                ease(token) for token in routes.transitions.pairs[routes.edge_transitions[edges], 1].tolist()
            ]
        edge = edges[self.choose(odds)]
        self.state = int(routes.targets[edge])
        self._plays[routes.edge_transitions[edge]] += 1
        return int(routes.edge_transitions[edge])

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
        wear = self._plays / routes.transitions.counts
        freshness = np.maximum(np.exp(-_WEAR * (wear - wear.min())), 1e-12)
        appeal = rewards = (routes.transitions.seconds * freshness)[routes.edge_transitions]
        # Value iteration. A few sweeps will do, since each step starts from the last one's answer.
        for _ in range(self._sweeps):
            appeal = rewards + self._discounts * self._promise[routes.targets]
            self._promise[1:] = np.maximum.reduceat(appeal, routes.first_edges[1:-1])
        self._sweeps = _SWEEPS_A_STEP
        return appeal
