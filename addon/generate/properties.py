"""Generate's settings."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ...engine.api.settings import GenerateSettings
from ..settings import NOT_REMEMBERED, count_property, to_nla_property, with_settings

OWNER_PROPERTY = "motionloom_generate"
FROM_MARK = "Start from the character's mark wherever the playhead is. One with no mark gets it where it stands"


@with_settings(GenerateSettings)
class GenerateProperties:
    """Shared by the panel and the operator."""

    count: count_property()
    to_nla: to_nla_property()
    set_range: BoolProperty(
        name="Set Frame Range", description="End the scene where the new action ends", options=NOT_REMEMBERED
    )


class GenerateOptions(GenerateProperties, bpy.types.PropertyGroup):
    from_mark: BoolProperty(name="From the Mark", description=FROM_MARK, default=True)


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
