"""Stepping through results, Keep and Discard."""

import bpy
from bpy.props import IntProperty

from ..actions.subjects import play_actions
from ..blender import compat
from ..jobs import Job
from ..rigs import armatures
from .properties import Pending, on_trial, pending_of


class Stepping(Job):
    """A mix-in for operators that play the next of some results."""

    bl_options = {"UNDO"}

    step: IntProperty(name="Step", description="1 for the next, and -1 for the one before", default=1)

    def step_through(self, subject: bpy.types.Object, entries: list[Pending], index: int | None) -> None:
        chosen = entries[-1 if index is None else (index + self.step) % len(entries)]
        play_actions(subject, (chosen.action, chosen.companion))


class StepResult(Stepping, bpy.types.Operator):
    """Play another of the results that are not yet kept or discarded"""

    bl_idname = "motionloom.step_result"
    bl_label = "Step Through Results"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if on_trial(armatures.active_subject(context))[0] else "Generate something first"

    def act(self, context: bpy.types.Context) -> None:
        self.step_through(subject := armatures.the_subject(context), *on_trial(subject))


class _Verdict(Job):
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return "Step to a result first" if on_trial(armatures.active_subject(context))[1] is None else None


class KeepResult(_Verdict, bpy.types.Operator):
    """Keep the result that is playing: it leaves this list, and stays among the file's actions"""

    bl_idname = "motionloom.keep_result"
    bl_label = "Keep"

    def act(self, context: bpy.types.Context) -> str:
        entries, index = on_trial(subject := armatures.the_subject(context))
        compat.keep(action := entries[index or 0].action)
        _strike(subject, entries[index or 0])
        return f"Kept {action.name}"


class DiscardResult(_Verdict, bpy.types.Operator):
    """Delete the result that is playing, unless something else uses it, and play the next or what it replaced"""

    bl_idname = "motionloom.discard_result"
    bl_label = "Discard"

    def act(self, context: bpy.types.Context) -> str:
        entries, index = on_trial(subject := armatures.the_subject(context))
        entry = entries.pop(index or 0)
        name, own, before = (
            entry.action.name,
            (entry.action, entry.companion),
            (entry.displaced, entry.displaced_companion),
        )
        for other in entries:
            if other.displaced == entry.action:
                other.displaced, other.displaced_companion = before
        following = entries[min(index or 0, len(entries) - 1)] if entries else None
        play_actions(subject, (following.action, following.companion) if following else before, instead_of=own)
        _strike(subject, entry)
        unused = [action for action in own if action and action.users == action.use_fake_user]
        said = f"Discarded {name}" if own[0] in unused else f"{name} is used elsewhere, so it stays in the file"
        bpy.data.batch_remove(unused)
        return said


def _strike(subject: bpy.types.Object, entry: Pending) -> None:
    # Removing an entry does not give back the users that its pointers hold.
    entry.action = entry.companion = entry.displaced = entry.displaced_companion = None
    pending_of(subject).remove(list(pending_of(subject)).index(entry))
