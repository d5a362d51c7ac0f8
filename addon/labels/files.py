"""Labels in and out as CSV. A take is an action, and its seconds count from its first key."""

import bpy
from bpy.props import BoolProperty, StringProperty

from ...engine.api import read_labels, write_labels
from ...engine.errors import LoomError
from ...engine.motion.labels import sort_by_take
from ..actions.reading import timing_of
from ..blender.curves import Timing
from ..jobs import FileJob
from ..rigs import armatures
from ..takes.properties import takes_of
from .properties import ranges_of


def _timings(context: bpy.types.Context) -> dict[bpy.types.Action, Timing]:
    rig, rate = armatures.the_rig(context), armatures.scene_fps(context.scene)
    return {each: timing_of(rig, each, takes_of(rig).rate_of(each) or rate) for each in takes_of(rig).actions(rig)}


class _LabelFile(FileJob):
    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.rig_obstacle(context)


class ImportLabels(_LabelFile, bpy.types.Operator):
    """Add labels to the rig's takes from a CSV file with the columns take, label, start and end, in seconds"""

    bl_idname = "motionloom.import_labels"
    bl_label = "Import Labels"
    bl_options = {"UNDO"}

    def act(self, context: bpy.types.Context) -> str:
        timings, count = _timings(context), 0
        lengths = [(action.name, timing.count * timing.step / timing.rate) for action, timing in timings.items()]
        by_take = dict(zip(timings, sort_by_take(read_labels(self.path), lengths), strict=True))
        if linked := [action.name for action, labels in by_take.items() if labels and action.library]:
            raise LoomError(f"{linked[0]} is linked, so it cannot keep labels. Make it local first.")
        for action, labels in by_take.items():
            ranges, timing = ranges_of(action), timings[action]
            had = {
                (entry.label, round(entry.start), round(entry.end)) for entry in ranges.entries if not entry.proposed
            }
            for label in labels:
                start, end = (timing.first + time * timing.rate for time in (label.start, label.end))
                if (label.label, round(start), round(end)) not in had:
                    ranges.add(label.label, start, end)
                    count += 1
        return f"Added {count} {'range' if count == 1 else 'ranges'}"


class ExportLabels(_LabelFile, bpy.types.Operator):
    """Save the labels of the rig's takes as a CSV file, for a spreadsheet or for the command line"""

    bl_idname = "motionloom.export_labels"
    bl_label = "Export Labels"
    bl_options = set()

    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    proposals: BoolProperty(
        name="Proposals", description="Also save the ranges that you have not reviewed", default=True
    )

    def suggested_name(self, context: bpy.types.Context) -> str:
        return "labels.csv"

    def act(self, context: bpy.types.Context) -> str:
        each_take = (ranges_of(a).as_labels(a.name, timing, self.proposals) for a, timing in _timings(context).items())
        labels = [label for own in each_take for label in sorted(own, key=lambda label: label.start)]
        write_labels(labels, self.path)
        return f"Saved {len(labels)} ranges in {self.path.name}"
