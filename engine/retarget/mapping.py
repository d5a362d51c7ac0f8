"""Which of a source's joints drives each of a target's. A map runs from target joint to source joint."""

import re
from collections.abc import Mapping

import numpy as np

from ..body.figure import Figure
from ..errors import LoomError, blaming
from ..motion.hierarchy import given_skeleton
from ..motion.names import folded
from ..motion.rotations import length
from ..motion.skeleton import Skeleton

BoneMap = dict[int, int]
_PREFIX = re.compile(r".*[:|]|^(def|org)[-_]")


def by_name(source: Skeleton, target: Skeleton) -> BoneMap:
    """Exactly where possible, and else in any letter case and with any prefix such as `mixamorig1:`."""
    matched: BoneMap = {}
    for plain in (str, folded, lambda name: _PREFIX.sub("", folded(name))):
        used = set(matched.values())
        free = {plain(name): joint for joint, name in enumerate(source.names) if joint not in used}
        for joint, name in enumerate(target.names):
            if joint not in matched and plain(name) in free:
                matched[joint] = free.pop(plain(name))
    return dict(sorted(matched.items()))


def is_whole(source: Skeleton, target: Skeleton, matched: BoneMap) -> bool:
    """The target has the source's hierarchy, though it may add joints and lack some at the ends."""
    above = (next((matched[up] for up in target.ancestors(joint) if up in matched), -1) for joint in matched)
    return 2 * len(matched) >= len(source) and list(above) == [source.parents[other] for other in matched.values()]


def pinned_parts(source: Figure, target: Skeleton, chosen: Mapping[str, str]) -> dict[str, int]:
    """The parts that the user's map gives the target's joints. The rest of its body is then found around them."""
    parts = (
        {folded(source.skeleton.names[joint]): part for part, joint in source.anatomy.parts.items()}
        if source.anatomy
        else {}
    )
    with blaming("the bone map's target"):
        return {parts[folded(joint)]: target.index(bone) for bone, joint in chosen.items() if folded(joint) in parts}


def map_figures(source: Figure, target: Figure, chosen: Mapping[str, str]) -> tuple[BoneMap, tuple[str, ...]]:
    """The map, and any doubts. `chosen` gives target bones their source joints by name, or "" for none."""
    named, doubts = by_name(source.skeleton, target.skeleton), ()
    theirs, ours = source.anatomy, target.anatomy
    alike = theirs is not None and ours is not None and source.upright == target.upright
    # One rig's left can be another's right.
    crossed = theirs and ours and alike and named.get(ours.legs[0][1]) == theirs.legs[1][1]
    if is_whole(source.skeleton, target.skeleton, named) and not crossed:
        matched = named
    elif theirs and ours and alike:
        matched = _by_anatomy(source, target, named)
        doubts = (*ours.doubts, *(f"in the source, {doubt}" for doubt in theirs.doubts))
    else:
        matched = named if 2 * len(named) >= len(source.skeleton) else {}
    for bone, joint in chosen.items():
        with blaming("the bone map's target"):
            own = target.skeleton.index(bone)
        matched.pop(own, None)
        if joint:
            with blaming("the bone map's source"):
                matched[own] = source.skeleton.index(joint)
    if not matched:
        why, remedy = _difference(source, target), _remedy(source, target)
        raise LoomError(f"the bodies differ, so their bones cannot be matched: {why}. {remedy}")
    return dict(sorted(matched.items())), doubts


def _difference(source: Figure, target: Figure) -> str:
    if source.upright == target.upright:
        return "neither their names nor their builds are alike"
    odd = target if source.upright else source
    build = "does not stand upright on two legs" if odd.anatomy else "shows no two arms and two legs"
    return (
        f"the motion is a humanoid's and the rig {build}"
        if source.upright
        else f"the rig is a humanoid and the motion's skeleton {build}"
    )


def _remedy(source: Figure, target: Figure) -> str:
    if source.anatomy and target.anatomy:
        return "Use motion of a body like the rig's, or give a bone map."
    return "Give a bone map, or mark the feet and the hands."


def _by_anatomy(source: Figure, target: Figure, named: BoneMap) -> BoneMap:
    theirs, ours = source.anatomy, target.anatomy
    assert theirs is not None and ours is not None
    matched = {ours.pelvis: theirs.parts["hips"]}
    matched |= {joint: theirs.parts[part] for part, joint in ours.parts.items() if part in theirs.parts}
    ends = [figure.anatomy.parts.get("head") for figure in (source, target) if figure.anatomy]
    if theirs.spine and ours.spine:
        matched |= _along(source, theirs.spine, target, ours.spine) | {ours.spine[-1]: theirs.spine[-1]}
    if ends[0] is not None and ends[1] is not None:
        matched |= _along(source, (*theirs.neck, ends[0]), target, (*ours.neck, ends[1]))
    # A Biped's first spine bone carries its legs, and its neck carries its arms. Each must turn as those need.
    for pair, part in ((ours.legs, theirs.parts["hips"]), (ours.arms, (theirs.spine or (theirs.pelvis,))[-1])):
        matched[target.skeleton.common_ancestor(limb[0] for limb in pair)] = part
    # What is left, such as a tail or a jaw, goes by name wherever it hangs from the same part.
    for joint, other in named.items():
        hangs_alike = matched.get(target.skeleton.parents[joint], -2) == source.skeleton.parents[other]
        if not hangs_alike or joint in target.skeleton.helpers or other in matched.values():
            continue
        in_a_limb = any(limb[0] in target.skeleton.ancestors(joint) for limb in (*ours.arms, *ours.legs))
        if not in_a_limb and not set(target.skeleton.subtree(joint)) & set(matched):
            matched[joint] = other
    return matched


def _along(source: Figure, theirs: tuple[int, ...], target: Figure, ours: tuple[int, ...]) -> BoneMap:
    """Each bone of a chain follows the one that lies as far along the other. The last joints only end the chains."""
    if len(theirs) < 2 or len(ours) < 2:
        return {}

    def middles(figure: Figure, chain: tuple[int, ...]) -> np.ndarray:
        lengths = length(np.diff(figure.points[list(chain)], axis=0)) + 1e-9
        return (lengths.cumsum() - lengths / 2) / lengths.sum()

    nearest = np.abs(middles(target, ours)[:, None] - middles(source, theirs)).argmin(1)
    return {joint: theirs[index] for joint, index in zip(ours, nearest.tolist(), strict=False)}


def same_bones(source: Skeleton, target: Skeleton | None) -> bool:
    """Whether the target is the rig that the source's motion was read from, or one named like it."""
    source = given_skeleton(source)
    return target is not None and is_whole(source, target, by_name(source, target))
