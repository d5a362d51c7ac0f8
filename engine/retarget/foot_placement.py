"""Foot placement: a retargeted body's soles go where its source's go, to scale."""

import numpy as np

from ..arrays import Floats
from ..body.figure import Figure
from ..body.limbs import Limb
from ..body.poses import Posture
from ..body.soles import find_floors, find_soles, lowest_points
from ..body.stance import Side, knee_hinges, side_of
from ..maths.curves import ease
from ..motion import rotations
from ..motion.kinematics import forward
from ..motion.rotations import apply, cross, dot, length, normalise, transpose
from ..postprocess.two_bone_ik import Limbs, pelvis_drops, reach
from .mapping import BoneMap

# In lengths of a leg.
_GREATEST_DROP = 0.08
_FREE_OFFSET = 0.07  # how far from under its own hips a foot may stand, to be exactly where its source's is
_USUAL_FOOT, _LARGER_FOOT = 0.16, 1.2  # from ankle to ball; and the ratio to its source's up to which it rolls alike
_USUAL_HIPS, _WIDER_HIPS = 0.24, 1.2  # the same, from foot to foot
_IN_THE_AIR = 0.1, 0.35  # between these heights a foot goes over from its sole's place to its ankle's


class FootPlacement:
    """Where a posture's hips and feet belong. `seen` are the other's world transforms, which `carry` brings here."""

    def __init__(
        self, posture: Posture, own: Side, other: Side, seen: tuple[Floats, Floats], carry: Floats, scale: float
    ) -> None:
        self._posture, self._own, up = posture, own, own.up
        self._turns, self._points = forward(own.skeleton, posture.turns, posture.translations, own.points)
        self._feet, their_feet = self._turns[:, own.soles.joints], seen[0][:, other.soles.joints]
        their_ankles = seen[1][:, other.limbs[2]]
        heights = their_ankles @ other.up - other.floors
        clearances = scale * (heights + lowest_points(other.soles, their_feet, other.up))
        aloft = ease(clearances / own.size, *_IN_THE_AIR)
        self._flattening = self._roll_less(other, 1 - aloft)
        self._feet = self._flattening @ self._feet

        # Over the ground, a foot rolls about its ball as its source's does.
        balls = (their_ankles + apply(their_feet, other.soles.balls)) @ carry.T
        targets = balls - apply(self._feet, own.soles.balls) + self._widening(other, scale)
        lowest = lowest_points(own.soles, self._feet, up)
        by_ankle = scale * (heights - other.soles.depths) + own.soles.depths
        heights = aloft * by_ankle + (1 - aloft) * (clearances - lowest)
        heights = np.maximum(heights, -lowest) if own.soles.skinned else heights
        self._targets = targets + (own.floors + heights - targets @ up)[..., None] * up

        rise = np.mean(own.floors + own.soles.depths - scale * (other.floors + other.soles.depths))
        hips = self._points[:, own.limbs[0]]
        self.shift = seen[1][:, other.limbs[0]].mean(1) @ carry.T + rise * up - hips.mean(1)
        self._limbs = limbs = Limbs.posed((own.limbs[0], own.limbs[1], own.limbs[2]), self._turns, self._points)
        needed = pelvis_drops(limbs, hips + self.shift[:, None], self._targets, up, 0.5, _GREATEST_DROP * own.size)
        self.lower((needed * ease(clearances / own.size, 0.3, 0.12)).max(1))

    def _roll_less(self, other: Side, grounded: Floats) -> Floats:
        """(frames, legs, 3, 3): a big boot on a short leg rolls less, or it would throw the ankle about."""
        own = self._own
        theirs, ours = (length(side.soles.balls).mean() / side.size for side in (other, own))
        share = 1 - min(_LARGER_FOOT * max(theirs, _USUAL_FOOT) / max(ours, 1e-9), 1)
        ups = apply(self._feet, own.soles.ups)
        tilts = np.arccos(np.clip(ups @ own.up, -1, 1))
        angles = share * grounded * tilts * ease(tilts, 2.4, 0.9)  # but someone who kneels or lies has no choice
        return rotations.to_matrix(rotations.about(normalise(cross(ups, own.up)), angles))

    def _widening(self, other: Side, scale: float) -> Floats:
        """A body with wider hips stands wider. The offset turns with the foot, so a planted one does not slide."""
        own = self._own
        offsets = own.spots - scale * other.spots
        offsets -= np.clip(offsets, -_FREE_OFFSET * own.size, _FREE_OFFSET * own.size)
        lefts = apply(self._feet, own.lefts)
        lefts -= (lefts @ own.up)[..., None] * own.up
        return offsets[:, :1] * lefts + offsets[:, 1:] * cross(lefts, own.up)

    def lower(self, drops: Floats) -> None:
        self.shift -= drops[:, None] * self._own.up

    def settle(self, smoothing: float) -> None:
        """Change the posture in place. The knees' correction is smoothed over so many frames."""
        own, posture, parent = self._own, self._posture, self._own.skeleton.parents[self._own.mover]
        shift = self.shift if parent < 0 else apply(transpose(self._turns[:, parent]), self.shift)
        posture.translations[:, own.mover] += shift
        reach(
            own.skeleton, posture, self._limbs, own.hinges, self._targets - self.shift[:, None], self._feet, smoothing
        )
        for toe, outline in own.soles.toes:
            self._bend_toe(toe, outline)

    def _bend_toe(self, toe: int, outline: Floats) -> None:
        """A toe that would dig in bends up, and does not lift its foot."""
        own, parents = self._own, self._own.skeleton.parents
        leg = next(leg for leg, ankle in enumerate(own.limbs[2]) if ankle in own.skeleton.ancestors(toe))
        flattening = self._flattening[:, leg]
        ball = self._targets[:, leg] + apply(flattening, self._points[:, toe] - self._points[:, own.limbs[2, leg]])
        turns, height = flattening @ self._turns[:, toe], ball @ own.up - own.floors[leg]
        ahead = normalise(cross(apply(self._feet[:, leg], own.lefts[leg]), own.up))
        axes = cross(ahead, own.up)
        for _ in range(2):
            levers = outline @ transpose(turns)
            reaches = np.maximum(dot(levers, ahead[:, None]), 0.3 * length(outline).max())
            angles = np.clip((-(height[:, None] + levers @ own.up) / reaches).max(1), 0, 0.6)
            turns = rotations.to_matrix(rotations.about(axes, angles)) @ turns
        self._posture.turns[:, toe] = transpose(flattening @ self._turns[:, parents[toe]]) @ turns


