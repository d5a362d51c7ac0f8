"""Learn's settings, and the scene's list of models."""

import base64
import re
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest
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
from ..actions import markers
from ..assets import storage
from ..settings import NOT_REMEMBERED, with_settings

OWNER_PROPERTY = "motionloom_models"


@with_settings(LearnSettings)
class LearnProperties:
    """Shared by the panel and the operator."""

    mark: BoolProperty(
        name="Mark Moves",
        description="Put a marker on the source actions where each move begins, with its name",
        default=True,
        options=NOT_REMEMBERED,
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


def _renamed(move: Any, context: bpy.types.Context) -> None:
    """Keep the name fit for a script and unlike the others, and take the markers and the script along."""
    if move.name == move.last_name:
        return
    model = next(each for each in models_of(move.id_data).entries if move in list(each.moves))
    name, others = " ".join(re.sub("[,;]", " ", move.name).split()), [each for each in model.moves if each != move]
    if not name or name.casefold() in (each.name.casefold() for each in others):
        name = move.last_name
    if name != move.name:
        move.name = name
    else:
        for action in (source.action for source in model.sources if source.action and not source.action.library):
            markers.rename_markers(action, move.last_name, name)
        for step in (step for step in move.id_data.motionloom_direct.entries if step.label == move.last_name):
            step.label = name
        move.last_name = name


class StoredMove(bpy.types.PropertyGroup):
    """The user's changes stay here, and are applied to the model whenever it is used."""

    name: StringProperty(name="Name", description="What scripts and markers call it", update=_renamed)
    stored_name: StringProperty()
    last_name: StringProperty()
    use: BoolProperty(name="Use", description="Untick to ban it. A script can still name it", default=True)
    weight: FloatProperty(
        name="Weight", description="How often to perform it. 1 is as in the takes", default=1, min=0.01, soft_max=5
    )
    seconds: FloatProperty()
    about: StringProperty()
    picture: StringProperty()  # as the engine draws it, compressed and in base 64

    def edit(self) -> "api.MoveEdit":
        return api.MoveEdit(self.stored_name, self.name, self.weight * self.use)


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
    advice: StringProperty()
    moves: CollectionProperty(type=StoredMove)
    active_move_index: IntProperty(name="Move", description="The selected move. Double-click to rename")

    @property
    def active_move(self) -> Any:
        return self.moves[self.active_move_index] if 0 <= self.active_move_index < len(self.moves) else None

    def edits(self) -> "tuple[api.MoveEdit, ...]":
        return tuple(move.edit() for move in self.moves)

    def fill(self, learned: "api.Learned") -> None:
        self.kind, self.block, self.advice = learned.kind, storage.store(learned.data), learned.advice
        self.summary, self.details = learned.summary, "\n".join(learned.details)
        self.labels.clear()
        self.moves.clear()
        for label in learned.labels:
            self.labels.add().name = label
        for found, picture in zip_longest(learned.moves, learned.pictures):
            move = self.moves.add()
            move.stored_name = move.last_name = found.name
            move.name = found.name
            move.use, move.weight, move.seconds = (
                found.weight > 0,
                found.weight or 1,
                (found.shortest + found.longest) / 2,
            )
            move.about = str(replace(found, weight=1)).capitalize()
            move.picture = base64.b64encode(zlib.compress(picture)).decode() if picture else ""
        self.active_move_index = min(self.active_move_index, max(len(self.moves) - 1, 0))

    def facts(self) -> dict[str, str]:
        return dict(line.partition(": ")[::2] for line in self.details.splitlines())

    def label_names(self) -> list[str]:
        if self.labels or "labels" not in self.facts():
            renamed = {move.stored_name: move.name for move in self.moves}
            return [renamed.get(word.name, word.name) for word in self.labels]
        with suppress(LoomError):  # version 1 did not list them
            return list(_labels_in(self.contents()))
        return []

    def contents(self) -> bytes:
        with blaming(self.name):
            return storage.fetch(self.block)


class Models(bpy.types.PropertyGroup):
    entries: CollectionProperty(type=StoredModel)
    active_index: IntProperty(name="Model", description="The model that a script uses unless it names another")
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
        self._release(block)

    def replace(self, model: Any, learned: "api.Learned") -> None:
        block = model.block
        model.fill(learned)
        self._release(block)

    def _release(self, block: bpy.types.Text | None) -> None:
        if block and block not in (model.block for scene in bpy.data.scenes for model in models_of(scene).entries):
            bpy.data.texts.remove(block)

    def add(self, name: str, learned: "api.Learned") -> Any:
        unique, copy = name, 0
        while unique in self.entries:
            unique = f"{name}.{(copy := copy + 1):03}"
        model = self.entries.add()
        model.name = unique
        model.fill(learned)
        self.active_index = len(self.entries) - 1
        return model


def models_of(scene: bpy.types.Scene | None) -> Models:
    return getattr(scene, OWNER_PROPERTY)


def model_obstacle(context: bpy.types.Context, kind: str = "behaviour") -> str | None:
    what = {"duet": "a duet", "labeller": "labels"}.get(kind, "a model")
    return None if models_of(context.scene).chosen(kind) else f"Learn {what} first, or import a .loom file"
