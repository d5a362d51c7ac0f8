"""Stepping through results, keeping or discarding them, and what made each."""

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, PointerProperty

from .. import ui
from ..actions.frame_range import FIT_PROPERTY
from ..feature import Feature
from . import for_games, operators, properties

FEATURE = Feature(
    classes=(
        properties.Recipe,
        properties.Pending,
        operators.StepResult,
        operators.KeepResult,
        operators.UnkeepResult,
        operators.DiscardResult,
        operators.DiscardRest,
        for_games.MoveRootMotion,
        for_games.ExportedAction,
        for_games.ExportResults,
    ),
    properties={
        (bpy.types.Object, properties.PENDING_PROPERTY): CollectionProperty(
            type=properties.Pending, override=ui.LIST_ON_OVERRIDES
        ),
        (bpy.types.Object, properties.KEPT_PROPERTY): CollectionProperty(
            type=properties.Pending, override=ui.LIST_ON_OVERRIDES
        ),
        (bpy.types.Scene, properties.INDEX_PROPERTY): IntProperty(
            name="Result",
            description="Click a result to put it on the character, and double-click to rename it",
            get=properties.playing_index,
            set=properties.play_index,
            options=set(),
        ),
        (bpy.types.Scene, FIT_PROPERTY): BoolProperty(
            name="Fit Frame Range",
            description="End the scene where a result or a take ends, whenever one is made or chosen in the sidebar",
            default=True,
            options=set(),
        ),
        (bpy.types.Action, properties.RECIPE_PROPERTY): PointerProperty(type=properties.Recipe),
    },
)
