"""The menu of samples."""

import bpy


class SamplesMenu(bpy.types.Menu):
    """More samples"""

    bl_idname = "MOTIONLOOM_MT_samples"
    bl_label = "Samples"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        self.layout.operator("motionloom.load_sample_walk", text="Walk a Path", icon="CURVE_PATH")
        self.layout.operator("motionloom.load_sample", text="Exercise Routine", icon="ARMATURE_DATA")
        self.layout.operator("motionloom.load_sample_dance", text="Dance and Drums", icon="SOUND")
        self.layout.operator("motionloom.load_sample_duet", text="Duet", icon="COMMUNITY")
        self.layout.operator("motionloom.load_sample_face", text="Face", icon="MONKEY")
