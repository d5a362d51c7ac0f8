"""Models inside the .blend. See docs/formats.md.

A model is a .loom file's bytes in a custom property of a hidden text block. On the scene itself, Blender would
copy those megabytes at every evaluation.
"""

import bpy

from ...engine.errors import LoomError

VERSION = 3
_DATA, _VERSION = "motionloom_model", "motionloom_version"


def store(data: bytes) -> bpy.types.Text:
    block = bpy.data.texts.new(".Motion Loom model")
    block.write("This block holds a Motion Loom model in its custom properties. Deleting it deletes the model.\n")
    block[_VERSION], block[_DATA] = VERSION, data
    block.use_fake_user = False  # it lives for as long as some scene lists it
    return block


def fetch(block: bpy.types.Text | None) -> bytes:
    if block is None or not isinstance(block.get(_DATA), bytes):
        raise LoomError("its data was deleted from this file. Learn or import it again.")
    if block.get(_VERSION, VERSION) > VERSION:
        raise LoomError("a newer release stored it. Update Motion Loom.")
    return block[_DATA]
