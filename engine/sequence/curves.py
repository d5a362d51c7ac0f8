"""Evenly sampled curves: reading between the samples, smoothing, and soft steps."""

import numpy as np

from ..arrays import Floats

_CATMULL_ROM = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2  # by powers of t
_ROWS_AT_ONCE = 1024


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


def smooth(values: Floats, sigma: float, periodic: bool = False) -> Floats:
    """Gaussian smoothing along axis 0; `sigma` is in samples."""
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(values, sigma, axis=0, mode="wrap" if periodic else "reflect")


def dilate(values: Floats, reach: int, periodic: bool = False) -> Floats:
    """The greatest value within `reach` samples of each, along axis 0."""
    from scipy.ndimage import maximum_filter1d

    return maximum_filter1d(values, 2 * reach + 1, axis=0, mode="wrap" if periodic else "nearest")


def ease(values: Floats, zero_at: float, one_at: float) -> Floats:
    """A smooth step from 0 to 1, in either direction."""
    t = np.clip((values - zero_at) / (one_at - zero_at), 0, 1)
    return t * t * (3 - 2 * t)


def steps(values: Floats) -> Floats:
    """Each row less the one before. The first row has none before it, and copies the second's step."""
    if len(values) < 2:
        return np.zeros_like(values)
    differences = np.diff(values, axis=0)
    return np.concatenate([differences[:1], differences])
