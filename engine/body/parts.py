"""The parts of a body that follow from its four limbs: hips, spine, neck, head, collars, toes and fingers."""

import re

import numpy as np

from ..motion.rotations import cross, dot, length, normalise
from .limbs import Limb
from .survey import Survey

SIDES = ("left", "right")
LIMB_PARTS = (("thigh", "shin", "foot"), ("upper arm", "forearm", "hand"))
FINGERS = ("thumb", "index", "mid", "ring", "pinky")
_FINGER_WORDS = ("thumb", "index", "mid", "ring", "pinky|little|small")
_IN_THE_PALM = re.compile("in ?hand|palm|carpal")


def name_parts(
    survey: Survey, legs: tuple[Limb, Limb], arms: tuple[Limb, Limb]
) -> tuple[int, tuple[int, ...], tuple[int, ...], dict[str, int]]:
    """Anatomy's pelvis, spine, neck and parts."""
    skeleton, names = survey.skeleton, survey.names
    hips, chest = (skeleton.common_ancestor(limb[0] for limb in pair) for pair in (legs, arms))
    pelvis, branch = skeleton.common_ancestor([hips, chest]), chest
    # A Biped hangs its thighs from its first spine bone, and its collars from its neck.
    if hips == pelvis and names[hips].kind == "spine" and names[max(skeleton.parents[hips], 0)].kind == "hips":
        hips = pelvis = skeleton.parents[hips]
    if names[chest].kind == "neck" and chest != pelvis:
        chest = skeleton.parents[chest]
    parts = {"hips": hips}
    for side, leg, arm in zip(SIDES, legs, arms, strict=True):
        own = dict(zip(LIMB_PARTS[0] + LIMB_PARTS[1], (*leg, *arm), strict=True)) | _fingers(survey, arm[2])
        own |= _toe(survey, leg) | _collar(survey, branch, arm)
        parts |= {f"{side} {name}": joint for name, joint in own.items() if joint < len(skeleton)}
    neck = _neck_and_head(survey, chest, legs, arms)
    if neck:
        parts["head"] = neck.pop()
    return pelvis, (*survey.between(pelvis, chest), chest) if chest != pelvis else (), tuple(neck), parts


def _collar(survey: Survey, chest: int, arm: Limb) -> dict[str, int]:
    """The longest bone between the chest and the shoulder."""
    line = [*survey.between(chest, arm[0]), arm[0]]
    return {"collar": line[int(survey.links[line[1:]].argmax())]} if len(line) > 1 else {}


def _toe(survey: Survey, leg: Limb) -> dict[str, int]:
    """The joint at the ball of the foot."""
    inside = [joint for joint in survey.under(leg[2])[1:] if not _is_marker(survey, joint)]
    inside = [joint for joint in inside if not (survey.names[joint].twist or survey.names[joint].kind == "prop")]
    if not inside:
        return {}
    apart = dict(zip(inside, survey.apart(np.array(inside), np.array([leg[2]])).tolist(), strict=True))
    farthest = max(inside, key=lambda joint: (survey.names[joint].kind == "toe", apart[joint]))
    line = [joint for joint in (*survey.between(leg[2], farthest), farthest) if joint in apart]
    named = [joint for joint in line if survey.names[joint].kind == "toe"]
    return {"toe": (named or [joint for joint in line if apart[joint] >= 0.4 * apart[farthest]])[0]}


def _neck_and_head(survey: Survey, chest: int, legs: tuple[Limb, Limb], arms: tuple[Limb, Limb]) -> list[int]:
    """From above the chest to the head."""
    points, tops = survey.points, [limb[0] for limb in (*legs, *arms)]
    in_limbs, carries = survey.lines[:, tops].max(1), survey.lines[tops].sum(0)
    free = [joint for joint in survey.under(chest)[1:] if not in_limbs[joint] and carries[joint] != 1]
    free = [joint for joint in free if not _is_marker(survey, joint) and survey.names[joint].kind != "prop"]
    if named := [joint for joint in free if survey.names[joint].kind == "head" and not carries[joint]]:
        head = max(named[:3], key=lambda joint: (survey.skinned is not None and survey.skinned[joint], -joint))
        return [*survey.between(chest, head), head]

    # With no name, it is on the line that goes on from the trunk, midway between the shoulders.
    shoulders, across = points[:, tops[2:]].mean(1), points[:, tops[2]] - points[:, tops[3]]
    levers = points - shoulders[:, None]
    aside = np.abs(dot(levers, normalise(across)[:, None])).mean(0)
    heights = dot(levers, normalise(shoulders - points[:, tops[:2]].mean(1))[:, None]).mean(0)
    onward, line = heights - 2 * aside, [chest]
    while below := [joint for joint in survey.children(line[-1]) if joint in free]:
        if len(line) > 1 and len(below) > 1 and not carries[line[-1]]:  # eyes, a jaw or hair
            break
        step = max(below, key=lambda joint: onward[survey.under(joint)].max())
        if onward[survey.under(step)].max() < -0.25 * length(across).mean():
            break
        if len(line) > 1 and heights[step] < heights[line[-1]] - 0.01 * survey.size:  # a ponytail
            break
        line.append(step)
    if len(line) > 2 and (skin := survey.skeleton.skin) and len(skin.of(line[1:])):
        bulks = np.array([np.ptp(own, axis=0).prod() if len(own := skin.of([joint])) else 0 for joint in line[1:]])
        head = 1 + int(bulks.argmax())  # the top of a head may have a bone of its own
        return line[1 : head + (head < 3 or bulks[head - 2] < 0.3 * bulks.max())]
    # A last joint that is far beyond the others is the top of the head.
    far = max(1.4 * survey.links[line[-2]], 0.075 * survey.size) if len(line) > 2 else np.inf
    return line[1:-1] if not survey.children(line[-1]) and survey.links[line[-1]] > far else line[1:]


def _fingers(survey: Survey, wrist: int) -> dict[str, int]:
    """None unless most are there: many mocap hands have one stand-in finger, which must not wag alone."""
    inside = [joint for joint in survey.under(wrist)[1:] if not _is_marker(survey, joint)]
    inside = [joint for joint in inside if not _IN_THE_PALM.search(survey.names[joint].words)]
    chains = [[joint for joint in inside if re.search(word, survey.names[joint].words)] for word in _FINGER_WORDS]
    if sum(map(bool, chains)) < 4:
        chains = _fingers_by_place(survey, wrist, inside)
    return {
        f"{finger} {knuckle}": joint
        for finger, chain in zip(FINGERS, chains, strict=False)
        for knuckle, joint in enumerate(chain[:3], 1)
    }


def _fingers_by_place(survey: Survey, wrist: int, inside: list[int]) -> list[list[int]]:
    """Of five fingers that are only numbered, the thumb starts nearest the wrist, and the others go on from it."""
    starts = [joint for joint in inside if survey.parents[joint] not in inside and survey.children(joint)]
    if len(starts) != len(FINGERS):
        return []
    places = survey.points[0, starts] - survey.points[0, wrist]
    along = normalise(places.mean(0))
    thumb = int((places @ along).argmin())
    sideways = cross(along, cross(places[thumb], along))
    order = sorted(range(len(starts)), key=lambda finger: (finger != thumb, -places[finger] @ sideways))
    return [[joint for joint in survey.under(starts[finger]) if joint in inside] for finger in order]


def _is_marker(survey: Survey, joint: int) -> bool:
    return survey.names[joint].control or (survey.names[joint].end and not survey.children(joint))
