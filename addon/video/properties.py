"""The loaded tracks, and where the program that tracks videos is."""

from math import radians

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, IntVectorProperty, StringProperty

from ...engine.api.settings import LiftSettings
from ..settings import with_settings

OWNER_PROPERTY = "motionloom_video"
_PACKAGE = (__package__ or "").removesuffix(".addon.video")


class Preferences(bpy.types.AddonPreferences):
    bl_idname = _PACKAGE

    program: StringProperty(
        name="Tracking Program",
        description="The motionloom program of a Python that has the video extra. Only Track Video needs it",
        subtype="FILE_PATH",
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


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


def tracking_program() -> str:
    addon = bpy.context.preferences.addons.get(_PACKAGE)
    return bpy.path.abspath(getattr(addon and addon.preferences, "program", ""))
