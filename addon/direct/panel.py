"""Walk a Path, Moves in Order, and the tasks that make part of an action anew."""

from typing import Any

import bpy

from .. import ui
from ..forms import Form
from ..generate.panel import generate_button
from ..generate.properties import options_of as generate_options
from ..learn.panel import model_button, show_model
from ..music.panel import show_music
from ..shot.properties import options_of as shot_options
from .blocking import FillKeys
from .operators import FitParts, Inbetween
from .properties import options_of

_DRAW = "motionloom.draw_path", "GREASEPENCIL"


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


def draw_path(form: Form) -> None:
    options, general, shot = options_of(form.scene), generate_options(form.scene), shot_options(form.scene)
    _script_section(form)
    model = show_model(form)
    form.show(options, "curve", argument="path", beside=_DRAW)
    form.show(general, "speed", text=None if general.speed else "Speed (auto)", used=not options.timed)
    form.show(shot, "ground")
    form.show(shot, "obstacles", advanced=True)
    form.show(general, "rest_at_ends", used=not general.loop, advanced=True)
    _show_timing(form)
    generate_button(
        form, model, "" if options.curve else "Press the pencil and draw a path, or choose a curve", on_a_path=True
    )


def draw_script(form: Form) -> None:
    options, model = options_of(form.scene), show_model(form)
    _draw_steps(form.layout, options)
    form.give(script=options.script)
    form.show(shot_options(form.scene), "ground", advanced=True)
    _show_timing(form)
    generate_button(form, model, "" if options.script else "Press + to add a step, and click it to choose its move")


def draw_fill_keys(form: Form) -> None:
    model = show_model(form)
    form.show(shot_options(form.scene), "ground")
    _remake_button(form, FillKeys, "KEYFRAME_HLT", model, "Learn and Fill Keys")


def draw_fill_range(form: Form) -> None:
    options = options_of(form.scene)
    if options.directed:
        _script_section(form)
    model = show_model(form)
    form.show(options, "frame_start", "frame_end")
    form.show(options, "next_action", argument="action")
    form.show(options, "directed", advanced=True)
    form.show(options, "curve", argument="path", used=options.directed, advanced=True, beside=_DRAW)
    _remake_button(form, Inbetween, "IPO_EASE_IN_OUT", model, "Learn and Fill Range")


def draw_fit_parts(form: Form) -> None:
    _remake_button(form, FitParts, "BONE_DATA", show_model(form), "Learn and Fit Bones")


def _remake_button(form: Form, operator: Any, icon: str, model: Any, learning: str) -> None:
    form.show(general := generate_options(form.scene), "variation", "seed")
    form.show(general, "plant_feet", advanced=True)
    model_button(form, operator, icon, model, learning)


def _show_timing(form: Form) -> None:
    options, general = options_of(form.scene), generate_options(form.scene)
    form.show(options, "timed", advanced=True)
    form.show(general, "seconds", used=options.timed, advanced=True)
    form.show(general, "variation", "count", "loop", advanced=True)
    form.show(options, "to_music", advanced=True)
    if options.to_music:
        show_music(form, advanced=True)


def _script_section(form: Form) -> None:
    options = options_of(form.scene)

    def draw() -> None:
        count = len(options.entries)
        if body := ui.section(
            form.layout, "script", "Script (1 step)" if count == 1 else f"Script ({count} steps)" * bool(count)
        ):
            _draw_steps(body, options)

    form.give(script=options.script)
    form.later(draw)


def _draw_steps(layout: bpy.types.UILayout, options: Any) -> None:
    buttons = ui.list_with_buttons(layout, StepList.bl_idname, options, 4, add_step="ADD", remove_step="REMOVE")
    for step, icon in ((-1, "TRIA_UP"), (1, "TRIA_DOWN")):
        buttons.operator("motionloom.move_step", text="", icon=icon).step = step
