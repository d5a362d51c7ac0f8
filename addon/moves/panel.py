"""The list of a model's moves."""

from typing import Any

import bpy

from .. import ui
from .pictures import icon_of


class MoveList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_moves"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        row = row.split(factor=0.72, align=True)
        row.active = item.use
        row.prop(item, "name", text="", emboss=False, icon_value=icon_of(item.picture))
        row.label(text=f"{item.seconds:.1f} s", translate=False)


def draw_moves(layout: bpy.types.UILayout, model: Any) -> None:
    if not model.moves:
        return
    ui.fixed_list(layout, MoveList.bl_idname, model, "moves", model, "active_move_index", rows=4)
    if move := model.active_move:
        row = layout.row()
        if icon := icon_of(move.picture):
            row.template_icon(icon, scale=4)
        column = row.column()
        column.prop(move, "weight")
        column.operator("motionloom.play_move", text="Try Alone", icon="PLAY").model = model.name
        column.operator("motionloom.merge_move", text="Merge", icon="AUTOMERGE_ON").model = model.name
        ui.hint(layout, f"{move.about}.")
