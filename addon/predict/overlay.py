"""The predicted paths of the hands and feet, drawn over the viewport. Nothing is added to the scene."""

from typing import Any

import bpy
import numpy as np

from .. import ui
from ..rigs import armatures
from .properties import on_show, options_of, prediction_of

_SHOWN, _OTHERS = ((0.3, 1.0, 0.55, 1.0), 3.0), ((0.45, 0.7, 1.0, 0.45), 1.5)  # colour and width


def _draw() -> None:
    context: Any = bpy.context
    rig = armatures.active_rig(context)
    shown = on_show(rig) if options_of(context.scene).show_paths and context.space_data.overlay.show_overlays else None
    if shown is None:
        return
    for index, alternative in enumerate(prediction_of(each.action) for each in shown[0]):
        world = np.eye(4) if alternative.in_world else np.array(rig.matrix_world)
        ui.draw_lines(alternative.paths() @ world[:3, :3].T + world[:3, 3], *_SHOWN if index == shown[1] else _OTHERS)


PATHS = ui.Overlay(bpy.types.SpaceView3D, _draw, "POST_VIEW")
