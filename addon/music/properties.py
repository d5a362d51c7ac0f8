"""The scene's music, and listening to it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ...engine import api
from ...engine.errors import LoomError
from ..assets import sounds
from ..blender import compat
from ..jobs import Job, Steps
from .beat_markers import read_marks

OWNER_PROPERTY = "motionloom_music"
_MARKERS = "Take the beats from the timeline's markers that are called Beat or Bar, or have no name of their own"


def _strip_names(owner: Any, context: bpy.types.Context, typed: str) -> list[str]:
    return [strip.name for strip in sounds.sound_strips(context.scene)] if context.scene else []


@dataclass(frozen=True)
class Listening:
    recording: "api.Recording | None"
    marks: "api.Marks | None"
    new_file: Path | None  # one that no strip plays yet

    def hear(self, job: Job, share: tuple[float, float]) -> "Steps[api.Music]":
        return (yield from job.compute(api.hear_in_scene, share, recording=self.recording, marks=self.marks))

    def make_heard(self, scene: bpy.types.Scene) -> None:
        if self.new_file:
            sounds.add_strip(scene, self.new_file)


class MusicProperties:
    """For the operators. The panel fills them in."""

    music: StringProperty(name="Music", description="A sound file to dance to", options={"SKIP_SAVE"})
    sound_strip: StringProperty(name="Sound Strip", description="A strip to dance to, by name", options={"SKIP_SAVE"})
    beat_markers: BoolProperty(name="Markers Are Beats", description=_MARKERS, options={"SKIP_SAVE"})

    def listening(self, scene: bpy.types.Scene) -> Listening | None:
        if self.music and self.sound_strip:
            raise LoomError("Both a sound file and a sound strip were given. Leave out one of the two.")
        marks = read_marks(scene) if self.beat_markers else None
        if self.music:
            path = Path(bpy.path.abspath(self.music))
            if (strip := sounds.strip_playing(scene, path)) is None:
                return Listening(sounds.read_file(path), marks, path)
        elif not self.sound_strip:
            return marks and Listening(None, marks, None)
        elif not (strip := next((each for each in sounds.sound_strips(scene) if each.name == self.sound_strip), None)):
            raise LoomError(f"There is no sound strip called {self.sound_strip!r} in this scene. Check its name.")
        return Listening(sounds.read_strip(scene, strip), marks, None)


class MusicOptions(bpy.types.PropertyGroup):
    source: EnumProperty(
        name="Dance To",
        items=[
            ("file", "File", "A WAV, FLAC, OGG or MP3 file, which is added to the scene as a sound strip"),
            ("strip", "Strip", "One of the scene's sound strips, where it lies"),
            ("markers", "Markers", _MARKERS),
            ("tempo", "Tempo", "A number of beats a minute"),
        ],
    )
    file: StringProperty(name="Sound", description="A sound file", subtype="FILE_PATH", options=compat.RELATIVE_PATHS)
    strip: StringProperty(name="Strip", description="A sound strip of this scene", search=_strip_names)
    beat_markers: BoolProperty(name="Markers Are Beats", description=_MARKERS)

    @property
    def has_sound(self) -> bool:
        return bool({"file": self.file, "strip": self.strip}.get(self.source))


def options_of(scene: bpy.types.Scene | None) -> MusicOptions:
    return getattr(scene, OWNER_PROPERTY)
