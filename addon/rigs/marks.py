"""A character's mark: the pose that its results start from, kept on its object."""

import json
from dataclasses import replace

import bpy
import numpy as np
from mathutils import Matrix

from ...engine.api import Target
from ...engine.motion.clip import Clip
from ..blender.channels import transform_properties
from ..blender.curves import Playing
from . import armatures

PROPERTY = "motionloom_mark"


def has_mark(rig: bpy.types.Object) -> bool:
    return bool(getattr(rig, PROPERTY))


def mark_of(rig: bpy.types.Object, standing: Clip) -> str:
    assert standing.skeleton is not None
    joints = np.hstack([standing.rotations[0], standing.translations[0]]).tolist()
    return json.dumps(
        {
            "object": np.array(rig.matrix_basis).tolist(),
            "joints": dict(zip(standing.skeleton.names, joints, strict=True)),
        }
    )


def return_object(rig: bpy.types.Object) -> None:
    """An object that its action moves goes back to the mark. Any other is where the user put it."""
    playing = Playing(rig, armatures.active_action(rig))
    if has_mark(rig) and any(playing.varies("", prop) for prop in transform_properties(rig)[:2]):
        rig.matrix_basis = Matrix(json.loads(getattr(rig, PROPERTY))["object"])
        bpy.context.view_layer.update()


def on_mark(rig: bpy.types.Object, target: Target) -> Target:
    """A bone that the mark does not know stays as it is now."""
    marked = json.loads(getattr(rig, PROPERTY) or "{}").get("joints", {})

    def posed(clip: Clip) -> Clip:
        assert clip.skeleton is not None
        now = np.hstack([clip.rotations[0], clip.translations[0]])
        table = np.array([[marked.get(name, own) for name, own in zip(clip.skeleton.names, now, strict=True)]])
        return replace(clip, rotations=table[..., :4], translations=table[..., 4:])

    return replace(target, standing=posed(target.standing), carried=target.carried and posed(target.carried))
