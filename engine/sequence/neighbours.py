"""Nearest neighbours, a block at a time, so that no table of every pair is ever held."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints

_CELLS_AT_ONCE = 2_000_000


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
