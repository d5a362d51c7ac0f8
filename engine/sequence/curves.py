"""Evenly sampled curves: reading between the samples, smoothing, and soft steps."""

import numpy as np

from ..arrays import Floats


def sample(values: Floats, times: Floats, periodic: bool = False) -> Floats:
    """Catmull-Rom interpolation along axis 0, at fractional indices.

    Only the four rows around each time are read, so a short stretch of a long table costs no more than the
    stretch. Beyond its ends an open curve runs on straight.
    """
    count = len(values)
    if count == 1:
        return np.repeat(values, len(times), axis=0)
    first = np.floor(times).astype(int)
    t = (times - first).reshape(-1, *[1] * (values.ndim - 1))

    def rows(shift: int) -> Floats:
        index = first + shift
        if periodic:
            return values[index % count]
        inside = np.clip(index, 0, count - 1)
        found = values[inside]
        if (beyond := index != inside).any():
            steps = (index - inside)[beyond].reshape(-1, *t.shape[1:])
            slope = np.where(steps < 0, values[1] - values[0], values[-1] - values[-2])
            found[beyond] += steps * slope
        return found

    if not t.any():
        return rows(0).astype(float)
    return (
        rows(-1) * (t * (t * (2 - t) - 1) / 2)
        + rows(0) * ((t * t * (3 * t - 5) + 2) / 2)
        + rows(1) * (t * (t * (4 - 3 * t) + 1) / 2)
        + rows(2) * (t * t * (t - 1) / 2)
    )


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
