"""A rig as something to put motion on, or to take it from."""

import re
from dataclasses import replace

import bpy
import numpy as np

from ...engine.api import Stand, Target, rest_clip
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip, concatenate
from ...engine.motion.extra_channels import extra_channels_of, with_extra_channels, without_channels
from ...engine.motion.object_motion import split_object_motion
from ...engine.motion.spaces import move_roots
from ..blender.channels import ChannelValues, present_value, transform_properties
from ..blender.curves import Playing, Timing
from ..blender.refs import run_to_end
from ..rigs import armatures
from ..rigs.bodies import rest_pose_of
from ..rigs.choices import choices_of
from ..rigs.control_rigs import control_rig
from ..rigs.neutral import is_result, neutral_values, own_actions
from ..rigs.skins import with_skin
from .reading import read_pose, sample_action

_SAMPLE_FRAMES, _MOST_ACTIONS = 192, 8
_ON_ITS_FEET = re.compile("idle|stand|walk|run|jog", re.IGNORECASE)


def target_of(rig: bpy.types.Object, *takes: bpy.types.Action | None) -> Target:
    """Its `takes`, or else its own actions, show how it stands and which of its bones go together."""
    standing, carried = read_pose(rig), read_pose(rig, with_object=True)
    if standing.skeleton is None:
        raise LoomError(f"{rig.name} has no bones. Select another armature.")
    skeleton, neutral = with_skin(standing.skeleton, rig), neutral_values(rig)
    scaled = [] if control_rig(rig) else [(bone, "scale") for bone in skeleton.names]
    scaled = [key for key in scaled if np.abs(neutral.get(key, present_value(rig, *key)) - 1).max() > 1e-3]
    playing = Playing(rig, armatures.active_action(rig))
    on_object = any(playing.of("", prop) for prop in transform_properties(rig)[:2])

    def read(action: bpy.types.Action | None, timing: Timing, on_object: bool = on_object) -> Clip:
        clip = run_to_end(sample_action(rig, action, timing, scaled, on_object, neutral=neutral))
        if on_object:  # as seen from where the object is now, which is where a result will leave it
            clip, matrices = split_object_motion(clip)
            matrices = np.linalg.inv(split_object_motion(carried)[1]) @ matrices
            clip = move_roots(clip, matrices[:, :3, :3], matrices[:, :3, 3])
        return replace(clip, skeleton=skeleton, fps=30)

    pose = read(None, Timing(bpy.context.scene.frame_current, 1, 1, 30), False)
    actions = [] if control_rig(rig) else _telling_actions(rig, [take for take in takes if take])
    samples = [read(action, _spread(action, _SAMPLE_FRAMES // len(actions))) for action in actions]
    sample = without_channels(concatenate(samples or [pose]))
    stand = _stand(rig, pose, extra_channels_of(pose), on_object)
    standing = replace(standing, skeleton=skeleton)
    return Target(standing, sample, armatures.up_axis(rig), choices_of(rig).bone_map, carried, stand)


def _telling_actions(rig: bpy.types.Object, takes: list[bpy.types.Action]) -> list[bpy.types.Action]:
    """Earlier results count only where there is nothing else, so that a seed gives the same result twice."""
    actions = [take for take in dict.fromkeys(takes) if Playing(rig, take).curves] or own_actions(rig)
    actions = [action for action in actions if not is_result(action)] or actions[:1]
    return sorted(actions, key=lambda action: not _ON_ITS_FEET.search(action.name))[:_MOST_ACTIONS]


def _spread(action: bpy.types.Action, most: int) -> Timing:
    first, last = action.frame_range
    step = int(last - first) // most + 1
    return Timing(first, step, int(last - first) // step + 1, 30 * step)


def _stand(rig: bpy.types.Object, pose: Clip, scales: ChannelValues, on_object: bool) -> Stand:
    assert pose.skeleton is not None
    rest, names = rest_clip(pose.skeleton), pose.skeleton.names
    offsets = rest_pose_of(rig).stretched(
        rest.translations, {names.index(bone): each for (bone, _), each in scales.items()}
    )
    world = np.array(rig.matrix_world)
    size = np.linalg.norm(world[2, :3]) or 1.0
    up = (world[2, :3] / size).round(6)
    levels = np.array([-world[2, 3] / size, 0.0][: 2 - on_object])
    return Stand(
        up / np.linalg.norm(up),
        levels,
        pose,
        with_extra_channels(replace(rest, translations=offsets), scales),
        on_object,
    )
