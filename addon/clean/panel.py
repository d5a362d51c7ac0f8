"""Clean Up."""

from ..forms import Form
from ..learn.choosing import sidebar_model
from .operators import Clean
from .properties import options_of

_PARTS = {"mend_spikes": "spike", "remove_jitter": "jitter", "lock_feet": "lock", "keep_on_floor": "floor"}


def draw_clean(form: Form) -> None:
    options, column, model = options_of(form.scene), form.layout.column(), sidebar_model(form.context)
    for switch, part in _PARTS.items():
        row, is_on, strength = column.split(factor=0.6), getattr(options, switch), f"{part}_strength"
        row.prop(options, switch)
        row = row.row()
        row.active = is_on
        row.prop(options, strength, text="")
        form.give(**{switch: is_on} | ({strength: getattr(options, strength)} if is_on else {}))
    form.show(options, "loop")
    form.show(options, "add_travel", used=options.lock_feet, advanced=True)
    form.show(options, "remake", text="Remake Breaks", advanced=True)
    if options.remake and model:
        form.give(model=model.name)
        form.hint(f"Broken stretches are made anew from {model.name}")
    form.button(
        Clean, "BRUSH_DATA", missing="Learn a model, or turn off Remake Breaks" if options.remake and not model else ""
    )
