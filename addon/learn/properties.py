"""Learn's settings, and the scene's list of models."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...engine import api
from ...engine.api.settings import LearnSettings
from ...engine.errors import LoomError, blaming
from ..assets import storage
from ..settings import with_settings

OWNER_PROPERTY = "motionloom_models"


@with_settings(LearnSettings)
class LearnProperties:
    """Shared by the panel and the operator."""

    mark: BoolProperty(
        name="Mark Behaviours",
        description="Put a marker on the source actions where each movement begins. Like movements share a number",
        default=True,
    )


class LearnOptions(LearnProperties, bpy.types.PropertyGroup):
    pass


class Source(bpy.types.PropertyGroup):
    """A take that a model was learned from, and where the model's seconds fall in it."""

    action: PointerProperty(type=bpy.types.Action)
    first_frame: FloatProperty()
    rate: FloatProperty()


class Word(bpy.types.PropertyGroup):
    """A label that a model knows, as its name."""


@lru_cache(1)
def _labels_in(contents: bytes) -> tuple[str, ...]:
    return api.Model.from_bytes(contents).labels


class StoredModel(bpy.types.PropertyGroup):
    block: PointerProperty(type=bpy.types.Text)
    kind: StringProperty(default="behaviour")  # as in the .loom file
    summary: StringProperty()
    details: StringProperty()  # a fact a line
    labels: CollectionProperty(type=Word)
    sources: CollectionProperty(type=Source)

    def facts(self) -> dict[str, str]:
        return dict(line.partition(": ")[::2] for line in self.details.splitlines())

    def label_names(self) -> list[str]:
        if self.labels or "labels" not in self.facts():
            return [word.name for word in self.labels]
        with suppress(LoomError):  # version 1 did not list them
            return list(_labels_in(self.contents()))
        return []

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
        for label in learned.labels:
            model.labels.add().name = label
        self.active_index = len(self.entries) - 1
        return model


def models_of(scene: bpy.types.Scene | None) -> Models:
    return getattr(scene, OWNER_PROPERTY)


def model_obstacle(context: bpy.types.Context, kind: str = "behaviour") -> str | None:
    what = {"duet": "a duet", "labeller": "labels"}.get(kind, "a model")
    return None if models_of(context.scene).chosen(kind) else f"Learn {what} first, or import a .loom file"
