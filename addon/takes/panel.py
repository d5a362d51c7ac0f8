"""The Takes panel."""

from typing import Any

import bpy

from .. import ui
from ..rigs import armatures
from ..rigs.choices import setup_of
from .properties import takes_of


class TakeList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_takes"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        row.label(text=item.action.name if item.action else "(choose an action)", translate=False)
        if item.use_range:
            row.label(text=f"{item.frame_start} to {item.frame_end}")
        elif item.speed:
            speed = row.row()
            speed.alignment = "RIGHT"
            speed.label(text=ui.speed_in_words(item.speed), translate=False)


class TakesPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_takes"
    bl_label = "Takes"

    def draw(self, context: bpy.types.Context) -> None:
        layout = self.layout
        if not ui.draw_progress(layout, "motionloom.import_takes", "motionloom.load_sample"):
            row = layout.row(align=True)
            row.operator("motionloom.import_takes", icon="IMPORT")
            row.operator("motionloom.load_sample", icon="ARMATURE_DATA")
        if (rig := armatures.active_subject(context)) is None:
            ui.hint(layout, "Select an animated armature or face, import some mocap, or try the sample.")
            return
        takes = takes_of(rig)
        if not takes.entries:
            action = armatures.active_action(rig)
            words = f"Learn will use the current action, {action.name}." if action else f"{rig.name} has no action."
            ui.hint(layout, words)
            layout.operator("motionloom.add_take", text="List Takes and Ranges", icon="ADD")
            return
        ui.list_with_buttons(
            layout, TakeList.bl_idname, takes, add_take="ADD", remove_take="REMOVE", show_take="HIDE_OFF"
        )
        if take := takes.active:
            column = ui.settings_column(layout, take, "action")
            if setup_of(rig).companion:
                column.prop(take, "companion")
            column.prop(take, "fps", text="True Rate" if take.fps else "Rate (Scene's)")
            column.prop(take, "use_range")
            if take.use_range:
                span = column.column(align=True)
                span.prop(take, "frame_start")
                span.prop(take, "frame_end")
            if rig.type == "ARMATURE":
                column.prop(take, "use_speed")
                if take.use_speed:
                    column.prop(take, "speed")
                ui.hint(layout, take.found)
