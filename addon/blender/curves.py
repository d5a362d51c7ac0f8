"""Curves as arrays, and arrays as curves."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...engine.api import fitted_slopes
from ...engine.arrays import Floats
from ...engine.errors import LoomError
from . import compat
from .channels import ChannelValues, data_path, present_value

SAME_FRAME = 0.02  # key times are single precision
ALIGNED = 3  # a kind of handle
CONSTANT, LINEAR, _BEZIER = 0, 1, 2  # with a key on every frame, Bezier handles would only overshoot
STILL = 1e-6


@dataclass(frozen=True)
class Timing:
    """The frames of an action that are read, and how many of the action's frames make a second."""

    first: float
    step: float
    count: int
    rate: float

    @property
    def frames(self) -> Floats:
        return self.first + self.step * np.arange(self.count)


class Playing:
    """What an action does to a rig's properties. One that it does not key keeps its present value, or its `neutral`."""

    def __init__(
        self, rig: compat.Animated, action: bpy.types.Action | None, neutral: ChannelValues | None = None
    ) -> None:
        self._rig, self._action, self._neutral = rig, action, neutral or {}
        curves = compat.curves_of(action, rig) if action else []
        self.curves = [curve for curve in curves if not curve.mute and not curve.is_empty]
        self._by_path = {(curve.data_path, curve.array_index): curve for curve in self.curves}

    def of(self, bone: str, prop: str) -> list[bpy.types.FCurve]:
        path = data_path(bone, prop)
        return [curve for index in range(4) if (curve := self._by_path.get((path, index)))]

    def values(self, bone: str, prop: str, frames: Floats) -> Floats:
        unkeyed = self._neutral.get((bone, prop))
        values = np.tile(present_value(self._rig, bone, prop) if unkeyed is None else unkeyed, (len(frames), 1))
        for curve in self.of(bone, prop):
            if curve.array_index < values.shape[1]:
                values[:, curve.array_index] = _values(curve, frames)
        return values

    def varies(self, bone: str, prop: str) -> bool:
        return any(map(varies, self.of(bone, prop)))

    def leaves(self, bone: str, prop: str, value: Floats) -> bool:
        """Some key of the property is away from a value."""
        curves = [curve for curve in self.of(bone, prop) if curve.array_index < len(value)]
        return any(np.abs(keys_of(curve)[:, 1] - value[curve.array_index]).max() > 1e-3 for curve in curves)

    def timing(self, paths: Collection[str], rate: float, frames: tuple[float, float] | None) -> Timing:
        """Whole frames, or the keys themselves where they are evenly spaced closer than that."""
        action, curves = self._action, [curve for curve in self.curves if curve.data_path in paths]
        assert action is not None
        if not curves:
            raise LoomError(f"{action.name} moves no bone or channel of {self._rig.name}. Choose one made for it.")
        ranges = np.array([curve.range() for curve in curves])
        keyed = ranges[:, 0].min(), ranges[:, 1].max()
        first, last = frames or (action.frame_range if action.use_frame_range else keyed)
        repeats = any(len(curve.modifiers) for curve in curves)  # it plays on beyond its keys
        if last < first or (frames and not repeats and (last < keyed[0] or first > keyed[1])):
            raise LoomError(
                f"{action.name} has keys from frame {keyed[0]:.0f} to {keyed[1]:.0f}, "
                f"and {first:.0f} to {last:.0f} was asked for. Correct its frame range."
            )
        if frames and not repeats:
            first, last = max(first, keyed[0]), min(last, keyed[1])
        times = keys_of(max(curves, key=lambda curve: len(curve.keyframe_points)))[:, 0]
        step = float(times[-1] - times[0]) / max(len(times) - 1, 1)
        if 0 < step < 1 and np.abs(np.diff(times) - step).max() < SAME_FRAME:
            step = rate / round(rate / step, 2)
            first = times[0] + step * np.ceil((first - times[0] - SAME_FRAME) / step)
        else:
            step = 1.0
        return Timing(float(first), step, max(int((last - first + SAME_FRAME) / step) + 1, 1), rate)


def varies(curve: bpy.types.FCurve) -> bool:
    return len(keys := keys_of(curve)) > 0 and bool(np.ptp(keys[:, 1]) > 1e-4)


def group_of(bone: str, prop: str) -> str:
    return bone or ("Object Transforms" if prop.isidentifier() else "Channels")


