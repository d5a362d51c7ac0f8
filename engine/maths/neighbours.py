"""Nearest neighbours, a block at a time, so that no table of every pair is ever held."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Flags, Floats, Ints

_LAST = 1e9  # beyond any squared distance
_CELLS_AT_ONCE = 2_000_000
_MOST_SEARCHED = 20_000


def squared_distances(queries: Floats, points: Floats) -> Iterator[tuple[slice, Floats]]:
    """Blocks of the (queries, points) table, each with the queries that it covers."""
    norms = np.einsum("ij,ij->i", points, points)
    rows = max(1, _CELLS_AT_ONCE // max(1, len(points)))
    for first in range(0, len(queries), rows):
        block = queries[first : first + rows]
        table = (-2 * block) @ points.T
        table += norms
        table += np.einsum("ij,ij->i", block, block)[:, None]
        yield slice(first, first + len(block)), np.maximum(table, 0, out=table)


def nearest(queries: Floats, points: Floats) -> tuple[Ints, Floats]:
    """For each query, the index of the nearest point and the distance to it."""
    indices, squares = np.zeros(len(queries), int), np.zeros(len(queries))
    for rows, table in squared_distances(queries, points):
        indices[rows] = table.argmin(1)
        squares[rows] = table[np.arange(len(table)), indices[rows]]
    return indices, np.sqrt(squares)


class CurveSearch:
    """Nearest points of a smooth curve, in a time that stops growing with its length.

    A long one is searched at every few points, and then closely around the best of those.
    """

    def __init__(self, points: Floats) -> None:
        self._points, self._stride = points, 1 + len(points) // _MOST_SEARCHED
        self._sparse = np.ascontiguousarray(points[:: self._stride])

    def nearest(self, queries: Floats) -> tuple[Ints, Floats]:
        rough, distances = nearest(queries, self._sparse)
        if self._stride == 1:
            return rough, distances
        around = self._stride * rough[:, None] + np.arange(1 - self._stride, self._stride)
        around = np.clip(around, 0, len(self._points) - 1)
        distances = np.linalg.norm(self._points[around] - queries[:, None], axis=-1)
        return around[np.arange(len(around)), distances.argmin(1)], distances.min(1)


def best_matches(squares: Floats, count: int, reach: int = 1, shunned: Flags | None = None) -> tuple[Ints, Flags]:
    """The `count` best of (..., moments) squared distances, best first, and which of those are true matches.

    A true match is the nearest moment within `reach` of itself, so that each pass counts once, and is not `shunned`.
    Other moments come last, and not never, so that the shortest take still has somewhere to go.
    """
    dips = np.isfinite(squares)
    for shift in range(1, reach + 1):
        dips[..., shift:] &= squares[..., shift:] < squares[..., :-shift]
        dips[..., :-shift] &= squares[..., :-shift] <= squares[..., shift:]
    ranks, count = squares + _LAST * ~dips, min(count, squares.shape[-1])
    if shunned is not None:
        ranks, dips = ranks + 10 * _LAST * shunned, dips & ~shunned
    best = np.argpartition(ranks, count - 1)[..., :count]
    best = np.take_along_axis(best, np.take_along_axis(ranks, best, -1).argsort(), -1)
    return best, np.take_along_axis(dips, best, -1)


def distance_table(points: Floats) -> Floats:
    """The squared distance between each two of a few hundred points."""
    table = np.concatenate([block for _, block in squared_distances(points, points)])
    return (table + table.T) / 2
