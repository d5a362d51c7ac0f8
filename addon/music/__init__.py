"""Dancing to a tempo, a sound or markers."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, panel, properties

FEATURE = Feature(
    classes=(
        properties.MusicOptions,
        operators.MarkBeats,
        operators.ScaleTempo,
        operators.LoadSampleDance,
        panel.MusicPanel,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.MusicOptions)},
)
