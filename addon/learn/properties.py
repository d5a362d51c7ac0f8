"""Learn's settings, and the scene's list of models."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...engine import api
from ...engine.errors import LoomError, blaming
from ..assets import storage

OWNER_PROPERTY = "motionloom_models"
_AUTOMATIC = ". 0 chooses it from the takes"


class LearnProperties:
    """Shared by the panel and the operator. The numbers are the engine's LearnSettings."""

    method: EnumProperty(
        name="Method",
        description="The kind of model",
        items=(
            ("structured", "Structured", "Learns the order of whole movements, and performs them from the takes"),
            ("segments", "Segments", "Draws every movement from an average of similar ones. Looser and softer"),
            ("prototypes", "Prototypes", "Curves through a few typical poses. Loses detail; mainly for study"),
            ("autoregressive", "Autoregressive", "Each frame drifts on from the last two. Has no blinks; for study"),
        ),
    )
    mark: BoolProperty(
        name="Mark Behaviours",
        description="Put a marker on the source actions where each movement begins. Like movements share a number",
        default=True,
    )
    mirror: BoolProperty(
        name="Mirror", description="Also learn every take mirrored, so that a left turn teaches a right one"
    )
    memory: IntProperty(
        name="Memory",
        description="How many key poses back the next movement may depend on" + _AUTOMATIC,
        min=0,
        max=256,
    )
    epsilon: FloatProperty(
        name="Pruning",
        description="Lower keeps more of the takes' exact order; higher mixes more freely" + _AUTOMATIC,
        min=0,
        max=10,
        step=1,
        precision=5,
    )
    prototypes: IntProperty(
        name="Prototypes", description="How many typical poses describe the takes" + _AUTOMATIC, min=0, max=5000
    )
    derivative_weight: FloatProperty(
        name="Speed Weight",
        description="How much speed counts beside pose when two moments are compared" + _AUTOMATIC,
        min=0,
        max=100,
    )
    key_speed: FloatProperty(
        name="Key Speed",
        description="A dip in speed ends a movement only below this, in body sizes a second" + _AUTOMATIC,
        min=0,
        max=1000,
    )
    key_radius: FloatProperty(
        name="Key Radius",
        description="How alike two moments must be to cut between them. Larger gives more variety and "
        "rougher joins" + _AUTOMATIC,
        min=0,
        max=100,
        step=1,
        precision=3,
    )
    template_distance: FloatProperty(
        name="Template Distance",
        description="How alike two repeats must be to count as one way of doing a movement" + _AUTOMATIC,
        min=0,
        max=100,
        step=1,
        precision=3,
    )
    groups: IntProperty(name="Groups", description="How many kinds of movement to tell apart" + _AUTOMATIC, min=0)
    neighbours: IntProperty(
        name="Neighbours", description="More gives fewer and longer movements" + _AUTOMATIC, min=0, max=1000
    )
    node_stride: IntProperty(
        name="Node Stride",
        description="Look for cuts from every n-th frame. Larger is quicker" + _AUTOMATIC,
        min=0,
        max=1000,
    )
    points: IntProperty(name="Points", description="How many poses describe each movement" + _AUTOMATIC, min=0, max=200)


class LearnOptions(LearnProperties, bpy.types.PropertyGroup):
    pass


class Source(bpy.types.PropertyGroup):
    """A take that a model was learned from, and where the model's seconds fall in it."""

    action: PointerProperty(type=bpy.types.Action)
    first_frame: FloatProperty()
    rate: FloatProperty()


class StoredModel(bpy.types.PropertyGroup):
    block: PointerProperty(type=bpy.types.Text)
    kind: StringProperty(default="behaviour")  # as in the .loom file
    summary: StringProperty()
    details: StringProperty()  # a fact a line
    sources: CollectionProperty(type=Source)

    def contents(self) -> bytes:
        with blaming(self.name):
            return storage.fetch(self.block)


class Models(bpy.types.PropertyGroup):
    entries: CollectionProperty(type=StoredModel)
    active_index: IntProperty(name="Model", description="The model that Generate uses. Double-click to rename")
    options: PointerProperty(type=LearnOptions)

    @property
    def active(self) -> Any:
        return self.entries[self.active_index] if 0 <= self.active_index < len(self.entries) else None

    def chosen(self, kind: str) -> Any:
        """The selected model if it is of this kind, or else the latest that is."""
        return next((model for model in [self.active, *reversed(self.entries)] if model and model.kind == kind), None)

    def named(self, name: str, kind: str = "behaviour") -> Any:
        """The model of this name, or the chosen one for no name."""
        if (model := self.entries.get(name) if name else self.chosen(kind)) is None:
            raise LoomError(f"There is no model called {name!r} in this scene. Check its name.")
        return model

    def discard(self, index: int) -> None:
        block, self.entries[index].block = self.entries[index].block, None
        self.entries.remove(index)
        self.active_index = min(self.active_index, len(self.entries) - 1)
        if block and block not in (model.block for scene in bpy.data.scenes for model in models_of(scene).entries):
            bpy.data.texts.remove(block)

    def add(self, name: str, learned: "api.Learned") -> Any:
        unique, copy = name, 0
        while unique in self.entries:
            unique = f"{name}.{(copy := copy + 1):03}"
        model = self.entries.add()
        model.name, model.kind, model.block = unique, learned.kind, storage.store(learned.data)
        model.summary, model.details = learned.summary, "\n".join(learned.details)
        self.active_index = len(self.entries) - 1
        return model


def models_of(scene: bpy.types.Scene | None) -> Models:
    return getattr(scene, OWNER_PROPERTY)


def model_obstacle(context: bpy.types.Context, kind: str = "behaviour") -> str | None:
    what = {"duet": "a duet", "labeller": "labels"}.get(kind, "a model")
    return None if models_of(context.scene).chosen(kind) else f"Learn {what} first, or import a .loom file"
