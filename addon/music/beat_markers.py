"""Beats as markers on the scene's timeline."""

import re

import bpy

from ...engine import api
from ...engine.errors import LoomError
from ..rigs.armatures import scene_fps

_NAMED = re.compile(r"(beat|bar)( \d+)?", re.IGNORECASE)
_UNNAMED = re.compile(r"(F_-?\d+)?")  # as Blender makes them


def named_markers(scene: bpy.types.Scene) -> list[bpy.types.TimelineMarker]:
    return [marker for marker in scene.timeline_markers if _NAMED.fullmatch(marker.name) and not marker.camera]


def add_markers(scene: bpy.types.Scene, music: "api.Music", start: float) -> int:
    """Those from `start`, in seconds, to the music's end. Returns how many."""
    fps, bars = scene_fps(scene), 0
    heard = [
        (index, time) for index, time in enumerate(music.beats.tolist()) if start - 0.5 / fps <= time < music.seconds
    ]
    for index, time in heard:
        bars += (opens := (index - music.downbeat) % music.bar == 0)
        frame = scene.frame_start + round(time * fps)
        scene.timeline_markers.new(f"Bar {bars}" if opens else "Beat", frame=frame).select = False
    return len(heard)


def read_marks(scene: bpy.types.Scene) -> "api.Marks":
    unnamed = [marker for marker in scene.timeline_markers if _UNNAMED.fullmatch(marker.name) and not marker.camera]
    if len(markers := named_markers(scene) + unnamed) < 2:
        raise LoomError("No beats are marked. Press M in the timeline on each beat, or press Mark Beats.")
    fps = scene_fps(scene)
    marks = [((marker.frame - scene.frame_start) / fps, marker.name.lower().startswith("bar")) for marker in markers]
    return api.Marks(tuple(time for time, _ in marks), tuple(time for time, opens in marks if opens), 1 / fps)
