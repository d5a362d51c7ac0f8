"""Actions as clips. Curves are read directly, so the scene's frame and pose are never touched."""

from dataclasses import dataclass

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.motion.bones import from_mode
from ...engine.motion.clip import Clip
from ...engine.reporting import notice
from . import compat, rigs
from .channels import data_path, rotation_property

_Curves = dict[tuple[str, int], bpy.types.FCurve]
_SAME_FRAME = 0.02  # key times are single precision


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


def read_pose(rig: bpy.types.Object) -> Clip:
    """The rig as it stands, as a clip of one frame."""
    return _sample(rig, {}, Timing(0, 1, 1, 30), rig.name)


def read_until(rig: bpy.types.Object, action: bpy.types.Action, rate: float, frame: float) -> tuple[Clip, Timing]:
    """The action from its first key up to a frame."""
    first = min((curve.range()[0] for curve in compat.curves_of(action, rig) if not curve.is_empty), default=frame)
    if frame < first:
        raise LoomError(f"{action.name} begins at frame {first:.0f}, after the current one. Move the playhead into it.")
    return read_action(rig, action, rate, (first, frame))


def read_action(
    rig: bpy.types.Object, action: bpy.types.Action, rate: float, frames: tuple[float, float] | None = None
) -> tuple[Clip, Timing]:
    """`rate` of the action's frames make a second. Channels with no keys keep the rig's present values."""
    playing = [curve for curve in compat.curves_of(action, rig) if not curve.mute and not curve.is_empty]
    curves = {(curve.data_path, curve.array_index): curve for curve in playing}
    paths = {data_path(bone, name) for bone in rig.pose.bones for name in ("location", rotation_property(bone))}
    used = [curve for curve in playing if curve.data_path in paths]
    if not used:
        raise LoomError(f"{action.name} moves no bone of {rig.name}. Choose an action that was made for this rig.")
    _warn_of_unread([curve for curve in playing if curve.data_path not in paths], action.name)
    timing = _timing(used, action, rate, frames)
    return _sample(rig, curves, timing, action.name), timing


def _timing(
    curves: list[bpy.types.FCurve], action: bpy.types.Action, rate: float, frames: tuple[float, float] | None
) -> Timing:
    """Whole frames, or the keys themselves where they are evenly spaced closer than that."""
    ranges = np.array([curve.range() for curve in curves])
    keyed = ranges[:, 0].min(), ranges[:, 1].max()
    first, last = frames or (action.frame_range if action.use_frame_range else keyed)
    if last < first or (frames and (last < keyed[0] or first > keyed[1])):
        raise LoomError(
            f"{action.name} has keys from frame {keyed[0]:.0f} to {keyed[1]:.0f}, "
            f"and {first:.0f} to {last:.0f} was asked for. Correct its frame range."
        )
    if frames:
        first, last = max(first, keyed[0]), min(last, keyed[1])
    times = _keys(max(curves, key=lambda curve: len(curve.keyframe_points)))[:, 0]
    step = float(times[-1] - times[0]) / max(len(times) - 1, 1)
    if 0 < step < 1 and np.abs(np.diff(times) - step).max() < _SAME_FRAME:
        step = rate / round(rate / step, 2)
        first = times[0] + step * np.ceil((first - times[0] - _SAME_FRAME) / step)
    else:
        step = 1.0
    return Timing(float(first), step, max(int((last - first + _SAME_FRAME) / step) + 1, 1), rate)


def _sample(rig: bpy.types.Object, curves: _Curves, timing: Timing, name: str) -> Clip:
    rest = rigs.rest_pose(rig)
    frames = timing.frames

    def channels(bone: bpy.types.PoseBone, prop: str) -> Floats:
        values = np.tile(np.array(getattr(bone, prop)), (timing.count, 1))
        for index in range(values.shape[1]):
            if curve := curves.get((data_path(bone, prop), index)):
                values[:, index] = _values(curve, frames)
        return values

    joints = []
    for bone in (rig.pose.bones[bone_name] for bone_name in rest.skeleton.names):
        turns = from_mode(channels(bone, rotation_property(bone)), bone.rotation_mode)
        locations = channels(bone, "location") * (not bone.bone.use_connect)  # a connected bone cannot move
        joints.append((turns, locations))
    turns, translations = rest.to_joints(*(np.stack(part, axis=1) for part in zip(*joints, strict=True)))
    return Clip(timing.rate / timing.step, rest.skeleton, turns, translations, name=name)


def _keys(curve: bpy.types.FCurve) -> Floats:
    keys = np.empty(2 * len(curve.keyframe_points), np.float32)
    curve.keyframe_points.foreach_get("co", keys)
    return keys.reshape(-1, 2).astype(float)


def _values(curve: bpy.types.FCurve, frames: Floats) -> Floats:
    keys = _keys(curve)
    if len(keys) and all(modifier.type == "CYCLES" for modifier in curve.modifiers):
        nearest = np.minimum(np.searchsorted(keys[:, 0], frames - _SAME_FRAME), len(keys) - 1)
        if len(keys) == 1 or np.abs(keys[nearest, 0] - frames).max() < _SAME_FRAME:
            return keys[nearest, 1]  # mocap has a key on every frame, and needs no evaluating
    return np.fromiter(map(curve.evaluate, frames.tolist()), float, len(frames))


def _warn_of_unread(curves: list[bpy.types.FCurve], name: str) -> None:
    moving = {curve.data_path for curve in curves if len(keys := _keys(curve)) and np.ptp(keys[:, 1]) > 1e-4}
    if any(path.startswith(("location", "rotation")) for path in moving):
        notice(f"{name} also moves the object itself. Only its bones' motion was learned.")
    if any(path.endswith("].scale") for path in moving):
        notice(f"{name} scales bones. Only their rotation and location were learned.")
    if any("].rotation_" in path and not path.endswith("rotation_mode") for path in moving):
        notice(f"{name} has rotation keys that do not play: their bones are missing, or in another rotation mode.")
