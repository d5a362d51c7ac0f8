"""The made-up humanoids as skinned characters in Blender."""

import bpy
import numpy as np
from blender import edit


def build(made, name="Hero", skinned=True, connect=False):
    rig = bpy.data.objects.new(name, bpy.data.armatures.new(name))
    bpy.context.scene.collection.objects.link(rig)
    with edit(rig) as bones:
        for key, parent in made.parents.items():
            bone = bones.new(made.names[key])
            bone.head, bone.tail, bone.parent = made.heads[key], made.tails[key], parent and bones[made.names[parent]]
            bone.use_connect = bool(connect and parent and (bone.head - bone.parent.tail).length < 1e-5)
    if skinned:
        body = bpy.data.objects.new(f"{name} body", bpy.data.meshes.new(name))
        points = np.concatenate(list(made.skin.values()))
        body.data.from_pydata(points.tolist(), [], np.arange(len(points) // 4 * 4).reshape(-1, 4).tolist())
        bpy.context.scene.collection.objects.link(body)
        body.parent, body.modifiers.new("Armature", "ARMATURE").object, first = rig, rig, 0
        for key, own in made.skin.items():
            body.vertex_groups.new(name=made.names[key]).add(range(first, first := first + len(own)), 1, "REPLACE")
    bpy.context.view_layer.update()
    return rig


def mesh_of(rig):
    return next(each for each in bpy.context.scene.objects if each.type == "MESH" and each.find_armature() == rig)


def vertices(rig, frames):
    """(frames, vertices, 3) in the world."""
    seen, body = [], mesh_of(rig)
    for frame in frames:
        bpy.context.scene.frame_set(frame)
        posed = body.evaluated_get(bpy.context.evaluated_depsgraph_get())
        seen.append([body.matrix_world @ vertex.co for vertex in posed.data.vertices])
    return np.array(seen)


def constrain(rig, bone, kind, target, **settings):
    constraint = rig.pose.bones[bone].constraints.new(kind)
    constraint.target, constraint.subtarget, rig.data.bones[target].use_deform = rig, target, False
    for name, value in settings.items():
        setattr(constraint, name, value)
    return constraint
