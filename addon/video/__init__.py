"""From video: tracking people, lifting them onto a rig, and showing the footage."""

import bpy

from . import operators, panel, properties

CLASSES = (
    properties.Preferences,
    properties.Person,
    properties.Video,
    operators.TrackVideo,
    operators.LoadTracks,
    operators.Lift,
    operators.LoadTexture,
    panel.PeopleList,
    panel.VideoPanel,
    panel.VideoAdvancedPanel,
)


def attach() -> None:
    setattr(bpy.types.Scene, properties.PROPERTY, bpy.props.PointerProperty(type=properties.Video))


def detach() -> None:
    delattr(bpy.types.Scene, properties.PROPERTY)
