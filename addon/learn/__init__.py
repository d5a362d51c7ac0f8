"""Learning, and the scene's list of models."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import choosing, model_operators, operators, properties

FEATURE = Feature(
    classes=(
        properties.LearnOptions,
        properties.Source,
        properties.Word,
        properties.StoredMove,
        properties.StoredModel,
        properties.Models,
        operators.Learn,
        model_operators.RemoveModel,
        model_operators.MarkBehaviours,
        model_operators.ExportModel,
        model_operators.ImportModel,
        choosing.ChooseModel,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.Models)},
)
