"""Stepping through results, keeping or discarding them, and what made each."""

import bpy
from bpy.props import CollectionProperty, PointerProperty

from .. import ui
from ..feature import Feature
from . import for_games, operators, panel, properties

FEATURE = Feature(
    classes=(
        properties.Recipe,
        properties.Pending,
        operators.StepResult,
        operators.KeepResult,
        operators.DiscardResult,
        for_games.MoveRootMotion,
        for_games.ExportedAction,
        for_games.ExportResults,
        panel.ResultsPanel,
        panel.RecipePanel,
    ),
    properties={
        (bpy.types.Object, properties.PENDING_PROPERTY): CollectionProperty(
            type=properties.Pending, override=ui.LIST_ON_OVERRIDES
        ),
        (bpy.types.Action, properties.RECIPE_PROPERTY): PointerProperty(type=properties.Recipe),
    },
)
