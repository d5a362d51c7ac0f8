"""Clips as new actions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.motion import rotations
from ...engine.motion.clip import Clip
from ...engine.motion.extra_channels import extra_channels_of
from ...engine.motion.object_motion import has_object_motion, split_object_motion
from ...engine.motion.spaces import move_roots
from ...engine.rig.bones import RestPose, to_mode
from ..blender import compat
from ..blender.channels import ChannelValues, present_value, rest_value, rotation_property, transform_properties
from ..blender.curves import Playing, Timing, copy_range, write_tracks
from ..blender.refs import Additions, Ref, Work
from ..rigs.bodies import object_space, rest_pose_of, taking_part
from ..rigs.choices import choices_of
from ..rigs.control_rigs import ControlRig, control_rig
from ..rigs.neutral import left_behind, neutral_values
from ..rigs.solving import solve_controls
from .reading import read_pose, sample_action, timing_of
from .splicing import splice_tracks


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
    only_chosen: bool = False,
    splice: Literal["", "range", "onwards"] = "",
    keys: Sequence[int] = (),
    extra: ChannelValues | None = None,
    neutral: ChannelValues | None = None,
    on_master: bool = False,
) -> Work[Ref[bpy.types.Action]]:
    """Key a clip of the rig's joints, with `rate` frames to the second. The action is not assigned.

    Every frame gets a key, between whole frames if need be, or only those numbered in `keys` do. It keeps those
    curves of `base` that it does not key itself. With no `base`, what the rig's other actions key and the clip does not
    is held at its `neutral` value, so that the action plays the same after any other.
    To `splice` it into `base`, give first the frame that it goes on from and, for a range, last the one that it
    arrives at. `on_master` gives the object's motion to a control rig's master control instead.
    """
    assert clip.skeleton is not None
    timing, owner, source = Timing(first_frame, rate / clip.fps, len(clip), rate), Ref(rig), base and Ref(base)
    keyed = {clip.skeleton.names[joint] for joint in (range(len(clip.skeleton)) if joints is None else joints)}
    chosen, tracks = choices_of(rig).bones if only_chosen else frozenset(), {}
    masters: ChannelValues = {}
    if has_object_motion(clip.skeleton):
        clip, matrices = split_object_motion(clip)
        if on_master:
            course = np.linalg.inv(split_object_motion(read_pose(rig, with_object=True))[1]) @ matrices
            clip, masters = move_roots(clip, course[:, :3, :3], course[:, :3, 3]), _master_tracks(rig, course)
        elif not chosen:
            tracks = _object_tracks(rig, matrices)
    rest = rest_pose_of(rig)
    clip, names = _in_order(clip, rest, rig.name), rest.skeleton.names
    parts = taking_part(rig, rest) if chosen else range(len(names))
    own = {joint for joint in parts if names[joint] in keyed}
    riders = {
        (bone, prop): values
        for (bone, prop), values in extra_channels_of(clip).items()
        if bone in (chosen or rig.pose.bones) and prop in transform_properties(rig.pose.bones[bone])
    }
    held = {} if base or chosen else left_behind(rig, neutral_values(rig) if neutral is None else neutral)
    if found := control_rig(rig):
        tracks = (
            held
            | tracks
            | (yield from _control_tracks(rig, found, clip, timing, own, held | riders, base, chosen, masters))
        )
    else:
        tracks = held | tracks | _bone_tracks(rig, rest, clip, own, Playing(rig, base), held) | riders

    yield 1.0
    tracks |= extra or {}
    return action_of(
        owner.get(), tracks, timing, name, additions, source and source.get(), cyclic=cyclic, splice=splice, keys=keys
    )


def action_of(
    rig: compat.Animated,
    tracks: ChannelValues,
    timing: Timing,
    name: str,
    additions: Additions,
    base: bpy.types.Action | None,
    *,
    cyclic: bool = False,
    splice: str = "",
    keys: Sequence[int] = (),
) -> Ref[bpy.types.Action]:
    action, holder = compat.copy_action(base, name, rig) if base else compat.new_action(name, rig)
    action.use_fake_user, action.use_frame_range, action.use_cyclic = True, False, False
    made = additions.add(action)
    if splice:
        present = {key: present_value(rig, *key)[None] for key in tracks}
        splice_tracks(holder, tracks, timing.frames, present, open_end=splice == "onwards")
    else:
        write_tracks(holder, tracks, timing.frames, cyclic, keys)
    if cyclic:
        action.frame_start, action.frame_end = timing.frames[[0, -1]]
        action.use_frame_range = action.use_cyclic = True
    return made


def cut_action(
    rig: bpy.types.Object, source: bpy.types.Action, span: tuple[int, int], name: str, first: int, additions: Additions
) -> None:
    """A new action of all that plays in a span of frames, which begins on the frame `first`."""
    frames = timing_of(rig, source, 1000, span).frames
    action, holder = compat.new_action(name, rig)
    additions.add(action).get().use_fake_user = True
    for curve in Playing(rig, source).curves:
        copy_range(curve, holder, frames, first)


def _in_order(clip: Clip, rest: RestPose, rig_name: str) -> Clip:
    assert clip.skeleton is not None
    if set(clip.skeleton.names) != set(rest.skeleton.names):
        raise LoomError(f"the bones of {rig_name} changed while Motion Loom was working. Try again.")
    order = [clip.skeleton.names.index(name) for name in rest.skeleton.names]
    turns, translations = clip.rotations[:, order], clip.translations[:, order]
    return replace(clip, skeleton=rest.skeleton, rotations=turns, translations=translations)


def _object_tracks(rig: bpy.types.Object, matrices: Floats) -> ChannelValues:
    parent, upright = object_space(rig)
    own = np.linalg.inv(parent) @ upright @ matrices
    turns = rotations.from_matrix(rotations.from_axes(rotations.to_axes(own[:, :3, :3] / np.array(rig.scale))))
    return {("", "location"): own[:, :3, 3], ("", rotation_property(rig)): to_mode(turns, rig.rotation_mode)}


def engine_carrier(rig: bpy.types.Object, carrier: str) -> str:
    """A control rig's root is no joint of its body. The engine moves the object, and `on_master` hands that on."""
    found = control_rig(rig) if rig.type == "ARMATURE" and carrier == "root" else None
    return "object" if found and found.plan.masters else carrier


