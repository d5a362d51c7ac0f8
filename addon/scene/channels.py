"""Which properties of a pose bone hold its transform."""

import bpy


def rotation_property(bone: bpy.types.PoseBone) -> str:
    names = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
    return names.get(bone.rotation_mode, "rotation_euler")


def data_path(bone: bpy.types.PoseBone, name: str) -> str:
    """Blender escapes the bone's name, so quotes and backslashes in it stay text."""
    return f"{bone.path_from_id()}.{name}"
