"""More of the Same, and what every task that generates shares."""

from typing import Any

from ...engine.api.settings import GenerateSettings
from .. import ui
from ..forms import Form
from ..learn.panel import show_model
from ..rigs import armatures
from ..settings import advanced_names
from ..shot.properties import options_of as shot_options
from .operators import Generate
from .properties import options_of


def draw_performance(form: Form) -> None:
    model, options = show_model(form), options_of(form.scene)
    form.show(options, "seconds", "variation", "count", "loop")
    form.show(shot_options(form.scene), "ground", advanced=True)
    generate_button(form, model)


def generate_button(form: Form, model: Any, missing: str = "", on_a_path: bool = False) -> None:
    options, crowd = options_of(form.scene), len(armatures.selected_rigs(form.context))
    form.show(options, "seed")
    form.show(options, "root_motion", *["in_place"] * options.in_place, "to_nla", advanced=True)
    form.show(options, "from_mark", advanced=True, beside=("motionloom.set_mark", "PINNED"))
    form.show(
        options,
        *(name for name in advanced_names(GenerateSettings) if not (on_a_path and name == "wander")),
        advanced=True,
    )
    form.button(
        Generate, "PLAY", f"Generate from {ui.shortened(model.name, 15)}" if model else "Learn and Generate", missing
    )
    if crowd > 1 and not missing:
        form.small_button(form.layout, Generate, "COMMUNITY", f"Generate for All {crowd} Selected", crowd=True)
