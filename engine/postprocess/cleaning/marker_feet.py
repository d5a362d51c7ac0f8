"""Foot locking for a cloud of markers, which has no joints: each foot's markers are shifted, and its leg's less so."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...capture.markers import marker_points
from ...maths import curves
from ...motion.clip import Clip
from ...motion.ground import Ground
from ...motion.rotations import length
from .slips import find_slips

# In heights of the whole cloud.
_FOOT, _HIP = 0.085, 0.5
_STATURE = 0.78
_LONGEST_FOOT = 0.22


def lock_marker_feet(
    clip: Clip, ground: Ground, strength: float, noise: float = 0.0, generated: bool = False
) -> tuple[Clip, Floats] | None:
    """Also how fast they slid in each frame. A `generated` clip keeps its track. None if no two feet are seen."""
    points = marker_points(clip)
    heights = points @ ground.up
    rests = np.quantile(heights, 0.1, axis=0)
    tall = float(np.median(heights.max(1)) - rests.min())
    low = np.flatnonzero(rests < rests.min() + _FOOT * tall)
    if len(low) < 2 or len(clip) < 8:
        return None
    sample = points[:: 1 + len(points) // 200]
    gaps = length(sample[:, :, None] - sample[:, low][:, None])
    apart = gaps.mean(0) + 3 * gaps.std(0)  # markers of one foot are near, and keep their distance
    ends = np.unravel_index(apart[low].argmax(), (len(low), len(low)))
    sides = apart[:, list(ends)].argmin(1)
    feet = [low[sides[low] == side] for side in (0, 1)]
    if (
        not all(map(len, feet))
        or max(gaps.mean(0)[foot, end].max() for foot, end in zip(feet, ends, strict=True)) > _LONGEST_FOOT * tall
    ):
        return None
    table, stature = np.array([np.resize(foot, max(map(len, feet))) for foot in feet]), _STATURE * tall
    slips = find_slips(
        ground.flatten(points[:, table]) / stature, (heights - rests)[:, table] / stature, clip.fps, noise
    )
    if slips is None:
        return None
    drifts, locks = slips.shares(strength, noise)
    moves, offsets = slips.corrections(drifts * (not generated), locks)
    weights = curves.ease((np.median(heights, axis=0) - rests.min()) / tall, _HIP, _FOOT)
    weights[low] = 1
    moved = points + stature * ground.lift(moves[:, None] + offsets[:, sides] * weights)
    return replace(clip, channels=moved.reshape(clip.channels.shape)), slips.speeds(locks)
