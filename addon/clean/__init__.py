"""Mending an action's spikes, jitter and feet."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, properties

FEATURE = Feature(
    classes=(properties.CleanOptions, operators.Clean),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.CleanOptions)},
)
