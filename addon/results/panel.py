"""The Results panel."""

from math import degrees
from typing import Any

import bpy

from .. import ui
from ..rigs import armatures
from .properties import Recipe, on_trial, recipe_of


def _playing(context: bpy.types.Context) -> Recipe | None:
    action = (subject := armatures.active_subject(context)) and armatures.active_action(subject)
    return recipe_of(action) if action and recipe_of(action).operator else None


class ResultsPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_results"
    bl_label = "Results"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(_playing(context) or on_trial(armatures.active_subject(context))[0])

    def draw(self, context: bpy.types.Context) -> None:
        entries, index = on_trial(subject := armatures.the_subject(context))
        if action := armatures.active_action(subject):
            self.layout.prop(action, "name", text="", icon="ACTION")
            if speed := recipe_of(action).speed:
                ui.facts(self.layout, [("Speed", ui.speed_in_words(speed))])
        if entries:
            words = f"{len(entries)} to review" if index is None else f"{index + 1} of {len(entries)}"
            ui.stepper(self.layout, "motionloom.step_result", words)
            row = self.layout.row(align=True)
            row.operator("motionloom.keep_result", icon="CHECKMARK")
            row.operator("motionloom.discard_result", icon="TRASH")
        if subject.type == "ARMATURE" and not ui.draw_progress(self.layout, "motionloom.move_root_motion"):
            self.layout.operator_menu_enum("motionloom.move_root_motion", "root_motion", icon="CON_FOLLOWPATH")
            self.layout.operator("motionloom.export_results", icon="EXPORT")


class RecipePanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_recipe"
    bl_parent_id = ResultsPanel.bl_idname
    bl_label = "Made With"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return _playing(context) is not None

    def draw(self, context: bpy.types.Context) -> None:
        recipe = _playing(context)
        assert recipe is not None
        kind = getattr(bpy.ops.motionloom, recipe.operator).get_rna_type()  # pyright: ignore
        facts = [("Button", kind.name), ("Model", recipe.model)]
        for name, value in recipe.arguments().items():
            if name in kind.properties and value is not False:
                facts.append((kind.properties[name].name, _in_words(kind.properties[name], value)))
        ui.facts(self.layout, [fact for fact in facts if fact[1]])


def _in_words(setting: Any, value: Any) -> str:
    if setting.type == "ENUM" and value in setting.enum_items:
        return setting.enum_items[value].name
    if isinstance(value, float):
        return f"{degrees(value):.3g}\N{DEGREE SIGN}" if setting.subtype == "ANGLE" else f"{value:.4g}"
    return "Yes" if value is True else str(value)
