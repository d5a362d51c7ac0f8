"""Actions as clips. The scene's frame and the rig's pose are never touched.

A rig that is posed directly is read from its curves, and a control rig by playing a stand-in.
"""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...engine import limits
from ...engine.arrays import Floats
from ...engine.errors import LoomError, blaming
from ...engine.motion import rotations
from ...engine.motion.clip import Clip
from ...engine.motion.extra_channels import with_extra_channels
from ...engine.motion.object_motion import with_object_motion
from ...engine.motion.skeleton import is_marker_body
from ...engine.reporting import notice
from ...engine.rig.bones import RestPose, from_mode
from ..blender.channels import ChannelValues, data_path, rest_value, rotation_property, transform_properties
from ..blender.compat import Animated
from ..blender.curves import Playing, Timing, keys_of, varies
from ..blender.refs import Ref, Work, run_to_end
from ..rigs.bodies import object_space, rest_pose_of, taking_part
from ..rigs.choices import choices_of
from ..rigs.control_rigs import control_rig
from ..rigs.solving import FRAMES_A_STEP
from ..rigs.stand_in import StandIn


def read_pose(rig: bpy.types.Object, with_object: bool = False) -> Clip:
    """The rig as it stands, as a clip of one frame."""
    timing = Timing(bpy.context.scene.frame_current, 1, 1, 30)
    return replace(run_to_end(sample_action(rig, None, timing, [], with_object)), name=rig.name)


def first_key(rig: Animated, action: bpy.types.Action, frame: float) -> float:
    """The action's first frame, which must not come after `frame`."""
    first = min((curve.range()[0] for curve in Playing(rig, action).curves), default=frame)
    if frame < first:
        raise LoomError(f"{action.name} begins at frame {first:.0f}, after the current one. Move the playhead into it.")
    return first


def timing_of(
    rig: bpy.types.Object, action: bpy.types.Action, rate: float, frames: tuple[float, float] | None = None
) -> Timing:
    return Playing(rig, action).timing(_bone_paths(rig) | set(transform_properties(rig)[:2]), rate, frames)


def key_frames(rig: bpy.types.Object, action: bpy.types.Action) -> tuple[Floats, Floats]:
    """Those in which a bone or the object has a key, and those in which such a key is selected."""
    paths, frames, selected = _bone_paths(rig) | set(transform_properties(rig)[:2]), [], []
    for curve in (curve for curve in Playing(rig, action).curves if curve.data_path in paths):
        frames.append(keys_of(curve)[:, 0].round(2))
        curve.keyframe_points.foreach_get("select_control_point", flags := np.empty(len(frames[-1]), bool))
        selected.append(frames[-1][flags])
    return np.unique(np.concatenate(frames)), np.unique(np.concatenate(selected))


def _bone_paths(rig: bpy.types.Object) -> set[str]:
    return {data_path(bone.name, prop) for bone in rig.pose.bones for prop in transform_properties(bone)}


def read_action(
    rig: bpy.types.Object,
    action: bpy.types.Action,
    rate: float,
    frames: tuple[float, float] | Timing | None = None,
    among: Sequence[bpy.types.Action] = (),
    only_chosen: bool = False,
    neutral: ChannelValues | None = None,
) -> Work[tuple[Clip, Timing]]:
    """`rate` of the action's frames make a second. Channels with no keys are as in `neutral`, or else as the rig
    has them now.

    Actions that are read `among` each other give clips of the same joints and channels.
    """
    playing, everything = Playing(rig, action), [Playing(rig, each) for each in {action, *among}]
    paths = _bone_paths(rig)
    if any("].rotation_" in c.data_path and c.data_path not in paths and varies(c) for c in playing.curves):
        notice(f"{action.name} has rotation keys that do not play: their bones are missing, or in another mode.")
    timing = frames if isinstance(frames, Timing) else timing_of(rig, action, rate, frames)
    with blaming(action.name):
        limits.check_frames(timing.count, len(rig.pose.bones))
    with_object = any(each.varies("", prop) for each in everything for prop in transform_properties(rig)[:2])
    riders = _extra_channels(rig, everything, choices_of(rig).bones if only_chosen else frozenset())
    clip = yield from sample_action(rig, action, timing, riders, with_object, only_chosen, neutral)
    yield 1.0
    return clip, timing


