"""Dynamic time warping."""

import numpy as np

from ..arrays import Floats
from .neighbours import squared_distances


def extend(totals: Floats | None, costs: Floats) -> Floats:
    """One more step of a query against references, (..., positions).

    `totals` holds the least cost of aligning the query so far with each reference up to each position, or
    None before the first step. `costs` holds the new step's distance to each position.
    """
    along = np.cumsum(costs, axis=-1)
    if totals is None:
        return along
    entering = totals.copy()
    entering[..., 1:] = np.minimum(totals[..., 1:], totals[..., :-1])
    # Moving along the reference within one step is a running minimum, once its cost is factored out.
    return along + np.minimum.accumulate(entering + costs - along, axis=-1)


def distances(query: Floats, references: list[Floats]) -> Floats:
    """The warped distance from a (steps, dimensions) query to each reference, per step of their mean length."""
    lengths = np.array([len(reference) for reference in references])
    inside = np.arange(lengths.max()) < lengths[:, None]
    costs = np.zeros((len(query), *inside.shape))
    for rows, squares in squared_distances(query.astype(float), np.concatenate(references, dtype=float)):
        costs[rows, inside] = np.sqrt(squares)
    totals = extend(None, costs[0])
    for step in costs[1:]:
        totals = extend(totals, step)
    return totals[np.arange(len(references)), lengths - 1] * 2 / (len(query) + lengths)
