"""Clips as new actions."""

from collections.abc import Iterable
from typing import Any

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.motion.bones import to_mode
from ...engine.motion.clip import Clip
from . import compat, rigs
from .channels import data_path, rotation_property
from .refs import Additions, Ref

_LINEAR = 1  # with a key on every frame, Bezier handles would only overshoot
_STILL = 1e-6


def write_action(
    rig: bpy.types.Object,
    clip: Clip,
    name: str,
    additions: Additions,
    *,
    first_frame: float,
    rate: float,
    joints: Iterable[int] | None = None,
    cyclic: bool = False,
    base: bpy.types.Action | None = None,
) -> Ref[bpy.types.Action]:
    """Key a clip whose joints are named as the rig's bones, with `rate` frames to the second.

    Every frame gets a key, between whole frames if need be. The action is not assigned. It keeps those
    curves of `base` that it does not key itself.
    """
    assert clip.skeleton is not None
    rest = rigs.rest_pose(rig)
    if set(clip.skeleton.names) != set(rest.skeleton.names):
        raise LoomError(f"the bones of {rig.name} changed while Motion Loom was working. Try again.")
    action, holder = compat.copy_action(base, name, rig) if base else compat.new_action(name, rig)
    action.use_fake_user, action.use_frame_range, action.use_cyclic = True, False, False
    inherited = {(curve.data_path, curve.array_index): curve for curve in holder.fcurves}
    made = additions.add(action)
    frames = first_frame + np.arange(len(clip)) * (rate / clip.fps)
    order = [clip.skeleton.names.index(bone_name) for bone_name in rest.skeleton.names]
    all_turns, all_locations = rest.to_bones(clip.rotations[:, order], clip.translations[:, order])
    for joint in range(len(clip.skeleton)) if joints is None else joints:
        bone = rig.pose.bones[clip.skeleton.names[joint]]
        turns, locations = all_turns[:, order.index(joint)], all_locations[:, order.index(joint)]
        channels = {rotation_property(bone): to_mode(turns, bone.rotation_mode)}
        # A location left over from another action would stay, so one that is off rest is keyed too.
        away = np.abs(locations).max() > 1e-4 * bone.bone.length or bone.location.length > 0
        away = away or any((data_path(bone, "location"), index) in inherited for index in range(3))
        if away and not bone.bone.use_connect:
            channels = {"location": locations, **channels}
        for key in [(data_path(bone, prop), index) for prop in channels for index in range(4)]:
            if key in inherited:
                holder.fcurves.remove(inherited.pop(key))
        group = holder.groups.get(bone.name) or holder.groups.new(bone.name)
        for prop, values in channels.items():
            for index, column in enumerate(values.T):
                curve = _write_curve(holder, data_path(bone, prop), index, frames, column)
                curve.group = group
                if cyclic:
                    _repeat(curve, accumulate=prop == "location")
    if cyclic:
        action.frame_start, action.frame_end = frames[0], frames[-1]
        action.use_frame_range = action.use_cyclic = True
    return made


def _write_curve(holder: Any, path: str, index: int, frames: Floats, values: Floats) -> bpy.types.FCurve:
    count = len(values) if np.ptp(values) > _STILL else 1
    curve = holder.fcurves.new(path, index=index)
    curve.keyframe_points.add(count)
    keys = np.column_stack([frames, values])[:count].astype(np.float32).ravel()
    for part in ("co", "handle_left", "handle_right"):
        curve.keyframe_points.foreach_set(part, keys)
    curve.keyframe_points.foreach_set("interpolation", np.full(count, _LINEAR, np.int32))
    curve.keyframe_points.handles_recalc()  # `update` would also merge keys that are under 0.01 frames apart
    return curve


def _repeat(curve: bpy.types.FCurve, accumulate: bool) -> None:
    """A walk goes on from where each round ends."""
    cycles: Any = curve.modifiers.new("CYCLES")
    cycles.mode_before = cycles.mode_after = "REPEAT_OFFSET" if accumulate else "REPEAT"
