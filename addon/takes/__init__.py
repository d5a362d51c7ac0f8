"""Bringing takes in, and listing the ones to learn from."""

import bpy

from . import operators, panel, properties

CLASSES = (
    properties.Take,
    properties.Takes,
    operators.ImportTakes,
    operators.DropTakes,
    operators.LoadSample,
    operators.LoadSampleFace,
    operators.AddTake,
    operators.RemoveTake,
    operators.ShowTake,
    panel.TakeList,
    panel.TakesPanel,
)


def _menu_entry(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    menu.layout.operator(
        operators.ImportTakes.bl_idname, text="Motion Loom Takes (.bvh, .amc, .fbx, .glb, .c3d, .trc, .csv)"
    )


def attach() -> None:
    takes = bpy.props.PointerProperty(type=properties.Takes, override={"LIBRARY_OVERRIDABLE"})
    setattr(bpy.types.Object, properties.OWNER_PROPERTY, takes)
    bpy.types.TOPBAR_MT_file_import.append(_menu_entry)


def detach() -> None:
    bpy.types.TOPBAR_MT_file_import.remove(_menu_entry)
    delattr(bpy.types.Object, properties.OWNER_PROPERTY)
