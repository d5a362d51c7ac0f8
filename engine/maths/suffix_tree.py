"""The prediction suffix tree of a variable length Markov model (Galata et al. 2001, section 3.1)."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

Context = tuple[int, ...]  # a memory, oldest token first
Counts = dict[Context, Counter[int]]  # how often each token followed each memory
_Place = tuple[Sequence[int], int]  # a sequence, and the index of the token to predict

_CANDIDATE_GAINS = (16.0, 8.0, 4.0, 2.0, 1.0, 0.5)  # in nats over the whole training set, strictest first
_FOLDS = 5
_SMOOTHING = 0.25


def grow_tree(sequences: Sequence[Sequence[int]], memory: int, epsilon: float | None) -> tuple[Counts, float]:
    """The memories worth keeping, with their counts, and the threshold that was used.

    A memory is kept if equation 5 exceeds `epsilon` for it, or for a longer one that ends in it. With None,
    `epsilon` is chosen by cross-validation, and a memory must also have been seen twice: one sighting shows no
    habit, and would only replay the take.
    Every memory of one token is kept, so that each state knows where the motion stands.
    """
    places = [(sequence, index) for sequence in sequences for index in range(len(sequence))]
    counts = _count(places, memory, least_sightings=2 if epsilon is None else 1)
    if epsilon is None:
        epsilon = _cross_validate(places, memory) / len(places)
    worth = _worth(counts)
    return {c: n for c, n in counts.items() if len(c) <= 1 or worth[c] > epsilon * len(places)}, epsilon


def _count(places: list[_Place], memory: int, least_sightings: int) -> Counts:
    counts: Counts = {}
    pending: list[tuple[Context, list[_Place]]] = [((), places)]
    while pending:
        context, found = pending.pop()
        counts[context] = Counter(sequence[index] for sequence, index in found)
        depth = len(context) + 1
        if depth > memory or (context and len(counts[context]) == 1):  # certainty cannot be bettered
            continue
        earlier: dict[int, list[_Place]] = defaultdict(list)
        for sequence, index in found:
            if index >= depth:
                earlier[sequence[index - depth]].append((sequence, index))
        pending += [((a, *context), at) for a, at in earlier.items() if depth == 1 or len(at) >= least_sightings]
    return counts


def _worth(counts: Counts) -> dict[Context, float]:
    """Equation 5 times the training length: the most that a memory, or any longer one through it, gains."""
    worth = dict.fromkeys(counts, 0.0)
    totals = {context: following.total() for context, following in counts.items()}
    for context in sorted(counts, key=len, reverse=True)[:-1]:
        shorter = context[1:]
        scale = totals[shorter] / totals[context]
        gain = sum(n * math.log(scale * n / counts[shorter][token]) for token, n in counts[context].items())
        worth[context] = max(worth[context], gain)
        worth[shorter] = max(worth[shorter], worth[context])
    return worth


def _cross_validate(places: list[_Place], memory: int) -> float:
    """The least gain to ask of a memory, by how well the resulting tree predicts held-out tokens."""
    folds = np.random.default_rng(0).permutation(len(places)) % _FOLDS
    scores = [0.0] * len(_CANDIDATE_GAINS)
    for fold in range(_FOLDS):
        counts = _count(
            [p for p, f in zip(places, folds, strict=True) if f != fold], memory, 1
        )  # the held-out token is its second sighting
        worth = _worth(counts)
        for held_out in np.flatnonzero(folds == fold):
            path = _predictions(counts, *places[held_out])
            for candidate, gain in enumerate(_CANDIDATE_GAINS):
                scores[candidate] += next(p for c, p in reversed(path) if len(c) <= 1 or worth[c] > gain)
    return _CANDIDATE_GAINS[int(np.argmax(scores))]


def _predictions(counts: Counts, sequence: Sequence[int], index: int) -> list[tuple[Context, float]]:
    """The log probability of a token under each ever longer memory, each smoothed by the one before."""
    path = []
    probability = 1 / (len(counts[()]) + 1)
    context: Context = ()
    while following := counts.get(context):
        spare = _SMOOTHING * len(following)
        probability = (following[sequence[index]] + spare * probability) / (following.total() + spare)
        path.append((context, math.log(probability)))
        if len(context) == index:
            break
        context = (sequence[index - len(context) - 1], *context)
    return path or [((), 0.0)]
