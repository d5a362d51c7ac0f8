"""What the user has said about a rig in the Rig panel, as plain values."""

from dataclasses import dataclass
from typing import Any

import bpy

OWNER_PROPERTY = "motionloom_rig"


@dataclass(frozen=True)
class Choices:
    """Bones that have since been deleted or renamed are left out."""

    bones: frozenset[str]  # those that take part, or none for all
    root: str
    feet: tuple[str, ...]
    hands: tuple[str, ...]
    bone_map: tuple[tuple[str, str], ...]  # only the rows that were edited


def setup_of(rig: bpy.types.Object) -> Any:
    return getattr(rig, OWNER_PROPERTY)


def choices_of(rig: bpy.types.Object) -> Choices:
    setup = setup_of(rig)

    def present(entries: Any) -> tuple[str, ...]:
        return tuple(entry.name for entry in entries if entry.name in rig.pose.bones)

    return Choices(
        bones=frozenset(present(setup.bones)),
        root=setup.root if setup.root in rig.pose.bones else "",
        feet=present(setup.feet),
        hands=present(setup.hands),
        bone_map=tuple((row.name, row.source) for row in setup.entries if row.source != row.automatic),
    )
