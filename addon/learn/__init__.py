"""Learning, and the scene's list of models."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import model_operators, operators, panel, properties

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
        panel.ModelList,
        panel.LearnPanel,
        panel.FindingsPanel,
        panel.LearnAdvancedPanel,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.Models)},
)
