"""The parts of a humanoid, told from how its bones branch. Names only settle what the shape leaves open."""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..motion.rotations import cross, dot, length, normalise
from ..motion.skeleton import Skeleton
from .limbs import Limb

_FINGERS = ("thumb", "index", "mid", "ring", "pinky|little|small")
_IN_THE_PALM = re.compile("inhand|palm|carpal")
_END_MARKER = re.compile(r"(end|nub|site|top|tip|null)(?![a-z])")
_LEFT = re.compile(r"(?i:left)|(^|[^A-Za-z])(l|L(?![a-z]))(?!eg|ower)")


@dataclass(frozen=True)
class Anatomy:
    """Pairs are left and then right."""

    pelvis: int
    legs: tuple[Limb, Limb]
    arms: tuple[Limb, Limb]
    spine: tuple[int, ...]  # from above the pelvis to the joint that carries the arms
    neck: tuple[int, ...]
    parts: dict[str, int]  # those of which there is only one, by name, such as "head" or "left toe"


def find_anatomy(skeleton: Skeleton, limbs: list[Limb], points: Floats) -> Anatomy | None:
    """From (frames, points, 3) positions in any poses. None for a body without two pairs of limbs."""
    pairs = _pairs(skeleton, limbs, points)
    if len(pairs) < 2:
        return None
    forks = [skeleton.common_ancestor(limb[0] for limb in pair) for pair in pairs]
    pelvis = skeleton.common_ancestor(forks)
    if pelvis < 0:
        return None
    (legs, hips), (arms, chest) = sorted(
        zip(pairs, forks, strict=True),
        key=lambda each: (
            (each[0][0][2] in skeleton.hands) - (each[0][0][2] in skeleton.feet),
            length(_middle(points, each[0]) - points[:, pelvis]).mean(),
        ),
    )
    legs, arms = _left_first(skeleton, legs, arms, points)
    parts = {"hips": hips}
    for side, leg, arm in zip(("left", "right"), legs, arms, strict=True):
        names = ("thigh", "shin", "foot", "upper arm", "forearm", "hand")
        own = dict(zip(names, (*leg, *arm), strict=True)) | _fingers(skeleton, arm[2])
        if toes := _farthest_line(skeleton, leg[2], points)[1:]:
            own["toe"] = toes[0]
        if between := _between(skeleton, chest, arm[0]):
            own["collar"] = between[int(np.argmax(_lengths(points, [*between, arm[0]])))]
        parts |= {f"{side} {name}": joint for name, joint in own.items() if joint < len(skeleton)}
    neck = _neck_and_head(skeleton, chest, [limb[0] for limb in (*legs, *arms)], points)
    if neck:
        parts["head"] = neck.pop()
    spine = [*_between(skeleton, pelvis, chest), chest] if chest != pelvis else []
    return Anatomy(pelvis, legs, arms, tuple(spine), tuple(neck), parts)


def _pairs(skeleton: Skeleton, limbs: list[Limb], points: Floats) -> list[tuple[Limb, Limb]]:
    """The two longest pairs of limbs that are alike and start side by side. Marked limbs come first."""
    sizes = {limb: _lengths(points, list(limb)).sum() for limb in limbs}
    marked = {*skeleton.feet, *skeleton.hands}

    def unlikeness(pair: tuple[Limb, Limb]) -> tuple[int, float]:
        depths = [len(skeleton.ancestors(limb[0])) for limb in pair]
        apart = float(length(points[:, pair[0][0]] - points[:, pair[1][0]]).mean())
        return depths[0] != depths[1], 5 * abs(sizes[pair[0]] - sizes[pair[1]]) + apart

    pairs: list[tuple[Limb, Limb]] = []
    for pair in sorted(combinations(limbs, 2), key=unlikeness):
        if 0.8 < sizes[pair[0]] / max(sizes[pair[1]], 1e-12) < 1.25 and not any({*pair} & {*p} for p in pairs):
            pairs.append(pair)
    return sorted(pairs, key=lambda pair: (pair[0][2] not in marked, -sizes[pair[0]]))[:2]


