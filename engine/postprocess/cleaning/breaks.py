"""Stretches in which tracking failed: frames that are missing, a pose that froze, or limbs that thrash."""

from dataclasses import replace

import numpy as np

from ...arrays import Flags
from ...errors import LoomError
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.rotations import length
from .tracks import points_of, size_of, tracks_of

_FROZEN_SECONDS, _LEAP = 0.2, 0.03  # a pose that holds so long and then leaps by so many sizes was not tracked
_THRASHING, _OVER_USUAL = 0.12, 8.0  # the mean jolt of the points in sizes, and beside the take's usual one
_THRASHING_SECONDS = 0.25  # anything shorter is a spike


def bridge_breaks(clip: Clip) -> Clip:
    """The clip with a smooth curve across each such stretch, and with those as its `lost` ones."""
    parts = clip.rotations, clip.translations, clip.channels
    broken = np.logical_or.reduce([~np.isfinite(part.reshape(len(clip), -1)).all(1) for part in parts])
    if (~broken).sum() < 2:
        raise LoomError("hardly any of its frames are whole. Export it again.")
    clip = _bridged(clip, broken)
    found = _frozen(clip) | _thrashing(clip)
    for start, stop in clip.lost:
        broken[start:stop] = True
    return replace(_bridged(clip, found), lost=tuple(map(tuple, curves.runs(broken | found))))


def _bridged(clip: Clip, missing: Flags) -> Clip:
    if not missing.any() or missing.all():
        return clip
    turns = clip.rotations.copy()
    turns[~missing] = rotations.continuous(turns[~missing])
    turns, translations, channels = (curves.bridge(part, missing) for part in (turns, clip.translations, clip.channels))
    return replace(clip, rotations=rotations.normalise(turns), translations=translations, channels=channels)


def _frozen(clip: Clip) -> Flags:
    """An animator's hold is left gently, or to another hold."""
    still, flags = np.ones(len(clip) - 1, bool), np.zeros(len(clip), bool)
    for own in tracks_of(clip):
        still &= (own[1:] == own[:-1]).all((1, 2))
    for start, stop in curves.runs(still):
        if stop - start >= _FROZEN_SECONDS * clip.fps and start > 1 and stop + 2 < len(clip):
            frames = np.array([start - 2, start - 1, stop, stop + 1, stop + 2])
            before, _, leap, after = length(np.diff(points_of(clip[frames]), axis=0)).mean(1) / size_of(clip)
            flags[start + 1 : stop + 1] = leap > max(_LEAP, 2 * after) and min(before, after) > 0
    return flags


def _thrashing(clip: Clip) -> Flags:
    stride = max(round(clip.fps / 30), 1)
    if len(points := points_of(clip[::stride])) < 8:
        return np.zeros(len(clip), bool)
    jolts = length(np.diff(points, 2, axis=0)).mean(1) / size_of(clip)
    rough = np.pad(jolts > max(_THRASHING, _OVER_USUAL * np.median(jolts)), 1)
    reach = round(_THRASHING_SECONDS * clip.fps / stride / 2)
    rough = ~curves.dilate(~curves.dilate(rough, 1), reach + 1)
    return curves.dilate(rough, reach).repeat(stride)[: len(clip)]
