"""The Direct panel."""

from typing import Any

import bpy

from .. import ui
from ..generate.properties import options_of as generate_options
from .properties import model_labels, options_of


class StepList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_script"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.split(factor=0.7, align=True)
        row.prop(item, "label", text="", emboss=False)
        row.prop(item, "seconds", text="", emboss=False)


class DirectPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_direct"
    bl_label = "Direct"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        ui.settings_column(layout, options, "curve", "timed")
        if options.entries:
            ui.list_with_buttons(layout, StepList.bl_idname, options, add_step="ADD", remove_step="REMOVE")
        elif model_labels(None, context):
            layout.operator("motionloom.add_step", text="Write a Script", icon="ADD")
        row = layout.row()
        row.scale_y, row.enabled = 1.4, bool(options.curve or options.entries)
        button = row.operator("motionloom.generate", text="Generate as Directed", icon="PLAY")
        for name in ("seed", "variation", "count", "plant_feet", "to_nla", "set_range", *["seconds"] * options.timed):
            setattr(button, name, getattr(general, name))
        button.advance_seed, button.loop, button.in_place = True, False, False
        options.hand_to(button)
        if not row.enabled:
            script = "write a script" if model_labels(None, context) else "label the takes and Learn, for a script"
            ui.hint(layout, f"First choose a path, or {script}.")


class InbetweenPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_inbetween"
    bl_parent_id = DirectPanel.bl_idname
    bl_label = "In-Between and Redo"

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        ui.settings_column(layout, options, "frame_start", "frame_end", "next_action")
        if button := ui.job_button(layout, "motionloom.inbetween", "IPO_EASE_IN_OUT", general):
            button.frame_start, button.frame_end, button.advance_seed = options.frame_start, options.frame_end, True
            button.action = options.next_action.name if options.next_action else ""
            options.hand_to(button)
        if not ui.draw_progress(layout, "motionloom.fit_parts"):
            ui.hand_over(general, layout.operator("motionloom.fit_parts", icon="BONE_DATA")).advance_seed = True
