"""`blender --command motionloom ...`: the whole command line, on Blender's own Python."""

from typing import Any

import bpy

from .assets.sounds import decode
from .feature import Feature

_handles: list[Any] = []


def _run(arguments: list[str]) -> int:
    from ..engine.cli import main

    return main(arguments, decode)


def _attach() -> None:
    _handles.append(bpy.utils.register_cli_command("motionloom", _run))


def _detach() -> None:
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())


FEATURE = Feature(attach=_attach, detach=_detach)
