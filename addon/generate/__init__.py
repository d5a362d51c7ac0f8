"""Generating new actions."""

import bpy
from bpy.props import PointerProperty, StringProperty

from .. import ui
from ..feature import Feature
from ..rigs import marks
from . import operators, properties

FEATURE = Feature(
    classes=(
        properties.GenerateOptions,
        operators.Generate,
        operators.SetMark,
    ),
    properties={
        (bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.GenerateOptions),
        (bpy.types.Object, marks.PROPERTY): StringProperty(options={"HIDDEN"}, override=ui.ON_OVERRIDES),
    },
)
