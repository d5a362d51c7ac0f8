"""Undoing a detector's mistakes of left for right."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...maths.viterbi import Trellis
from .observations import Observations

_GROUPS = [np.array(each) for each in ([1, 2], [3, 4, 5, 6], [7, 8], [9, 10, 11, 12])]  # which are mistaken together
_JUMP, _MISFIT = (
    0.04,
    0.06,
)  # in sizes: a point's usual step from one frame to the next, and its distance from its match
_DOUBT = 0.8  # what it costs, each frame, to disbelieve the detector
_CHANGE = 3.0


def swapped(points: Ints) -> Ints:
    return points.reshape(-1, 2)[:, ::-1].ravel()


def mend_sides(seen: Observations, shown: Floats) -> Observations:
    """Swap the stretches that begin and end with a jump, or that fit the matched (frames, POINTS, 2) far better so.

    A match alone is weak evidence: a movement that the database lacks often fits some other one's mirror image.
    """
    offsets, weights, points = seen.offsets.copy(), seen.weights.copy(), seen.points
    for group in _GROUPS:
        own, trust, orders = points[:, group], seen.weights[:, group], (group, swapped(group))
        fits = [_cost(own - shown[:, order], trust, _MISFIT) for order in orders]
        both = np.minimum(trust[1:], seen.weights[:-1, group]) * seen.weights[:-1, orders[1]]
        stays, crosses = (_cost(own[1:] - points[:-1, order], both, _JUMP) * len(group) * 3 for order in orders)
        trellis = Trellis()
        trellis.push(np.array([fits[0][0], fits[1][0] + _DOUBT]), np.array([0, _CHANGE]))
        for frame, (stay, cross) in enumerate(zip(stays, crosses + _CHANGE, strict=True), 1):
            trellis.push(np.array([fits[0][frame], fits[1][frame] + _DOUBT]), np.array([[stay, cross], [cross, stay]]))
        rows = np.flatnonzero(trellis.path(np.array([0, _CHANGE])))[:, None]
        offsets[rows, group], weights[rows, group] = seen.offsets[rows, orders[1]], seen.weights[rows, orders[1]]
    return replace(seen, offsets=offsets, weights=weights)


def _cost(misses: Floats, weights: Floats, usual: float) -> Floats:
    return np.log1p((weights * (misses**2).sum(-1)).mean(1) / usual**2)
