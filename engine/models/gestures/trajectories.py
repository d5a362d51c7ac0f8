"""Gestures as curves: where they begin and end, and their mean and density (Reng et al. 2005, sections 3 and 5)."""

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...maths.knots import spline

_MOVING_SHARE = 0.15  # of a take's brisk speed
_SHORTEST_REST_SECONDS = 0.25
_SHORTEST_GESTURE_SECONDS = 0.3
_AWAY_SHARE = 0.35  # of the way to a gesture's farthest pose: a pause out there is a hold, and no rest
_TIME_SHARE = 0.3  # of progress is time and the rest is distance, so that a hold is not skipped
_DENSITY_DIMENSIONS = 4  # as the paper's arm has


def find_gestures(configurations: Floats, fps: float, threshold: float | None = None) -> list[tuple[int, int]]:
    """Each gesture's first frame and the one after its last. `threshold` is a speed in the curve's units."""
    speeds = np.linalg.norm(curves.steps(curves.smooth(configurations.astype(float), 0.05 * fps)), axis=1) * fps
    threshold = _MOVING_SHARE * float(np.quantile(speeds, 0.95)) if threshold is None else threshold
    moving = speeds > max(threshold, 1e-9)
    runs = curves.runs(moving)
    gestures: list[tuple[int, int]] = []
    for start, stop in runs:
        if gestures:
            first, last = gestures[-1]
            away = np.linalg.norm(configurations[first : start + 1] - configurations[first], axis=1)
            after = np.linalg.norm(configurations[start:stop] - configurations[first], axis=1)
            holding = away[-1] > _AWAY_SHARE * away.max() and after.min() < 1.2 * away[-1] and start - last < 2 * fps
            if holding or start - last < _SHORTEST_REST_SECONDS * fps:
                start = gestures.pop()[0]
        gestures.append((start, stop))
    margin, extent = round(0.1 * fps), np.linalg.norm(np.ptp(configurations, axis=0))
    return [
        (max(start - margin, 0), min(stop + margin, len(configurations)))
        for start, stop in gestures
        if stop - start >= _SHORTEST_GESTURE_SECONDS * fps
        and np.linalg.norm(np.ptp(configurations[start:stop], axis=0)) > 0.05 * extent
    ]


def even_times(curve: Floats, count: int, by_time_too: bool = True) -> Floats:
    """The frames, with fractions, at which a (frames, columns) curve has made equal progress."""
    steps = np.linalg.norm(np.diff(curve, axis=0), axis=1)
    share = _TIME_SHARE * by_time_too
    along = np.concatenate([[0], np.cumsum((1 - share) * steps + share * steps.mean() + 1e-12)])
    return np.interp(np.linspace(0, along[-1], count), along, np.arange(len(curve)))


def at_times(curve: Floats, times: Floats) -> Floats:
    return spline(np.arange(len(curve)), curve)(times)


def density(repeats: Floats, as_published: bool = False) -> Floats:
    """(samples,) with a mean of 1, for (repeats, samples, columns) aligned curves.

    Equation 2's volume is zero with fewer repeats than columns. It is taken over the widest few axes, each with a
    floor, and brought to the power that makes density one over a variance. `as_published`, it is one over the volume.
    """
    if len(repeats) < 2:
        return np.ones(repeats.shape[1])
    offsets = (repeats - repeats.mean(0)).swapaxes(0, 1)
    variances = np.linalg.svd(offsets, compute_uv=False)[:, : min(len(repeats) - 1, _DENSITY_DIMENSIONS)] ** 2
    logs = np.log(variances + 0.2 * variances.mean(0) + 1e-12)
    values = np.exp(-(0.5 * logs.sum(1) if as_published else logs.mean(1)))
    return values / values.mean()
