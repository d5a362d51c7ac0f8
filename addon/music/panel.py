"""The Music panel."""

from typing import Any

import bpy

from .. import ui
from ..generate.properties import options_of as generate_options
from ..learn.properties import models_of
from ..rigs import armatures
from .beat_markers import named_markers
from .properties import options_of

_WANTING = {
    "file": "First choose a sound file.",
    "strip": "First choose a sound strip of this scene.",
    "markers": "First press M in the timeline on each beat.",
    "tempo": "First give a tempo.",
}


class MusicPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_music"
    bl_label = "Music"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        assert context.scene is not None
        if (model := models_of(context.scene).chosen("behaviour")) is None:
            ui.hint(layout, "Learn a dance first, or try the sample.")
            if not ui.draw_progress(layout, "motionloom.load_sample_dance"):
                layout.operator("motionloom.load_sample_dance", icon="SOUND")
            return
        if tempo := model.facts().get("tempo"):
            row = layout.split(factor=0.6, align=True)
            row.label(text=f"Takes: {tempo} a minute")
            for words, factor in (("Half", 0.5), ("Double", 2)):
                row.operator("motionloom.scale_tempo", text=words).factor = factor
        layout.row().prop(options, "source", expand=True)
        if options.source == "tempo":
            ui.settings_column(layout, general, "bpm", "seconds")
        elif options.source != "markers":
            layout.prop(options, options.source, text="")
        if options.has_sound and not ui.draw_progress(layout, "motionloom.mark_beats"):
            marked = bool(named_markers(context.scene))
            layout.prop(options, "beat_markers")
            button = layout.operator(
                "motionloom.mark_beats", text="Clear Beats" if marked else "Mark Beats", icon="MARKER"
            )
            options.hand_to(button)
            button.clear, button.beat_markers = marked, False
        layout.prop(general, "set_range")
        column, crowd = layout.column(), len(armatures.selected_rigs(context))
        ready = {"tempo": general.bpm > 0, "markers": len(context.scene.timeline_markers) > 1}
        column.scale_y, column.enabled = 1.4, ready.get(options.source, options.has_sound)
        if ui.draw_progress(column, "motionloom.generate"):
            return
        buttons: list[tuple[str, Any]] = [("Dance", "PLAY"), (f"Crowd of {crowd}", "COMMUNITY")]
        for words, icon in buttons[: 1 + (crowd > 1)]:
            button = column.operator("motionloom.generate", text=words, icon=icon)
            ui.hand_over(
                general, button, ("speed", "bpm") if options.source == "tempo" else ("speed", "bpm", "seconds")
            )
            button.advance_seed, button.crowd = True, words != "Dance"
            options.hand_to(button, general.bpm)
        if not column.enabled:
            ui.hint(layout, _WANTING[options.source])
