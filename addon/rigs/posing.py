"""One pose at a time, quickly, with no keys."""

from collections.abc import Iterable

import bpy
import numpy as np
from mathutils import Matrix, Quaternion

from ...engine.arrays import Floats
from ...engine.motion.clip import Clip
from ...engine.motion.kinematics import world_transforms
from ...engine.rig.bones import RestPose
from .control_rigs import ControlRig
from .stand_in import pose_matrices

_CHANNELS = ("location", "rotation_quaternion", "rotation_euler", "rotation_axis_angle", "scale")
Snapshot = dict[str, list[tuple[float, ...]]]


def set_pose(rig: bpy.types.Object, rest: RestPose, frame: Clip, joints: Iterable[int]) -> None:
    turns, locations = rest.to_bones(frame.rotations, frame.translations)
    for joint in joints:
        _set_bone(rig.pose.bones[rest.skeleton.names[joint]], turns[0, joint], locations[0, joint])


def set_controls(rig: bpy.types.Object, found: ControlRig, frame: Clip, joints: Iterable[int]) -> None:
    """One correction of the pose that was last evaluated. What it leaves, the next frame's takes up."""
    wanted, bones = set(joints), [rig.pose.bones[name] for name in found.controls]
    plan = found.plan.only([handle for handle in found.plan.handles if found.plan.joints_of(handle) & wanted])
    turns = np.roll(np.array([[bone.matrix_basis.to_quaternion() for bone in bones]]), -1, axis=-1)
    locations = np.array([[bone.location for bone in bones]])
    seen = found.sight(pose_matrices(rig, found.watched)[None])
    plan.correct(world_transforms(frame), seen, (turns, locations), found.location_axes)
    for control in (handle.control for handle in plan.handles):
        _set_bone(bones[control], turns[0, control], locations[0, control])


def _set_bone(bone: bpy.types.PoseBone, turn: Floats, location: Floats) -> None:
    bone.matrix_basis = Matrix.LocRotScale(location.tolist(), Quaternion(np.roll(turn, 1).tolist()), bone.scale)


def snapshot(rig: bpy.types.Object) -> Snapshot:
    return {bone.name: [tuple(getattr(bone, name)) for name in _CHANNELS] for bone in rig.pose.bones}


def restore(rig: bpy.types.Object, pose: Snapshot) -> None:
    for bone in rig.pose.bones:
        for name, values in zip(_CHANNELS, pose.get(bone.name, ()), strict=False):
            setattr(bone, name, values)
