"""The table of take formats. Reading, writing, the help and Blender's file dialogs all go by it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from ..errors import blaming


@dataclass(frozen=True)
class Format:
    """Its code is named, not imported, so that `--help` and enabling the add-on stay quick."""

    module: str  # in this folder
    holds: Literal["skeleton", "markers", "channels"]
    reader: str = "read"  # from a path and a rate, which may be None, to a Clip
    encoder: str | None = "encode"  # from a Clip to bytes, or None where it cannot be written
    skeleton_file: bool = False  # the reader also takes the path of a separate skeleton, or None
    several: bool = False  # a file has named actions. The reader gives a list, and the encoder also takes the path
    target: str | None = None  # from a Clip to the skeleton that it must be put on to be written, or to None
    holds_markers: str | None = None  # from a path to whether that file holds markers instead

    def function(self, name: str) -> Any:
        return getattr(import_module(f".{self.module}", __package__), name)


FORMATS = {
    ".bvh": Format("bvh", "skeleton"),
    ".amc": Format("amc", "skeleton", encoder=None, skeleton_file=True),
    ".npz": Format("smpl", "skeleton", target="target_for"),
    ".trc": Format("trc", "markers"),
    ".c3d": Format("c3d", "markers"),
    ".csv": Format("channels", "channels", holds_markers="holds_markers"),
    ".json": Format("keypoints", "channels", "read_channels", "encode_channels"),
}
BLENDER_SUFFIXES = (".fbx", ".glb", ".gltf")  # read by Blender's own importers
SOUND_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3")
NO_SOUND = "it is not a sound that can be read. Give a WAV, FLAC, OGG or MP3 file."


@contextmanager
def with_formats(more: Mapping[str, Format]) -> Iterator[None]:
    """For formats that only the program around the engine can read."""
    FORMATS.update(more)
    try:
        yield
    finally:
        for suffix in more:
            del FORMATS[suffix]


def holds_channels(path: Path) -> bool:
    """Whether a take is a face's or a silhouette's, as against a body's."""
    if (kind := FORMATS.get(path.suffix.lower())) is None or kind.holds != "channels":
        return False
    with blaming(path):
        return not (kind.holds_markers and kind.function(kind.holds_markers)(path))


def readable() -> str:
    """Such as ".bvh, .amc or .trc"."""
    return _listed(FORMATS)


def writable() -> str:
    return _listed(suffix for suffix, kind in FORMATS.items() if kind.encoder)


def _listed(suffixes: Iterable[str]) -> str:
    *others, last = suffixes
    return f"{', '.join(others)} or {last}"