def sample_action(
    rig: bpy.types.Object,
    action: bpy.types.Action | None,
    timing: Timing,
    riders: list[tuple[str, str]],
    with_object: bool = False,
    only_chosen: bool = False,
    neutral: ChannelValues | None = None,
) -> Work[Clip]:
    rest, frames, playing = rest_pose_of(rig), timing.frames, Playing(rig, action, neutral)
    extra_channels = {rider: playing.values(*rider, frames) for rider in riders}
    object_motion = _object_motion(rig, playing, frames) if with_object else None
    still = sorted(set(range(len(rest.skeleton))) - taking_part(rig, rest)) if only_chosen else []
    name, fps = action.name if action else rig.name, timing.rate / timing.step
    if control_rig(rig):
        watching = _watch(Ref(rig), action and Ref(action), frames, rest.skeleton.names, neutral or {})
        clip = rest.clip_of((yield from watching), fps)
    else:
        turns, translations = _joints(rig, rest, playing, frames)
        scales = {rest.skeleton.names.index(bone): values for (bone, _), values in extra_channels.items()}
        clip = Clip(fps, rest.skeleton, turns, rest.stretched(translations, scales))
    clip.rotations[:, still], clip.translations[:, still] = rotations.IDENTITY, rest.skeleton.offsets[still]
    clip = replace(
        with_extra_channels(clip, extra_channels), name=name, unit="m" if is_marker_body(rest.skeleton) else ""
    )
    return clip if object_motion is None else with_object_motion(clip, object_motion)


def _extra_channels(rig: bpy.types.Object, actions: list[Playing], chosen: frozenset[str]) -> list[tuple[str, str]]:
    """Scale that the actions key and, on a control rig, all that they key on the helpers."""
    found = control_rig(rig)
    if found:
        riders = [(bone, prop) for bone in found.helpers for prop in transform_properties(rig.pose.bones[bone])]
        riders += [(found.controls[handle.control], "scale") for handle in found.plan.handles]
    else:
        riders = [(bone.name, "scale") for bone in rig.pose.bones]
    riders = [rider for rider in riders if rider[0] in chosen or not chosen]
    return [
        rider
        for rider in riders
        if any(each.of(*rider) and each.leaves(*rider, rest_value(rig, *rider)) for each in actions)
    ]


def _joints(rig: bpy.types.Object, rest: RestPose, playing: Playing, frames: Floats) -> tuple[Floats, Floats]:
    joints = []
    for bone in (rig.pose.bones[name] for name in rest.skeleton.names):
        turns = from_mode(playing.values(bone.name, rotation_property(bone), frames), bone.rotation_mode)
        locations = playing.values(bone.name, "location", frames) * (not bone.bone.use_connect)
        joints.append((turns, locations))
    return rest.to_joints(*(np.stack(part, axis=1) for part in zip(*joints, strict=True)))


def _watch(
    rig: Ref[bpy.types.Object],
    action: Ref[bpy.types.Action] | None,
    frames: Floats,
    names: tuple[str, ...],
    neutral: ChannelValues,
) -> Work[Floats]:
    parts = []
    for first in range(0, len(frames), 2 * FRAMES_A_STEP):
        yield first / len(frames)
        with StandIn(rig.get()) as stand_in:
            stand_in.pose(neutral)
            parts.append(stand_in.watch(action and action.get(), frames[first : first + 2 * FRAMES_A_STEP], names))
    return np.concatenate(parts)


def _object_motion(rig: bpy.types.Object, playing: Playing, frames: Floats) -> Floats:
    """The object's motion, in the armature's own axes and unit."""
    (parent, upright), matrices = object_space(rig), np.tile(np.eye(4), (len(frames), 1, 1))
    turns = from_mode(playing.values("", rotation_property(rig), frames), rig.rotation_mode)
    matrices[:, :3, :3] = rotations.to_matrix(turns) * np.array(rig.scale)
    matrices[:, :3, 3] = playing.values("", "location", frames)
    return np.linalg.inv(upright) @ parent @ matrices
