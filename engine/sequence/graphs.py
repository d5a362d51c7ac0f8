"""Connectivity of directed graphs, given as the two ends of each edge."""

import numpy as np

from ..arrays import Flags, Floats, Ints
from .neighbours import nearest


def components(count: int, sources: Ints, targets: Ints) -> Ints:
    """A label for each node. Nodes share one when each can be reached from the other."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    graph = csr_matrix((np.ones(len(sources)), (sources, targets)), shape=(count, count))
    return connected_components(graph, connection="strong")[1]


def trapped(labels: Ints, sources: Ints, targets: Ints) -> Flags:
    """Which nodes lie in a component that no edge leaves."""
    leaving = labels[sources] != labels[targets]
    return ~np.isin(labels, labels[sources[leaving]])


def connecting_links(pairs: Ints, exits: Floats, entries: Floats) -> Ints:
    """Short edges, (links, 2), that together with `pairs` let every node reach every other.

    A link from a to b is as long as the distance from `exits[a]` to `entries[b]`.
    """
    edges = pairs.reshape(-1, 2)

    def shortest(starts: Ints, ends: Ints) -> tuple[int, int]:
        matches, distances = nearest(exits[starts], entries[ends])
        return int(starts[distances.argmin()]), int(ends[matches[distances.argmin()]])

    while (labels := components(len(exits), *edges.T)).max() > 0:
        dead_ends, unreached = trapped(labels, *edges.T), trapped(labels, *edges.T[::-1])
        core = np.flatnonzero(labels == np.bincount(labels).argmax())
        parts = [np.flatnonzero(labels == label) for label in np.unique(labels) if label != labels[core[0]]]
        if len(core) == 1 and (dead_ends & ~unreached).any():
            # With no cycle yet, go right back to a beginning: the nearest node would be the one just left.
            links = [shortest(np.flatnonzero(dead_ends & ~unreached), np.flatnonzero(unreached & ~dead_ends))]
        else:
            links = [shortest(part, core) for part in parts if dead_ends[part[0]]]
            links += [shortest(core, part) for part in parts if unreached[part[0]]]
        edges = np.concatenate([edges, links])
    if not len(edges):  # a lone node can only follow itself
        return np.zeros((1, 2), int)
    return edges[len(pairs) :]
