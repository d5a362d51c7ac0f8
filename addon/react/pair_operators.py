"""The buttons of the list of pairs."""

import bpy
from bpy.props import StringProperty

from ...engine.errors import LoomError
from ..blender import compat
from ..jobs import Job
from ..rigs import armatures
from .properties import cast, cast_obstacle, setup_of


class AddPair(Job, bpy.types.Operator):
    """List the two rigs' current actions as a pair that was recorded together"""

    bl_idname = "motionloom.add_pair"
    bl_label = "Add Pair"

    leader_action: StringProperty(name="Leader's", description="Another action", options={"SKIP_SAVE"})
    partner_action: StringProperty(name="Partner's", description="Another action", options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return cast_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        names, setup = (self.leader_action, self.partner_action), setup_of(context.scene)
        if missing := next((name for name in names if name and name not in bpy.data.actions), None):
            raise LoomError(f"There is no action called {missing!r}. Check its name.")
        both = setup.leader, setup.partner = cast(context)
        setup.add(
            *(bpy.data.actions[n] if n else armatures.active_action(rig) for n, rig in zip(names, both, strict=True))
        )


class _OnSelectedPair(Job):
    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if setup_of(context.scene).active else "Select a pair"


class RemovePair(_OnSelectedPair, bpy.types.Operator):
    """Take the selected pair off the list. Its actions are kept"""

    bl_idname = "motionloom.remove_pair"
    bl_label = "Remove Pair"

    def act(self, context: bpy.types.Context) -> None:
        setup = setup_of(context.scene)
        for action in (setup.active.leader, setup.active.partner):
            compat.keep(action)
        setup.entries.remove(setup.active_index)
        setup.active_index = min(setup.active_index, len(setup.entries) - 1)


class ShowPair(_OnSelectedPair, bpy.types.Operator):
    """Put the selected pair on the two rigs, to watch it"""

    bl_idname = "motionloom.show_pair"
    bl_label = "Show Pair"

    def act(self, context: bpy.types.Context) -> None:
        pair, both = setup_of(context.scene).active, cast(context)
        if not (pair.leader and pair.partner):
            raise LoomError("This pair lacks an action. Choose one for each rig.")
        if reason := armatures.unkeyable(both[0]) or armatures.unkeyable(both[1]):
            raise LoomError(reason)
        compat.assign(both[0], pair.leader)
        compat.assign(both[1], pair.partner)
        self.fit_frame_range(pair.leader)
