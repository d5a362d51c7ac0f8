"""Motion Loom's own markers on an action, which are told from the user's by their names."""

import re

import bpy

_OURS = re.compile(r"Loom( \d+|: .+)")


def has_markers(action: bpy.types.Action) -> bool:
    return any(_OURS.fullmatch(marker.name) for marker in action.pose_markers)


def clear_markers(action: bpy.types.Action) -> None:
    for marker in [marker for marker in action.pose_markers if _OURS.fullmatch(marker.name)]:
        action.pose_markers.remove(marker)


def add_marker(action: bpy.types.Action, frame: float, kind: int | str) -> None:
    """`kind` is a move's name, or a group's number."""
    marker = action.pose_markers.new(f"Loom: {kind}" if isinstance(kind, str) else f"Loom {kind}")
    marker.frame, marker.select = round(frame), False


def rename_markers(action: bpy.types.Action, old: str, new: str) -> None:
    for marker in action.pose_markers:
        if marker.name == f"Loom: {old}":
            marker.name = f"Loom: {new}"
