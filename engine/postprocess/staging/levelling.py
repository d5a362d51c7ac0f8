"""Bringing motion that was recorded on uneven ground down to a level floor, so that it can be performed anywhere."""

import numpy as np

from ...arrays import Complexes, Floats
from ...maths import curves
from ...motion.clip import Clip
from .feet import Feet

# Lengths are in statures.
_UNEVEN = 0.08  # how far apart the levels that a performer walks at must lie
_WALKING, _LEAST_SECONDS = 0.2, 1.5  # statures a second; how long it must walk at each of those levels
_STRIDE_SECONDS = 0.45  # within this of any moment, someone who walks or runs has a foot down
_STEEPEST = 1.0  # any steeper is climbing
_TREND_SECONDS = 0.2


def is_uneven(lowest: Floats, places: Complexes, stature: float, fps: float, apart: float = _UNEVEN) -> bool:
    """From the height of a body's lowest foot, and its place, in each frame."""
    levels = -curves.dilate(-lowest / stature, round(_STRIDE_SECONDS * fps))
    paces, climbs = (np.abs(curves.smooth(curves.steps(each), 0.5 * fps)) for each in (places / stature, levels))
    walking, least = (paces * fps > _WALKING) & (climbs < _STEEPEST * paces), round(_LEAST_SECONDS * fps)
    if len(walked := np.sort(levels[walking])) <= 2 * least or walked[-least] - walked[least] < apart:
        return False
    # One who mostly stays put while off the floor is climbing or sitting on something.
    return bool(walking[levels > walked[least] + _UNEVEN].mean() > 0.5)


def level(feet: Feet) -> Clip:
    """Every footfall is brought to the height of the lowest ones."""
    up, footfalls = feet.ground.up, feet.footfalls(at_any_height=True)
    still = feet.standing(footfalls)
    # A foot that is only held up is never the lowest of those that are still.
    bearing = np.where(still, feet.lowest, np.inf).argmin(1)
    footfalls = [fall for fall in footfalls if (bearing[fall.frames] == fall.leg).any()]
    if not footfalls:
        return feet.clip
    heights, standing = (
        [np.quantile(feet.lowest[fall.frames, fall.leg], 0.3) for fall in footfalls],
        feet.standing(footfalls),
    )
    floor, rises = np.quantile(heights, 0.05), np.zeros(standing.shape)
    for fall, height in zip(footfalls, heights, strict=True):
        rises[fall.frames, fall.leg] = floor - height
    frames = np.arange(len(rises))
    for leg in np.flatnonzero(standing.any(0)):
        rises[:, leg] = np.interp(frames, frames[standing[:, leg]], rises[standing[:, leg], leg])
    rises = feet.between(standing, rises, floor - feet.lowest)
    # The hips were as high as the lower leg let them be.
    trend = curves.smooth(rises.max(1), _TREND_SECONDS * feet.clip.fps)
    return feet.stood(feet.ankles + rises[..., None] * up, feet.turns, trend)
