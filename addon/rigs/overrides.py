"""Keeping a rig's settings where it is a library override.

From 5.0, Blender saves an override's property group only if the linked original has one. Reading the group makes an
empty one, in memory alone. That is done when an override is loaded or changes, so that saving leaves linked data alone.
"""

from collections.abc import Iterable
from typing import Any

import bpy

_GROUPS = ("motionloom_takes", "motionloom_rig")


def _prepare(changed: Iterable[bpy.types.ID]) -> None:
    for rig in changed:
        is_rig = isinstance(rig, bpy.types.Object) and rig.type == "ARMATURE"
        if is_rig and rig.override_library and (original := rig.override_library.reference):
            for name in _GROUPS:
                getattr(original, name).entries.keys()


@bpy.app.handlers.persistent
def _prepare_all(*_: Any) -> None:
    _prepare(bpy.data.objects)


@bpy.app.handlers.persistent
def _prepare_changed(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if not bpy.data.libraries:
        return
    if depsgraph.id_type_updated("COLLECTION"):  # a new or reloaded override may be hidden, and so not listed
        _prepare_all()
    else:
        _prepare(update.id.original for update in depsgraph.updates if update.id and update.id.original)


def attach() -> None:
    bpy.app.handlers.load_post.append(_prepare_all)
    bpy.app.handlers.depsgraph_update_post.append(_prepare_changed)
    # Blender hides `bpy.data` while it enables an add-on, and no timer fires in a script. Windows are in reach.
    bpy.app.timers.register(_prepare_all)
    for window in getattr(bpy.context.window_manager, "windows", ()):
        _prepare(window.scene.objects)


def detach() -> None:
    bpy.app.handlers.load_post.remove(_prepare_all)
    bpy.app.handlers.depsgraph_update_post.remove(_prepare_changed)
    if bpy.app.timers.is_registered(_prepare_all):
        bpy.app.timers.unregister(_prepare_all)
