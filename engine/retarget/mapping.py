"""Which of a source's joints drives each of a target's. A map runs from target joint to source joint."""

import re
from collections.abc import Mapping

import numpy as np

from ..body.figure import Figure
from ..errors import LoomError, blaming
from ..motion.rotations import length
from ..motion.skeleton import Skeleton

BoneMap = dict[int, int]
_PREFIX = re.compile(r".*[:|]|^(def|org)[-_]")


def by_name(source: Skeleton, target: Skeleton) -> BoneMap:
    """Exactly where possible, and else in any letter case and with any prefix such as `mixamorig1:`."""
    matched: BoneMap = {}
    for plain in (str, str.casefold, lambda name: _PREFIX.sub("", name.casefold())):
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


def map_figures(source: Figure, target: Figure, chosen: Mapping[str, str] | None = None) -> BoneMap:
    """`chosen` gives target bones their source joints by name, or "" for none, over what is found."""
    named = by_name(source.skeleton, target.skeleton)
    if is_whole(source.skeleton, target.skeleton, named):
        matched = named
    elif source.anatomy and target.anatomy and source.upright == target.upright:
        matched = _by_anatomy(source, target, named)
    else:
        matched = named if 2 * len(named) >= len(source.skeleton) else {}
    for bone, joint in (chosen or {}).items():
        with blaming("the bone map's target"):
            own = target.skeleton.index(bone)
        matched.pop(own, None)
        if joint:
            with blaming("the bone map's source"):
                matched[own] = source.skeleton.index(joint)
    if not matched:
        raise LoomError(
            "the skeletons differ in both their names and their build, so their bones cannot be matched. "
            "Give a bone map, or mark the feet and the hands."
        )
    return dict(sorted(matched.items()))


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
    # What is left, such as a tail or a jaw, goes by name wherever it hangs from the same part.
    for joint, other in named.items():
        hangs_alike = matched.get(target.skeleton.parents[joint], -2) == source.skeleton.parents[other]
        at_an_end = not set(target.skeleton.subtree(joint)) & set(matched)
        in_a_hand = any(arm[2] in target.skeleton.ancestors(joint) for arm in ours.arms)
        if hangs_alike and at_an_end and not in_a_hand and other not in matched.values():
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
