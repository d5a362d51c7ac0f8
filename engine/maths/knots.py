"""Choosing the few samples of a curve through which a cubic spline follows it best (Reng et al. 2005, section 6)."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..arrays import Floats, Ints

_NEIGHBOURS = 6  # a natural spline feels a knot about a quarter as much with each further one
_FEW, _PLACES_TRIED = 12, 25


def spline(knots: Ints | Floats, values: Floats) -> Any:
    """The natural cubic spline along axis 0, as a function of the time and, optionally, the derivative's order."""
    from scipy.interpolate import CubicSpline

    return CubicSpline(knots, values, bc_type="natural")


def criterion(curve: Floats, density: Floats, knots: list[int]) -> Floats:
    """Equations 11 and 12, from the first knot to the last. The curve's columns are already weighted."""
    from scipy.linalg import solve_banded

    times, at = np.arange(knots[0], knots[-1] + 1), np.array(knots)
    # The same spline, worked out directly: it is tried thousands of times, and scipy's takes long to set up.
    lengths, bends = np.diff(at), np.zeros((len(at), curve.shape[1]))
    if len(at) > 2:
        bands = np.array([np.roll(lengths[1:], 1), 2 * (lengths[:-1] + lengths[1:]), lengths[1:]], float)
        bends[1:-1] = solve_banded(
            (1, 1), bands, np.diff(np.diff(curve[at], axis=0) / lengths[:, None], axis=0), check_finite=False
        )
    spans = np.minimum(np.searchsorted(at, times, "right") - 1, len(at) - 2)
    after = ((times - at[spans]) / lengths[spans])[:, None]
    before, squares = 1 - after, lengths[spans, None] ** 2
    misses = before * curve[at[spans]] + after * curve[at[spans + 1]] - curve[times]
    misses += squares * ((before**3 - before) * bends[spans] + (after**3 - after) * bends[spans + 1])
    return density[times] * np.einsum("ij,ij->i", misses, misses)


def choose_knots(curve: Floats, density: Floats, optimise: bool = True) -> Iterator[list[int]]:
    """The two ends, and then one knot more each time, until every sample is one."""
    knots = [0, len(curve) - 1]
    yield knots
    while len(knots) < len(curve):
        errors = criterion(curve, density, knots)
        errors[knots] = -1
        knots = sorted([*knots, added := int(errors.argmax())])
        if optimise:
            _nudge(curve, density, knots, knots.index(added))
        yield knots


def relocate(knots: list[int], error: Callable[[list[int]], float]) -> list[int]:
    """The paper's steps strand in local minima. So each of a few knots also tries places all along the curve."""
    lowest, moved, stride = error(knots), len(knots) <= _FEW, max(1, knots[-1] // _PLACES_TRIED)
    while moved:
        moved = False
        for knot in knots[1:-1]:
            others = set(knots) - {knot}
            for place in {
                *range(stride, knots[-1], stride),
                *range(max(knot - 2, 0), min(knot + 3, knots[-1])),
            } - others:
                if (tried := error(candidate := sorted({*others, place}))) < lowest:
                    knots, lowest, moved = candidate, tried, True
    return knots


def _nudge(curve: Floats, density: Floats, knots: list[int], added: int) -> None:
    """Section 6.1: move knots a step at a time while that lowers the error. Far knots cannot gain, and are left."""
    reach = _NEIGHBOURS if len(knots) > _FEW else _FEW
    near = knots[(first := max(added - reach, 0)) : added + reach + 1]
    lowest, moved = criterion(curve, density, near).sum(), True
    movable = [k for k in range(1, len(near) - 1) if len(near) == len(knots) or abs(first + k - added) <= 3]
    while moved:
        moved = False
        for index in movable:
            for step in (1, -1):
                while near[index] + step != near[index + step]:
                    tried = [*near[:index], near[index] + step, *near[index + 1 :]]
                    if (error := criterion(curve, density, tried).sum()) >= lowest:
                        break
                    near, lowest, moved = tried, error, True
    knots[first : first + len(near)] = near
