"""Evenly sampled curves: reading between the samples, smoothing, and soft steps."""

from functools import lru_cache

import numpy as np

from ..arrays import Floats

_CATMULL_ROM = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2  # by powers of t
_ROWS_AT_ONCE = 1024
_SHORT = 100


def sample(values: Floats, times: Floats, periodic: bool = False) -> Floats:
    """Catmull-Rom interpolation along axis 0, at fractional indices.

    Only the four rows around each time are read, so a short stretch of a long table costs no more than the
    stretch. Beyond its ends an open curve runs on straight.
    """
    count = len(values)
    if count == 1:
        return np.repeat(values, len(times), axis=0)
    first = np.floor(times)
    if not periodic:
        first = np.minimum(np.maximum(first, 0), count - 2)
    t = times - first
    if not t.any():
        return values[first.astype(int) % count].astype(float)
    weights = (t[:, None] ** np.arange(4)) @ _CATMULL_ROM
    if not periodic:
        # A row beyond an end is the mirror image of the one before that end.
        for outer, at_end, mirror in ((0, first == 0, [-1, 2, -1, 0]), (3, first == count - 2, [0, -1, 2, -1])):
            if at_end.any():
                weights[at_end] += weights[at_end, outer, None] * mirror
        if (beyond := (t < 0) | (t > 1)).any():
            weights[beyond] = [0, 1, 0, 0] + t[beyond, None] * [0, -1, 1, 0]
    rows = (first.astype(int)[:, None] + np.arange(-1, 3)) % count
    table, result = values.reshape(count, values[0].size), np.empty((len(times), values[0].size))
    for start in range(0, len(times), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        result[part] = np.einsum("tk,tkc->tc", weights[part], table[rows[part]])
    return result.reshape(len(times), *values.shape[1:])


def hermite(knots: Floats, values: Floats, slopes: Floats, times: Floats) -> Floats:
    """Many cubic Hermite curves at once: `knots` is (curves, points), and `values` and `slopes` add a last axis."""
    spans = np.minimum((knots[:, None, 1:] < times[:, None]).sum(-1), knots.shape[1] - 2)
    each = np.arange(len(knots))[:, None]
    lengths = (knots[each, spans + 1] - knots[each, spans])[..., None]
    t = (times - knots[each, spans])[..., None] / lengths
    start, end = values[each, spans], values[each, spans + 1]
    bulge = (1 - t) * slopes[each, spans] - t * slopes[each, spans + 1]
    return start + (end - start) * (t * t * (3 - 2 * t)) + lengths * t * (1 - t) * bulge


def smooth(values: Floats, sigma: float, periodic: bool = False) -> Floats:
    """Gaussian smoothing along axis 0; `sigma` is in samples."""
    from scipy.ndimage import correlate1d

    if len(values) <= _SHORT:
        matrix = _smoothing_matrix(len(values), sigma, periodic)
        return matrix @ values if values.ndim <= 2 else np.tensordot(matrix, values, 1)
    return correlate1d(values, _gaussian(sigma), axis=0, mode="wrap" if periodic else "reflect")


@lru_cache(maxsize=64)
def _smoothing_matrix(count: int, sigma: float, periodic: bool) -> Floats:
    """A live step smooths many short tracks alike, and scipy takes longer to start than this does to finish."""
    from scipy.ndimage import correlate1d

    return correlate1d(np.eye(count), _gaussian(sigma), axis=0, mode="wrap" if periodic else "reflect")


def _gaussian(sigma: float) -> Floats:
    reach = int(4 * sigma + 0.5)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return weights / weights.sum()


def dilate(values: Floats, reach: int, periodic: bool = False) -> Floats:
    """The greatest value within `reach` samples of each, along axis 0."""
    from scipy.ndimage import maximum_filter1d

    return maximum_filter1d(values, 2 * reach + 1, axis=0, mode="wrap" if periodic else "nearest")


def ease(values: Floats, zero_at: float, one_at: float) -> Floats:
    """A smooth step from 0 to 1, in either direction."""
    t = np.minimum(np.maximum((values - zero_at) / (one_at - zero_at), 0), 1)
    return t * t * (3 - 2 * t)


def steps(values: Floats) -> Floats:
    """Each row less the one before. The first row has none before it, and copies the second's step."""
    if len(values) < 2:
        return np.zeros_like(values)
    differences = values[1:] - values[:-1]
    return np.concatenate([differences[:1], differences])


def limit_steps(values: Floats, each: Floats, together: float) -> Floats:
    """(rows, columns) values that lag wherever a column would step by over `each`, or a row by over `together`."""
    limited, changes, done = values.copy(), np.diff(values, axis=0), 0
    for row in np.flatnonzero((np.abs(changes) > each).any(1) | (np.linalg.norm(changes, axis=1) > together)) + 1:
        while done <= row < len(values):
            step = np.clip(wanted := values[row] - limited[row - 1], -each, each)
            step *= min(1, together / max(float(np.linalg.norm(step)), 1e-300))
            limited[row], done = limited[row - 1] + step, row + 1
            row += not np.array_equal(step, wanted)
    return limited


def runs(flags: np.ndarray) -> list[list[int]]:
    """The start and the stop of each run of True."""
    return np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]))).reshape(-1, 2).tolist()


def dips(values: Floats, ceiling: float, gap: int, depth: float) -> list[int]:
    """The minima under `ceiling`, the lowest first where two are within `gap`, with a rise of `depth` on both sides.

    scipy's `find_peaks` gives the same, but importing it takes a third of the time of learning.
    """
    moves = np.flatnonzero(np.diff(values))
    falling = values[moves + 1] < values[moves]
    found = ((moves[:-1] + 1 + moves[1:]) // 2)[falling[:-1] & ~falling[1:]]
    found, free, listed, kept = found[values[found] <= ceiling], np.ones(len(values), bool), values.tolist(), []

    def rises(dip: int, onwards: range) -> bool:
        ends = (listed[index] - listed[dip] for index in onwards)
        return next((rise >= depth for rise in ends if not 0 <= rise < depth), False)

    for dip in found[np.argsort(-values[found])[::-1]].tolist():
        if free[dip]:
            free[max(dip - gap + 1, 0) : dip + gap] = False
            if rises(dip, range(dip, -1, -1)) and rises(dip, range(dip, len(values))):
                kept.append(dip)
    return sorted(kept)
