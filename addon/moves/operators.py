"""Play and Merge."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ...engine import api
from ...engine.errors import LoomError
from ..blender.refs import Ref
from ..jobs import Job, Steps
from ..learn.properties import models_of
from ..rigs import armatures


def moves_obstacle(context: bpy.types.Context) -> str | None:
    model = models_of(context.scene).active
    return None if model and model.active_move else "Learn a model that has moves, and select one"


def _other_moves(operator: Any, context: bpy.types.Context, typed: str) -> list[str]:
    model = models_of(context.scene).active
    return [move.name for move in model.moves if move != model.active_move] if model else []


class PlayMove(Job, bpy.types.Operator):
    """Key the selected move on the rig by itself, as a result to look at"""

    bl_idname = "motionloom.play_move"
    bl_label = "Play Move"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return moves_obstacle(context) or armatures.subject_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        model, how = models_of(context.scene).active, "INVOKE_DEFAULT" if self.interactive else "EXEC_DEFAULT"
        loom: Any = bpy.ops.motionloom  # pyright: ignore
        try:
            loom.generate(how, model=model.name, script=f"{model.active_move.name} once", variation=0)
        except RuntimeError as error:
            raise LoomError(str(error).removeprefix("Error: ").strip()) from error
        if self.interactive and not context.screen.is_animation_playing:
            context.scene.frame_set(context.scene.frame_start)
            bpy.ops.screen.animation_play()


class MergeMove(Job, bpy.types.Operator):
    """Make the selected move a part of another, which keeps its own name and weight"""

    bl_idname = "motionloom.merge_move"
    bl_label = "Merge Move"
    bl_options = {"UNDO"}

    into: StringProperty(name="Into", description="The move to join", search=_other_moves, options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return moves_obstacle(context)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        return self.execute(context) if self.into else context.window_manager.invoke_props_dialog(self)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        model, scene = models_of(context.scene).active, Ref(context.scene)
        own, name, other = model.active_move, model.name, model.moves.get(self.into)
        if other is None or other == own:
            raise LoomError(f"{name} has no other move called {self.into!r}. Choose one from the list.")
        said, into = f"Merged {own.name} into {other.name}", other.edit()
        edits = tuple(
            api.MoveEdit(move.stored_name, into.name, into.weight) if move == own else move.edit()
            for move in model.moves
        )
        learned = yield from self.compute(api.edit_moves, (0, 1), model=model.contents(), edits=edits)
        models = models_of(scene.get())
        models.replace(models.named(name), learned)
        return said
