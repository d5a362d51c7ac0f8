"""The Clean Up panel."""

import bpy

from .. import ui
from .properties import options_of

_PARTS = {"mend_spikes": "spike", "remove_jitter": "jitter", "lock_feet": "lock", "keep_on_floor": "floor"}


class CleanPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_clean"
    bl_label = "Clean Up"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options = self.layout, options_of(context.scene)
        column = layout.column()
        for switch, part in _PARTS.items():
            row = column.split(factor=0.65)
            row.prop(options, switch)
            row = row.row()
            row.active = getattr(options, switch)
            row.prop(options, f"{part}_strength", text="")
        column.prop(options, "add_travel")
        column.prop(options, "remake")
        column.prop(options, "loop")
        ui.job_button(layout, "motionloom.clean", "BRUSH_DATA", options)
