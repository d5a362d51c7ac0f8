"""Which of the sidebar's sections are open. It is not saved, so a file always opens with a short sidebar."""

import bpy
from bpy.props import BoolProperty


class Sections(bpy.types.PropertyGroup):
    take: BoolProperty(name="Selected Take")
    rig: BoolProperty(name="Rig and Face")
    bone_map: BoolProperty(name="Bone Map")
    face: BoolProperty(name="Face")
    advanced: BoolProperty(name="Advanced")
    script: BoolProperty(name="Script")
    pairs: BoolProperty(name="Pairs of Actions")
    model: BoolProperty(name="Model and Moves")
    learning: BoolProperty(name="Advanced Learning")
    findings: BoolProperty(name="What It Found")
    recipe: BoolProperty(name="Made With")
