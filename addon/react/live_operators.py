"""The Live and Record buttons."""

from typing import Any

import bpy
from bpy.props import IntProperty

from ...engine import api
from ...engine.errors import LoomError, blaming
from ...engine.motion.clip import concatenate
from ...engine.reporting import notice
from ..actions.writing import write_action
from ..blender import compat
from ..blender.refs import Additions
from ..jobs import Job, Steps, staged
from ..learn.properties import model_obstacle, models_of
from ..results.naming import result_name
from ..results.properties import Origin, list_results
from ..rigs import armatures
from ..settings import model_property
from . import live
from .properties import AnswerProperties, CastProperties, cast, cast_obstacle

_SHORTEST_RUN_SECONDS = 0.5  # scrubbing leaves many that are shorter


class ToggleLive(Job, CastProperties, AnswerProperties, bpy.types.Operator):
    """Let the partner answer in the viewport while the leader plays or is moved. Nothing is keyed until you record"""

    bl_idname = "motionloom.live"
    bl_label = "Live"
    bl_options = {"UNDO"}

    model: model_property("duet")
    window: IntProperty(
        name="Window",
        description="Has no effect, since Live answers at once. Accepted for older scripts",
        default=0,
        min=0,
        max=60,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if live.running else cast_obstacle(context) or model_obstacle(context, "duet")

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return [] if live.running else list(cast(context, self.leader, self.partner))

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if live.running:
            return (yield from _keep_recording(live.running))
        both, model = cast(context, self.leader, self.partner), models_of(context.scene).named(self.model, "duet")
        if reason := armatures.unkeyable(both[1]):
            raise LoomError(reason)
        if self.window:
            notice("Live answers at once, so its window has no effect. Leave it out.")
        contents = model.contents()
        with blaming(model.name):
            duet = api.Duet.from_bytes(contents)
        assert context.scene is not None
        live.start(live.Live(context.scene, both, duet, Origin.of(self, model.name)))
        if self.interactive:
            bpy.ops.motionloom.put_off_autosave()  # pyright: ignore[reportAttributeAccessIssue]
        return f"Play, or move {both[0].name}"


class ToggleRecord(Job, bpy.types.Operator):
    """Record what the partner does. Press again to stop Live and keep it as a new action"""

    bl_idname = "motionloom.record"
    bl_label = "Record"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if live.running else "Turn Live on first"

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return []  # Live has studied its own

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        assert live.running is not None
        if live.running.runs is None:
            live.running.record()
            return ""
        return (yield from _keep_recording(live.running))


class PutOffAutosave(bpy.types.Operator):
    """Make autosave wait until Live is turned off, so that it does not store the partner's live pose"""

    # Autosave calls no handlers, but it waits for every modal operator.
    bl_idname = "motionloom.put_off_autosave"
    bl_label = "Put Off Autosave"
    bl_options = {"INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[Any]:
        if not live.running or context.window is None:
            return {"CANCELLED"}
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        return {"PASS_THROUGH"} if live.running else {"CANCELLED", "PASS_THROUGH"}


def _keep_recording(running: live.Live) -> Steps[str]:
    """Stop, with an action for each unbroken run. The longest is put on the rigs."""
    runs = [run for run in running.runs or () if sum(map(len, run.partner)) >= _SHORTEST_RUN_SECONDS * running.fps]
    runs.sort(key=lambda run: -sum(map(len, run.partner)))
    both = [ref.find() for ref in running.rigs]
    if not runs or both[1] is None:
        live.stop()
        return "" if running.runs is None else "Nothing was recorded. Play, or move the leader, while recording"
    if reason := next(
        filter(None, (armatures.unkeyable(rig) for rig in both[not any(r.by_hand for r in runs) :] if rig)), None
    ):
        raise LoomError(reason)
    # A leader who was moved by hand has no action that the partner's would go with.
    wanted = [(run, role) for run in runs for role in (1, 0)[: 1 + run.by_hand] if both[role]]
    with running.held(), Additions() as additions:
        made = []
        for run, role in wanted:
            rig = running.rigs[role].get()
            clip = running.world.leave(role, concatenate(run.partner if role else run.leader), rig)
            keying = {
                "first_frame": run.first_frame,
                "rate": running.fps,
                "joints": running.fit.keyed if role else None,
            }
            work = write_action(rig, clip, result_name(rig.name, "live"), additions, **keying)
            action = yield from staged(work, (0.0, 1.0), len(made), len(wanted), "Keying the recording")
            made.append((run, running.rigs[role], action))
        shown = [(rig.get(), action.get()) for run, rig, action in made if run is runs[0]]
        live.stop()
        list_results(running.origin, [(rig, [(rig, action)]) for _, rig, action in made])
        for rig, action in shown:
            compat.assign(rig, action)
    return f"Recorded {made[0][2].get().name}" + (f" and {len(made) - 1} more" if len(made) > 1 else "")
