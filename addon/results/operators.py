"""Stepping through results, Keep and Discard."""

from typing import Any

import bpy
from bpy.props import IntProperty

from ..actions.subjects import play_actions
from ..blender import compat
from ..jobs import Job
from ..rigs import armatures
from .properties import Pending, is_kept, kept_of, listed_results, on_trial, pending_of

_ACTIONS = "action", "companion", "displaced", "displaced_companion"


class Stepping(Job):
    """A mix-in for operators that play the next of some results."""

    bl_options = {"UNDO"}

    step: IntProperty(name="Step", description="1 for the next, and -1 for the one before", default=1)

    def step_through(self, subject: bpy.types.Object, entries: list[Pending], index: int | None) -> None:
        chosen = entries[-1 if index is None else (index + self.step) % len(entries)]
        play_actions(subject, (chosen.action, chosen.companion))
        self.fit_frame_range(chosen.action)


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
        return (
            "Select a result that is not kept yet" if on_trial(armatures.active_subject(context))[1] is None else None
        )


class KeepResult(_Verdict, bpy.types.Operator):
    """Keep the result that is playing. It gets a star, and cannot be discarded"""

    bl_idname = "motionloom.keep_result"
    bl_label = "Keep"

    def act(self, context: bpy.types.Context) -> str:
        entries, index = on_trial(subject := armatures.the_subject(context))
        entry = entries.pop(index or 0)
        waiting = {other.action: other for other in entries}
        while earlier := waiting.pop(entry.displaced, None):
            entry.displaced, entry.displaced_companion = earlier.displaced, earlier.displaced_companion
        for other in entries:  # discarding these then returns to the kept one
            other.displaced, other.displaced_companion = entry.action, entry.companion
        compat.keep(action := entry.action)
        _move(entry, pending_of(subject), kept_of(subject))
        return f"Kept {action.name}"


class UnkeepResult(Job, bpy.types.Operator):
    """This result is kept. Press to take its star away, so that it can be discarded"""

    bl_idname = "motionloom.unkeep_result"
    bl_label = "Do Not Keep"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        subject = armatures.active_subject(context)
        return None if subject and is_kept(subject, armatures.active_action(subject)) else "Select a kept result"

    def act(self, context: bpy.types.Context) -> None:
        playing = armatures.active_action(subject := armatures.the_subject(context))
        _move(next(each for each in kept_of(subject) if each.action == playing), kept_of(subject), pending_of(subject))


class DiscardResult(_Verdict, bpy.types.Operator):
    """Delete the result that is playing, unless something else uses it. The next one plays, or else the kept one"""

    bl_idname = "motionloom.discard_result"
    bl_label = "Discard"

    def act(self, context: bpy.types.Context) -> str:
        entries, index = on_trial(subject := armatures.the_subject(context))
        name, deleted = entries[index or 0].action.name, _discard(subject, index or 0)
        self.fit_frame_range(armatures.active_action(subject))
        return f"Discarded {name}" if deleted else f"{name} is used elsewhere, so it stays in the file"


class DiscardRest(Job, bpy.types.Operator):
    """Delete all of this character's results that are not kept, unless something else uses them"""

    bl_idname = "motionloom.discard_rest"
    bl_label = "Discard Rest"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        waiting = len(on_trial(subject := armatures.active_subject(context))[0])
        if len(listed_results(subject)) == waiting:
            return "Keep a result first"
        return None if waiting else "Every result is kept"

    def act(self, context: bpy.types.Context) -> str:
        entries, index = on_trial(subject := armatures.the_subject(context))
        if index is not None:
            kept = [entry for entry in kept_of(subject) if entry.action][-1]
            play_actions(subject, (kept.action, kept.companion))
        deleted = sum(_discard(subject, 0) for _ in entries)
        self.fit_frame_range(armatures.active_action(subject))
        return f"Discarded {deleted} of {len(entries)}" + ". The others are used elsewhere" * (deleted < len(entries))


def _discard(subject: bpy.types.Object, index: int) -> bool:
    """One of those that are not kept. Returns whether its action was deleted."""
    entries, playing = on_trial(subject)
    entry = entries.pop(index)
    own, before = (entry.action, entry.companion), (entry.displaced, entry.displaced_companion)
    for other in (*entries, *kept_of(subject)):
        if other.displaced == entry.action:
            other.displaced, other.displaced_companion = before
    if playing == index:
        following = entries[min(index, len(entries) - 1)] if entries else None
        play_actions(subject, (following.action, following.companion) if following else before, instead_of=own)
    _move(entry, pending_of(subject), None)
    unused = [action for action in own if action and action.users == action.use_fake_user]
    deleted = own[0] in unused
    bpy.data.batch_remove(unused)
    return deleted


def _move(entry: Pending, source: Any, target: Any) -> None:
    if target is not None:
        moved = target.add()
        for name in (*_ACTIONS, "batch", "order"):
            setattr(moved, name, getattr(entry, name))
    for name in _ACTIONS:  # removing an entry does not give back the users that its pointers hold
        setattr(entry, name, None)
    source.remove(list(source).index(entry))
