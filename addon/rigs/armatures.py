"""Armatures as the engine's skeletons, and back. Clips are in the armature's own space."""

from typing import Any

import bpy
import numpy as np

from ...engine.motion.ground import nearest_axis
from ...engine.motion.skeleton import MARKER_ROOT, Skeleton, is_marker_body
from ...engine.rig.bones import RestPose, bone_tails
from ..blender.compat import Animated
from ..blender.refs import Additions

_last_shown: tuple[str, int] | None = None  # a rig's name and id. With no window there is never one


def rig_of(member: bpy.types.Object | None) -> bpy.types.Object | None:
    """The armature that an object is or belongs to: a character's mesh stands for it, and a marker for its set."""
    if member is None or member.type == "ARMATURE":
        return member
    if member.type == "EMPTY":
        rig = member.parent
        if rig and member.parent_type == "BONE" and rig.pose and MARKER_ROOT in rig.pose.bones:
            return rig
        # An importer leaves the top of a character's hierarchy active.
        inside = [child for child in member.children_recursive if child.type == "ARMATURE"]
        return inside[0] if len(inside) == 1 else None
    if member.type != "MESH":
        return None
    rig = member.find_armature()
    while rig is None and member.parent:
        rig, member = member.parent if member.parent.type == "ARMATURE" else None, member.parent
    return rig


def active_rig(context: bpy.types.Context) -> bpy.types.Object | None:
    """While something else is active, such as its path, it is the one that the sidebar showed last."""
    active = context.view_layer.objects.active
    if (rig := rig_of(active)) or not _last_shown or active_face(context) or context.mode != "OBJECT":
        return rig
    rig = context.view_layer.objects.get(_last_shown[0])
    return rig if rig and rig.session_uid == _last_shown[1] else None


def remember_shown(subject: bpy.types.Object | None) -> None:
    global _last_shown
    if subject:
        _last_shown = (subject.name, subject.session_uid) if subject.type == "ARMATURE" else None


def selected_rigs(context: bpy.types.Context) -> list[bpy.types.Object]:
    selected = {rig_of(each) for each in context.view_layer.objects if each.select_get()}
    return sorted(filter(None, selected), key=lambda rig: rig.name)


def the_rig(context: bpy.types.Context) -> bpy.types.Object:
    """The active rig, where an operator's poll has already found one."""
    rig = active_rig(context)
    assert rig is not None
    return rig


