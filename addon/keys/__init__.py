"""Reducing actions to key poses."""

import bpy

from . import operators, panel, properties

CLASSES = (properties.KeyPoseOptions, operators.KeyPoses, panel.KeyPosesPanel)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OWNER_PROPERTY, bpy.props.PointerProperty(type=properties.KeyPoseOptions))


def detach() -> None:
    delattr(bpy.types.Scene, properties.OWNER_PROPERTY)
