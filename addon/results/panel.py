"""A character's results."""

from math import degrees
from typing import Any

import bpy

from .. import jobs, ui
from ..actions.frame_range import FIT_PROPERTY
from ..rigs import armatures
from ..translation import translated
from .properties import INDEX_PROPERTY, Recipe, is_kept, listed_results, recipe_of


class ResultList(ui.List, bpy.types.UIList):
    """The file's actions, less all but this character's results, in the order in which they were made."""

    bl_idname = "MOTIONLOOM_UL_results"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        kept = is_kept(armatures.active_subject(bpy.context), item)
        layout.prop(item, "name", text="", emboss=False, icon="SOLO_ON" if kept else "ACTION")

    def draw_filter(self, context: bpy.types.Context, layout: Any) -> None:
        layout.prop(self, "filter_name", text="", icon="VIEWZOOM")

    def filter_items(self, context: bpy.types.Context, data: Any, property: Any) -> Any:
        places = {entry.action: place for place, entry in enumerate(listed_results(armatures.active_subject(context)))}
        actions, wanted = list(getattr(data, property)), self.filter_name.casefold()
        shown = [self.bitflag_filter_item * (each in places and wanted in each.name.casefold()) for each in actions]
        others = iter(range(len(places), len(actions)))
        return shown, [places[each] if each in places else next(others) for each in actions]


def draw_results(layout: Any, context: bpy.types.Context) -> None:
    subject = armatures.active_subject(context)
    playing = subject and armatures.active_action(subject)
    row = layout.row(align=True)
    if is_kept(subject, playing):
        row.operator("motionloom.unkeep_result", text="Keep", depress=True)
    else:
        row.operator("motionloom.keep_result")
    row.operator("motionloom.discard_result")
    row.operator("motionloom.discard_rest")
    row = layout.row()
    ui.fixed_list(row, ResultList.bl_idname, bpy.data, "actions", context.scene, INDEX_PROPERTY)
    buttons = row.column(align=True)
    buttons.operator("screen.animation_play", text="", icon="PAUSE" if jobs.is_playing() else "PLAY")
    buttons.prop(context.scene, FIT_PROPERTY, text="", icon="PREVIEW_RANGE")
    buttons.menu(GamesMenu.bl_idname, text="", icon="EXPORT")
    if playing and (recipe := recipe_of(playing)).operator and (body := ui.section(layout, "recipe")):
        _draw_recipe(body, recipe)


class GamesMenu(bpy.types.Menu):
    """Prepare results for a game engine"""

    bl_idname = "MOTIONLOOM_MT_games"
    bl_label = "For a Game"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        self.layout.operator("motionloom.export_results", icon="EXPORT")
        self.layout.separator()
        self.layout.label(text="Move Root Motion To")
        self.layout.operator_enum("motionloom.move_root_motion", "root_motion")


def _draw_recipe(layout: bpy.types.UILayout, recipe: Recipe) -> None:
    kind = getattr(bpy.ops.motionloom, recipe.operator).get_rna_type()  # pyright: ignore
    facts = [("Button", translated(kind.name)), ("Model", recipe.model)]
    facts.append(("Travels At", ui.speed_in_words(recipe.speed) if recipe.speed else ""))
    for name, value in recipe.arguments().items():
        if name in kind.properties and (name == "seed" or not _is_default(kind.properties[name], value)):
            facts.append((kind.properties[name].name, _in_words(kind.properties[name], value)))
    ui.facts(layout, [fact for fact in facts if fact[1]])


def _is_default(setting: Any, value: Any) -> bool:
    return value == getattr(setting, "default", None)


def _in_words(setting: Any, value: Any) -> str:
    if setting.type == "ENUM" and value in setting.enum_items:
        return translated(setting.enum_items[value].name)
    if isinstance(value, float):
        return f"{degrees(value):.3g}\N{DEGREE SIGN}" if setting.subtype == "ANGLE" else f"{value:.4g}"
    return translated("Yes" if value else "No") if isinstance(value, bool) else str(value)
