"""Key Poses' settings."""

from typing import Any

import bpy
from bpy.props import EnumProperty

from ...engine.api.settings import KeyPoseSettings
from ..settings import with_settings

OWNER_PROPERTY = "motionloom_keys"


@with_settings(KeyPoseSettings)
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


class KeyPoseOptions(KeyPoseProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
