"""The Video panel."""

from typing import Any

import bpy

from ...engine.api.settings import LiftSettings
from .. import ui
from ..settings import advanced_names
from .properties import video_of


class PeopleList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_people"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, icon="USER", translate=False)


class VideoPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_video"
    bl_label = "Video"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, video = self.layout, video_of(context.scene)
        if not ui.draw_progress(layout, "motionloom.track_video", "motionloom.load_tracks"):
            row = layout.row(align=True)
            row.operator("motionloom.track_video", icon="FILE_MOVIE")
            row.operator("motionloom.load_tracks", icon="IMPORT")
        if video.entries:
            ui.list_with_buttons(layout, PeopleList.bl_idname, video)
            ui.settings_column(layout, video, "footage", "fps", "camera")
            ui.job_button(layout, "motionloom.lift", "ARMATURE_DATA", video)
        else:
            ui.hint(layout, "Track a video, or load OpenPose, AlphaPose or MMPose tracks.")
        layout.operator("motionloom.load_texture", icon="TEXTURE")


class VideoAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_video_advanced"
    bl_parent_id = VideoPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        video = video_of(context.scene)
        row = ui.settings_column(self.layout, video, *advanced_names(LiftSettings), "find_tilt").row()
        row.active = not video.find_tilt
        row.prop(video, "tilt")
