"""Continuing an action from the current frame."""

import bpy

from . import operators, overlay, panel, properties

CLASSES = (
    properties.PredictOptions,
    properties.Alternative,
    properties.Prediction,
    operators.Predict,
    operators.StepPrediction,
    panel.PredictPanel,
)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OPTIONS_PROPERTY, bpy.props.PointerProperty(type=properties.PredictOptions))
    setattr(bpy.types.Object, properties.RESULT_PROPERTY, bpy.props.PointerProperty(type=properties.Prediction))
    overlay.attach()


def detach() -> None:
    overlay.detach()
    delattr(bpy.types.Object, properties.RESULT_PROPERTY)
    delattr(bpy.types.Scene, properties.OPTIONS_PROPERTY)
