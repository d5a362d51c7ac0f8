"""From video: tracking people, lifting them onto a rig, and showing the footage."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, properties

_TRACKING: tuple[type, ...] = ()
if properties.CAN_TRACK:
    from . import tracking

    _TRACKING = tracking.Preferences, tracking.TrackVideo

FEATURE = Feature(
    classes=(
        properties.Person,
        properties.Video,
        *_TRACKING,
        operators.LoadTracks,
        operators.Lift,
        operators.LoadTexture,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.Video)},
)
