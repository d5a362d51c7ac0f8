"""What a label's ranges are for: cutting into actions, and learning from."""

import math

import bpy
from bpy.props import StringProperty

from ...engine.errors import LoomError
from ..actions.writing import cut_action
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps
from ..rigs import armatures
from ..takes.properties import takes_of
from .properties import ranges_of, shown_ranges


class _OnLabel(Job):
    bl_options = {"UNDO"}

    label: StringProperty(name="Label", description="Another label than the selected range's", options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def chosen(self, context: bpy.types.Context) -> tuple[str, list[tuple[bpy.types.Action, int, int]]]:
        """The label, and its ranges in all the rig's takes, each with its first and last frame."""
        rig, shown = armatures.the_rig(context), shown_ranges(context)
        label = self.label or (shown.active.label if shown and shown.active else "")
        found = [
            (action, round(entry.start), math.ceil(entry.end) - 1)
            for action in takes_of(rig).actions(rig)
            for entry in sorted(ranges_of(action).entries, key=lambda entry: entry.start)
            if entry.label.casefold() == label.casefold() and entry.end > entry.start + 1
        ]
        if not found:
            raise LoomError(f"No range is labelled {label!r}. Select one that is." if label else "Select a range.")
        return label, found


class CutLabel(_OnLabel, bpy.types.Operator):
    """Make a new action of every range that has the selected range's label"""

    bl_idname = "motionloom.cut_label"
    bl_label = "Cut Into Actions"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        (label, found), rig, start = self.chosen(context), Ref(armatures.the_rig(context)), context.scene.frame_start
        with Additions() as additions:
            for number, (action, first, last) in enumerate([(Ref(each[0]), *each[1:]) for each in found], 1):
                yield number / len(found), "Cutting"
                cut_action(rig.get(), action.get(), (first, last), f"{label[:55]} {number}", start, additions)
        return f"Made {len(found)} {'action' if len(found) == 1 else 'actions'}"


class SendLabel(_OnLabel, bpy.types.Operator):
    """List every range that has the selected range's label as a take, and untick the other takes"""

    bl_idname = "motionloom.send_label"
    bl_label = "Send to Learn"

    def act(self, context: bpy.types.Context) -> str:
        (label, found), takes = self.chosen(context), takes_of(armatures.the_rig(context))
        for take in takes.entries:
            take.use = take.use_range and (take.action, take.frame_start, take.frame_end) in found
        listed = [(take.action, take.frame_start, take.frame_end) for take in takes.entries if take.use]
        for action, first, last in (each for each in found if each not in listed):
            rate = takes.rate_of(action)
            takes.add(action)
            take = takes.active
            take.use_range, take.frame_start, take.frame_end, take.fps = True, first, last, rate
        return f"Learn will use the {len(found)} of {label}"
