"""Removing, marking, exporting and importing models."""

from collections.abc import Iterable
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from ...engine import api
from ...engine.api import write_bytes
from ...engine.errors import LoomError, blaming
from ..actions import markers
from ..jobs import FileJob, Job
from ..settings import model_property
from .choosing import choose_for_subject
from .properties import models_of


def source_actions(model: Any) -> list[bpy.types.Action]:
    """Those that are still in the file and can be marked."""
    return [source.action for source in model.sources if source.action and not source.action.library]


def mark_sources(model: Any, bouts: Iterable["api.Bout"] = (), spans: Iterable["api.Span"] = ()) -> None:
    """With the moves' names or, where there are none, with the numbers of the `spans`."""
    actions, marks = source_actions(model), [(bout.take, bout.start, bout.move) for bout in bouts]
    marks = marks or [(span.take, span.start, span.kind) for span in spans]
    for action in actions:
        markers.clear_markers(action)
    for take, start, kind in marks:
        source = model.sources[take]
        if source.action in actions:
            markers.add_marker(source.action, source.first_frame + start * source.rate, kind)


class OnModel(Job):
    """A mix-in for operators that act on a model of any kind."""

    model: model_property()

    def the_model(self, context: bpy.types.Context) -> Any:
        models = models_of(context.scene)
        return models.named(self.model) if self.model else models.active

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if models_of(context.scene).active else "Learn a model first, or import one"


class RemoveModel(OnModel, bpy.types.Operator):
    """Remove the model from this scene. The actions made with it are kept"""

    bl_idname = "motionloom.remove_model"
    bl_label = "Remove Model"

    def act(self, context: bpy.types.Context) -> None:
        models = models_of(context.scene)
        models.discard(list(models.entries).index(self.the_model(context)))


class MarkBehaviours(OnModel, bpy.types.Operator):
    """Mark where each of the model's moves begins on its source actions, or clear those markers.
    To see them, turn on Marker > Show Pose Markers in the Action Editor"""

    bl_idname = "motionloom.mark_behaviours"
    bl_label = "Mark Moves"

    clear: BoolProperty(name="Clear", description="Remove the markers instead", options={"SKIP_SAVE"})

    def act(self, context: bpy.types.Context) -> None:
        model = self.the_model(context)
        if not source_actions(model):
            raise LoomError(f"The takes of {model.name} are not in this file. Learn from them here to mark them.")
        contents = model.contents()
        with blaming(model.name):
            if self.clear:
                return mark_sources(model)
            loaded = api.edited_model(contents, model.edits())
            return mark_sources(model, loaded.bouts(), loaded.spans())


class ExportModel(OnModel, FileJob, bpy.types.Operator):
    """Save the model as a .loom file, for another scene or for the command line"""

    bl_idname = "motionloom.export_model"
    bl_label = "Export Model"
    bl_options = set()

    filter_glob: StringProperty(default="*.loom", options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def suggested_name(self, context: bpy.types.Context) -> str:
        return bpy.path.clean_name(self.the_model(context).name) + ".loom"

    def check(self, context: bpy.types.Context) -> bool:
        """Blender calls this as the name is typed."""
        typed, self.filepath = self.filepath, bpy.path.ensure_ext(self.filepath, ".loom")
        return typed != self.filepath

    def act(self, context: bpy.types.Context) -> str:
        from ...engine.api import check_model_name

        path, model = self.path, self.the_model(context)
        check_model_name(path)
        contents = api.edited_model(model.contents(), model.edits()).to_bytes() if model.moves else model.contents()
        with blaming(path):
            write_bytes(path, contents)
        return f"Saved {path.name}"


class ImportModel(FileJob, bpy.types.Operator):
    """Add a model from a .loom file. It can animate any humanoid, or any rig with the same bones"""

    bl_idname = "motionloom.import_model"
    bl_label = "Import Model"
    bl_options = {"UNDO"}

    filter_glob: StringProperty(default="*.loom", options={"HIDDEN"})

    def act(self, context: bpy.types.Context) -> str:
        model = models_of(context.scene).add(self.path.stem, api.Learned.of(api.load(self.path)))
        choose_for_subject(context, model)
        return f"Imported {model.summary}"
