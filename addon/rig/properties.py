"""Each rig's chosen bones, marked parts and bone map."""

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty, StringProperty

from ..ui import LIST_ON_OVERRIDES, ON_OVERRIDES


class Name(bpy.types.PropertyGroup):
    name: StringProperty(override=ON_OVERRIDES)


class MapRow(bpy.types.PropertyGroup):
    name: StringProperty(override=ON_OVERRIDES)  # the rig's bone
    automatic: StringProperty(override=ON_OVERRIDES)
    source: StringProperty(
        name="Source",
        description="The model's joint that drives this bone. With none, the bone follows its parent",
        override=ON_OVERRIDES,
    )


def _goes_with(setup: bpy.types.PropertyGroup, candidate: bpy.types.Object) -> bool:
    if getattr(setup.id_data, "type", "") == "ARMATURE":
        return getattr(candidate.data, "shape_keys", None) is not None
    return candidate.type == "ARMATURE"


class RigSetup(bpy.types.PropertyGroup):
    bones: CollectionProperty(type=Name, override=LIST_ON_OVERRIDES)
    root: StringProperty(
        name="Root",
        description="The hips, which carry the body. Leave it empty to have them found",
        override=ON_OVERRIDES,
    )
    feet: CollectionProperty(type=Name, override=LIST_ON_OVERRIDES)
    hands: CollectionProperty(type=Name, override=LIST_ON_OVERRIDES)
    companion: PointerProperty(
        type=bpy.types.Object,
        poll=_goes_with,
        description="For a rig, the mesh with its face's shape keys. For a face, the rig that turns its head and eyes",
        override=ON_OVERRIDES,
    )
    head: StringProperty(name="Head", description="The bone that a face take's head turns", override=ON_OVERRIDES)
    left_eye: StringProperty(name="Left Eye", description="The bone of the character's left eye", override=ON_OVERRIDES)
    right_eye: StringProperty(name="Right Eye", description="The bone of its right eye", override=ON_OVERRIDES)
    joints: CollectionProperty(type=Name, override=LIST_ON_OVERRIDES)  # those of the model that the map is for
    entries: CollectionProperty(type=MapRow, override=LIST_ON_OVERRIDES)
    active_index: IntProperty(name="Bone", description="One of the rig's bones, and its source", override=ON_OVERRIDES)
