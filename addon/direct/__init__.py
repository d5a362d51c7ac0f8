"""Directing: paths, scripts, in-betweens and body parts."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import blocking, drawing, operators, properties

FEATURE = Feature(
    classes=(
        properties.ScriptStep,
        properties.DirectOptions,
        drawing.DrawPath,
        operators.AddStep,
        operators.RemoveStep,
        operators.MoveStep,
        operators.Inbetween,
        blocking.FillKeys,
        operators.FitParts,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.DirectOptions)},
)
