"""Dancing to a tempo, a sound or markers."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, properties

FEATURE = Feature(
    classes=(
        properties.MusicOptions,
        operators.MarkBeats,
        operators.ScaleTempo,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.MusicOptions)},
)
