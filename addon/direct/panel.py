"""The Direct panel."""

from typing import Any

import bpy

from .. import ui
from ..generate.properties import options_of as generate_options
from ..music.properties import options_of as music_options
from ..shot.properties import options_of as shot_options
from .properties import model_labels, options_of


class StepList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_script"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "lasts", icon_only=True, emboss=False)
        row = row.split(factor=0.65, align=True)
        row.prop(item, "label", text="", emboss=False)
        if item.lasts == "seconds":
            row.prop(item, "seconds", text="", emboss=False)
        else:
            row.label(text="once" if item.lasts == "once" else "to end")


class DirectPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_direct"
    bl_label = "Direct"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        column = ui.settings_column(layout, options)
        row = column.row(align=True)
        row.prop(options, "curve")
        row.operator("motionloom.draw_path", text="", icon="GREASEPENCIL")
        column.prop(shot := shot_options(context.scene), "ground")
        column.prop(shot, "obstacles")
        column.prop(options, "timed")
        if not options.timed:
            column.prop(general, "speed")
        if options.curve and not general.loop:
            column.prop(general, "rest_at_ends")
        column.prop(options, "to_music")
        if options.entries:
            buttons = ui.list_with_buttons(layout, StepList.bl_idname, options, add_step="ADD", remove_step="REMOVE")
            for step, icon in ((-1, "TRIA_UP"), (1, "TRIA_DOWN")):
                buttons.operator("motionloom.move_step", text="", icon=icon).step = step
        elif model_labels(None, context):
            layout.operator("motionloom.add_step", text="Write a Script", icon="ADD")
        row = layout.row()
        row.scale_y, row.enabled = 1.4, bool(options.curve or options.entries)
        button = row.operator("motionloom.generate", text="Generate as Directed", icon="PLAY")
        ui.hand_over(general, button, ("speed" if options.timed else "seconds", "bpm")).advance_seed = True
        if options.to_music:
            music_options(context.scene).hand_to(button, general.bpm)
        options.hand_to(button)
        shot.hand_to(button, "ground", "obstacles")
        if not row.enabled:
            ui.hint(layout, "First draw or choose a path, or write a script.")


class InbetweenPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_inbetween"
    bl_parent_id = DirectPanel.bl_idname
    bl_label = "In-Between and Redo"

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        ui.settings_column(layout, shot := shot_options(context.scene), "ground")
        if button := ui.job_button(layout, "motionloom.fill_keys", "KEYFRAME_HLT", general):
            button.advance_seed = True
            shot.hand_to(button, "ground")
        column = ui.settings_column(layout, options, "frame_start", "frame_end", "next_action")
        if options.curve or options.entries:
            column.prop(options, "directed")
        if button := ui.job_button(layout, "motionloom.inbetween", "IPO_EASE_IN_OUT", general):
            button.frame_start, button.frame_end, button.advance_seed = options.frame_start, options.frame_end, True
            button.action = options.next_action.name if options.next_action else ""
            options.hand_to(button if options.directed else None)
        if not ui.draw_progress(layout, "motionloom.fit_parts"):
            ui.hand_over(general, layout.operator("motionloom.fit_parts", icon="BONE_DATA")).advance_seed = True
