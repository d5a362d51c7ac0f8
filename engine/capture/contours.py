"""A silhouette as channels: a closed uniform cubic B-spline (Galata, Johnson and Hogg, section 2.1.1)."""

import numpy as np

from ..arrays import Floats
from ..motion.clip import Clip

CONTROLS = 32
NAMES = tuple(f"contour {number}.{axis}" for number in range(1, CONTROLS + 1) for axis in "xy")  # y is up
_SAMPLES = 8 * CONTROLS


def is_contour(clip: Clip) -> bool:
    return clip.skeleton is None and set(NAMES) <= set(clip.channel_names)


def controls_of(clip: Clip) -> Floats:
    """(frames, CONTROLS, 2)."""
    return clip.channels[:, [clip.channel_names.index(name) for name in NAMES]].reshape(len(clip), CONTROLS, 2)


def outline(controls: Floats) -> Floats:
    """Points along the spline of (..., CONTROLS, 2) control points, from the one nearest the first."""
    return _basis() @ controls


def fit_controls(boundary: Floats) -> Floats:
    """The least-squares spline through evenly spaced points of a closed (points, 2) line, from its first point."""
    closed = np.vstack([boundary, boundary[:1]])
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(closed, axis=0), axis=1))]
    even = np.linspace(0, along[-1], _SAMPLES, endpoint=False)
    return np.linalg.lstsq(_basis(), np.column_stack([np.interp(even, along, each) for each in closed.T]), None)[0]


def _basis() -> Floats:
    gaps = np.arange(_SAMPLES)[:, None] * CONTROLS / _SAMPLES - np.arange(CONTROLS)
    gaps = np.abs((gaps + CONTROLS / 2) % CONTROLS - CONTROLS / 2)
    return (np.maximum(2 - gaps, 0) ** 3 - 4 * np.maximum(1 - gaps, 0) ** 3) / 6
