"""Finding where a curve repeats itself, by the shortest description of it.

A point costs a fixed amount to describe afresh, or else its distance from the point one period earlier. The period may
drift. The cheapest description then falls into stretches that each repeat one thing.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from . import curves

_AFRESH = 0.7  # of the distance between two points taken at random from nearby
_DRIFT = 0.1


@dataclass(frozen=True)
class Repeat:
    start: int
    stop: int
    period: int
    saving: float  # in points that need no describing


def find_repeats(points: Floats, periods: range, nearby: float, floor: float, penalty: float) -> list[Repeat]:
    """Distances count against the spread within about `nearby` points, or `floor`. A new stretch costs `penalty`."""
    count, lags = len(points), np.array(periods)
    spreads = curves.smooth((points**2).sum(1), nearby) - (curves.smooth(points, nearby) ** 2).sum(1)
    spreads, costs = np.maximum(spreads, 0) + floor**2, np.full((count, len(lags)), np.inf, np.float32)
    for column, lag in enumerate(range(periods.start, min(periods.stop, count))):
        gaps = points[lag:] - points[:-lag]
        costs[lag:, column] = np.sqrt(
            np.einsum("ij,ij->i", gaps, gaps) / (2 * np.minimum(spreads[lag:], spreads[:-lag]))
        )

    # Row 0 keeps each period, rows 1 and 2 drift to it, and row 3 begins with one round that is described afresh.
    totals, starts = np.full((4, len(lags)), np.inf), np.zeros((4, len(lags)), int)
    best, ways_back = np.concatenate([np.full(lags[-1], np.inf), np.zeros(count + 1)]), {}
    each, openings, zero = np.arange(len(lags)), _AFRESH * lags + penalty, int(lags[-1])
    for point in range(count):
        totals[1, 1:], totals[2, :-1] = totals[0, :-1] + _DRIFT, totals[0, 1:] + _DRIFT
        starts[1, 1:], starts[2, :-1], starts[3] = starts[0, :-1], starts[0, 1:], point - lags
        totals[3] = best[zero + starts[3]] + openings
        rows = totals.argmin(0)
        totals[0], starts[0] = totals[rows, each] + costs[point], starts[rows, each]
        column, afresh = int(totals[0].argmin()), best[zero + point] + _AFRESH
        best[zero + point + 1] = min(totals[0, column], afresh)
        if totals[0, column] < afresh:
            ways_back[point + 1] = int(starts[0, column])

    found, stop = [], count
    while stop:
        if (start := ways_back.get(stop)) is None:
            stop -= 1
            continue
        own = [costs[start + lag : stop, column] for column, lag in enumerate(lags[lags < stop - start])]
        period = lags[np.argmin([(part - _AFRESH).sum() for part in own])]
        found.append(
            Repeat(start, stop, int(period), stop - start - float(best[zero + stop] - best[zero + start]) / _AFRESH)
        )
        stop = start
    return found[::-1]
