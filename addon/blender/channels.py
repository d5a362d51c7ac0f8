"""Which properties of a pose bone or an object hold its transform."""

from typing import Any

import bpy
import numpy as np

from ...engine.arrays import Floats

Owner = bpy.types.PoseBone | bpy.types.Object
ChannelValues = dict[
    tuple[str, str], Floats
]  # (frames, components), by bone ("" for the object, or for shape keys) and property


def rotation_property(owner: Owner) -> str:
    names = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
    return names.get(owner.rotation_mode, "rotation_euler")


def transform_properties(owner: Owner) -> tuple[str, str, str]:
    return "location", rotation_property(owner), "scale"


def data_path(bone: str, prop: str) -> str:
    """The bone's name is escaped, so quotes and backslashes in it stay text."""
    if not bone:
        return prop
    return f'pose.bones["{bpy.utils.escape_identifier(bone)}"]' + (prop if prop.startswith("[") else f".{prop}")


def present_value(rig: Any, bone: str, prop: str) -> Floats:
    if prop.startswith("["):  # by its path, a custom property with a menu would give its label
        return np.array([(rig.pose.bones[bone] if bone else rig)[bpy.utils.unescape_identifier(prop[2:-2])]], float)
    if not bone:
        return np.atleast_1d(np.array(rig.path_resolve(prop), float))
    return np.array(getattr(rig.pose.bones[bone], prop), float)


def rest_value(rig: bpy.types.Object, bone: str, prop: str) -> Floats:
    return np.array(rig.pose.bones[bone].bl_rna.properties[prop].default_array, float)  # pyright: ignore
