"""The row that names a task's model, and the section about that model."""

from collections.abc import Callable
from typing import Any, ClassVar

import bpy

from ...engine.api.settings import METHODS
from .. import ui
from ..actions import markers
from ..forms import Form
from ..jobs import Job
from ..moves.panel import draw_moves
from ..rigs import armatures
from .choosing import is_out_of_date, sidebar_model
from .lessons import model_name_for, shown_settings
from .model_operators import source_actions
from .operators import Learn
from .properties import models_of

_USUAL = "clean", "mirror"  # the rest of Learn's settings are under Advanced


class _ModelMenu:
    bl_label = "Model"
    kind: ClassVar[str]
    layout: Any

    def draw(self, context: bpy.types.Context) -> None:
        chosen = sidebar_model(context, self.kind)
        for model in (each for each in models_of(context.scene).entries if each.kind == self.kind):
            icon = "CHECKMARK" if model == chosen else "BLANK1"
            self.layout.operator(
                "motionloom.choose_model", text=model.name, icon=icon, translate=False
            ).model = model.name
        self.layout.separator()
        self.layout.operator("motionloom.import_model", icon="IMPORT")
        if chosen:
            self.layout.operator("motionloom.export_model", icon="EXPORT").model = chosen.name
            self.layout.operator("motionloom.remove_model", icon="X").model = chosen.name


class BehaviourMenu(_ModelMenu, bpy.types.Menu):
    """What was learned from some takes. Choose the one that this character uses"""

    bl_idname, kind = "MOTIONLOOM_MT_behaviour", "behaviour"


class DuetMenu(_ModelMenu, bpy.types.Menu):
    """What was learned from two characters' takes"""

    bl_idname, kind = "MOTIONLOOM_MT_duet", "duet"


class LabellerMenu(_ModelMenu, bpy.types.Menu):
    """What was learned from your labels"""

    bl_idname, kind = "MOTIONLOOM_MT_labeller", "labeller"


def model_menu(form: Form, kind: str, learn: Callable[[Any], None]) -> Any:
    """The menu of models, with a button that `learn` draws beside it. Returns the model, which the form hands on."""
    model, row = sidebar_model(form.context, kind), form.layout.split(factor=0.72, align=True)
    words = {"text": model.name, "translate": False} if model else {"text": "No model yet"}
    row.menu(f"MOTIONLOOM_MT_{kind}", icon="NODETREE", **words)  # pyright: ignore
    learn(row)
    form.give(model=model.name if model else "", learn_first=not model, advance_seed=True)
    return model


def show_model(form: Form) -> Any:
    """For a task that uses what one character's takes taught."""
    options, subject = models_of(form.scene).options, armatures.active_subject(form.context)
    names = [*shown_settings(options), *["mark"] * METHODS[options.method].movements]
    given: dict[str, Any] = {name: getattr(options, name) for name in names} | {"title": model_name_for(subject)}
    model = model_menu(form, "behaviour", lambda row: form.small_button(row, Learn, "NONE", **given))
    if model and subject and is_out_of_date(model, subject):
        form.hint("The ticked takes have changed. Press Learn to use them")

    def draw_section() -> None:
        if body := ui.section(form.layout, "model"):
            if model:
                draw_summary(body, model)
                draw_moves(body, model)
            body.label(text="When it learns")
            ui.settings_column(body, options, *_USUAL)
            if advanced := ui.section(body, "learning"):
                ui.settings_column(advanced, options, *(name for name in names if name not in _USUAL))
                ui.hint(advanced, "0 chooses a setting from the takes.")
            if model and (findings := ui.section(body, "findings")):
                _draw_findings(findings, model)

    form.later(draw_section)
    return model


def model_button(form: Form, operator: type[Job], icon: Any, model: Any, learning: str, missing: str = "") -> None:
    """A main button, whose text is `learning` when it will learn first."""
    form.button(operator, icon, "" if model else learning, missing)


def draw_summary(layout: bpy.types.UILayout, model: Any) -> None:
    layout.prop(model, "name", text="", icon="NODETREE")
    for words in (f"Learned {model.summary}.", model.advice):
        ui.hint(layout, words)


def _draw_findings(layout: bpy.types.UILayout, model: Any) -> None:
    if actions := source_actions(model):
        marked = any(map(markers.has_markers, actions))
        button = layout.operator(
            "motionloom.mark_behaviours", text="Clear Markers" if marked else "Mark Moves", icon="PMARKER_ACT"
        )
        button.clear, button.model = marked, model.name
    ui.facts(layout, [(name.capitalize(), value) for name, value in model.facts().items() if name != "labels"])
