"""Each rig's chosen bones, marked parts and bone map."""

from collections.abc import Iterable
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, PointerProperty, StringProperty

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


def _bone_of(part: Any) -> str:
    """Where several bones follow a joint, as along a spine, it is the first."""
    return next((row.name for row in part.id_data.motionloom_rig.entries if row.source == part.joint), "")


def _give_bone(part: Any, bone: str) -> None:
    rows, before = part.id_data.motionloom_rig.entries, _bone_of(part)
    if bone != before and (not bone or bone in rows):
        if before:
            rows[before].source = ""
        if bone:
            rows[bone].source = part.joint


class Part(bpy.types.PropertyGroup):
    """A part of the source's body. It is a view of the rows, which alone say what drives what."""

    name: StringProperty(override=ON_OVERRIDES)  # such as Left Arm
    joint: StringProperty(name="Source", description="The source's joint for this part", override=ON_OVERRIDES)
    bone: StringProperty(name="Bone", description="The rig's bone for this part", get=_bone_of, set=_give_bone)


def _is_another_rig(setup: bpy.types.PropertyGroup, candidate: bpy.types.Object) -> bool:
    return candidate.type == "ARMATURE" and candidate != setup.id_data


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
    parts: CollectionProperty(type=Part, override=LIST_ON_OVERRIDES)
    active_part: IntProperty(name="Part", description="A part of the body, and its bone", override=ON_OVERRIDES)
    doubts: StringProperty(override=ON_OVERRIDES)  # about the automatic match, a sentence a line
    show_all: BoolProperty(
        name="All Bones", description="List every bone with its source, and not the body's parts", override=ON_OVERRIDES
    )
    highlight: BoolProperty(
        name="Highlight",
        description="Show the selected row's bone in the viewport, while the Motion Loom tab is open",
        default=True,
        override=ON_OVERRIDES,
    )
    source_rig: PointerProperty(
        type=bpy.types.Object,
        poll=_is_another_rig,
        name="From",
        description="The rig whose action Retarget puts on this one",
        override=ON_OVERRIDES,
    )

    @property
    def shown_bone(self) -> str:
        """The bone of the row that is selected in the list."""
        rows, index = (self.entries, self.active_index) if self.lists_bones else (self.parts, self.active_part)
        return "" if not 0 <= index < len(rows) else rows[index].name if self.lists_bones else rows[index].bone

    @property
    def lists_bones(self) -> bool:
        return self.show_all or not self.parts


def fill_names(entries: Any, names: Iterable[str]) -> list[str]:
    """Returns the names that it held."""
    before = entries.keys()
    entries.clear()
    for name in names:
        entries.add().name = name
    return before
