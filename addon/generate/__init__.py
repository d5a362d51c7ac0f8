"""Generating new actions."""

import bpy

from . import operators, panel, properties

CLASSES = (properties.GenerateOptions, operators.Generate, panel.GeneratePanel, panel.GenerateAdvancedPanel)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OWNER_PROPERTY, bpy.props.PointerProperty(type=properties.GenerateOptions))


def detach() -> None:
    delattr(bpy.types.Scene, properties.OWNER_PROPERTY)
