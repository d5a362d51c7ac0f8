"""Predict's settings, and what is known of each predicted action."""

from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty, IntProperty

from ...engine.api.settings import PredictSettings
from ...engine.arrays import Floats
from ..results.properties import Pending, on_trial, recipe_of
from ..settings import with_settings

OPTIONS_PROPERTY, RESULT_PROPERTY = "motionloom_predict", "motionloom_prediction"


def count_property(default: int) -> object:
    about = "How many continuations to make and step through. After the first, each is a random alternative"
    return IntProperty(name="Alternatives", description=about, default=default, min=1, max=100, soft_max=10)


@with_settings(PredictSettings)
class PredictProperties:
    """Shared by the panel and the operator."""


class PredictOptions(PredictProperties, bpy.types.PropertyGroup):
    count: count_property(3)
    show_paths: BoolProperty(
        name="Show Paths", description="Draw where the hands and feet go in each alternative", default=True
    )


class Prediction(bpy.types.PropertyGroup):
    familiarity: FloatProperty()
    path_count: IntProperty()
    in_world: BoolProperty()  # the object moves, so the paths cannot be kept in the armature's space

    def set_paths(self, paths: Floats, to_world: Floats | None = None) -> None:
        if to_world is not None:
            paths = paths @ to_world[:3, :3].T
        self.in_world = to_world is not None
        self.path_count, self["paths"] = len(paths), paths.ravel().tolist() or [0.0]

    def paths(self) -> Floats:
        """(hands and feet, frames, 3), in the armature's space or the world's."""
        return np.reshape(self["paths"].to_list(), (self.path_count, -1, 3)) if self.path_count else np.zeros((0, 0, 3))


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OPTIONS_PROPERTY)


def prediction_of(action: bpy.types.Action) -> Prediction:
    return getattr(action, RESULT_PROPERTY)


def on_show(subject: bpy.types.Object | None) -> tuple[list[Pending], int] | None:
    """If a prediction plays that is not yet kept: it and its alternatives, and which of those it is."""
    entries, index = on_trial(subject)
    if index is None or recipe_of(entries[index].action).operator != "predict":
        return None
    alternatives = [each for each in entries if each.batch == entries[index].batch]
    return alternatives, alternatives.index(entries[index])
