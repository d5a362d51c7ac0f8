"""The bone of the bone map's selected row, drawn over the viewport. The user's selection is left alone."""

from typing import Any

import bpy
import numpy as np

from .. import ui
from ..rigs import armatures
from ..rigs.choices import setup_of

_COLOUR = (1.0, 0.45, 0.05, 1.0)


def outline(rig: bpy.types.Object) -> np.ndarray | None:
    """(4, 3, 3) lines in the world, round the bone as far as its farthest child: an imported tail may be anywhere."""
    if (bone := rig.pose.bones.get(setup_of(rig).shown_bone)) is None:
        return None
    driven = [child for child in bone.children if getattr(setup_of(rig).entries.get(child.name), "source", "")]
    ends = [child.head for child in driven or bone.children]
    end = max(ends, key=lambda place: (place - bone.head).length, default=bone.tail)
    head, tail = (rig.matrix_world @ place for place in (bone.head, end if end != bone.head else bone.tail))
    aside = np.array((tail - head).orthogonal().normalized()) * 0.12 * (tail - head).length
    beside, waist = np.cross(np.array((tail - head).normalized()), aside), np.array(head.lerp(tail, 0.2))
    return np.array([[head, waist + way, tail] for way in (aside, beside, -aside, -beside)])


def _draw() -> None:
    context: Any = bpy.context
    rig, space = armatures.active_rig(context), context.space_data
    if not (rig and rig.pose and setup_of(rig).highlight and space.show_region_ui and space.overlay.show_overlays):
        return
    sidebar = next(region for region in context.area.regions if region.type == "UI")
    if sidebar.active_panel_category == ui.Sidebar.bl_category and (lines := outline(rig)) is not None:
        ui.draw_lines(lines, _COLOUR, 3.0)


BONE = ui.Overlay(bpy.types.SpaceView3D, _draw, "POST_VIEW")
