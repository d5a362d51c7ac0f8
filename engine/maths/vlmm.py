"""The variable length Markov model, as a probabilistic automaton (Galata et al. 2001, section 3.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from .suffix_tree import Context, grow_tree

EMPTY_STATE = 0
_LONGEST_CHOSEN_MEMORY = 32


@dataclass(frozen=True, eq=False)
class Vlmm:
    """Each state is a memory. State 0 remembers nothing, and emits each token with its prior."""

    contexts: tuple[tuple[int, ...], ...]
    first_edges: Ints  # (states + 1,): state q's edges run from first_edges[q] to first_edges[q + 1]
    tokens: Ints  # (edges,) what each edge emits
    targets: Ints  # (edges,) the state that it leads to: the paper's transition function
    probabilities: Floats  # (edges,) the paper's output function
    starts: Floats  # (states,) the share of training sequences that start in each state
    visits: Floats  # (states,) the share of all training tokens that leave the automaton in each state
    epsilon: float

    def __post_init__(self) -> None:
        states, edges = len(self.contexts), len(self.tokens)
        sound = (
            self.first_edges.shape == (states + 1,)
            and self.first_edges[-1] == edges
            and (np.diff(self.first_edges) > 0).all()
            and self.starts.shape == self.visits.shape == (states,)
            and self.targets.shape == self.probabilities.shape == (edges,)
            and ((self.targets > 0) & (self.targets < states)).all()
        )
        if not sound:
            raise ValueError("the automaton's tables disagree")

    @cached_property
    def memory_lengths(self) -> Ints:
        return np.array([len(context) for context in self.contexts])

    @cached_property
    def sources(self) -> Ints:
        """(edges,) the state that each edge leaves."""
        return np.repeat(np.arange(len(self.contexts)), np.diff(self.first_edges))

    @cached_property
    def _transitions(self) -> dict[tuple[int, int], int]:
        return dict(
            zip(zip(self.sources.tolist(), self.tokens.tolist(), strict=True), self.targets.tolist(), strict=True)
        )

    def distribution(self, state: int) -> dict[int, float]:
        """The probability of each token that can come next."""
        edges = slice(self.first_edges[state], self.first_edges[state + 1])
        return dict(zip(self.tokens[edges].tolist(), self.probabilities[edges].tolist(), strict=True))

    @cached_property
    def _probabilities(self) -> dict[tuple[int, int], float]:
        return dict(zip(self._transitions, self.probabilities.tolist(), strict=True))

    def probability(self, state: int, token: int) -> float:
        return self._probabilities.get((state, token), 0.0)

    def after(self, state: int, token: int) -> int:
        """The next state. An unseen event backs off: all earlier memory is lost (section 3.2.2)."""
        return self._transitions.get((state, token)) or self._transitions.get((EMPTY_STATE, token), EMPTY_STATE)

    def follow(self, tokens: Iterable[int], state: int = EMPTY_STATE) -> list[int]:
        """The state after each of the tokens."""
        return [state := self.after(state, token) for token in tokens]


def learn_vlmm(sequences: Sequence[Sequence[int]], memory: int | None = None, epsilon: float | None = None) -> Vlmm:
    """`memory` is the paper's N and `epsilon` its threshold. Each comes from the data when None."""
    sequences = [[int(token) for token in sequence] for sequence in sequences if len(sequence)]
    tree, epsilon = grow_tree(sequences, memory or _LONGEST_CHOSEN_MEMORY, epsilon)
    # To arrive at a long memory, the automaton needs a state for each of its prefixes on the way.
    prefixes = {context[:end] for context in tree for end in range(len(context) + 1)}
    contexts = sorted(prefixes | {(token,) for token in tree[()]}, key=lambda context: (len(context), context))
    states = {context: state for state, context in enumerate(contexts)}

    def longest_suffix(history: Context, among: Iterable[Context]) -> Context:
        return next(history[cut:] for cut in range(len(history) + 1) if history[cut:] in among)

    first_edges, tokens, targets, probabilities = [0], [], [], []
    for context in contexts:
        following = tree[longest_suffix(context, tree)]
        total = following.total()
        for token, count in sorted(following.items()):
            tokens.append(token)
            targets.append(states[longest_suffix((*context, token), states)])
            probabilities.append(count / total)
        first_edges.append(len(tokens))

    starts, visits = np.zeros(len(contexts)), np.zeros(len(contexts))
    for sequence in sequences:
        starts[states[(sequence[0],)]] += 1
        history: Context = ()
        for token in sequence:
            history = longest_suffix((*history, token), states)
            visits[states[history]] += 1
    return Vlmm(
        contexts=tuple(contexts),
        first_edges=np.array(first_edges),
        tokens=np.array(tokens),
        targets=np.array(targets),
        probabilities=np.array(probabilities),
        starts=starts / starts.sum(),
        visits=visits / visits.sum(),
        epsilon=epsilon,
    )
