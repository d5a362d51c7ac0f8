"""Standing a body in a T-pose, however its rest pose lies: upright, with straight limbs, palms down and feet flat.

Where the rest pose is collapsed, as many mocap files' is, the way the performer stands takes its place.
"""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..motion import rotations
from ..motion.ground import AXES, nearest_axis
from ..motion.rotations import cross, dot, length, normalise
from ..motion.skeleton import Skeleton
from .anatomy import Anatomy
from .limbs import Limb
from .parts import SIDES

if TYPE_CHECKING:
    from .figure import Figure

_LEVEL = np.cos(np.radians(12))  # a rest pose within this of upright was meant to be so
_GREATEST_STOOP = np.radians(7)  # a modelled character keeps this much of its own, over the performer's
_GREATEST_CRANING = np.cos(np.radians(40))
_SPLAYED = np.cos(np.radians(15))
_GREATEST_FOOT_TILT = np.cos(np.radians(40))
_CLEAR_BEND = np.sin(np.radians(15))
_HINGE_TWISTS = np.radians([10, 75])  # less is noise, and more is a limb that was never meant to bend that way
_PALM_TWIST = np.radians(35)


class Posing:
    """World rotations and points, of which a joint can be turned with all that hangs from it."""

    def __init__(self, skeleton: Skeleton, turns: Floats, points: Floats) -> None:
        self._skeleton, self.turns, self.points = skeleton, turns.copy(), points.copy()

    def joints_under(self, point: int) -> list[int]:
        return [joint for joint in self._skeleton.subtree(point) if joint < len(self.turns)]

    def turn(self, joint: int, quaternion: Floats) -> None:
        matrix, below, pivot = rotations.to_matrix(quaternion), self._skeleton.subtree(joint), self.points[joint].copy()
        self.points[below] = (self.points[below] - pivot) @ matrix.T + pivot
        joints = [each for each in below if each < len(self.turns)]
        self.turns[joints] = matrix @ self.turns[joints]

    def aim(self, joint: int, end: int, direction: Floats) -> None:
        self.turn(joint, rotations.between(self.points[end] - self.points[joint], direction))


def across_hips(anatomy: Anatomy, points: Floats) -> Floats:
    return points[..., anatomy.legs[0][0], :] - points[..., anatomy.legs[1][0], :]


def trunk_direction(anatomy: Anatomy, points: Floats) -> Floats:
    return normalise(_middle(points, anatomy.arms, 0) - _middle(points, anatomy.legs, 0))


def legs_direction(anatomy: Anatomy, points: Floats) -> Floats:
    return normalise(_middle(points, anatomy.legs, 2) - _middle(points, anatomy.legs, 0))


def _middle(points: Floats, pair: tuple[Limb, Limb], place: int) -> Floats:
    return (points[..., pair[0][place], :] + points[..., pair[1][place], :]) / 2


def is_a_pose(anatomy: Anatomy, points: Floats, size: float) -> bool:
    """A collapsed rest pose has its bones along one line, or has no lengths at all."""
    hips, shoulders = (points[pair[0][0]] - points[pair[1][0]] for pair in (anatomy.legs, anatomy.arms))
    legs = np.array([normalise(points[ankle] - points[hip]) for hip, _, ankle in anatomy.legs])
    trunk = trunk_direction(anatomy, points)
    wide = length(cross(hips, trunk)) > 0.02 * size and normalise(hips) @ normalise(shoulders) > 0.7
    return bool(wide and legs[0] @ legs[1] > 0.3 and (legs @ trunk).max() < 0.5)


def resting_up(figure: "Figure") -> Floats:
    """Which way is up in the rest pose: the world's way, or along one of the rig's axes, or else along the body."""
    anatomy, rest = figure.anatomy, figure.skeleton.rest_points
    if anatomy is None:
        return figure.up
    legs = -legs_direction(anatomy, rest)
    if not figure.upright:
        return AXES[nearest_axis(legs)]
    across = normalise(across_hips(anatomy, rest))
    body = _middle(rest, anatomy.arms, 0) - _middle(rest, anatomy.legs, 2)
    body = normalise(body - across * (body @ across))
    nearest = max((figure.up, AXES[nearest_axis(body)]), key=lambda axis: round(float(axis @ body), 6))
    return nearest if max(nearest @ body, nearest @ legs) > _LEVEL else body


def reference_turns(figure: "Figure") -> Floats:
    """(joints, 3, 3) world rotations, for a figure that is given as it rests."""
    anatomy, up, skeleton = figure.anatomy, figure.up, figure.skeleton
    assert anatomy is not None
    posing = Posing(skeleton, figure.turns, figure.points)
    if figure.at_rest:
        for root in skeleton.children(-1):
            posing.turn(root, rotations.between(resting_up(figure), up))
    else:
        posing.turns = _standing_turns(anatomy, *figure.seen, up)
        for joint, parent in enumerate(skeleton.point_parents.tolist()):
            if parent >= 0:
                posing.points[joint] = posing.points[parent] + posing.turns[parent] @ (
                    figure.points[joint] - figure.points[parent]
                )
    across = across_hips(anatomy, posing.points)
    left = _level(AXES[nearest_axis(_level(across, up))], up)  # some rest poses face askew
    for root in skeleton.children(-1):
        posing.turn(root, rotations.about(up, _angle(across, left, up)))
    if not figure.upright:
        return posing.turns

    feet = {ankle: _flat_foot(figure, posing, (hip, knee, ankle)) for hip, knee, ankle in anatomy.legs}
    _straighten_back(posing, anatomy, up, _GREATEST_STOOP if skeleton.skin else 0.0)
    ahead = cross(left, up)
    for side, sign, leg, arm in zip(SIDES, (1, -1), anatomy.legs, anatomy.arms, strict=True):
        _straighten(figure, posing, leg, -up, -ahead)
        _straighten(figure, posing, arm, sign * left, ahead)
        knuckles = [anatomy.parts.get(f"{side} {finger} 1") for finger in ("index", "pinky")]
        if knuckles[0] is not None and knuckles[1] is not None:
            twist = _angle(posing.points[knuckles[0]] - posing.points[knuckles[1]], ahead, left)
            posing.turn(arm[2], rotations.about(left, twist * (abs(twist) > _PALM_TWIST)))
    for ankle, turns in feet.items():
        posing.turns[posing.joints_under(ankle)] = turns
    return posing.turns


