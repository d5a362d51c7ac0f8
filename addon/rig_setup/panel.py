"""Rig and Face, and Another Rig's Action."""

from typing import Any

import bpy

from .. import ui
from ..forms import Form
from ..learn.choosing import sidebar_model
from ..rigs import armatures
from ..rigs.choices import setup_of
from ..translation import translated
from .retargeting import Retarget


class BoneMapList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_bone_map"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, translate=False, icon="BONE_DATA" if item.source else "BLANK1")


class PartList(ui.List, bpy.types.UIList):
    """Two names do not fit side by side in the sidebar, so the selected part's are shown under the list."""

    bl_idname = "MOTIONLOOM_UL_body_parts"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, icon="BONE_DATA" if item.bone else "BLANK1")


def draw_retarget(form: Form) -> None:
    rig = armatures.active_rig(form.context)
    if rig:
        form.show(setup_of(rig), "source_rig")
    source = rig and setup_of(rig).source_rig
    form.button(Retarget, "ARMATURE_DATA")
    if rig and source and (action := armatures.active_action(source)):
        form.hint(f"Puts {action.name} on {rig.name}, as a new action")
    else:
        form.hint("Choose a rig that plays an action, or select it as well")


def draw_rig_and_face(layout: Any, context: bpy.types.Context) -> None:
    if (subject := armatures.active_subject(context)) is None or (body := ui.section(layout, "rig")) is None:
        return
    if subject.type == "ARMATURE":
        _draw_bones(body, subject)
        if inner := ui.section(body, "bone_map"):
            _draw_bone_map(inner, subject, sidebar_model(context))
    if inner := ui.section(body, "face"):
        _draw_face(inner, subject)


def _draw_bones(layout: bpy.types.UILayout, rig: bpy.types.Object) -> None:
    setup, column = setup_of(rig), layout.column()
    for role, title, unset in (
        ("bones", "Bones", "All"),
        ("feet", "Feet", "Automatic"),
        ("hands", "Hands", "Automatic"),
    ):
        names, row = getattr(setup, role).keys(), column.row(align=True)
        shown = translated(f"{len(names)} chosen" if names else unset)
        row.label(text=f"{translated(title)}: {shown}", translate=False)
        row.operator("motionloom.choose_bones", text="", icon="RESTRICT_SELECT_OFF").role = role
        clearing = row.row(align=True)
        clearing.enabled = bool(names)
        button = clearing.operator("motionloom.choose_bones", text="", icon="X")
        button.role, button.clear = role, True
    column.prop_search(setup, "root", rig.data, "bones")
    ui.hint(layout, "Select bones in Pose Mode, then press an arrow.")


def _draw_bone_map(layout: bpy.types.UILayout, rig: bpy.types.Object, model: Any) -> None:
    setup, name = setup_of(rig), model.name if model else ""
    layout.operator("motionloom.match_bones", icon="GROUP_BONE").model = name
    if setup.source_rig and model:
        words = translated(f"Match to {setup.source_rig.name}")
        layout.operator("motionloom.match_bones", text=words, translate=False).source = setup.source_rig.name
    row = layout.row(align=True)
    row.operator("motionloom.load_bone_map", text="Load", icon="FILE_FOLDER").model = name
    row.operator("motionloom.save_bone_map", text="Save", icon="FILE_TICK")
    for doubt in setup.doubts.splitlines():
        box = layout.box()
        box.label(text="Check this", icon="ERROR")
        ui.hint(box, doubt)
    if not setup.entries:
        ui.hint(layout, "Humanoids are matched automatically. Match Bones lets you check or change it.")
        return
    row = layout.row()
    for switch in ("highlight", "show_all")[: 1 + bool(setup.parts)]:
        row.prop(setup, switch, toggle=True)
    if setup.lists_bones:
        ui.fixed_list(layout, BoneMapList.bl_idname, setup, "entries", setup, "active_index", rows=8)
        if 0 <= setup.active_index < len(setup.entries):
            layout.label(text="Follows the source's")
            layout.prop_search(setup.entries[setup.active_index], "source", setup, "joints", text="")
    else:
        ui.fixed_list(layout, PartList.bl_idname, setup, "parts", setup, "active_part", rows=8)
        if 0 <= setup.active_part < len(setup.parts):
            part = setup.parts[setup.active_part]
            layout.prop_search(part, "bone", setup, "entries", text="", icon="BONE_DATA")
            ui.hint(layout, f"It follows {part.joint}." if part.bone else f"Nothing follows {part.joint}.")


def _draw_face(layout: bpy.types.UILayout, subject: bpy.types.Object) -> None:
    setup, is_rig = setup_of(subject), subject.type == "ARMATURE"
    column = ui.settings_column(layout, setup)
    column.prop(setup, "companion", text="Face Mesh" if is_rig else "Rig")
    if rig := subject if is_rig else setup.companion:
        for part in ("head", "left_eye", "right_eye"):
            column.prop_search(setup, part, rig.data, "bones")
