"""Keeping a rig's settings where it is a library override."""

from typing import Any

import bpy

_GROUPS = ("motionloom_takes", "motionloom_rig")


@bpy.app.handlers.persistent
def _before_saving(*_: Any) -> None:
    """From 5.0, Blender saves an override's property group only if the linked original has one. Reading makes it."""
    for rig in bpy.data.objects:
        if rig.type == "ARMATURE" and rig.override_library and (original := rig.override_library.reference):
            for name in _GROUPS:
                getattr(original, name).entries.keys()


def attach() -> None:
    bpy.app.handlers.save_pre.append(_before_saving)


def detach() -> None:
    bpy.app.handlers.save_pre.remove(_before_saving)
