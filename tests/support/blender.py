"""What the add-on's tests share. Poses are read by playing frames, never through the add-on's own reader."""

from importlib import import_module

import bpy
import numpy as np

PACKAGE = "bl_ext.user_default.motionloom"


def module(name):
    return import_module(f"{PACKAGE}.{name}")


def done(work):
    return module("addon.scene.refs").finish(work)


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
    names = [sorted(each.keys()) for each in (bpy.data.objects, bpy.data.armatures, bpy.data.actions, bpy.data.texts)]
    assigned = [
        each.animation_data.action.name for each in bpy.data.objects if getattr(each.animation_data, "action", 0)
    ]
    return names, assigned, bpy.context.scene.motionloom_models.entries.keys()


def empty_file():
    bpy.ops.wm.read_homefile(use_empty=True)
