"""Sounds, decoded by Blender's own audio library, and their strips."""

import io
import struct
import tempfile
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...engine import api
from ...engine.api.formats import NO_SOUND
from ...engine.arrays import Floats
from ...engine.errors import LoomError, blaming
from ..blender import compat
from ..rigs.armatures import scene_fps


def decode(path: Path) -> tuple[Floats, float]:
    if not bpy.app.build_options.audaspace:
        raise LoomError("this Blender was built without sound. Use one from blender.org, or give a tempo.")
    contents = api.read_bytes(path)  # for its messages: aud gives one and the same for every fault
    try:
        aud: Any = import_module("aud")  # its stubs are wrong
    except ImportError:  # Debian's Blender plays sound, but does not hand it to Python
        return _decode_wav(contents)
    try:
        sound = aud.Sound(str(path)).cache()
    except aud.error as error:
        raise LoomError(NO_SOUND) from error
    return sound.data(), sound.specs[0]


def _decode_wav(contents: bytes) -> tuple[Floats, float]:
    from scipy.io import wavfile

    try:
        rate, samples = wavfile.read(io.BytesIO(contents))
    except (ValueError, EOFError, struct.error) as error:
        raise LoomError(
            "this Blender can listen only to WAV files. Save it as WAV, or use a Blender from blender.org."
        ) from error
    if samples.dtype.kind != "f":
        span = np.iinfo(samples.dtype)
        samples = (samples.astype(np.float32) - span.min) / (span.max - span.min) * 2 - 1
    return samples.reshape(len(samples), -1), rate


def sound_strips(scene: bpy.types.Scene) -> list[Any]:
    return [strip for strip in compat.strips_of(scene) if strip.type == "SOUND" and strip.sound]


def strip_playing(scene: bpy.types.Scene, path: Path) -> Any:
    return next((strip for strip in sound_strips(scene) if _path_of(strip.sound) == path.resolve()), None)


def read_file(path: Path) -> "api.Recording":
    with blaming(path):
        return api.Recording(path.name, *decode(path), 0.0)


def read_strip(scene: bpy.types.Scene, strip: Any) -> "api.Recording":
    """What is heard of it between its handles."""
    with blaming(strip.name), tempfile.TemporaryDirectory() as folder:
        path = _path_of(strip.sound)
        if packed := strip.sound.packed_file:
            (path := Path(folder) / f"sound{path.suffix}").write_bytes(packed.data)
        whole, fps = api.Recording(strip.name, *decode(path), 0.0), scene_fps(scene)
        keys = [key.timeline_frame for key in getattr(strip, "retiming_keys", ())]
        if len(keys) > 2 or (keys and abs(keys[-1] - keys[0] - whole.end * fps) > 0.1 * fps):
            raise LoomError("its speed was changed. Reset its retiming, or mark its beats and dance to the markers.")
    begins, left, right = ((frame - scene.frame_start) / fps for frame in compat.strip_frames(strip))
    begins += getattr(strip, "sound_offset", 0)  # from 4.3
    first, last = (max(round((time - begins) * whole.rate), 0) for time in (left, right))
    return replace(whole, samples=whole.samples[first:last], start=begins + first / whole.rate)


def add_strip(scene: bpy.types.Scene, path: Path) -> Any:
    """At the scene's start, above any others. Playback then drops frames rather than fall behind the sound."""
    channel = 1 + max((strip.channel for strip in compat.strips_of(scene)), default=0)
    strip = compat.new_sound_strip(scene, path.stem, str(path), channel)
    scene.sync_mode = "AUDIO_SYNC"
    return strip


def _path_of(sound: bpy.types.Sound) -> Path:
    return Path(bpy.path.abspath(sound.filepath, library=sound.library)).resolve()