def level_hips(own: Side, other: Side, points: Floats, axes: Floats) -> Floats | None:
    """(frames, 3, 3): wide hips on short legs rock less, or each step would sink one side. `points` are the other's."""
    theirs, ours = (abs(side.spots[0, 0] - side.spots[-1, 0]) / side.size for side in (other, own))
    if len(own.spots) != 2 or ours <= _WIDER_HIPS * max(theirs, _USUAL_HIPS):
        return None
    across = normalise(points[:, other.limbs[0, 0]] - points[:, other.limbs[0, 1]]) @ axes.T
    rolls = np.arcsin(np.clip(across @ own.up, -1, 1))
    angles = (1 - _WIDER_HIPS * max(theirs, _USUAL_HIPS) / ours) * rolls * ease(np.abs(rolls), 1.2, 0.3)
    return rotations.to_matrix(rotations.about(normalise(cross(own.up, across)), angles))


def matched_legs(source: Figure, target: Figure, matched: BoneMap) -> list[tuple[Limb, Limb]]:
    """Each of the source's legs that the target has whole, with the target's."""
    pairs = [(leg, counterpart(leg, target, matched)) for leg in source.legs]
    return [(theirs, ours) for theirs, ours in pairs if ours and target.skeleton.parents[ours[0]] >= 0]


def counterpart(limb: Limb, target: Figure, matched: BoneMap) -> Limb | None:
    back = {other: joint for joint, other in reversed(matched.items())}
    hip, knee, ankle = (back.get(joint) for joint in limb)
    if hip is None or knee is None or hip not in target.skeleton.ancestors(knee):
        return None
    if ankle is None:
        ankle = next((own[2] for own in target.limbs if own[1] == knee), None)
    return (hip, knee, ankle) if ankle is not None and knee in target.skeleton.ancestors(ankle) else None


def plan_foot_placement(
    source: Figure, target: Figure, legs: list[tuple[Limb, Limb]], frames: Floats, scale: float, share_floor: bool
) -> tuple[Side, Side]:
    """`frames` are (target joints, 3, 3): they turn a direction in a source joint's frame into its target's."""
    theirs, ours = (list(each) for each in zip(*legs, strict=True))
    their_soles, our_soles = find_soles(source, theirs), find_soles(target, ours)
    their_floors = find_floors(source, theirs, their_soles, as_moved=True)
    assert their_floors is not None
    our_floors = find_floors(target, ours, our_soles, share_floor) if target.moves or not share_floor else None

    their_hinges = knee_hinges(source, theirs)
    our_hinges = apply(frames[[hip for hip, _, _ in ours]], their_hinges)
    sided = source.upright and target.upright
    return (
        side_of(source, theirs, their_hinges, their_soles, their_floors, sided),
        side_of(target, ours, our_hinges, our_soles, scale * their_floors if our_floors is None else our_floors, sided),
    )
