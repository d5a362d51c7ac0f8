"""Choosing bones, and matching them to a model's."""

import bpy
from bpy.props import BoolProperty, EnumProperty

from ...engine import tasks
from ...engine.errors import LoomError
from ..jobs import Job, Steps
from ..learn.properties import models_of
from ..scene import compat, rigs
from ..scene.bodies import body_of
from ..scene.choices import setup_of
from ..scene.refs import Ref
from ..settings import model_property
from ..takes.properties import target_with_takes

_ROLES = (
    ("bones", "Bones", "Learn and key only the selected bones, and leave the others' animation alone"),
    ("feet", "Feet", "Take the selected bones as the feet, which are kept planted"),
    ("hands", "Hands", "Take the selected bones as the hands, which are never planted"),
)


class ChooseBones(Job, bpy.types.Operator):
    """Use the bones that are selected in Pose Mode"""

    bl_idname = "motionloom.choose_bones"
    bl_label = "Use Selected"
    bl_options = {"UNDO"}

    role: EnumProperty(name="As", description="What the bones are used for", items=_ROLES, options={"SKIP_SAVE"})
    clear: BoolProperty(name="Clear", description="Go back to the automatic choice", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        about = {role: words for role, _, words in _ROLES}[properties.role]
        return "Go back to the automatic choice" if properties.clear else about

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return rigs.keying_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        rig = rigs.the_rig(context)
        names = [] if self.clear else compat.selected_bones(rig)
        if not names and not self.clear:
            raise LoomError(f"No bone of {rig.name} is selected. Select some in Pose Mode.")
        before = _fill(getattr(setup_of(rig), self.role), names)
        try:
            if names:
                body_of(rig)
        except LoomError:
            _fill(getattr(setup_of(rig), self.role), before)
            raise


class MatchBones(Job, bpy.types.Operator):
    """List which of the selected model's joints drives each bone, to check or change it. Earlier edits are dropped"""

    bl_idname = "motionloom.match_bones"
    bl_label = "Match Bones"
    bl_options = {"UNDO"}

    model: model_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        remedy = None if models_of(context.scene).active else "Learn a model first, or import one"
        return rigs.keying_obstacle(context) or remedy

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, models = Ref(rigs.the_rig(context)), models_of(context.scene)
        model, target = models.named(self.model) if self.model else models.active, target_with_takes(rig.get())
        found = yield from self.compute(tasks.match_bones, (0.0, 1.0), model=model.contents(), onto=target)
        setup = setup_of(rig.get())
        assert target.standing.skeleton is not None
        _fill(setup.joints, list(found.joints))
        _fill(setup.entries, list(target.standing.skeleton.names))
        for row, source in zip(setup.entries, found.sources, strict=True):
            row.automatic = row.source = source
        return f"Matched {sum(map(bool, found.sources))} of {len(found.sources)} bones"


def _fill(entries: bpy.types.bpy_prop_collection, names: list[str]) -> list[str]:
    """Returns the names that it held."""
    before = entries.keys()
    entries.clear()  # pyright: ignore
    for name in names:
        entries.add().name = name  # pyright: ignore
    return before
