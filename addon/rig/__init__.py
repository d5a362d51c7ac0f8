"""Saying how a rig is built, and which of its bones take part."""

import bpy
from bpy.props import PointerProperty

from .. import ui
from ..feature import Feature
from ..scene import choices, control_rigs, overrides
from . import operators, panel, properties


def _detach() -> None:
    overrides.detach()
    control_rigs.forget()


FEATURE = Feature(
    classes=(
        properties.Name,
        properties.MapRow,
        properties.RigSetup,
        operators.ChooseBones,
        operators.MatchBones,
        panel.BoneMapList,
        panel.RigPanel,
        panel.BoneMapPanel,
        panel.FacePanel,
    ),
    properties={
        (bpy.types.Object, choices.OWNER_PROPERTY): PointerProperty(type=properties.RigSetup, override=ui.ON_OVERRIDES)
    },
    attach=overrides.attach,
    detach=_detach,
)
