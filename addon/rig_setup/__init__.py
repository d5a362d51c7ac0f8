"""Saying how a rig is built, and which of its bones take part."""

import bpy
from bpy.props import PointerProperty

from .. import ui
from ..feature import Feature
from ..rigs import choices, control_rigs, overrides
from . import bone_map, highlight, operators, properties, retargeting


def _attach() -> None:
    overrides.attach()
    highlight.BONE.attach()


def _detach() -> None:
    highlight.BONE.detach()
    overrides.detach()
    control_rigs.forget()


FEATURE = Feature(
    classes=(
        properties.Name,
        properties.MapRow,
        properties.Part,
        properties.RigSetup,
        operators.ChooseBones,
        bone_map.MatchBones,
        bone_map.SaveBoneMap,
        bone_map.LoadBoneMap,
        retargeting.Retarget,
    ),
    properties={
        (bpy.types.Object, choices.OWNER_PROPERTY): PointerProperty(type=properties.RigSetup, override=ui.ON_OVERRIDES)
    },
    attach=_attach,
    detach=_detach,
)
