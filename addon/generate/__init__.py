"""Generating new actions."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, panel, properties

FEATURE = Feature(
    classes=(properties.GenerateOptions, operators.Generate, panel.GeneratePanel, panel.GenerateAdvancedPanel),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.GenerateOptions)},
)