def _master_tracks(rig: bpy.types.Object, course: Floats) -> ChannelValues:
    found = control_rig(rig)
    assert found is not None
    masters = (rig.pose.bones[found.controls[control]] for control in found.plan.masters)
    bone = min(masters, key=lambda bone: len(bone.parent_recursive))
    own = np.linalg.inv(np.array(bone.matrix) @ np.linalg.inv(np.array(bone.matrix_basis)))
    basis = own @ course @ np.array(bone.bone.matrix_local)
    turns = rotations.continuous(rotations.from_matrix(rotations.from_axes(rotations.to_axes(basis[:, :3, :3]))))
    return {
        (bone.name, "location"): basis[:, :3, 3],
        (bone.name, rotation_property(bone)): to_mode(turns, bone.rotation_mode),
    }


def _bone_tracks(
    rig: bpy.types.Object, rest: RestPose, clip: Clip, joints: set[int], base: Playing, held: ChannelValues
) -> ChannelValues:
    names, tracks = rest.skeleton.names, {}
    scales = {
        names.index(bone): each
        for (bone, prop), each in extra_channels_of(clip).items()
        if bone in names and prop == "scale"
    }
    turns, locations = rest.to_bones(clip.rotations, rest.stretched(clip.translations, scales, undo=True))
    for joint in sorted(joints):
        bone = rig.pose.bones[names[joint]]
        # A location left over from another action would stay, so one that is off rest is keyed too.
        away = np.abs(locations[:, joint]).max() > 1e-4 * bone.bone.length or bone.location.length > 0
        if (away or base.of(bone.name, "location") or (bone.name, "location") in held) and not bone.bone.use_connect:
            tracks[bone.name, "location"] = locations[:, joint]
        tracks[bone.name, rotation_property(bone)] = to_mode(turns[:, joint], bone.rotation_mode)
    return tracks


def _control_tracks(
    rig: bpy.types.Object,
    found: ControlRig,
    clip: Clip,
    timing: Timing,
    joints: set[int],
    riders: ChannelValues,
    base: bpy.types.Action | None,
    chosen: frozenset[str],
    carried: ChannelValues,
) -> Work[ChannelValues]:
    plan, owner, frames, playing = found.plan, Ref(rig), timing.frames, Playing(rig, base)
    used = [handle for handle in plan.handles if plan.joints_of(handle) & joints]
    solved = {found.controls[handle.control] for handle in used}
    everything = [
        (bone, prop) for bone in (*found.controls, *found.fine) for prop in transform_properties(rig.pose.bones[bone])
    ]
    inherited = {key: playing.values(*key, frames) for key in (*everything, *found.switches) if playing.of(*key)}

    # Whatever the solution rests on is keyed as it is now, so that it holds after another action has played.
    masters = {found.controls[control] for control in plan.masters}
    held = {
        key: present_value(rig, *key)[None]
        for key in (*found.switches, *everything)
        if key not in everything or key[0] in masters
    }
    if base is None and not chosen:  # a helper that was left posed would only be worked against
        left = [
            key
            for key in everything
            if key[0] in found.helpers and not np.allclose(present_value(rig, *key), rest_value(rig, *key))
        ]
        held |= {key: rest_value(rig, *key)[None] for key in left}
    held = {key: values for key, values in held.items() if key not in inherited}
    if chosen:
        held = {key: values for key, values in held.items() if key in found.switches}
        shown = yield from sample_action(rig, base, timing, [])
        others = sorted(set(range(len(plan.skeleton))) - joints)
        clip.rotations[:, others], clip.translations[:, others] = (
            shown.rotations[:, others],
            shown.translations[:, others],
        )

    around = {key: values for key, values in inherited.items() if key[0] not in solved or key[1] == "scale"}
    given = {key: values for key, values in riders.items() if key[0] not in solved or key[1] == "scale"}
    given = held | given | {key: values for key, values in held.items() if key[0] in masters} | carried
    return given | (yield from solve_controls(owner, found, clip, frames, used, around | given))
