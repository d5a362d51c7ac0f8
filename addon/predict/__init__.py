"""Continuing an action from the current frame."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, overlay, properties

FEATURE = Feature(
    classes=(
        properties.PredictOptions,
        properties.Prediction,
        operators.Predict,
        operators.StepPrediction,
    ),
    properties={
        (bpy.types.Scene, properties.OPTIONS_PROPERTY): PointerProperty(type=properties.PredictOptions),
        (bpy.types.Action, properties.RESULT_PROPERTY): PointerProperty(type=properties.Prediction),
    },
    attach=overlay.PATHS.attach,
    detach=overlay.PATHS.detach,
)
