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
        rewire(copy, copies, stop=original == rig)
        if original.parent not in copies:
            copy.parent = None if original == rig else copies[rig]
            copy.matrix_parent_inverse = Matrix() if original == rig else rig.matrix_world.inverted_safe()
            copy.matrix_basis = Matrix(matrix.tolist()) if original == rig else original.matrix_world
    own = copies[rig]
    own.motionloom_results.clear()
    own.motionloom_kept.clear()
    setattr(own, PROPERTY, "")
    for (bone, prop), values in neutral.items():
        if bone:
            setattr(own.pose.bones[bone], prop, values[0].tolist())
    share_controls(rig, own)
    return made[0]


def rewire(copy: Any, copies: dict[Any, Any], stop: bool = True) -> None:
    """Point it at the other copies and, with `stop`, take away what it was playing."""
    if (animation := copy.animation_data) and stop:
        animation.use_tweak_mode, animation.use_nla, animation.action = False, True, None
        for track in list(animation.nla_tracks):
            animation.nla_tracks.remove(track)
    if animation:
        for target in (
            target for curve in animation.drivers for each in curve.driver.variables for target in each.targets
        ):
            if target.id in copies:
                target.id = copies[target.id]
    if isinstance(copy, bpy.types.Object):
        if copy.parent in copies:
            inverse = copy.matrix_parent_inverse.copy()
            kind, bone = copy.parent_type, copy.parent_bone
            copy.parent = copies[copy.parent]
            copy.parent_type, copy.parent_bone, copy.matrix_parent_inverse = kind, bone, inverse
        of_bones = (each for bone in (copy.pose.bones if copy.pose else ()) for each in bone.constraints)
        for user in (*copy.modifiers, *copy.constraints, *of_bones):
            for name in ("object", "target", "pole_target"):
                if getattr(user, name, None) in copies:
                    setattr(user, name, copies[getattr(user, name)])
