"""Play and Merge."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ...engine import api
from ...engine.errors import LoomError
from ..blender.refs import Ref
from ..jobs import Steps
from ..learn.model_operators import OnModel
from ..learn.properties import models_of
from ..rigs import armatures

_NO_MOVE = "Learn a model that has moves, and select one"


def _other_moves(operator: Any, context: bpy.types.Context, typed: str) -> list[str]:
    models = models_of(context.scene)
    model = models.entries.get(operator.model) or models.active
    return [move.name for move in model.moves if move != model.active_move] if model else []


class _OnMove(OnModel):
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if any(model.active_move for model in models_of(context.scene).entries) else _NO_MOVE

    def the_model(self, context: bpy.types.Context) -> Any:
        if not ((model := super().the_model(context)) and model.active_move):
            raise LoomError(f"{_NO_MOVE}.")
        return model


class PlayMove(_OnMove, bpy.types.Operator):
    """Key the selected move on the rig by itself, as a result to look at"""

    bl_idname = "motionloom.play_move"
    bl_label = "Play Move"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return super().obstacle(context) or armatures.subject_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        model = self.the_model(context)
        try:
            self.press(
                "generate",
                model=model.name,
                script=f"{model.active_move.name} once",
                variation=0,
                from_mark=self.interactive,
                play=True,
            )
        except RuntimeError as error:
            raise LoomError(str(error).removeprefix("Error: ").strip()) from error


class MergeMove(_OnMove, bpy.types.Operator):
    """Make the selected move a part of another, which keeps its own name and weight"""

    bl_idname = "motionloom.merge_move"
    bl_label = "Merge Move"

    into: StringProperty(name="Into", description="The move to join", search=_other_moves, options={"SKIP_SAVE"})

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "into")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        return self.execute(context) if self.into else context.window_manager.invoke_props_dialog(self)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        model, scene = self.the_model(context), Ref(context.scene)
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
