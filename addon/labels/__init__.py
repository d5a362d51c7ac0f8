"""Labelling ranges of actions."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import editing, files, learning, properties, timeline, using

FEATURE = Feature(
    classes=(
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
    ),
    properties={
        (bpy.types.Action, properties.RANGES_PROPERTY): PointerProperty(type=properties.Ranges),
        (bpy.types.Scene, properties.OPTIONS_PROPERTY): PointerProperty(type=properties.LabelOptions),
    },
    attach=timeline.BARS.attach,
    detach=timeline.BARS.detach,
)
