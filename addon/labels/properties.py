"""Each action's labelled ranges, and the Labels panel's settings."""

from collections.abc import Iterable
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty, StringProperty

from ...engine.api.settings import AnnotateSettings, LabelSettings
from ...engine.motion.labels import NO_LABEL, Label
from .. import jobs
from ..blender.curves import Timing
from ..rigs import armatures
from ..settings import with_settings

RANGES_PROPERTY, OPTIONS_PROPERTY = "motionloom_labels", "motionloom_labelling"
# Seconds. Beside a range of the user's own, less than the labeller's window is only that range's blurred end.
_SHORTEST_PROPOSAL, _SHORTEST_REMAINDER = 0.3, 1.0


def known_labels(owner: Any = None, context: Any = None, typed: str = "") -> list[str]:
    return sorted({entry.label for action in bpy.data.actions for entry in ranges_of(action).entries} | {NO_LABEL})


def _edited(entry: Any, context: bpy.types.Context) -> None:
    entry.proposed = False  # a proposal that was corrected is the user's own
    jobs.redraw()


class Range(bpy.types.PropertyGroup):
    label: StringProperty(name="Label", description="Any words", update=_edited, search=known_labels)
    start: FloatProperty(name="Start", description="Its first frame", update=_edited, step=100, precision=0)
    end: FloatProperty(name="End", description="The frame at which it is over", update=_edited, step=100, precision=0)
    proposed: BoolProperty()
    certainty: FloatProperty(default=1)


def _show(ranges: Any, context: bpy.types.Context) -> None:
    jobs.redraw()


class Ranges(bpy.types.PropertyGroup):
    entries: CollectionProperty(type=Range)
    active_index: IntProperty(name="Range", description="The selected range", update=_show)

    @property
    def active(self) -> Any:
        return self.entries[self.active_index] if 0 <= self.active_index < len(self.entries) else None

    def add(self, label: str, start: float, end: float, certainty: float | None = None) -> None:
        """One with a certainty is a proposal."""
        entry = self.entries.add()
        entry.label, entry.start, entry.end = label, start, end
        entry.proposed, entry.certainty = certainty is not None, 1 if certainty is None else certainty

    def drop_proposals(self) -> None:
        for index in reversed([index for index, entry in enumerate(self.entries) if entry.proposed]):
            self.entries.remove(index)
        self.active_index = min(self.active_index, len(self.entries) - 1)

    def as_labels(self, name: str, timing: Timing, proposals: bool = False) -> list[Label]:
        """In seconds from the timing's first frame, and cut to its length."""
        length, found = timing.count * timing.step, []
        for entry in (entry for entry in self.entries if entry.label and (proposals or not entry.proposed)):
            start, end = max(entry.start - timing.first, 0), min(entry.end - timing.first, length)
            if start < end:
                origin = f"{name}: {entry.label} at frame {entry.start:.0f}"
                found.append(Label(name, entry.label, start / timing.rate, end / timing.rate, origin=origin))
        return found

    def propose(self, labels: Iterable[Label], timing: Timing) -> int:
        """Only where the user has said nothing. Returns how many ranges that makes."""
        own, before = sorted((each.start, each.end) for each in self.entries if not each.proposed), len(self.entries)
        for label in labels:
            start, end = (round(timing.first + time * timing.rate) for time in (label.start, label.end))
            is_cut = any(taken < end and start < free_again for taken, free_again in own)
            for taken, free_again in [*own, (end, end)]:
                if min(taken, end) - start >= (_SHORTEST_REMAINDER if is_cut else _SHORTEST_PROPOSAL) * timing.rate:
                    self.add(label.label, start, min(taken, end), label.certainty)
                start = max(start, free_again)
        return len(self.entries) - before


@with_settings(AnnotateSettings)
class AnnotateProperties:
    """Shared by the panel, Learn Labels and Annotate."""


@with_settings(LabelSettings)
class LabellingProperties(AnnotateProperties):
    """Shared by the panel and Learn Labels."""


class LabelOptions(LabellingProperties, bpy.types.PropertyGroup):
    label: StringProperty(name="Label", description="The words for the next range that you mark", search=known_labels)
    show: BoolProperty(
        name="Show on Timeline", description="Draw the ranges under the keys", default=True, update=_show
    )


def ranges_of(action: bpy.types.Action) -> Ranges:
    return getattr(action, RANGES_PROPERTY)


def options_of(scene: bpy.types.Scene | None) -> LabelOptions:
    return getattr(scene, OPTIONS_PROPERTY)


def shown_ranges(context: bpy.types.Context) -> Ranges | None:
    """Those of the active rig's action."""
    action = armatures.active_action(rig) if (rig := armatures.active_rig(context)) else None
    return ranges_of(action) if action else None


def the_ranges(context: bpy.types.Context) -> Ranges:
    ranges = shown_ranges(context)
    assert ranges is not None
    return ranges


def labelling_obstacle(context: bpy.types.Context) -> str | None:
    if (reason := armatures.rig_obstacle(context)) or (ranges := shown_ranges(context)) is None:
        return reason or "Give the rig an action to label"
    return "This action is linked. Make it local to label it" if ranges.id_data.library else None


def range_obstacle(context: bpy.types.Context) -> str | None:
    return labelling_obstacle(context) or (None if the_ranges(context).active else "Select a range")
