"""The Shot and Crowd panels."""

import bpy

from .. import ui
from ..generate.properties import options_of as generate_options
from .properties import options_of


class ShotPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_shot"
    bl_label = "Ground, Look and Reach"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options = self.layout, options_of(context.scene)
        ui.settings_column(layout, options, "ground")
        options.hand_to(ui.job_button(layout, "motionloom.put_on_ground", "RNDCURVE"), "ground")
        aimed = "target", "frame_start", "frame_end", "ease"
        ui.settings_column(layout, options, *aimed)
        options.hand_to(ui.job_button(layout, "motionloom.look_at", "HIDE_OFF"), *aimed)
        ui.settings_column(layout, options, "side")
        options.hand_to(ui.job_button(layout, "motionloom.reach", "VIEW_PAN"), *aimed, "side")


class CrowdPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_crowd"
    bl_label = "Crowd"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, options, general = self.layout, options_of(context.scene), generate_options(context.scene)
        own = "area", "count", "walk", "spacing", "ground", "obstacles"
        ui.settings_column(layout, options, *own)
        ui.settings_column(layout, general, "seconds", "seed")
        if button := ui.job_button(layout, "motionloom.scatter", "COMMUNITY"):
            options.hand_to(button, *own)
            button.seconds, button.seed, button.advance_seed = general.seconds, general.seed, True
