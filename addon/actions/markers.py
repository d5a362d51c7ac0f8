"""Motion Loom's own markers on an action, which are told from the user's by their names."""

import re

import bpy

_OURS = re.compile(r"Loom \d+")


def has_markers(action: bpy.types.Action) -> bool:
    return any(_OURS.fullmatch(marker.name) for marker in action.pose_markers)


def clear_markers(action: bpy.types.Action) -> None:
    for marker in [marker for marker in action.pose_markers if _OURS.fullmatch(marker.name)]:
        action.pose_markers.remove(marker)


def add_marker(action: bpy.types.Action, frame: float, kind: int) -> None:
    marker = action.pose_markers.new(f"Loom {kind}")
    marker.frame, marker.select = round(frame), False
