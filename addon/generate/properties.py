"""Generate's settings."""

from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty

from ...engine.api.settings import GenerateSettings
from ..settings import to_nla_property, with_settings

OWNER_PROPERTY = "motionloom_generate"


@with_settings(GenerateSettings)
class GenerateProperties:
    """Shared by the panel and the operator."""

    count: IntProperty(
        name="Count",
        description="How many different actions to make, on successive seeds. The rig gets the first",
        default=1,
        min=1,
        max=1000,
        soft_max=10,
    )
    to_nla: to_nla_property()
    set_range: BoolProperty(name="Set Frame Range", description="End the scene where the new action ends")


class GenerateOptions(GenerateProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
