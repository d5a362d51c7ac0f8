"""The table of take formats. Reading, writing, the help and Blender's file dialogs all go by it."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal


@dataclass(frozen=True)
class Format:
    """Its code is named, not imported, so that `--help` and enabling the add-on stay quick."""

    module: str  # in this folder
    holds: Literal["skeleton", "markers", "channels"]
    reader: str = "read"  # from a path and a rate, which may be None, to a Clip
    encoder: str | None = "encode"  # from a Clip to bytes, or None where it cannot be written
    skeleton_file: bool = False  # the reader also takes the path of a separate skeleton, or None

    def function(self, name: str) -> Any:
        return getattr(import_module(f".{self.module}", __package__), name)


FORMATS = {
    ".bvh": Format("bvh", "skeleton"),
    ".amc": Format("amc", "skeleton", encoder=None, skeleton_file=True),
    ".trc": Format("trc", "markers"),
    ".c3d": Format("c3d", "markers"),
    ".csv": Format("channels", "channels"),
    ".json": Format("keypoints", "channels", "read_channels", "encode_channels"),
}
BLENDER_SUFFIXES = (".fbx", ".glb", ".gltf")  # read by Blender's own importers
SOUND_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3")
NO_SOUND = "it is not a sound that can be read. Give a WAV, FLAC, OGG or MP3 file."


def readable() -> str:
    """Such as ".bvh, .amc or .trc"."""
    return _listed(FORMATS)


def writable() -> str:
    return _listed(suffix for suffix, kind in FORMATS.items() if kind.encoder)


def _listed(suffixes: Iterable[str]) -> str:
    *others, last = suffixes
    return f"{', '.join(others)} or {last}"
