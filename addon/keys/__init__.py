"""Reducing actions to key poses."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, properties

FEATURE = Feature(
    classes=(properties.KeyPoseOptions, operators.KeyPoses),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.KeyPoseOptions)},
)
