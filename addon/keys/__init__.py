"""Reducing actions to key poses."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, panel, properties

FEATURE = Feature(
    classes=(properties.KeyPoseOptions, operators.KeyPoses, panel.KeyPosesPanel),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.KeyPoseOptions)},
)
