"""Partner's Reaction, and Scene for Two."""

from typing import Any

import bpy

from ...engine.api.settings import DuetSettings, ReactSettings
from .. import ui
from ..forms import Form
from ..learn.panel import draw_summary, model_button, model_menu
from ..settings import advanced_names
from . import live
from .live_operators import ToggleLive, ToggleRecord
from .operators import LearnDuet, React
from .properties import setup_of
from .scene_operators import GenerateBoth


class PairList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_pairs"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.prop(item, "use", text="")
        # There is room for one name, and the selected pair shows both.
        icon = "NONE" if item.leader and item.partner else "ERROR"
        row.label(text=item.leader.name if item.leader else "", icon=icon, translate=False)


def draw_reaction(form: Form) -> None:
    model, options = _show_duet(form), setup_of(form.scene).options
    form.show(options, "count", "seed")
    form.show(options, *advanced_names(ReactSettings), "to_nla", advanced=True)
    model_button(form, React, "COMMUNITY", model, "Learn and React")
    row, recording = form.layout.split(align=True), bool(live.running and live.running.runs)
    form.small_button(row, ToggleLive, "OUTLINER_OB_CAMERA", depress=bool(live.running))
    form.small_button(row, ToggleRecord, "REC", "Stop" if recording else "Record", depress=recording)
    if live.stopped_because:
        form.hint(f"Live stopped: {live.stopped_because}")


def draw_scene_for_two(form: Form) -> None:
    model, setup = _show_duet(form), setup_of(form.scene)
    form.show(setup.scene_options, "seconds", "seed")
    form.show(
        setup.options, *(name for name in advanced_names(ReactSettings) if name != "method"), "to_nla", advanced=True
    )
    model_button(form, GenerateBoth, "PLAY", model, "Learn and Generate")


def _show_duet(form: Form) -> Any:
    setup, names = setup_of(form.scene), advanced_names(DuetSettings)
    given = {name: getattr(setup.options, name) for name in names}
    model = model_menu(form, "duet", lambda row: form.small_button(row, LearnDuet, "NONE", "Learn", **given))
    for role in ("leader", "partner"):  # the operators read these from the scene
        form.column.prop(setup, role)
    form.show(setup.options, *names, advanced=True)

    def draw_section() -> None:
        if body := ui.section(form.layout, "pairs"):
            ui.list_with_buttons(
                body, PairList.bl_idname, setup, add_pair="ADD", remove_pair="REMOVE", show_pair="HIDE_OFF"
            )
            if setup.active:
                for role in ("leader", "partner"):  # an action's name needs the whole width
                    body.prop(setup.active, role, text="")
            else:
                ui.hint(body, "With none listed, the two rigs' takes are paired in order.")
            if model:
                draw_summary(body, model)

    form.later(draw_section)
    return model
