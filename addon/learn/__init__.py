"""Learning, and the scene's list of models."""

import bpy

from . import model_operators, operators, panel, properties

CLASSES = (
    properties.LearnOptions,
    properties.Source,
    properties.StoredModel,
    properties.Models,
    operators.Learn,
    model_operators.RemoveModel,
    model_operators.MarkBehaviours,
    model_operators.ExportModel,
    model_operators.ImportModel,
    panel.ModelList,
    panel.LearnPanel,
    panel.FindingsPanel,
    panel.LearnAdvancedPanel,
)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OWNER_PROPERTY, bpy.props.PointerProperty(type=properties.Models))


def detach() -> None:
    delattr(bpy.types.Scene, properties.OWNER_PROPERTY)
