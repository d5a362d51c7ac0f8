"""The loaded tracks, and how to lift them."""

from importlib.util import find_spec
from math import radians

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, IntVectorProperty, StringProperty

from ...engine.api.settings import LiftSettings
from ..settings import with_settings

OWNER_PROPERTY = "motionloom_video"
CAN_TRACK = find_spec(".tracking", __package__) is not None


class Person(bpy.types.PropertyGroup):
    pass


@with_settings(LiftSettings)
class LiftProperties:
    """Shared by the panel and the operator."""

    camera: BoolProperty(name="Camera", description="Add a camera that shows the rig over the footage", default=True)
    find_tilt: BoolProperty(name="Find Tilt", description="Work out how far the real camera looked down", default=True)
    tilt: FloatProperty(
        name="Tilt",
        description="How far the real camera looked down. If it is wrong, the rig leans towards or away from it",
        subtype="ANGLE",
        min=radians(-45),
        max=radians(60),
    )


class Video(LiftProperties, bpy.types.PropertyGroup):
    tracks: StringProperty(name="Tracks", description="The 2D tracks that were loaded", subtype="FILE_PATH")
    footage: StringProperty(name="Footage", description="The video to show behind the rig", subtype="FILE_PATH")
    fps: FloatProperty(name="Video Rate", description="The video's frames a second", default=30, min=1, max=1000)
    size: IntVectorProperty(name="Size", description="The video's width and height, if the tracks give them", size=2)
    entries: CollectionProperty(type=Person)
    active_index: IntProperty(name="Person", description="Whose motion to put on the rig")


def video_of(scene: bpy.types.Scene | None) -> Video:
    return getattr(scene, OWNER_PROPERTY)
