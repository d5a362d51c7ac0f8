"""One pose at a time, quickly, with no keys."""

from collections.abc import Iterable

import bpy
import numpy as np
from mathutils import Matrix, Quaternion

from ...engine.arrays import Floats
from ...engine.motion.bones import RestPose
from ...engine.motion.clip import Clip

_CHANNELS = ("location", "rotation_quaternion", "rotation_euler", "rotation_axis_angle", "scale")
Snapshot = dict[str, list[tuple[float, ...]]]


def visible_matrices(rig: bpy.types.Object, names: Iterable[str]) -> Floats:
    """(bones, 4, 4) in the armature's space, as last evaluated: constraints and drivers included."""
    bones = rig.pose.bones
    flat = np.empty(16 * len(bones), np.float32)
    bones.foreach_get("matrix", flat)
    return flat.reshape(-1, 4, 4).swapaxes(1, 2)[[bones.find(name) for name in names]].astype(float)


def set_pose(rig: bpy.types.Object, rest: RestPose, frame: Clip, joints: Iterable[int]) -> None:
    turns, locations = (part[0].tolist() for part in rest.to_bones(frame.rotations, frame.translations))
    for joint in joints:
        bone, (x, y, z, w) = rig.pose.bones[rest.skeleton.names[joint]], turns[joint]
        bone.matrix_basis = Matrix.LocRotScale(locations[joint], Quaternion((w, x, y, z)), bone.scale)


def snapshot(rig: bpy.types.Object) -> Snapshot:
    return {bone.name: [tuple(getattr(bone, name)) for name in _CHANNELS] for bone in rig.pose.bones}


def restore(rig: bpy.types.Object, pose: Snapshot) -> None:
    for bone in rig.pose.bones:
        for name, values in zip(_CHANNELS, pose.get(bone.name, ()), strict=False):
            setattr(bone, name, values)
