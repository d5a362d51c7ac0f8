"""A rig as the engine sees it, whether it is posed directly or through controls."""

from dataclasses import replace

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError, blaming
from ...engine.motion.spaces import axes_to_z_up
from ...engine.rig.bones import RestPose
from . import armatures
from .choices import choices_of
from .control_rigs import control_rig


def rest_pose_of(rig: bpy.types.Object) -> RestPose:
    """Its joints, with the root, feet and hands that the user has pointed out."""
    found, chosen = control_rig(rig), choices_of(rig)
    rest = found.rest if found else armatures.rest_pose(rig)

    def joint(bone: str) -> str:
        if found is None:
            return bone
        if not (joints := found.joints_of(bone)):
            raise LoomError(f"{bone} poses no part of the body. Mark a deform bone, or the control that moves one.")
        return rest.skeleton.names[max(joints)]

    with blaming(rig.name):
        marks = joint(chosen.root) if chosen.root else None, map(joint, chosen.feet), map(joint, chosen.hands)
        return replace(rest, skeleton=rest.skeleton.marked(*marks))


def taking_part(rig: bpy.types.Object, rest: RestPose) -> set[int]:
    """The joints of the chosen bones."""
    found, chosen, names = control_rig(rig), choices_of(rig).bones, rest.skeleton.names
    if not chosen:
        return set(range(len(names)))
    return {joint for bone in chosen for joint in (found.joints_of(bone) if found else [names.index(bone)])}


def object_space(rig: bpy.types.Object) -> tuple[Floats, Floats]:
    """Two matrices: from the object's channels to the world, and from the armature, upright, to the world."""
    bpy.context.view_layer.update()
    world, upright = np.array(rig.matrix_world), np.eye(4)
    upright[:3, :3] = axes_to_z_up(armatures.up_axis(rig)) * abs(np.linalg.det(world[:3, :3])) ** (1 / 3)
    return world @ np.linalg.pinv(np.array(rig.matrix_basis)), upright


def space_of(rig: bpy.types.Object, with_object: bool = False) -> Floats:
    """The matrix from the space of a rig's clips to the world. That of clips `with_object` motion is still."""
    upright = object_space(rig)[1]
    return upright if with_object else np.array(rig.matrix_world)
