"""Grouping from the bottom up."""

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


def group_by_mean_distance(count: int, apart: Floats, limit: float) -> Ints:
    """Average linkage, up to `limit`, of a few things. `apart` is the upper triangle of their distances, by rows."""
    table, labels = np.full((count, count), np.inf), np.arange(count)
    table[np.triu_indices(count, 1)] = apart
    table = np.minimum(table, table.T)
    while table.min() <= limit and labels.any():
        kept, gone = divmod(int(table.argmin()), count)
        sizes = np.bincount(labels)[[kept, gone]]
        table[kept] = table[:, kept] = (sizes[0] * table[kept] + sizes[1] * table[gone]) / sizes.sum()
        table[gone] = table[:, gone] = np.inf
        labels[labels == gone] = kept
    return np.unique(labels, return_inverse=True)[1]
