"""Put on Ground, Look at Something, Reach for Something, and Crowd."""

from ..forms import Form
from ..generate.properties import options_of as generate_options
from ..learn.panel import model_button, show_model
from .operators import LookAt, PutOnGround, Reach
from .properties import options_of
from .scattering import Scatter

_AIMED = "target", "frame_start", "frame_end", "ease"


def draw_ground(form: Form) -> None:
    form.show(options := options_of(form.scene), "ground")
    form.button(PutOnGround, "RNDCURVE", missing="" if options.ground else "Choose a mesh as the ground")


def draw_look(form: Form) -> None:
    form.show(options := options_of(form.scene), *_AIMED)
    form.button(LookAt, "HIDE_OFF", missing="" if options.target else "Choose an object as the target")


def draw_reach(form: Form) -> None:
    form.show(options := options_of(form.scene), *_AIMED, "side")
    form.button(Reach, "VIEW_PAN", missing="" if options.target else "Choose an object as the target")


def draw_crowd(form: Form) -> None:
    model, options, general = show_model(form), options_of(form.scene), generate_options(form.scene)
    form.show(options, "area", "count", "walk")
    form.show(general, "seconds", "seed")
    form.show(options, "spacing", text=None if options.spacing else "Spacing (auto)", advanced=True)
    form.show(options, "ground", "obstacles", advanced=True)
    form.show(general, "variation", advanced=True)
    form.show(general, "speed", used=options.walk != "stay", advanced=True)
    model_button(
        form,
        Scatter,
        "COMMUNITY",
        model,
        "Learn and Scatter",
        "" if options.area else "Choose a mesh or a curve as the area",
    )
