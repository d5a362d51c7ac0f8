"""Saying how a rig is built, and which of its bones take part."""

import bpy

from ..scene import choices, control_rigs, overrides
from . import operators, panel, properties

CLASSES = (
    properties.Name,
    properties.MapRow,
    properties.RigSetup,
    operators.ChooseBones,
    operators.MatchBones,
    panel.BoneMapList,
    panel.RigPanel,
    panel.BoneMapPanel,
    panel.FacePanel,
)


def attach() -> None:
    setup = bpy.props.PointerProperty(type=properties.RigSetup, override={"LIBRARY_OVERRIDABLE"})
    setattr(bpy.types.Object, choices.OWNER_PROPERTY, setup)
    overrides.attach()


def detach() -> None:
    overrides.detach()
    control_rigs.forget()
    delattr(bpy.types.Object, choices.OWNER_PROPERTY)
