"""What made an action, and a rig's results: those that are kept, and those that wait to be kept or discarded."""

import json
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.props import FloatProperty, IntProperty, PointerProperty, StringProperty

from .. import ui
from ..actions.frame_range import fit_frame_range
from ..actions.subjects import Result, place_results, play_actions
from ..blender.refs import Ref
from ..rigs import armatures
from ..rigs.faces import Face

RECIPE_PROPERTY, PENDING_PROPERTY, KEPT_PROPERTY = "motionloom_recipe", "motionloom_results", "motionloom_kept"
INDEX_PROPERTY = "motionloom_playing_result"


class Recipe(bpy.types.PropertyGroup):
    operator: StringProperty()  # its name under bpy.ops.motionloom
    model: StringProperty()
    settings: StringProperty()  # the operator's arguments, as a JSON object
    speed: FloatProperty(unit="VELOCITY")  # of a loop that travels, even in place

    def arguments(self) -> dict[str, Any]:
        return json.loads(self.settings or "{}")


class Pending(bpy.types.PropertyGroup):
    """Each pair is the subject's own action, and its face's or its head's."""

    action: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    companion: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    displaced: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    displaced_companion: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    batch: IntProperty(override=ui.ON_OVERRIDES)  # those that were made together share it
    order: IntProperty(override=ui.ON_OVERRIDES)  # its place in the list, which keeping it does not change


def recipe_of(action: bpy.types.Action) -> Recipe:
    return getattr(action, RECIPE_PROPERTY)


def pending_of(subject: bpy.types.Object) -> Any:
    return getattr(subject, PENDING_PROPERTY)


def kept_of(subject: bpy.types.Object) -> Any:
    return getattr(subject, KEPT_PROPERTY)


def is_kept(subject: bpy.types.Object | None, action: bpy.types.Action | None) -> bool:
    return bool(subject and action and any(entry.action == action for entry in kept_of(subject)))


def listed_results(subject: bpy.types.Object | None) -> list[Pending]:
    """Kept or not, if they are still in the file, in the order in which they were made."""
    entries = (
        {each.action: each for each in (*kept_of(subject), *pending_of(subject)) if each.action} if subject else {}
    )
    return sorted(entries.values(), key=lambda entry: entry.order)


def playing_index(scene: bpy.types.Scene) -> int:
    """The list of results is a view of the file's actions, in which the selected one is the one that plays."""
    playing = (subject := armatures.active_subject(bpy.context)) and armatures.active_action(subject)
    return next((index for index, action in enumerate(bpy.data.actions) if action == playing), -1)


def play_index(scene: bpy.types.Scene, index: int) -> None:
    subject, action = armatures.active_subject(bpy.context), bpy.data.actions[index]
    if subject and not armatures.unkeyable(subject):
        for entry in (entry for entry in listed_results(subject) if entry.action == action):
            play_actions(subject, (entry.action, entry.companion))
            fit_frame_range(action)


def on_trial(subject: bpy.types.Object | None) -> tuple[list[Pending], int | None]:
    """The results that are still in the file, and which of them plays."""
    entries = [each for each in pending_of(subject) if each.action] if subject else []
    playing = subject and armatures.active_action(subject)
    return entries, next((index for index, each in enumerate(entries) if each.action == playing), None)


@dataclass(frozen=True)
class Origin:
    """A recipe, apart from any action."""

    operator: str
    model: str
    arguments: dict[str, Any]
    from_button: bool = False

    @property
    def to_nla(self) -> bool:
        return self.arguments.get("to_nla", False)

    @classmethod
    def of(cls, operator: bpy.types.Operator, model: str) -> "Origin":
        arguments = {
            prop.identifier: getattr(operator, prop.identifier)
            for prop in operator.properties.bl_rna.properties
            if prop.is_runtime and not prop.is_hidden and prop.identifier not in ("model", "crowd")
        }
        return cls(
            type(operator).bl_idname.partition(".")[2], model, arguments, getattr(operator, "interactive", False)
        )


def present(origin: Origin, made: list[tuple[Ref[bpy.types.Object], Result]], **differences: list[Any]) -> None:
    """List results, and put them on their subjects."""
    list_results(origin, made, **differences)
    place_results([result for _, result in made], origin.to_nla)
    if origin.from_button:
        fit_frame_range(made[0][1][0][1].get())


def list_results(origin: Origin, made: list[tuple[Ref[bpy.types.Object], Result]], **differences: list[Any]) -> None:
    """Give each its recipe, and put it up for review. `differences` are the arguments that are each one's own."""
    batch = 1 + max((entry.batch for subject, _ in made for entry in pending_of(subject.get())), default=0)
    for index, (subject, result) in enumerate(made):
        own = origin.arguments | {name: values[index] for name, values in differences.items()}
        actions, face = {owner.get(): action.get() for owner, action in result}, Face(subject.get())
        for recipe in map(recipe_of, actions.values()):
            recipe.operator, recipe.model = origin.operator, origin.model
            recipe.settings = json.dumps({name: value for name, value in own.items() if value is not None})
        if not origin.to_nla:
            order = 1 + max((entry.order for entry in listed_results(subject.get())), default=0)
            entry = pending_of(subject.get()).add()
            entry.action, entry.companion = (*(actions.get(owner) for owner in face.owners), None)[:2]
            entry.displaced, entry.displaced_companion = face.current_actions()
            entry.batch, entry.order = batch, order


def present_one(
    operator: bpy.types.Operator, model: str, rig: Ref[bpy.types.Object], action: bpy.types.Action, /, **own: Any
) -> None:
    made = [(rig, [(Ref(rig.get()), Ref(action))])]
    present(Origin.of(operator, model), made, **{name: [value] for name, value in own.items()})
