"""From video: tracking people, lifting them onto a rig, and showing the footage."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, panel, properties

FEATURE = Feature(
    classes=(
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
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.Video)},
)
