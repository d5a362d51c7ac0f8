"""Directing: paths, scripts, in-betweens and body parts."""

import bpy

from . import operators, panel, properties

CLASSES = (
    properties.ScriptStep,
    properties.DirectOptions,
    operators.AddStep,
    operators.RemoveStep,
    operators.Inbetween,
    operators.FitParts,
    panel.StepList,
    panel.DirectPanel,
    panel.InbetweenPanel,
)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OWNER_PROPERTY, bpy.props.PointerProperty(type=properties.DirectOptions))


def detach() -> None:
    delattr(bpy.types.Scene, properties.OWNER_PROPERTY)
