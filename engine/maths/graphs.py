"""Connectivity of directed graphs, given as the two ends of each edge."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from ..arrays import Flags, Floats, Ints
from .neighbours import nearest


def components(count: int, sources: Ints, targets: Ints) -> Ints:
    """A label for each node. Nodes share one when each can be reached from the other.

    Kosaraju's algorithm. On graphs of this size it ends before scipy's would have been imported.
    """
    finishing = [node for tree in _search(count, sources, targets, range(count)) for node in tree]
    labels = np.zeros(count, int)
    for label, tree in enumerate(_search(count, targets, sources, reversed(finishing))):
        labels[tree] = label
    return labels


def _search(count: int, sources: Ints, targets: Ints, roots: Iterable[int]) -> Iterator[list[int]]:
    """Depth first from each root that is still unseen: the nodes found, in the order in which they are left."""
    order = np.argsort(sources, kind="stable")
    ends, bounds = targets[order].tolist(), np.searchsorted(sources[order], np.arange(count + 1)).tolist()
    onwards, seen = [iter(ends[start:stop]) for start, stop in pairwise(bounds)], [False] * count
    for root in roots:
        if seen[root]:
            continue
        seen[root], way, left = True, [root], []
        while way:
            for node in onwards[way[-1]]:
                if not seen[node]:
                    seen[node] = True
                    way.append(node)
                    break
            else:
                left.append(way.pop())
        yield left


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