def _left_first(
    skeleton: Skeleton, legs: tuple[Limb, Limb], arms: tuple[Limb, Limb], points: Floats
) -> tuple[tuple[Limb, Limb], tuple[Limb, Limb]]:
    """Toes point forwards, which tells left from right."""
    across = normalise(points[:, legs[0][0]] - points[:, legs[1][0]])
    ahead = cross(across, normalise(_middle(points, arms) - _middle(points, legs)))
    toes = [points[:, skeleton.subtree(ankle)].mean(1) - points[:, ankle] for _, _, ankle in legs]
    evidence = float(np.mean(dot(normalise(np.array(toes)), ahead)))
    if abs(evidence) < 0.3:
        named = [bool(_LEFT.search(skeleton.names[hip].rpartition(":")[2])) for hip, _, _ in legs]
        evidence = (named[0] - named[1]) or float(across[0, 0])
    crossed = dot(points[:, arms[0][0]] - points[:, arms[1][0]], across).mean() < 0
    swap_legs, swap_arms = evidence < 0, (evidence < 0) != crossed
    return (legs[1], legs[0]) if swap_legs else legs, (arms[1], arms[0]) if swap_arms else arms


def _neck_and_head(skeleton: Skeleton, chest: int, limbs: list[int], points: Floats) -> list[int]:
    free = [joint for joint in skeleton.children(chest) if not set(limbs) & set(skeleton.subtree(joint))]
    named = [j for top in free for j in skeleton.subtree(top) if not _is_end(skeleton, j)]
    if named := [joint for joint in named if re.search("(?<!fore)head", _own_name(skeleton, joint))]:
        return [*_between(skeleton, chest, named[0]), named[0]]
    trunk = normalise(points[:, limbs[2:]].mean(1) - points[:, limbs[:2]].mean(1))[:, None]
    heights = dot(points - points[:, [chest]], trunk).mean(0)
    line = [max(free, key=lambda top: heights[skeleton.subtree(top)].max())] if free else []
    while line and len(below := skeleton.children(line[-1])) == 1 and not _is_end(skeleton, below[0]):
        line.append(below[0])
    return [joint for joint in line if joint < len(skeleton)]


def _fingers(skeleton: Skeleton, wrist: int) -> dict[str, int]:
    """None unless most are there: many mocap hands have one stand-in finger, which must not wag alone."""
    inside = [joint for joint in skeleton.subtree(wrist)[1:] if not _is_end(skeleton, joint)]
    inside = [joint for joint in inside if not _IN_THE_PALM.search(_own_name(skeleton, joint))]
    chains = [[joint for joint in inside if re.search(name, _own_name(skeleton, joint))] for name in _FINGERS]
    if sum(map(bool, chains)) < 4:
        return {}
    return {
        f"{name.partition('|')[0]} {knuckle}": joint
        for name, chain in zip(_FINGERS, chains, strict=True)
        for knuckle, joint in enumerate(chain[:3], 1)
    }


def _farthest_line(skeleton: Skeleton, joint: int, points: Floats) -> list[int]:
    """The joints from one to the farthest point under it."""
    end = max(skeleton.subtree(joint), key=lambda point: length(points[:, point] - points[:, joint]).mean())
    line = [joint, *_between(skeleton, joint, end), end] if end != joint else [joint]
    return [each for each in line if each == joint or not _is_end(skeleton, each)]


def _between(skeleton: Skeleton, above: int, below: int) -> list[int]:
    line = skeleton.ancestors(below)
    return line[: line.index(above)][::-1]


def _is_end(skeleton: Skeleton, point: int) -> bool:
    if point >= len(skeleton):
        return True
    return bool(_END_MARKER.search(_own_name(skeleton, point))) and point not in skeleton.parents


def _own_name(skeleton: Skeleton, joint: int) -> str:
    return skeleton.names[joint].rpartition(":")[2].lower()


def _lengths(points: Floats, line: list[int]) -> Floats:
    return np.median(length(np.diff(points[:, line], axis=1)), axis=0)


def _middle(points: Floats, pair: tuple[Limb, Limb]) -> Floats:
    return (points[:, pair[0][0]] + points[:, pair[1][0]]) / 2
