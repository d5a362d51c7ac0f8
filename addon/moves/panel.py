"""The Moves panel."""

from typing import Any

import bpy

from .. import ui
from ..learn.panel import LearnPanel
from ..learn.properties import models_of
from .pictures import icon_of


class MoveList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_moves"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        row = row.split(factor=0.72, align=True)
        row.active = item.use
        row.prop(item, "name", text="", emboss=False, icon_value=icon_of(item.picture))
        row.label(text=f"{item.seconds:.1f} s")


class MovesPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_moves"
    bl_parent_id = LearnPanel.bl_idname
    bl_label = "Moves"
    bl_order = -1

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool((model := models_of(context.scene).active) and model.moves)

    def draw(self, context: bpy.types.Context) -> None:
        layout, model = self.layout, models_of(context.scene).active
        layout.template_list(MoveList.bl_idname, "", model, "moves", model, "active_move_index", rows=4)
        if move := model.active_move:
            row = layout.row()
            if icon := icon_of(move.picture):
                row.template_icon(icon, scale=4)
            column = row.column()
            column.prop(move, "weight")
            column.operator("motionloom.play_move", text="Play", icon="PLAY")
            column.operator("motionloom.merge_move", text="Merge", icon="AUTOMERGE_ON")
            ui.hint(layout, move.about + ".")