def active_face(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object, if it has shape keys or numbers among its custom properties, and is no armature."""
    face = context.view_layer.objects.active
    if face is None or face.type == "ARMATURE":
        return None
    return face if main_owner(face) != face or any(type(value) is float for value in face.values()) else None


def active_subject(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active rig or face. A character's mesh is a face of its own once it has been animated or set up as one."""
    rig, face = active_rig(context), active_face(context)
    own: Any = face
    if face and (rig is None or active_action(face) or own.motionloom_takes.entries or own.motionloom_rig.companion):
        return face
    return rig


def the_subject(context: bpy.types.Context) -> bpy.types.Object:
    subject = active_subject(context)
    assert subject is not None
    return subject


def main_owner(subject: Animated) -> Animated:
    """What plays its actions: its shape keys, where it has any."""
    return getattr(getattr(subject, "data", None), "shape_keys", None) or subject


def active_action(subject: Animated) -> bpy.types.Action | None:
    animation = main_owner(subject).animation_data
    return animation.action if animation else None


def subject_obstacle(context: bpy.types.Context) -> str | None:
    return unkeyable(active_subject(context))


def rig_obstacle(context: bpy.types.Context) -> str | None:
    return (
        unreadable(rig) if (rig := active_rig(context)) else "Select an armature, import some takes, or try the sample"
    )


def keying_obstacle(context: bpy.types.Context) -> str | None:
    return rig_obstacle(context) or unkeyable(active_rig(context))


def unreadable(rig: bpy.types.Object | None) -> str | None:
    """Why it cannot be read as a rig."""
    if rig is None:
        return "Select an armature or a face, import some takes, or try the sample"
    if rig.mode == "EDIT":
        return "Leave Edit Mode first"
    return (
        None
        if rig.type != "ARMATURE" or (rig.pose and rig.pose.bones)
        else f"{rig.name} has no bones. Select another armature"
    )


def unkeyable(rig: bpy.types.Object | None) -> str | None:
    """Why it cannot be given a new action."""
    if (reason := unreadable(rig)) or rig is None:
        return reason
    if rig.library or main_owner(rig).library:
        return f"{rig.name} is linked. Make a library override of it first"
    if rig.animation_data and rig.animation_data.use_tweak_mode:
        return "Leave the NLA editor's tweak mode first"
    return None


def scene_fps(scene: bpy.types.Scene | None) -> float:
    return scene.render.fps / scene.render.fps_base


def up_axis(rig: bpy.types.Object) -> str:
    """The armature's axis that points up in the world."""
    return nearest_axis(np.array(rig.matrix_world.inverted_safe())[:3, 2])


def rest_pose(rig: bpy.types.Object) -> RestPose:
    bones = [pose_bone.bone for pose_bone in rig.pose.bones]
    bones.sort(key=lambda bone: len(bone.parent_recursive))  # Blender promises no order
    index = {bone.name: joint for joint, bone in enumerate(bones)}
    return RestPose.of_bones(
        names=tuple(index),
        parents=tuple(index[bone.parent.name] if bone.parent else -1 for bone in bones),
        matrices=np.array([bone.matrix_local for bone in bones]),
        tails=np.array([bone.tail_local for bone in bones]),
        local_locations=np.array([bone.use_local_location for bone in bones]),
        hinged=tuple(not bone.use_inherit_rotation for bone in bones),
        free=tuple(not bone.use_connect for bone in bones),
    )


def new_rig(name: str, skeleton: Skeleton, additions: Additions) -> tuple[bpy.types.Object, list[str]]:
    """A selected armature object, and its bones' names, which Blender may have had to shorten."""
    context = bpy.context
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    armature = additions.add(bpy.data.armatures.new(name)).get()
    rig = additions.add(bpy.data.objects.new(name, armature)).get()
    rig.show_in_front = True  # or a new file's cube would hide it
    context.collection.objects.link(rig)
    if not rig.visible_get():  # a hidden collection's objects cannot enter Edit Mode
        context.collection.objects.unlink(rig)
        context.scene.collection.objects.link(rig)
    for other in context.view_layer.objects:
        other.select_set(False)
    rig.select_set(True)
    context.view_layer.objects.active = rig

    bpy.ops.object.mode_set(mode="EDIT")
    bones = [armature.edit_bones.new(joint) for joint in skeleton.names]
    for bone, parent, head, tail in zip(
        bones, skeleton.parents, skeleton.rest_points, bone_tails(skeleton), strict=False
    ):
        bone.head, bone.tail = head, tail
        bone.parent = bones[parent] if parent >= 0 else None
    names = [bone.name for bone in bones]
    bpy.ops.object.mode_set(mode="OBJECT")
    if is_marker_body(skeleton):
        _add_empties(rig, names[1:], 0.012 * float(np.ptp(skeleton.rest_points, axis=0).max()), additions)
    return rig, names


def _add_empties(rig: bpy.types.Object, markers: list[str], size: float, additions: Additions) -> None:
    """An empty rides on each marker's bone, so that one action holds a take of them all."""
    rig.data.display_type = "WIRE"  # pyright: ignore
    for name in markers:
        empty = additions.add(bpy.data.objects.new(name, None)).get()
        empty.empty_display_type, empty.empty_display_size = "SPHERE", size
        empty.parent, empty.parent_type, empty.parent_bone = rig, "BONE", name
        empty.location.y = -rig.pose.bones[name].bone.length  # a bone's children start from its tail
        rig.users_collection[0].objects.link(empty)


def world_scale(item: bpy.types.Object) -> float:
    """The world's units to one of the object's own."""
    return abs(item.matrix_world.median_scale) or 1.0
