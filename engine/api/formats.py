"""The take formats, for a front end's help and file dialogs."""

from ..formats.table import (
    BLENDER_SUFFIXES,
    FORMATS,
    NO_SOUND,
    SOUND_SUFFIXES,
    Format,
    holds_channels,
    readable,
    with_formats,
    writable,
)

__all__ = [
    "BLENDER_SUFFIXES",
    "FORMATS",
    "NO_SOUND",
    "SOUND_SUFFIXES",
    "Format",
    "holds_channels",
    "readable",
    "with_formats",
    "writable",
]
