"""The meshes that a rig moves, as the engine's Skin."""

from dataclasses import replace

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.motion.skeleton import Skeleton
from ...engine.motion.skin import Skin
from . import armatures

_MOST_VERTICES = 20_000  # Blender gives weights only a vertex at a time


def with_skin(skeleton: Skeleton, rig: bpy.types.Object) -> Skeleton:
    """The rig's skeleton, with the meshes that it deforms and those that are parented to its bones."""
    meshes = [each for each in bpy.context.view_layer.objects if each.type == "MESH" and armatures.rig_of(each) == rig]
    meshes = [each for each in meshes if each.visible_get()] or meshes
    if not meshes:
        return skeleton
    bpy.context.view_layer.update()
    joints = {name: joint for joint, name in enumerate(skeleton.names)}
    for bone in rig.data.bones:  # pyright: ignore  # a control rig's body leaves some bones out
        above = next((each.name for each in bone.parent_recursive if each.name in joints), None)
        if bone.name not in joints and above:
            joints[bone.name] = joints[above]
    stride = sum(len(each.data.vertices) for each in meshes) // _MOST_VERTICES + 1  # pyright: ignore
    points, owners, weighted = [], [], np.zeros(len(skeleton), bool)
    for mesh in meshes:
        places, bones, moving = _read(mesh, rig, stride)
        own = np.array([joints.get(bone, -1) for bone in bones], int)
        points.append(places[own >= 0])
        owners.append(own[own >= 0])
        weighted[[joints[bone] for bone in moving if bone in joints]] = True
    return replace(skeleton, skin=Skin(np.concatenate(points), np.concatenate(owners), weighted))


def _read(mesh: bpy.types.Object, rig: bpy.types.Object, stride: int) -> tuple[Floats, list[str], set[str]]:
    """Some vertices at rest in the rig's space, the bone that moves each most, and all the bones that move any."""
    vertices = mesh.data.vertices  # pyright: ignore
    places = np.empty(3 * len(vertices), np.float32)
    vertices.foreach_get("co", places)
    stride = min(stride, len(vertices) // 200 + 1)
    places, matrix = places.reshape(-1, 3)[::stride].astype(float), rig.matrix_world.inverted_safe() @ mesh.matrix_world
    if mesh.find_armature() == rig and mesh.vertex_groups:
        bones, moving = _weights(mesh, rig, stride)
    else:
        holder = mesh
        while holder.parent and holder.parent != rig:
            holder = holder.parent
        bone = rig.pose.bones.get(holder.parent_bone) if holder.parent_type == "BONE" else None
        if bone:
            matrix = bone.bone.matrix_local @ bone.matrix.inverted_safe() @ matrix
        bones, moving = [bone.name if bone else ""] * len(places), {bone.name if bone else ""}
    if any(each.type == "MIRROR" and each.use_axis[0] for each in mesh.modifiers):  # pyright: ignore
        other = {name: bpy.utils.flip_name(name) for name in {*bones, *moving}}
        places, bones = np.concatenate([places, places * [-1, 1, 1]]), bones + [other[name] for name in bones]
        moving |= {other[name] for name in moving}
    return places @ np.array(matrix)[:3, :3].T + np.array(matrix)[:3, 3], bones, moving


def _weights(mesh: bpy.types.Object, rig: bpy.types.Object, stride: int) -> tuple[list[str], set[str]]:
    deforming = {bone.name for bone in rig.data.bones if bone.use_deform}  # pyright: ignore
    names = {group.index: group.name for group in mesh.vertex_groups if group.name in deforming}
    bones, moving, vertices = [], set(), mesh.data.vertices  # pyright: ignore
    for index in range(0, len(vertices), stride):
        most, strongest = 0.0, -1
        for entry in vertices[index].groups:
            if (weight := entry.weight) > 1e-4 and (group := entry.group) in names:
                moving.add(group)
                if weight > most:
                    most, strongest = weight, group
        bones.append(names.get(strongest, ""))
    return bones, {names[group] for group in moving}
