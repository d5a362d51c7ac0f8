"""Stepping through results, keeping or discarding them, and what made each."""

import bpy

from .. import ui
from . import operators, panel, properties

CLASSES = (
    properties.Recipe,
    properties.Pending,
    operators.StepResult,
    operators.KeepResult,
    operators.DiscardResult,
    panel.ResultsPanel,
    panel.RecipePanel,
)


def attach() -> None:
    pending = bpy.props.CollectionProperty(type=properties.Pending, override=ui.LIST_ON_OVERRIDES)
    setattr(bpy.types.Object, properties.PENDING_PROPERTY, pending)
    setattr(bpy.types.Action, properties.RECIPE_PROPERTY, bpy.props.PointerProperty(type=properties.Recipe))


def detach() -> None:
    delattr(bpy.types.Action, properties.RECIPE_PROPERTY)
    delattr(bpy.types.Object, properties.PENDING_PROPERTY)
