"""The React panel."""

from typing import Any

import bpy

from ...engine.api.settings import DuetSettings, ReactSettings
from .. import ui
from ..settings import advanced_names
from . import live
from .properties import cast_obstacle, setup_of


class PairList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_pairs"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        # There is room for one name, and the selected pair shows both.
        icon = "NONE" if item.leader and item.partner else "ERROR"
        row.label(text=item.leader.name if item.leader else "(choose)", icon=icon, translate=False)


class ReactPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_react"
    bl_label = "React"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, setup = self.layout, setup_of(context.scene)
        if ui.draw_progress(layout, "motionloom.load_sample_duet"):
            return
        if cast_obstacle(context) and not live.running:
            ui.hint(layout, "One rig answers another. Import each performer's takes onto a rig, or try the sample.")
            layout.operator("motionloom.load_sample_duet", icon="COMMUNITY")
            return
        ui.settings_column(layout, setup, "leader", "partner")
        if setup.entries:
            ui.list_with_buttons(
                layout, PairList.bl_idname, setup, add_pair="ADD", remove_pair="REMOVE", show_pair="HIDE_OFF"
            )
        else:
            ui.hint(layout, "Learn Duet will pair the two rigs' takes in order.")
            layout.operator("motionloom.add_pair", text="Pair Actions by Hand", icon="ADD")
        if setup.active:
            ui.settings_column(layout, setup.active, "leader", "partner")
        ui.job_button(layout, "motionloom.learn_duet", "OUTLINER_DATA_LIGHT", setup.options)
        ui.settings_column(layout, setup.options, "seed", "count")
        ui.job_button(layout, "motionloom.react", "COMMUNITY", setup.options)
        recording = bool(live.running and live.running.runs)
        row = layout.row(align=True)
        ui.hand_over(
            setup.options, row.operator("motionloom.live", icon="OUTLINER_OB_CAMERA", depress=bool(live.running))
        )
        row.operator(
            "motionloom.record", text="Stop and Keep" if recording else "Record", icon="REC", depress=recording
        )
        if live.stopped_because:
            ui.hint(layout, f"Live stopped: {live.stopped_because}")


class BothPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_react_both"
    bl_label = "New Scene for Two"
    bl_parent_id = ReactPanel.bl_idname
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        setup = setup_of(context.scene)
        ui.settings_column(self.layout, setup.scene_options, "seconds", "seed")
        if button := ui.job_button(self.layout, "motionloom.generate_both", "PLAY", setup.options):
            ui.hand_over(setup.scene_options, button).advance_seed = True


class ReactAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_react_advanced"
    bl_parent_id = ReactPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        options = setup_of(context.scene).options
        ui.settings_column(
            self.layout, options, *advanced_names(DuetSettings), *advanced_names(ReactSettings), "to_nla"
        )
