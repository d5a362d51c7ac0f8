"""Grouping from the bottom up."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints


def group_by_least_variance(points: Floats, count: int, limit: float = np.inf) -> Ints:
    """Merge, again and again, the two groups whose union has the least variance, until `count` remain.

    It stops sooner where no union's variance, summed over dimensions, is within `limit`.
    Each group remembers only its best partner, so memory is linear. Returns a label for each point.
    Bettinger and Cootes 2004, section 3.4.2.
    """
    means = points - points.mean(0, dtype=float)
    norms = np.einsum("ij,ij->i", means, means)
    sizes, scatters = np.ones(len(points)), np.zeros(len(points))
    alive = np.ones(len(points), bool)
    labels = np.arange(len(points))
    partners, best = np.zeros(len(points), int), np.full(len(points), np.inf)

    def find_partner(group: int) -> Floats:
        apart = np.maximum(norms + norms[group] - 2 * (means @ means[group]), 0)
        together = sizes + sizes[group]
        variances = (scatters + scatters[group] + apart * sizes * sizes[group] / together) / together
        variances[~alive] = variances[group] = np.inf
        partners[group], best[group] = variances.argmin(), variances.min()
        return variances

    for group in range(len(points)):
        find_partner(group)
    for _ in range(len(points) - max(count, 1)):
        kept = int(best.argmin())
        if best[kept] > limit:
            break
        gone = int(partners[kept])
        size = sizes[kept] + sizes[gone]
        means[kept] = (sizes[kept] * means[kept] + sizes[gone] * means[gone]) / size
        norms[kept], scatters[kept], sizes[kept] = means[kept] @ means[kept], best[kept] * size, size
        labels[labels == gone] = kept
        alive[gone], best[gone] = False, np.inf
        orphans = np.flatnonzero(alive & ((partners == kept) | (partners == gone)))
        variances = find_partner(kept)
        closer = variances < best
        partners[closer], best[closer] = kept, variances[closer]
        for orphan in orphans.tolist():
            find_partner(orphan)
    return np.unique(labels, return_inverse=True)[1]


def merges(table: Floats, ward: bool = False) -> Iterator[tuple[float, Ints]]:
    """Average or Ward linkage of a few hundred things: each merge's height, and the groups as they were before it.

    `table` has their distances or, for Ward's, the squares of those. The last is the one group, at an infinite height.
    """
    table, labels, sizes = table.astype(float), np.arange(len(table)), np.ones(len(table))
    np.fill_diagonal(table, np.inf)
    for _ in range(len(table) - 1):
        kept, gone = divmod(int(table.argmin()), len(table))
        yield (height := float(table[kept, gone])), labels.copy()
        first, second, others = sizes[kept], sizes[gone], sizes * ward
        merged = (first + others) * table[kept] + (second + others) * table[gone] - others * height
        table[kept] = table[:, kept] = merged / (first + second + others)
        table[gone] = table[:, gone] = np.inf
        labels[labels == gone], sizes[kept] = kept, first + second
    yield np.inf, labels


def group_by_mean_distance(count: int, apart: Floats, limit: float) -> Ints:
    """Average linkage, up to `limit`, of a few things. `apart` is the upper triangle of their distances, by rows."""
    table = np.zeros((count, count))
    table[np.triu_indices(count, 1)] = apart
    labels = next(labels for height, labels in merges(table + table.T) if height > limit or height == np.inf)
    return np.unique(labels, return_inverse=True)[1]


def numbered_as_met(labels: Ints) -> Ints:
    """Renumber from 0 in order of first appearance."""
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[inverse]
