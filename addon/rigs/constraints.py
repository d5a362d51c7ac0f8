"""What a rig's constraints say of its bones: which are solved by IK, and which are their targets."""

from typing import Any

import bpy

_AIMING = ("IK", "DAMPED_TRACK", "TRACK_TO", "LOCKED_TRACK")


def active(bone: bpy.types.PoseBone) -> list[Any]:
    return [each for each in bone.constraints if each.enabled and each.is_valid and not each.type.startswith("LIMIT")]


def reaches(bones: list[bpy.types.PoseBone]) -> list[tuple[bpy.types.PoseBone, Any]]:
    return [(bone, constraint) for bone in bones for constraint in active(bone) if constraint.type == "IK"]


def chain_of(bone: bpy.types.PoseBone, constraint: Any) -> list[bpy.types.PoseBone]:
    """The bones that a constraint turns, from its own upwards."""
    if constraint.type != "IK":
        return [bone]
    return [bone, *bone.parent_recursive][not constraint.use_tail :][: constraint.chain_count or None]


def aimed_chains(rig: bpy.types.Object) -> list[tuple[list[bpy.types.PoseBone], str, str]]:
    """Chains of deform bones that only reach for or point at one of the rig's bones, with that and any pole."""
    found = []
    for bone in rig.pose.bones:
        for constraint in (each for each in active(bone) if each.type in _AIMING and each.target == rig):
            chain = chain_of(bone, constraint)
            plain = all(each.bone.use_deform and all(c.type in _AIMING for c in active(each)) for each in chain)
            if plain and constraint.subtarget in rig.pose.bones:
                has_pole = constraint.type == "IK" and constraint.pole_target == rig
                found.append((chain, constraint.subtarget, constraint.pole_subtarget if has_pole else ""))
    return found
