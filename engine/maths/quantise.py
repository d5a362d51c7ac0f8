"""Robust vector quantisation (Galata et al. 2001, section 2)."""

import numpy as np

from ..arrays import Floats
from .neighbours import nearest

_MOST_POINTS = 20_000  # more than this moves the prototypes too little to be worth the time
_ROUNDS = 12
_OUTLIER_QUANTILE = 0.98


def quantise(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Up to `count` prototypes for (points, dimensions).

    Robust in two ways: a glitch far from everything neither wins a prototype nor drags one away, and no
    prototype is left without points. Fewer come back where the data holds fewer distinct points.
    """
    if len(points) > _MOST_POINTS:
        points = points[np.sort(rng.choice(len(points), _MOST_POINTS, replace=False))]
    prototypes = _spread_out(points, count, rng)
    for _ in range(_ROUNDS):
        labels, distances = nearest(points, prototypes)
        limit = max(float(np.quantile(distances, _OUTLIER_QUANTILE)), 1e-12)
        pull = (limit / np.maximum(distances, limit)) ** 2
        prototypes = group_means(points, labels, pull)
    return prototypes[np.unique(nearest(points, prototypes)[0])]


def group_means(points: Floats, labels: Floats, weights: Floats | None = None) -> Floats:
    """The mean of each label that occurs, in the labels' order."""
    weights = np.ones(len(points)) if weights is None else weights
    order = np.argsort(labels, kind="stable")
    starts = np.unique(labels[order], return_index=True)[1]
    totals = np.add.reduceat(points[order] * weights[order, None], starts)
    return totals / np.add.reduceat(weights[order], starts)[:, None]


def _spread_out(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """k-means++ seeding, with the pull of the farthest points capped."""
    chosen = [int(nearest(np.median(points, axis=0)[None], points)[0][0])]
    squares = np.full(len(points), np.inf)
    while len(chosen) < count:
        away = points - points[chosen[-1]]
        squares = np.minimum(squares, np.einsum("ij,ij->i", away, away))
        uncovered = squares[squares > 1e-12]
        if not len(uncovered):
            break
        odds = np.minimum(squares, np.quantile(uncovered, _OUTLIER_QUANTILE, method="lower")).astype(float)
        chosen.append(int(rng.choice(len(points), p=odds / odds.sum())))
    return points[chosen]
