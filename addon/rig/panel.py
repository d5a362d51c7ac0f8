"""The Rig panel."""

from typing import Any

import bpy

from .. import ui
from ..scene import rigs
from ..scene.choices import setup_of


class BoneMapList(ui.List, bpy.types.UIList):
    bl_idname = "MOTIONLOOM_UL_bone_map"

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        row = layout.row(align=True)
        row.label(text=item.name, translate=False)
        row.prop_search(item, "source", setup_of(item.id_data), "joints", text="", icon="BONE_DATA")


class RigPanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_rig"
    bl_label = "Rig"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return rigs.active_rig(context) is not None

    def draw(self, context: bpy.types.Context) -> None:
        rig, column = rigs.the_rig(context), self.layout.column()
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
        setup = setup_of(rigs.the_rig(context))
        if not ui.draw_progress(self.layout, "motionloom.match_bones"):
            self.layout.operator("motionloom.match_bones", icon="GROUP_BONE")
        if setup.entries:
            self.layout.template_list(BoneMapList.bl_idname, "", setup, "entries", setup, "active_index", rows=6)
        else:
            ui.hint(self.layout, "Humanoids are matched automatically. Press this to check or change it.")


class FacePanel(ui.Sidebar, bpy.types.Panel):
    bl_idname = "MOTIONLOOM_PT_face"
    bl_label = "Face"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        if subject := rigs.active_subject(context):
            setup, is_rig = setup_of(subject), subject.type == "ARMATURE"
            column = ui.settings_column(self.layout, setup)
            column.prop(setup, "companion", text="Face Mesh" if is_rig else "Rig")
            if rig := subject if is_rig else setup.companion:
                for part in ("head", "left_eye", "right_eye"):
                    column.prop_search(setup, part, rig.data, "bones")
        ui.hint(self.layout, "Select a mesh with shape keys, and use Import Takes, Learn and Generate as for a rig.")
        self.layout.operator("motionloom.load_sample_face", icon="MONKEY")
