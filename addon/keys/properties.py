"""Key Poses' settings."""

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty

OWNER_PROPERTY = "motionloom_keys"


class KeyPoseProperties:
    source: EnumProperty(
        name="From",
        description="What is reduced",
        items=(
            ("action", "This Action", "Thin the rig's current action"),
            ("takes", "Mean of Takes", "The listed takes are repeats of one gesture"),
            ("repeats", "Mean of Repeats", "The takes hold repeats of one gesture, with rests between them"),
        ),
    )
    count: IntProperty(
        name="Count",
        description="How many poses, the first and last included. 0 goes by the error",
        min=0,
        soft_max=200,
    )
    error: FloatProperty(
        name="Error",
        description="With no count: how many centimetres any joint may ever be out, on a person's size",
        default=2,
        min=0.01,
        max=1000,
    )


class KeyPoseOptions(KeyPoseProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> KeyPoseOptions:
    return getattr(scene, OWNER_PROPERTY)
