"""Making the scene's frames those of the action that plays."""

import math

import bpy

from ..blender import compat
from ..blender.curves import SAME_FRAME

FIT_PROPERTY = "motionloom_fit_range"


def fit_frame_range(action: bpy.types.Action | None) -> None:
    """For the sidebar's buttons, unless the user has turned it off."""
    scene = bpy.context.scene
    if action is None or not getattr(scene, FIT_PROPERTY):
        return
    first, last = action.frame_range
    end = math.floor(last + SAME_FRAME) - action.use_cyclic  # a loop's last key repeats its first
    if end <= max(first, 0):
        return
    if end <= scene.frame_start:
        scene.frame_start = max(math.ceil(first), 0)
    if end != scene.frame_end:
        scene.frame_end = end
        compat.show_scene_range()
    if scene.frame_current > end:
        scene.frame_current = scene.frame_start