def write_tracks(
    holder: Any, tracks: ChannelValues, frames: Floats, cyclic: bool = False, keys: Sequence[int] = ()
) -> None:
    """Key every frame, or only those numbered in `keys`, in place of the holder's curves of those properties."""
    paths = {data_path(bone, prop) for bone, prop in tracks}
    for curve in [curve for curve in holder.fcurves if curve.data_path in paths]:
        holder.fcurves.remove(curve)
    for (bone, prop), values in tracks.items():
        title = group_of(bone, prop)
        group = holder.groups.get(title) or holder.groups.new(title)
        slopes = fitted_slopes(np.array(keys), values) if keys and len(values) > 1 else None
        for index, column in enumerate(values.T):
            curve = holder.fcurves.new(data_path(bone, prop), index=index)
            if slopes is None or np.ptp(column) <= STILL:
                fill(curve, frames, column, LINEAR)
            else:
                _fill_smoothly(
                    curve, frames[list(keys)], column[list(keys)], slopes[:, index] / (frames[1] - frames[0])
                )
            curve.group = group
            if cyclic:  # a walk goes on from where each round ends
                cycles: Any = curve.modifiers.new("CYCLES")
                cycles.mode_before = cycles.mode_after = "REPEAT_OFFSET" if prop == "location" else "REPEAT"


def fill(curve: bpy.types.FCurve, frames: Floats, values: Floats, interpolation: int) -> None:
    count = len(values) if values.max() - values.min() > STILL else 1
    curve.keyframe_points.add(count)
    keys = np.column_stack([frames[:count], values[:count]]).astype(np.float32).ravel()
    for part in ("co", "handle_left", "handle_right"):
        curve.keyframe_points.foreach_set(part, keys)
    curve.keyframe_points.foreach_set("interpolation", np.full(count, interpolation, np.int32))
    curve.keyframe_points.handles_recalc()  # `update` would also merge keys that are under 0.01 frames apart


def _fill_smoothly(curve: bpy.types.FCurve, frames: Floats, values: Floats, slopes: Floats) -> None:
    """A Bezier piece is a cubic in time when its handles reach a third of the way."""
    points, keys, thirds = curve.keyframe_points, np.column_stack([frames, values]), np.diff(frames) / 3
    points.add(len(keys))
    for side in ("left", "right"):
        points.foreach_set(f"handle_{side}_type", np.full(len(keys), ALIGNED, np.int32))
    points.foreach_set("interpolation", np.full(len(keys), _BEZIER, np.int32))
    along = np.column_stack([np.ones(len(keys)), slopes])
    reaches = {
        "co": 0 * frames,
        "handle_left": -np.append(thirds[0], thirds),
        "handle_right": np.append(thirds, thirds[-1]),
    }
    for part, reach in reaches.items():
        points.foreach_set(part, (keys + reach[:, None] * along).astype(np.float32).ravel())


def copy_range(curve: bpy.types.FCurve, holder: Any, frames: Floats, first: float) -> None:
    """As a curve of the holder's that begins on the frame `first`."""
    copy = holder.fcurves.new(curve.data_path, index=curve.array_index)
    fill(copy, frames - frames[0] + first, _values(curve, frames), LINEAR)
    if curve.group:
        copy.group = holder.groups.get(curve.group.name) or holder.groups.new(curve.group.name)


def retime(action: bpy.types.Action, factor: float, first: float) -> None:
    """Stretch an action, and move it to begin on the frame `first`."""
    start = action.frame_range[0]
    for curve in compat.all_curves(action):
        for part in ("co", "handle_left", "handle_right"):
            points = keys_of(curve, part)
            points[:, 0] = first + (points[:, 0] - start) * factor
            curve.keyframe_points.foreach_set(part, points.astype(np.float32).ravel())
        curve.keyframe_points.handles_recalc()


def keys_of(curve: bpy.types.FCurve, part: str = "co") -> Floats:
    keys = np.empty(2 * len(curve.keyframe_points), np.float32)
    curve.keyframe_points.foreach_get(part, keys)
    return keys.reshape(-1, 2).astype(float)


def _values(curve: bpy.types.FCurve, frames: Floats) -> Floats:
    keys = keys_of(curve)
    if len(keys) and all(modifier.type == "CYCLES" for modifier in curve.modifiers):
        nearest = np.minimum(np.searchsorted(keys[:, 0], frames - SAME_FRAME), len(keys) - 1)
        if len(keys) == 1 or np.abs(keys[nearest, 0] - frames).max(initial=0) < SAME_FRAME:
            return keys[nearest, 1]  # mocap has a key on every frame, and needs no evaluating
    return np.fromiter(map(curve.evaluate, frames.tolist()), float, len(frames))
