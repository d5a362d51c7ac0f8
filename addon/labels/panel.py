"""The Labels panel."""

from typing import Any

import bpy

from ...engine.api.settings import AnnotateSettings, LabelSettings
from .. import ui
from ..learn.properties import models_of
from ..settings import advanced_names
from .properties import options_of, shown_ranges


class RangeList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_labels"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.split(factor=0.6)
        row.label(text=item.label, icon="QUESTION" if item.proposed else "CHECKMARK", translate=False)
        row.label(text=f"{item.start:.0f} to {item.end:.0f}")


class LabelsPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_labels"
    bl_label = "Labels"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, ranges = self.layout, options_of(context.scene), shown_ranges(context)
        row = layout.row(align=True)
        row.prop(options, "label", text="", placeholder="jump")
        row.operator("motionloom.add_label", icon="ADD").label = options.label
        if ranges and ranges.entries:
            icons = {"remove_label": "REMOVE", "import_labels": "IMPORT", "export_labels": "EXPORT"}
            ui.list_with_buttons(layout, RangeList.bl_idname, ranges, **icons)
        else:
            ui.hint(layout, "Mark a range or two of each kind of movement. Learn Labels finds the rest.")
            layout.operator("motionloom.import_labels", icon="IMPORT")
        if ranges and ranges.active:
            self._draw_range(ranges.active)
        ui.job_button(layout, "motionloom.learn_labels", "OUTLINER_DATA_LIGHT", options)
        if models_of(context.scene).chosen("labeller") and not ui.draw_progress(layout, "motionloom.annotate"):
            row = layout.row(align=True)
            row.operator("motionloom.next_uncertain", icon="VIEWZOOM")
            ui.hand_over(options, row.operator("motionloom.annotate"))
        if ranges and ranges.active:
            row = layout.row(align=True)
            row.operator("motionloom.cut_label")
            row.operator("motionloom.send_label")

    def _draw_range(self, entry: Any) -> None:
        column = self.layout.column(align=True)
        column.prop(entry, "label", text="")
        for end in ("start", "end"):
            row = column.row(align=True)
            row.prop(entry, end)
            row.operator("motionloom.set_label_end", text="", icon="TIME").which = end
        if entry.proposed:
            row = self.layout.row(align=True)
            for verdict, text in (("right", "Right"), ("wrong", "Wrong"), ("all", "All Right")):
                row.operator("motionloom.review_label", text=text).verdict = verdict


class LabelsAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_labels_advanced"
    bl_parent_id = LabelsPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        names = *advanced_names(LabelSettings), *advanced_names(AnnotateSettings), "show"
        ui.settings_column(self.layout, options_of(context.scene), *names)
