"""Labels."""

from typing import Any

import bpy

from ...engine.api.settings import AnnotateSettings, LabelSettings
from .. import ui
from ..forms import Form
from ..learn.panel import model_menu
from ..settings import advanced_names
from ..translation import translated
from .learning import Annotate, LearnLabels
from .properties import options_of, shown_ranges


class RangeList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_labels"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.split(factor=0.52)
        row.label(text=item.label, icon="QUESTION" if item.proposed else "CHECKMARK", translate=False)
        row.label(text=translated(f"{item.start:.0f} to {item.end:.0f}"), translate=False)


def draw_labels(form: Form) -> None:
    layout, options, ranges = form.layout, options_of(form.scene), shown_ranges(form.context)
    form.show(options, *advanced_names(LabelSettings), *advanced_names(AnnotateSettings), advanced=True)
    form.show(options, "show", text="On Timeline", advanced=True)
    row = layout.split(factor=0.65, align=True)
    row.prop(options, "label", text="", placeholder="jump")
    row.operator("motionloom.add_label", icon="ADD").label = options.label
    form.button(LearnLabels, "OUTLINER_DATA_LIGHT")
    if ranges is None:
        return
    row = layout.split(factor=0.5, align=True)
    row.operator("motionloom.next_uncertain", icon="VIEWZOOM")
    row = row.row(align=True)
    row.enabled = bool(ranges.active and ranges.active.proposed)
    row.operator("motionloom.review_label", text="", icon="CHECKMARK").verdict = "right"
    row.operator("motionloom.review_label", text="", icon="X").verdict = "wrong"
    row.operator("motionloom.review_label", text="All Right").verdict = "all"
    ui.list_with_buttons(
        layout, RangeList.bl_idname, ranges, remove_label="REMOVE", import_labels="IMPORT", export_labels="EXPORT"
    )
    if ranges.active:
        _draw_range(layout, ranges.active)
    else:
        form.hint("Type a word, and mark a range or two of each kind of movement")
    model_menu(form, "labeller", lambda row: form.small_button(row, Annotate, "NONE", "Apply"))


def _draw_range(layout: bpy.types.UILayout, entry: Any) -> None:
    column = layout.column(align=True)
    column.prop(entry, "label", text="")
    for end in ("start", "end"):
        row = column.row(align=True)
        row.prop(entry, end)
        row.operator("motionloom.set_label_end", text="", icon="TIME").which = end
    row = layout.row(align=True)
    row.operator("motionloom.cut_label")
    row.operator("motionloom.send_label")
