"""What the add-on's tests share. Poses are read by playing frames, never through the add-on's own reader."""

from contextlib import contextmanager
from importlib import import_module

import bpy
import numpy as np
import pytest

PACKAGE = "bl_ext.user_default.motionloom"


def module(name):
    return import_module(f"{PACKAGE}.{name}")


def done(work):
    return module("addon.blender.refs").run_to_end(work)


def played(rig, frames, names=None):
    """(frames, bones, 4, 4) world matrices, as Blender evaluates them."""
    matrices = []
    for frame in frames:
        bpy.context.scene.frame_set(int(frame), subframe=float(frame % 1))
        matrices.append([rig.matrix_world @ rig.pose.bones[name].matrix for name in names or rig.pose.bones.keys()])
    return np.array(matrices)


def heads(rig, frames, names=None):
    return played(rig, frames, names)[..., :3, 3]


def curves(action):
    if hasattr(action, "layers") and action.layers:
        return [curve for bag in action.layers[0].strips[0].channelbags for curve in bag.fcurves]
    return list(action.fcurves)


def keys(action):
    return {(c.data_path, c.array_index): [tuple(key.co) for key in c.keyframe_points] for c in curves(action)}


def inventory():
    """Everything that a refused or cancelled operator must leave as it was."""
    names = [
        sorted(each.keys())
        for each in (
            bpy.data.objects,
            bpy.data.armatures,
            bpy.data.actions,
            bpy.data.texts,
            bpy.data.scenes,
            bpy.data.meshes,
        )
    ]
    assigned = [
        each.animation_data.action.name for each in bpy.data.objects if getattr(each.animation_data, "action", 0)
    ]
    return names, assigned, bpy.context.scene.motionloom_models.entries.keys()


def empty_file():
    bpy.ops.wm.read_homefile(use_empty=True)


@contextmanager
def edit(rig):
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    yield rig.data.edit_bones
    bpy.ops.object.mode_set(mode="OBJECT")


def select_bones(rig, names):
    for bone in rig.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names


def keyed_bones(action, moving=False):
    return {curve.group.name for curve in curves(action) if len(curve.keyframe_points) > moving}


def structure(rig):
    """All of a rig that must never change."""
    return [
        (
            bone.name,
            bone.parent and bone.parent.name,
            bone.bone.matrix_local.copy(),
            bone.rotation_mode,
            len(bone.constraints),
        )
        for bone in rig.pose.bones
    ]


def refused(operator, said, **options):
    before = inventory()
    with pytest.raises(RuntimeError, match=said):
        operator(**options)
    assert inventory() == before
