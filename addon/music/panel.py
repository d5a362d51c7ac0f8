"""Dance to Music."""

from ..forms import Form
from ..generate.panel import generate_button
from ..generate.properties import options_of as generate_options
from ..learn.panel import show_model
from ..shot.properties import options_of as shot_options
from ..translation import translated
from .beat_markers import named_markers
from .operators import MarkBeats
from .properties import options_of

_WANTING = {
    "file": "Choose a sound file",
    "strip": "Choose a sound strip of this scene",
    "markers": "Press M in the timeline on each beat",
    "tempo": "Give a tempo",
}


def show_music(form: Form, advanced: bool = False) -> None:
    """Always two rows, so that the button under them stays put."""
    options = options_of(form.scene)
    form.show(options, "source", advanced=advanced)
    if options.source == "tempo":
        form.show(generate_options(form.scene), "bpm", advanced=advanced)
    elif options.source == "strip":
        form.show(options, "strip", argument="sound_strip", advanced=advanced)
    else:
        form.show(options, "file", argument="music", used=options.source == "file", advanced=advanced)
    form.show(options, "beat_markers", text="Use Markers", used=options.has_sound, advanced=True)
    if options.source == "markers":
        form.give(beat_markers=True)


def draw_dance(form: Form) -> None:
    model, options, general = show_model(form), options_of(form.scene), generate_options(form.scene)
    assert form.scene is not None
    show_music(form)
    form.show(general, "seconds", used=options.source == "tempo")
    form.show(general, "variation", "count", "loop", advanced=True)
    form.show(shot_options(form.scene), "ground", advanced=True)
    ready = {"tempo": general.bpm > 0, "markers": len(form.scene.timeline_markers) > 1}
    generate_button(form, model, "" if ready.get(options.source, options.has_sound) else _WANTING[options.source])
    row, marked = form.layout.row(), bool(named_markers(form.scene))
    row.enabled = options.has_sound or marked
    form.small_button(
        row, MarkBeats, "MARKER", "Clear Beats" if marked else "Mark Beats", clear=marked, beat_markers=False
    )
    if model and (tempo := model.facts().get("tempo")):
        row = form.layout.split(factor=0.5, align=True)
        row.label(text=translated(f"Takes: {tempo} bpm"), translate=False)
        for words, factor in (("Half", 0.5), ("Double", 2)):
            button = row.operator("motionloom.scale_tempo", text=words)
            button.factor, button.model = factor, model.name
