"""The Generate panel."""

import bpy

from ...engine.api.settings import GenerateSettings
from .. import ui
from ..learn.properties import model_obstacle
from ..rigs import armatures
from ..settings import advanced_names
from ..shot.properties import options_of as shot_options
from .properties import options_of

_OTHER_PANELS = "speed", "bpm"  # these are shown in Direct and in Music, and belong to those


class GeneratePanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_generate"
    bl_label = "Generate"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return model_obstacle(context) is None  # until then, the next step is to learn

    def draw(self, context: bpy.types.Context) -> None:
        options = options_of(context.scene)
        column = ui.settings_column(
            self.layout,
            options,
            "seconds",
            "seed",
            "variation",
            "count",
            "root_motion",
            "loop",
            *["in_place"] * options.in_place,
            "to_nla",
        )
        column.prop(shot := shot_options(context.scene), "ground")
        row = column.row(align=True)
        row.prop(options, "from_mark")
        row.operator("motionloom.set_mark", text="", icon="PINNED")
        crowd = len(armatures.selected_rigs(context))
        if button := ui.job_button(self.layout, "motionloom.generate", "PLAY", options, _OTHER_PANELS):
            button.advance_seed = True  # so that pressing it again gives something new
            shot.hand_to(button, "ground")
            if crowd > 1:
                button = self.layout.operator("motionloom.generate", text=f"Crowd of {crowd}", icon="COMMUNITY")
                ui.hand_over(options, button, _OTHER_PANELS).advance_seed = button.crowd = True
                shot.hand_to(button, "ground")


class GenerateAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_generate_advanced"
    bl_parent_id = GeneratePanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        ui.settings_column(self.layout, options_of(context.scene), *advanced_names(GenerateSettings), "set_range")
