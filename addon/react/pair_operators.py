"""Load Sample Duet, and the buttons of the list of pairs."""

import bpy
from bpy.props import StringProperty

from ...engine import samples
from ...engine.errors import LoomError
from ..assets import views
from ..blender import compat
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps
from ..rigs import armatures
from ..takes.importing import import_steps
from ..takes.properties import takes_of
from .properties import cast, cast_obstacle, setup_of


class LoadSampleDuet(Job, bpy.types.Operator):
    """Add two small rigs with handshakes, pushes and pulls. They are authored by a script, not captured"""

    bl_idname = "motionloom.load_sample_duet"
    bl_label = "Load Sample Duet"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, made = Ref(context.scene), []
        with Additions() as additions:
            for role in ("leader", "partner"):
                paths = [str(path) for path in samples.duet_paths(role)]
                made.append(Ref((yield from import_steps(self, scene, paths, additions, name=role.capitalize()))))
        setup = setup_of(scene.get())
        setup.leader, setup.partner = (rig.get() for rig in made)
        setup.entries.clear()
        for leading, answering in zip(*(takes_of(rig.get()).entries for rig in made), strict=True):
            setup.add(leading.action, answering.action)
        setup.active_index = 0
        views.look_at(0.9, 7)
        return "Loaded the sample duets. Next, press Learn Duet"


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
