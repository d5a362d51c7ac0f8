"""Motion from Video."""

from typing import Any

import bpy

from ...engine.api.settings import LiftSettings
from .. import ui
from ..forms import Form
from ..learn.panel import model_button, show_model
from ..settings import advanced_names
from .operators import Lift
from .properties import CAN_TRACK, video_of


class PeopleList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_people"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, icon="USER", translate=False)


def draw_video(form: Form) -> None:
    model, video, row = show_model(form), video_of(form.scene), form.layout.row(align=True)
    row.operator("motionloom.load_tracks", icon="IMPORT")
    if CAN_TRACK:
        row.operator("motionloom.track_video", icon="FILE_MOVIE")
    ui.fixed_list(form.layout, PeopleList.bl_idname, video, "entries", video, "active_index", rows=2)
    form.show(video, "footage", "fps", "camera")
    form.show(video, *advanced_names(LiftSettings), "find_tilt", advanced=True)
    form.show(video, "tilt", used=not video.find_tilt, advanced=True)
    model_button(form, Lift, "ARMATURE_DATA", model, "Learn and Lift")
    form.layout.operator("motionloom.load_texture", icon="TEXTURE")
