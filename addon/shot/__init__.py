"""Working in a shot: ground, things to look at and reach for, and crowds."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import operators, properties, scattering

FEATURE = Feature(
    classes=(
        properties.ShotOptions,
        operators.PutOnGround,
        operators.LookAt,
        operators.Reach,
        scattering.Scatter,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.ShotOptions)},
)
