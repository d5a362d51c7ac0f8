"""Keeping a job's unfinished data out of a saved file.

Autosave calls no handlers, and needs none here: Blender puts it off while a modal operator, such as a job, runs.
"""

from collections.abc import Callable
from typing import Any

import bpy

from .refs import unfinished_data


def watch(before: Callable[..., None], after: Callable[..., None]) -> None:
    """`after` is called whether or not the file could be written."""
    bpy.app.handlers.save_pre.append(before)
    bpy.app.handlers.save_post.append(after)
    bpy.app.handlers.save_post_fail.append(after)


def unwatch(before: Callable[..., None], after: Callable[..., None]) -> None:
    bpy.app.handlers.save_pre.remove(before)
    bpy.app.handlers.save_post.remove(after)
    bpy.app.handlers.save_post_fail.remove(after)


@bpy.app.handlers.persistent
def _leave_out(*_: Any) -> None:
    """The mark lasts only for the save. An undo step would keep it, and bring back data that is never saved."""
    for data in unfinished_data():
        data.is_runtime_data = True


@bpy.app.handlers.persistent
def _take_back(*_: Any) -> None:
    for data in unfinished_data():
        data.is_runtime_data = False


def attach() -> None:
    watch(_leave_out, _take_back)


def detach() -> None:
    unwatch(_leave_out, _take_back)
