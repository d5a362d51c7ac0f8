"""Copies of a character, which share its meshes and its armature."""

from typing import Any

import bpy
from mathutils import Matrix

from ...engine.arrays import Floats
from ..blender.channels import ChannelValues
from ..blender.refs import Additions, Ref
from . import armatures
from .control_rigs import share_controls
from .marks import PROPERTY


def members_of(rig: bpy.types.Object) -> list[bpy.types.Object]:
    """The rig, what hangs from it, and the meshes that it deforms."""
    deformed = [
        each for each in bpy.context.view_layer.objects if each.type == "MESH" and armatures.rig_of(each) == rig
    ]
    shown = [each for each in rig.children_recursive if each.name in bpy.context.view_layer.objects]
    return list(dict.fromkeys([rig, *shown, *deformed]))


def copy_character(
    members: list[bpy.types.Object],
    neutral: ChannelValues,
    matrix: Floats,
    collection: bpy.types.Collection,
    additions: Additions,
) -> Ref[bpy.types.Object]:
    """With its rig's object at a matrix in the world, in its `neutral` pose, and playing nothing."""
    copies: dict[Any, Any] = {each: each.copy() for each in members}
    made, rig = [additions.add(each) for each in copies.values()], members[0]
    for original, copy in copies.items():
        collection.objects.link(copy)
        copy.hide_set(original.hide_get())
        if original.parent in copies:
            copy.parent = copies[original.parent]
        else:
            copy.parent = None if original == rig else copies[rig]
            copy.matrix_parent_inverse = Matrix() if original == rig else rig.matrix_world.inverted_safe()
            copy.matrix_basis = Matrix(matrix.tolist()) if original == rig else original.matrix_world
        constraints = [
            *copy.constraints,
            *(each for bone in (copy.pose.bones if copy.pose else ()) for each in bone.constraints),
        ]
        for user in (*copy.modifiers, *constraints):
            for name in ("object", "target", "pole_target"):
                if getattr(user, name, None) in copies:
                    setattr(user, name, copies[getattr(user, name)])
    own = copies[rig]
    own.motionloom_results.clear()
    setattr(own, PROPERTY, "")
    if own.animation_data:
        own.animation_data.action = None
        for track in list(own.animation_data.nla_tracks):
            own.animation_data.nla_tracks.remove(track)
    for (bone, prop), values in neutral.items():
        if bone:
            setattr(own.pose.bones[bone], prop, values[0].tolist())
    share_controls(rig, own)
    return made[0]
