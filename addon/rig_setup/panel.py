"""The Rig panel."""

from typing import Any

import bpy

from .. import ui
from ..learn.properties import models_of
from ..rigs import armatures
from ..rigs.choices import setup_of


class BoneMapList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_bone_map"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, translate=False, icon="BONE_DATA" if item.source else "BLANK1")


class PartList(ui.List, bpy.types.UIList):
    """Two names do not fit side by side in the sidebar, so the selected part's are shown under the list."""

    bl_idname = "MOTIONLOOM_UL_body_parts"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        layout.label(text=item.name, icon="BONE_DATA" if item.bone else "BLANK1")


class _ForRigs(ui.Sidebar):
    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return armatures.active_rig(context) is not None


class RetargetPanel(_ForRigs, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_retarget"
    bl_label = "Retarget"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        rig = armatures.the_rig(context)
        self.layout.prop(setup_of(rig), "source_rig")
        ui.job_button(self.layout, "motionloom.retarget", "ARMATURE_DATA")
        if (source := setup_of(rig).source_rig) and (action := armatures.active_action(source)):
            ui.hint(self.layout, f"Puts {action.name} on {rig.name}, as a new action.")
        else:
            ui.hint(self.layout, "Choose a rig that plays an action, or select it as well.")


class RigPanel(_ForRigs, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_rig"
    bl_label = "Rig"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        rig, column = armatures.the_rig(context), self.layout.column()
        setup = setup_of(rig)
        for role, unset in (("bones", "All"), ("feet", "Automatic"), ("hands", "Automatic")):
            names, row = getattr(setup, role).keys(), column.row(align=True)
            shown = f"{len(names)} chosen" if len(names) > 2 else ", ".join(names) or unset
            row.label(text=f"{role.capitalize()}: {shown}", translate=False)
            row.operator("motionloom.choose_bones", text="", icon="RESTRICT_SELECT_OFF").role = role
            if names:
                button = row.operator("motionloom.choose_bones", text="", icon="X")
                button.role, button.clear = role, True
        column.prop_search(setup, "root", rig.data, "bones")
        ui.hint(self.layout, "Select bones in Pose Mode, then press an arrow.")


class BoneMapPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_bone_map"
    bl_parent_id = RigPanel.bl_idname
    bl_label = "Bone Map"

    def draw(self, context: bpy.types.Context) -> None:
        rig, layout = armatures.the_rig(context), self.layout
        setup = setup_of(rig)
        if not ui.draw_progress(layout, "motionloom.match_bones", "motionloom.load_bone_map"):
            layout.operator("motionloom.match_bones", icon="GROUP_BONE")
            if setup.source_rig and models_of(context.scene).active:
                button = layout.operator(
                    "motionloom.match_bones", text=f"Match to {setup.source_rig.name}", translate=False
                )
                button.source = setup.source_rig.name
        for doubt in setup.doubts.splitlines():
            box = layout.box()
            box.label(text="Check this", icon="ERROR")
            ui.hint(box, doubt)
        if not setup.entries:
            ui.hint(layout, "Humanoids are matched automatically. Press this to check or change it.")
        elif setup.lists_bones:
            layout.template_list(BoneMapList.bl_idname, "", setup, "entries", setup, "active_index", rows=8)
            if 0 <= setup.active_index < len(setup.entries):
                layout.label(text="Follows the source's")
                layout.prop_search(setup.entries[setup.active_index], "source", setup, "joints", text="")
        else:
            layout.template_list(PartList.bl_idname, "", setup, "parts", setup, "active_part", rows=8)
            if 0 <= setup.active_part < len(setup.parts):
                part = setup.parts[setup.active_part]
                layout.prop_search(part, "bone", setup, "entries", text="", icon="BONE_DATA")
                ui.hint(layout, f"follows {part.joint}" if part.bone else f"Nothing follows {part.joint}.")
        if setup.entries:
            row = layout.row()
            for name in ("highlight", "show_all")[: 1 + bool(setup.parts)]:
                row.prop(setup, name, toggle=True)
        row = layout.row(align=True)
        row.operator("motionloom.load_bone_map", text="Load", icon="FILE_FOLDER")
        row.operator("motionloom.save_bone_map", text="Save", icon="FILE_TICK")


class FacePanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_face"
    bl_label = "Face"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        if subject := armatures.active_subject(context):
            setup, is_rig = setup_of(subject), subject.type == "ARMATURE"
            column = ui.settings_column(self.layout, setup)
            column.prop(setup, "companion", text="Face Mesh" if is_rig else "Rig")
            if rig := subject if is_rig else setup.companion:
                for part in ("head", "left_eye", "right_eye"):
                    column.prop_search(setup, part, rig.data, "bones")
        ui.hint(self.layout, "Select a mesh with shape keys, and use Import Takes, Learn and Generate as for a rig.")
        self.layout.operator("motionloom.load_sample_face", icon="MONKEY")
