"""Generate's settings."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ...engine.api.settings import GenerateSettings
from ..settings import count_property, to_nla_property, with_settings

OWNER_PROPERTY = "motionloom_generate"


@with_settings(GenerateSettings)
class GenerateProperties:
    """Shared by the panel and the operator."""

    count: count_property()
    to_nla: to_nla_property()
    set_range: BoolProperty(name="Set Frame Range", description="End the scene where the new action ends")


class GenerateOptions(GenerateProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
