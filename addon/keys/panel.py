"""The Key Poses panel."""

import bpy

from ...engine.api.settings import KeyPoseSettings
from .. import ui
from ..settings import advanced_names
from .properties import options_of


class KeyPosesPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_key_poses"
    bl_label = "Key Poses"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        options = options_of(context.scene)
        row = ui.settings_column(self.layout, options, "source", *advanced_names(KeyPoseSettings), "count").row()
        row.active = not options.count
        row.prop(options, "error", text="Error (cm)")
        ui.job_button(self.layout, "motionloom.keyposes", "KEYTYPE_EXTREME_VEC", options)
