"""The tab's panels. The features draw what is in them."""

import bpy

from .. import jobs, notes, ui
from ..forms import Form
from ..results.panel import draw_results
from ..rig_setup.panel import draw_rig_and_face
from ..rigs import armatures
from ..takes.panel import draw_takes
from .tasks import PROPERTY, chosen_task

_MOST_NOTES = 8


class NotesPanel(bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_notes"
    bl_label = "Notes"
    bl_description = "What the last job decided for you, and anything that may need mending"
    bl_space_type, bl_region_type, bl_ui_units_x = "VIEW_3D", "HEADER", 20

    def draw(self, context: bpy.types.Context) -> None:
        for note in notes.latest[:_MOST_NOTES]:
            ui.hint(self.layout.box(), note, 20 * self.bl_ui_units_x, quiet=False)
        if (more := len(notes.latest) - _MOST_NOTES) > 0:
            ui.hint(self.layout, f"There are {more} more.")


class StatusPanel(ui.Sidebar, bpy.types.Panel):
    """One row with no header, so that it can be neither closed nor dragged away."""

    bl_idname = "MOTIONLOOM_PT_status"
    bl_label = "Status"
    bl_options = {"HIDE_HEADER"}

    def draw(self, context: bpy.types.Context) -> None:
        if jobs.is_running():
            jobs.draw_progress(self.layout.row())
            return
        row = self.layout.split(factor=0.6) if notes.latest else self.layout.row()
        armatures.remember_shown(subject := armatures.active_subject(context))
        if subject:
            icon = "OUTLINER_OB_ARMATURE" if subject.type == "ARMATURE" else "SHAPEKEY_DATA"
            row.label(text=subject.name, icon=icon, translate=False)
        else:
            row.label(text="No character is selected")
        if notes.latest:
            row.popover(NotesPanel.bl_idname, icon="ERROR" if notes.has_warnings() else "INFO")


class CharacterPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_takes"
    bl_label = "Character and Takes"

    def draw(self, context: bpy.types.Context) -> None:
        draw_takes(self.layout, context)
        draw_rig_and_face(self.layout, context)


class MakePanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_make"
    bl_label = "Make"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row()
        row.scale_y = 1.25
        row.prop(context.scene, PROPERTY, text="")
        chosen_task(context.scene).draw(form := Form(self.layout, context))
        form.finish()


class ResultsPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_results"
    bl_label = "Results"

    def draw(self, context: bpy.types.Context) -> None:
        draw_results(self.layout, context)
