"""Labelling ranges of actions."""

import bpy

from . import editing, files, learning, panel, properties, timeline, using

CLASSES = (
    properties.Range,
    properties.Ranges,
    properties.LabelOptions,
    editing.AddLabel,
    editing.RemoveLabel,
    editing.SetLabelEnd,
    editing.ReviewLabel,
    editing.NextUncertain,
    learning.LearnLabels,
    learning.Annotate,
    files.ImportLabels,
    files.ExportLabels,
    using.CutLabel,
    using.SendLabel,
    panel.RangeList,
    panel.LabelsPanel,
    panel.LabelsAdvancedPanel,
)


def attach() -> None:
    setattr(bpy.types.Action, properties.RANGES_PROPERTY, bpy.props.PointerProperty(type=properties.Ranges))
    setattr(bpy.types.Scene, properties.OPTIONS_PROPERTY, bpy.props.PointerProperty(type=properties.LabelOptions))
    timeline.attach()


def detach() -> None:
    timeline.detach()
    delattr(bpy.types.Scene, properties.OPTIONS_PROPERTY)
    delattr(bpy.types.Action, properties.RANGES_PROPERTY)