def _level(vector: Floats, up: Floats) -> Floats:
    return normalise(vector - up * (vector @ up) + 1e-9 * np.roll(up, 1))


def _angle(start: Floats, end: Floats, axis: Floats) -> Floats:
    """From one direction to another, as seen along an axis."""
    return np.arctan2(cross(start, end) @ axis, dot(start, end) - (start @ axis) * (end @ axis))


def _standing_turns(anatomy: Anatomy, turns: Floats, points: Floats, up: Floats) -> Floats:
    """The mean of the frames that are most upright and even, all turned to face one way."""
    left = _level(AXES["Y" if abs(up[0]) > 0.7 else "X"], up)  # as nearly every rest pose has it
    facing = rotations.to_matrix(rotations.about(up, _angle(across_hips(anatomy, points), left, up)))[:, None]
    bones = [(limb[k], limb[k + 1]) for limb in (*anatomy.legs, *anatomy.arms) for k in (0, 1)]
    drops = np.array([normalise(points[:, top] - points[:, end]) @ up for top, end in bones])
    ease = 3 * trunk_direction(anatomy, points) @ up + drops[:4].sum(0) + 0.5 * drops[4:].sum(0)
    best = ease.argsort()[-max(1, len(ease) // 10) :]
    return rotations.from_axes(rotations.to_axes(facing[best] @ turns[best]).mean(0))


def _straighten_back(posing: Posing, anatomy: Anatomy, up: Floats, stoop: float) -> None:
    """A stoop or a craned neck at rest would add to the performer's own lean. The head goes on looking where it did."""
    if not anatomy.spine:
        return
    head = posing.joints_under(anatomy.parts["head"]) if "head" in anatomy.parts else []
    looking = posing.turns[head]
    for _ in range(3):  # the spine starts above the hips, so one turn falls short
        trunk = trunk_direction(anatomy, posing.points)
        excess = max(float(np.arccos(np.clip(trunk @ up, -1, 1))) - stoop, 0)
        posing.turn(anatomy.spine[0], rotations.about(normalise(cross(trunk, up)), excess))
    neck = posing.points[head[0]] - posing.points[anatomy.neck[0]] if head and anatomy.neck else np.zeros(3)
    if normalise(neck) @ up > _GREATEST_CRANING:
        posing.aim(anatomy.neck[0], head[0], up)
    posing.turns[head] = looking


def _straighten(figure: "Figure", posing: Posing, limb: Limb, along: Floats, bending: Floats) -> None:
    """Point a limb `along`, twisted so that its lower bone would bend towards `bending`."""
    top, middle, end = limb

    def mean_hinge(turns: Floats, points: Floats) -> Floats:
        bones = normalise(np.diff(points[:, list(limb)], axis=1))
        return rotations.apply(rotations.transpose(turns[:, top]), cross(bones[:, 0], bones[:, 1])).mean(0)

    hinges = mean_hinge(*figure.seen) * figure.moves, mean_hinge(posing.turns[None], posing.points[None])
    hinge = next((each for each in hinges if length(each) > _CLEAR_BEND), None)
    posing.aim(top, middle, along)
    posing.aim(middle, end, along)
    if hinge is not None:
        twist, hand = _angle(posing.turns[top] @ hinge, cross(along, bending), along), posing.joints_under(end)
        if _HINGE_TWISTS[0] < abs(twist) < _HINGE_TWISTS[1]:
            posing.turn(top, rotations.about(along, twist))
            if hand:
                posing.turn(end, rotations.about(along, -twist))


def _flat_foot(figure: "Figure", posing: Posing, leg: Limb) -> Floats:
    """Its joints' rotations. A modelled foot rests flat. A mocap skeleton's is often rolled or pointed, and one that
    was bound in mid-stride is too, so there the takes show how it lies on the floor."""
    (hip, _, ankle), up, anatomy = leg, figure.up, figure.anatomy
    assert anatomy is not None
    foot, rest, rest_up = posing.joints_under(ankle), figure.skeleton.rest_points, resting_up(figure)
    heights = rest[[each[2] for each in anatomy.legs]] @ rest_up / figure.size
    even = figure.at_rest and np.ptp(heights) < 0.01 and max(np.abs(rest_up).max(), rest_up @ up) > 1 - 1e-6
    lowest = (rest[figure.skeleton.subtree(ankle)] @ rest_up).min() / figure.size
    if not foot or (even and (figure.skeleton.skin or -0.03 < lowest < 0.1)):
        return posing.turns[foot]
    along_leg = normalise(posing.points[hip] - posing.points[ankle])
    off_sole = along_leg if along_leg @ up < _SPLAYED else up
    if figure.moves:
        seen = posing.turns[ankle] @ normalise((up @ figure.seen[0][figure.flat_frames(ankle), ankle]).mean(0))
        off_sole = seen if seen @ off_sole > _GREATEST_FOOT_TILT else off_sole
    return rotations.to_matrix(rotations.between(off_sole, up)) @ posing.turns[foot]
