"""`blender --command motionloom ...`: the whole command line, on Blender's own Python."""

from typing import Any

import bpy

from .assets.sounds import decode
from .feature import Feature

_handles: list[Any] = []


def _run(arguments: list[str]) -> int:
    from ..engine.api.formats import BLENDER_SUFFIXES, with_formats
    from ..engine.cli import main
    from .actions.exporting import SUFFIXES
    from .assets.scene_takes import Characters, SceneFormat
    from .blender.refs import Additions

    characters = Characters(Additions())
    formats = {
        suffix: SceneFormat(
            "", "skeleton", encoder="encode" if suffix in SUFFIXES else None, several=True, characters=characters
        )
        for suffix in BLENDER_SUFFIXES
    }
    try:
        with with_formats(formats):
            return main(arguments, decode)
    finally:
        characters.additions.remove()


def _attach() -> None:
    _handles.append(bpy.utils.register_cli_command("motionloom", _run))


def _detach() -> None:
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())


FEATURE = Feature(attach=_attach, detach=_detach)
