"""The Learn panel."""

from typing import Any

import bpy

from ...engine.api.settings import METHODS, LearnSettings
from .. import ui
from ..actions import markers
from ..settings import advanced_names
from .model_operators import source_actions
from .properties import models_of

_ICONS: dict[str, Any] = {"duet": "COMMUNITY", "labeller": "BOOKMARKS"}


class ModelList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_models"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.prop(item, "name", text="", emboss=False, icon=_ICONS.get(item.kind, "NODETREE"))


class LearnPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_learn"
    bl_label = "Learn"

    def draw(self, context: bpy.types.Context) -> None:
        layout, models = self.layout, models_of(context.scene)
        layout.prop(models.options, "clean")
        ui.job_button(layout, "motionloom.learn", "OUTLINER_DATA_LIGHT", models.options)
        if not models.entries:
            layout.operator("motionloom.import_model", icon="IMPORT")
            return
        ui.list_with_buttons(
            layout, ModelList.bl_idname, models, remove_model="REMOVE", import_model="IMPORT", export_model="EXPORT"
        )
        if models.active:
            ui.hint(layout, f"Learned {models.active.summary}. {models.active.advice}")


class FindingsPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_findings"
    bl_parent_id = LearnPanel.bl_idname
    bl_label = "What It Found"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return models_of(context.scene).active is not None

    def draw(self, context: bpy.types.Context) -> None:
        model = models_of(context.scene).active
        if actions := source_actions(model):
            marked = any(map(markers.has_markers, actions))
            text = "Clear Markers" if marked else "Mark Moves"
            self.layout.operator("motionloom.mark_behaviours", text=text, icon="PMARKER_ACT").clear = marked
        ui.facts(self.layout, [(name.capitalize(), value) for name, value in model.facts().items()])


class LearnAdvancedPanel(ui.Advanced, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_learn_advanced"
    bl_parent_id = LearnPanel.bl_idname

    def draw(self, context: bpy.types.Context) -> None:
        options = models_of(context.scene).options
        mark = ["mark"] if METHODS[options.method].movements else []
        ui.settings_column(self.layout, options, *advanced_names(LearnSettings, options.method), *mark)
        ui.hint(self.layout, "0 chooses a setting from the takes.")
