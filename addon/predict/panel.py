"""The Predict panel."""

import bpy

from ...engine.api.settings import UNFAMILIAR_BELOW, PredictSettings
from .. import ui
from ..rigs import armatures
from ..settings import advanced_names
from .properties import on_show, options_of, prediction_of


class PredictPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_predict"
    bl_label = "Predict"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options = self.layout, options_of(context.scene)
        ui.settings_column(layout, options, "seconds", "count", "seed")
        if button := ui.job_button(layout, "motionloom.predict", "NEXT_KEYFRAME", options):
            button.advance_seed = True  # so that pressing it again gives new alternatives
        if (shown := on_show(armatures.active_subject(context))) is None:
            return
        if len(shown[0]) > 1:
            ui.stepper(layout, "motionloom.step_prediction", f"Alternative {shown[1] + 1} of {len(shown[0])}")
        if prediction_of(shown[0][shown[1]].action).familiarity < UNFAMILIAR_BELOW:
            layout.label(text="Unlike anything learned", icon="ERROR")
            ui.hint(layout, "This future is a guess. Learn from takes with motion like this.")


class PredictAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_predict_advanced"
    bl_parent_id = PredictPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        ui.settings_column(self.layout, options_of(context.scene), *advanced_names(PredictSettings), "show_paths")
