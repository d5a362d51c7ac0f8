"""A character's takes."""

from typing import Any

import bpy

from .. import ui
from ..rigs import armatures
from ..rigs.choices import setup_of
from ..translation import translated
from .gaits import gait_candidates
from .properties import takes_of


class TakeList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_takes"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        row.label(text=item.action.name if item.action else translated("(choose an action)"), translate=False)
        if item.use_range or item.speed:
            right = row.row()
            right.alignment = "RIGHT"
            words = (
                translated(f"{item.frame_start} to {item.frame_end}")
                if item.use_range
                else ui.speed_in_words(item.speed)
            )
            right.label(text=words, translate=False)


class TakesMenu(bpy.types.Menu):
    """List some of the character's own actions as takes"""

    bl_idname = "MOTIONLOOM_MT_takes"
    bl_label = "Add Takes"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator("motionloom.add_take", text="The Playing Action")
        self.layout.operator_enum("motionloom.list_takes", "which")


def draw_takes(layout: Any, context: bpy.types.Context) -> None:
    row = layout.row(align=True)
    row.operator("motionloom.import_takes", icon="IMPORT")
    row.operator("motionloom.load_sample_walk", text="Try Sample")
    row.menu("MOTIONLOOM_MT_samples", text="", icon="DOWNARROW_HLT")
    if (rig := armatures.active_subject(context)) is None:
        ui.hint(layout, "Select a rigged character, import some motion capture, or try the sample.")
        return
    takes, row = takes_of(rig), layout.row()
    ui.fixed_list(row, TakeList.bl_idname, takes, "entries", takes, "active_index")
    buttons = row.column(align=True)
    buttons.menu(TakesMenu.bl_idname, text="", icon="ADD")
    buttons.operator("motionloom.remove_take", text="", icon="REMOVE")
    buttons.operator("motionloom.show_take", text="", icon="HIDE_OFF")
    if not takes.entries:
        row = layout.row()
        row.scale_y = 1.15  # as high as the section that takes its place
        if rig.type == "ARMATURE" and gait_candidates(rig):
            row.operator("motionloom.list_takes", text="Use Its Idle, Walk and Run").which = "gaits"
        else:
            row.label(
                text="It learns from the playing action"
                if armatures.active_action(rig)
                else "It has no motion of its own"
            )
    elif (body := ui.section(layout, "take")) and takes.active:
        _draw_take(body, rig, takes.active)


def _draw_take(layout: bpy.types.UILayout, rig: bpy.types.Object, take: Any) -> None:
    column = ui.settings_column(layout, take, "action", *["companion"] * bool(setup_of(rig).companion))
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
