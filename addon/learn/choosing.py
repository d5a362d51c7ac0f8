"""Which model the sidebar uses. Each character keeps its own choice."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ..jobs import Job
from ..rigs import armatures
from ..takes.properties import takes_of
from .properties import models_of


def sidebar_model(context: bpy.types.Context, kind: str = "behaviour") -> Any:
    """The one that was chosen for the character. With none, one that has takes of its own is to learn from those."""
    models, subject = models_of(context.scene), armatures.active_subject(context)
    if kind != "behaviour" or subject is None:
        return models.chosen(kind)
    takes = takes_of(subject)
    if (chosen := models.entries.get(takes.model)) and chosen.kind == kind:
        return chosen
    own = (model for model in reversed(models.entries) if is_learned_from(model, subject))
    return next(own, None if takes.entries else models.chosen(kind))


def is_learned_from(model: Any, subject: bpy.types.Object) -> bool:
    listed = {take.action for take in takes_of(subject).entries if take.action}
    return any(source.action in listed for source in model.sources)


def is_out_of_date(model: Any, subject: bpy.types.Object) -> bool:
    ticked = [take.action for take in takes_of(subject).ticked]
    return is_learned_from(model, subject) and ticked != [source.action for source in model.sources]


def choose_for_subject(context: bpy.types.Context, model: Any) -> None:
    if model.kind == "behaviour" and (subject := armatures.active_subject(context)):
        takes_of(subject).choose_model(model.name)


class ChooseModel(Job, bpy.types.Operator):
    """Use this model. It can have been learned from another character"""

    bl_idname = "motionloom.choose_model"
    bl_label = "Choose Model"
    bl_options = {"UNDO"}

    model: StringProperty(name="Model", description="The model's name", options={"SKIP_SAVE"})

    def act(self, context: bpy.types.Context) -> None:
        models = models_of(context.scene)
        choose_for_subject(context, model := models.named(self.model))
        models.active_index = models.entries.find(model.name)
