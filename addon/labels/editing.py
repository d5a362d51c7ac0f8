"""Marking ranges, and reviewing proposed ones."""

import bpy
from bpy.props import EnumProperty, FloatProperty, StringProperty

from ...engine.errors import LoomError
from ...engine.motion.labels import NO_LABEL
from ..blender import compat
from ..jobs import Job
from ..rigs import armatures
from ..takes.properties import takes_of
from .properties import labelling_obstacle, range_obstacle, ranges_of, the_ranges


class _OnRange(Job):
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return range_obstacle(context)


class AddLabel(Job, bpy.types.Operator):
    """Label the preview range or, with none, a second from the playhead"""

    bl_idname = "motionloom.add_label"
    bl_label = "Mark"
    bl_options = {"UNDO"}

    label: StringProperty(name="Label", description="Any words", options={"SKIP_SAVE"})
    start: FloatProperty(name="Start", description="The first frame", options={"SKIP_SAVE"})
    end: FloatProperty(name="End", description="The frame at which it is over", options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return labelling_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        scene, ranges, span = context.scene, the_ranges(context), (self.start, self.end)
        if not self.label.strip():
            raise LoomError("The range needs a label. Type one beside the button.")
        if not any(span) and scene.use_preview_range:
            span = scene.frame_preview_start, scene.frame_preview_end + 1
        elif not any(span):
            span = scene.frame_current, scene.frame_current + round(armatures.scene_fps(scene))
        if span[1] <= span[0]:
            raise LoomError("The range ends before it starts. Give a later end.")
        ranges.add(self.label.strip(), *span)
        ranges.active_index = len(ranges.entries) - 1


class RemoveLabel(_OnRange, bpy.types.Operator):
    """Remove the selected range"""

    bl_idname = "motionloom.remove_label"
    bl_label = "Remove Range"

    def act(self, context: bpy.types.Context) -> None:
        ranges = the_ranges(context)
        ranges.entries.remove(ranges.active_index)
        ranges.active_index = min(ranges.active_index, len(ranges.entries) - 1)


class SetLabelEnd(_OnRange, bpy.types.Operator):
    """Move this end of the selected range to the playhead"""

    bl_idname = "motionloom.set_label_end"
    bl_label = "To Playhead"

    which: EnumProperty(name="End", description="Which end", items=(("start", "Start", ""), ("end", "End", "")))

    def act(self, context: bpy.types.Context) -> None:
        entry, frame = the_ranges(context).active, context.scene.frame_current
        if self.which == "start":
            entry.start, entry.end = frame, max(entry.end, frame + 1)
        else:
            entry.start, entry.end = min(entry.start, frame - 1), frame


class ReviewLabel(_OnRange, bpy.types.Operator):
    """Say whether a proposal is right. The next Learn Labels learns from your answer"""

    bl_idname = "motionloom.review_label"
    bl_label = "Review"

    verdict: EnumProperty(
        name="Verdict",
        description="What the proposal is",
        items=(
            ("right", "Right", "Keep it as your own"),
            ("wrong", "Wrong", "It is none of the labels"),
            ("all", "All Right", "Keep all of this action's proposals as your own"),
        ),
    )

    def act(self, context: bpy.types.Context) -> None:
        ranges = the_ranges(context)
        for entry in ranges.entries if self.verdict == "all" else [ranges.active]:
            entry.label = NO_LABEL if self.verdict == "wrong" else entry.label
            entry.proposed = False


class NextUncertain(Job, bpy.types.Operator):
    """Go to the proposal that is least certain, in any of the rig's takes. Reviewing it teaches the most"""

    bl_idname = "motionloom.next_uncertain"
    bl_label = "Least Certain"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        reason = armatures.keying_obstacle(context)
        return reason or (
            None if _proposals(armatures.the_rig(context)) else "There are no proposals. Press Learn Labels"
        )

    def act(self, context: bpy.types.Context) -> str:
        rig = armatures.the_rig(context)
        _, action, index = min(_proposals(rig), key=lambda each: each[0])
        if action != armatures.active_action(rig):
            compat.assign(rig, action)
        ranges_of(action).active_index = index
        entry = ranges_of(action).active
        context.scene.frame_set(round(entry.start))
        return f"Is this {entry.label}, up to frame {entry.end:.0f}?"


def _proposals(rig: bpy.types.Object) -> list[tuple[float, bpy.types.Action, int]]:
    return [
        (entry.certainty, action, index)
        for action in takes_of(rig).actions(rig)
        for index, entry in enumerate(ranges_of(action).entries)
        if entry.proposed
    ]
