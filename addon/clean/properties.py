"""Clean Up's settings."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ...engine.api.settings import CleanSettings
from ..settings import NOT_REMEMBERED, with_settings

OWNER_PROPERTY = "motionloom_clean"


@with_settings(CleanSettings)
class CleanProperties:
    """Shared by the panel and the operator."""

    remake: BoolProperty(
        name="Remake Broken Parts", description="Make broken stretches anew with the model", options=NOT_REMEMBERED
    )


class CleanOptions(CleanProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
