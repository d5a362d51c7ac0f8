"""Predict's settings, and each rig's latest prediction."""

import bpy
import numpy as np
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty

from ...engine.arrays import Floats
from ...engine.models.settings import LONGEST_SECONDS
from ..scene import rigs

OPTIONS_PROPERTY, RESULT_PROPERTY = "motionloom_predict", "motionloom_prediction"


def count_property(default: int) -> object:
    about = "How many continuations to make and step through. After the first, each is a random alternative"
    return IntProperty(name="Alternatives", description=about, default=default, min=1, max=100, soft_max=10)


class PredictProperties:
    """Shared by the panel and the operator. They are the engine's PredictSettings."""

    seconds: FloatProperty(
        name="Seconds",
        description="How much to add",
        default=2,
        min=0.1,
        max=LONGEST_SECONDS,
        soft_max=60,
        step=50,
        precision=1,
    )
    mode: EnumProperty(
        name="Kind",
        description="What kind of continuation comes first",
        items=(
            ("likely", "Most Likely", "One lively continuation: the best guess at what the performer did"),
            ("sample", "Random", "Any of the things that the performer might have done, by the seed"),
            ("mean", "Average", "The average of them all. It strays least from the truth, but soon goes limp"),
        ),
    )
    seed: IntProperty(name="Seed", description="Another number gives other alternatives", min=0)
    plant_feet: BoolProperty(name="Plant Feet", description="Hold feet still while they are down", default=True)


class PredictOptions(PredictProperties, bpy.types.PropertyGroup):
    count: count_property(3)
    show_paths: BoolProperty(
        name="Show Paths", description="Draw where the hands and feet go in each alternative", default=True
    )


class Alternative(bpy.types.PropertyGroup):
    action: PointerProperty(type=bpy.types.Action)
    companion: PointerProperty(type=bpy.types.Action)
    path_count: IntProperty()
    in_world: BoolProperty()  # the object moves, so the paths cannot be kept in the armature's space

    def set_paths(self, paths: Floats, to_world: Floats | None = None) -> None:
        if to_world is not None:
            self.in_world, paths = True, paths @ to_world[:3, :3].T
        self.path_count, self["paths"] = len(paths), paths.ravel().tolist() or [0.0]

    def paths(self) -> Floats:
        """(hands and feet, frames, 3), in the armature's space or the world's."""
        return np.reshape(self["paths"].to_list(), (self.path_count, -1, 3)) if self.path_count else np.zeros((0, 0, 3))


class Prediction(bpy.types.PropertyGroup):
    alternatives: CollectionProperty(type=Alternative)
    familiarity: FloatProperty()


def options_of(scene: bpy.types.Scene | None) -> PredictOptions:
    return getattr(scene, OPTIONS_PROPERTY)


def prediction_of(rig: bpy.types.Object) -> Prediction:
    return getattr(rig, RESULT_PROPERTY)


def on_show(rig: bpy.types.Object | None) -> tuple[list[Alternative], int] | None:
    """The alternatives that are still in the file, and which one the rig plays, if it plays one."""
    if rig is None:
        return None
    remaining = [each for each in prediction_of(rig).alternatives if each.action]
    actions, playing = [each.action for each in remaining], rigs.active_action(rig)
    return (remaining, actions.index(playing)) if playing in actions else None
