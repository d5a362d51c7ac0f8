"""Continue an Action."""

from ...engine.api.settings import UNFAMILIAR_BELOW, PredictSettings
from ..forms import Form
from ..learn.panel import model_button, show_model
from ..rigs import armatures
from ..settings import advanced_names
from .operators import Predict
from .properties import on_show, options_of, prediction_of


def draw_continuation(form: Form) -> None:
    model, options = show_model(form), options_of(form.scene)
    form.show(options, "seconds", "count", "seed")
    form.show(options, *advanced_names(PredictSettings), "show_paths", advanced=True)
    model_button(form, Predict, "NEXT_KEYFRAME", model, "Learn and Continue")
    shown = on_show(armatures.active_subject(form.context))
    if shown and prediction_of(shown[0][shown[1]].action).familiarity < UNFAMILIAR_BELOW:
        form.hint("This future is a guess. Learn from takes with motion like this")
