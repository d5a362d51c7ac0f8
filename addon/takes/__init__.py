"""Bringing takes in, and listing the ones to learn from."""

import bpy
from bpy.props import PointerProperty

from .. import ui
from ..feature import Feature
from . import operators, properties


def _menu_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator(operators.ImportTakes.bl_idname, text=f"Motion Loom Takes ({', '.join(operators.SUFFIXES)})")


FEATURE = Feature(
    classes=(
        properties.Take,
        properties.Takes,
        operators.ImportTakes,
        operators.DropTakes,
        operators.AddTake,
        operators.ListTakes,
        operators.RemoveTake,
        operators.ShowTake,
    ),
    properties={
        (bpy.types.Object, properties.OWNER_PROPERTY): PointerProperty(type=properties.Takes, override=ui.ON_OVERRIDES)
    },
    attach=lambda: bpy.types.TOPBAR_MT_file_import.append(_menu_entry),
    detach=lambda: bpy.types.TOPBAR_MT_file_import.remove(_menu_entry),
)
