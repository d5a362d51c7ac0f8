"""Choosing among the matches' futures: the most typical one, or several that cover what may happen."""

import numpy as np

from ...arrays import Floats
from ...maths.neighbours import distance_table

SET = 5  # seeds in a row, whose alternatives are chosen to differ


def spread_over(futures: Floats, weights: Floats, count: int) -> list[int]:
    """Each one in turn does most to bring some chosen future near the true one. The first is the most typical."""
    distances = np.sqrt(distance_table(futures))
    chosen, nearest = [], np.full(len(weights), np.inf)
    for _ in range(min(count, len(weights))):
        expected = np.minimum(distances, nearest) @ weights
        expected[chosen] = np.inf
        chosen.append(int(expected.argmin()))
        nearest = np.minimum(nearest, distances[chosen[-1]])
    return chosen


def alternative(futures: Floats, weights: Floats, seed: int) -> int:
    """After the first set of seeds, each set covers the futures under odds that are drawn anew."""
    number, place = divmod(seed, SET)
    odds = weights * np.random.default_rng(number).exponential(size=len(weights)) ** 2 if number else weights
    chosen = spread_over(futures, odds, place + 1)
    return chosen[place % len(chosen)]
