"""Evenly sampled curves: reading between the samples, smoothing, and soft steps.

scipy has these filters, and the tests compare with it. Importing them takes a third as long as learning does.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Ints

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
        return values.take(first.astype(int), 0, mode="wrap").astype(float, copy=False)
    weights = np.vander(t, 4, increasing=True) @ _CATMULL_ROM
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
        np.matmul(weights[part, None], table.take(rows[part], 0), out=result[part, None])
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


def bridge(values: Floats, missing: np.ndarray) -> Floats:
    """With the `missing` rows on a cubic between their neighbours that never overshoots. At an end, the last holds."""
    from scipy.interpolate import PchipInterpolator

    known, filled = np.flatnonzero(~missing & dilate(missing, 2)), values.copy()
    if len(known) > 1 and values.size:
        filled[missing] = PchipInterpolator(known, values[known])(np.flatnonzero(missing).clip(known[0], known[-1]))
    elif len(known) == 1:
        filled[missing] = values[known]
    return filled


def smooth(values: Floats, sigma: float, periodic: bool = False) -> Floats:
    """Gaussian smoothing along axis 0; `sigma` is in samples. An open curve is mirrored at its ends."""
    count, table = len(values), values.reshape(len(values), -1 if values.size else 0)
    if count <= _SHORT:
        return (_smoothing_matrix(count, sigma, periodic) @ table).reshape(values.shape)
    band, rows = _band(sigma), _padded_rows(count, sigma, periodic)
    result, margin = np.empty(table.shape, np.result_type(table, float)), len(rows) - count
    for start in range(0, count, _SHORT):
        near = rows[start : start + _SHORT + margin]
        result[start : start + _SHORT] = band[: len(near) - margin, : len(near)] @ table[near]
    return result.reshape(values.shape)


@lru_cache(maxsize=64)
def _smoothing_matrix(count: int, sigma: float, periodic: bool) -> Floats:
    """A live step smooths many short tracks alike."""
    if not count:
        return np.zeros((0, 0))
    rows = _padded_rows(count, sigma, periodic)
    return _band(sigma)[:count, : len(rows)] @ np.eye(count)[rows]


def _reach(sigma: float) -> int:
    return int(4 * sigma + 0.5)


def _padded_rows(count: int, sigma: float, periodic: bool) -> Ints:
    return np.pad(np.arange(count), _reach(sigma), "wrap" if periodic else "symmetric")


@lru_cache(maxsize=16)
def _band(sigma: float) -> Floats:
    """The kernel on each row, one column further on each time."""
    reach = _reach(sigma)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    padded = np.pad(weights / weights.sum(), _SHORT - 1)
    return sliding_window_view(padded, _SHORT + 2 * reach)[::-1].copy()


def dilate(values: Floats, reach: int, periodic: bool = False) -> Floats:
    """The greatest value within `reach` samples of each, along axis 0."""
    greatest = values.take(np.arange(-reach, len(values) + reach), 0, mode="wrap" if periodic else "clip")
    covered = 1
    while (step := min(covered, 2 * reach + 1 - covered)) > 0:
        greatest, covered = np.maximum(greatest[step:], greatest[:-step]), covered + step
    return greatest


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


def limit_slope(values: Floats, most: float, periodic: bool = False) -> Floats:
    """The highest curve under `values` that changes by no more than `most` a sample."""
    table = np.tile(values, 3) if periodic else values
    slope = most * np.arange(len(table))
    rising, falling = np.minimum.accumulate(table - slope), np.minimum.accumulate((table + slope)[::-1])[::-1]
    limited = np.minimum(rising + slope, falling - slope)
    return limited[len(values) : 2 * len(values)] if periodic else limited


def runs(flags: np.ndarray) -> list[list[int]]:
    """The start and the stop of each run of True."""
    return np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]))).reshape(-1, 2).tolist()


def dips(values: Floats, ceiling: float, gap: int, depth: float) -> list[int]:
    """The minima under `ceiling` with a rise of `depth` on both sides, and the lower of any two within `gap`."""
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
