"""What made an action, and a rig's results that are neither kept nor discarded yet."""

import json
from typing import Any

import bpy
from bpy.props import PointerProperty, StringProperty

from .. import ui
from ..scene import rigs
from ..scene.faces import Face
from ..scene.refs import Ref
from ..scene.subjects import Result, place_results

RECIPE_PROPERTY, PENDING_PROPERTY = "motionloom_recipe", "motionloom_results"


class Recipe(bpy.types.PropertyGroup):
    operator: StringProperty()  # its name under bpy.ops.motionloom
    model: StringProperty()
    settings: StringProperty()  # the operator's arguments, as a JSON object

    def arguments(self) -> dict[str, Any]:
        return json.loads(self.settings or "{}")


class Pending(bpy.types.PropertyGroup):
    """Each pair is the subject's own action, and its face's or its head's."""

    action: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    companion: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    displaced: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)
    displaced_companion: PointerProperty(type=bpy.types.Action, override=ui.ON_OVERRIDES)


def recipe_of(action: bpy.types.Action) -> Recipe:
    return getattr(action, RECIPE_PROPERTY)


def pending_of(subject: bpy.types.Object) -> Any:
    return getattr(subject, PENDING_PROPERTY)


def on_trial(subject: bpy.types.Object | None) -> tuple[list[Pending], int | None]:
    """The results that are still in the file, and which of them plays."""
    entries = [each for each in pending_of(subject) if each.action] if subject else []
    playing = subject and rigs.active_action(subject)
    return entries, next((index for index, each in enumerate(entries) if each.action == playing), None)


def present(
    operator: bpy.types.Operator, model: str, made: list[tuple[Ref[bpy.types.Object], Result]], **differences: list[Any]
) -> None:
    """Put results on their subjects, each with its recipe. `differences` are the arguments that are each one's own."""
    shared = {
        prop.identifier: getattr(operator, prop.identifier)
        for prop in operator.properties.bl_rna.properties
        if prop.is_runtime and not prop.is_hidden and prop.identifier not in ("model", "crowd")
    }
    to_nla = shared.get("to_nla", False)
    for index, (subject, result) in enumerate(made):
        own = shared | {name: values[index] for name, values in differences.items()}
        actions, face = {owner.get(): action.get() for owner, action in result}, Face(subject.get())
        for recipe in map(recipe_of, actions.values()):
            recipe.operator, recipe.model = type(operator).bl_idname.partition(".")[2], model
            recipe.settings = json.dumps({name: value for name, value in own.items() if value is not None})
        if not to_nla:
            entry = pending_of(subject.get()).add()
            entry.action, entry.companion = (*(actions.get(owner) for owner in face.owners), None)[:2]
            entry.displaced, entry.displaced_companion = face.current_actions()
    place_results([result for _, result in made], to_nla)


def present_one(
    operator: bpy.types.Operator, model: str, rig: Ref[bpy.types.Object], action: bpy.types.Action, **own: Any
) -> None:
    present(operator, model, [(rig, [(Ref(rig.get()), Ref(action))])], **{name: [value] for name, value in own.items()})
