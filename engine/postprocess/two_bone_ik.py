"""Two-bone inverse kinematics that keeps the knee from popping. Arrays are (frames, limbs, ...)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..body.poses import Posture
from ..maths import curves
from ..motion import rotations
from ..motion.rotations import dot, length
from ..motion.skeleton import Skeleton

_FOLDED = 0.25, 0.15  # of the leg's full length: where letting go begins, and is complete
_FLIPPED = 0.6  # likewise
_STRAIGHTEST = 0.997
_THROUGH_STRAIGHT = 0.2  # radians of correction, by which a knee that was bent backwards is bent forwards


@dataclass(frozen=True, eq=False)
class Limbs:
    """Some limbs as they are posed. An arm's shoulder, elbow and wrist serve as hip, knee and ankle."""

    joints: tuple[Ints, Ints, Ints]
    turns: Floats  # the whole skeleton's world rotations
    hips: Floats
    thighs: Floats
    shins: Floats
    spans: Floats  # from hip to ankle
    full: Floats  # the span of the limb when straight

    @classmethod
    def posed(cls, joints: tuple[Ints, Ints, Ints], turns: Floats, points: Floats) -> "Limbs":
        hips, knees, ankles = (points[:, each] for each in joints)
        thighs, shins = knees - hips, ankles - knees
        return cls(joints, turns, hips, thighs, shins, length(ankles - hips), length(thighs) + length(shins))

    @property
    def room(self) -> Floats:
        """How much farther from the hip the ankle can go."""
        return np.maximum(_STRAIGHTEST * self.full - self.spans, 1e-6 * self.full)


def reach(
    skeleton: Skeleton,
    posture: Posture,
    limbs: Limbs,
    hinges: Floats,
    targets: Floats,
    end_turns: Floats,
    smoothing: float = 0.0,
    periodic: bool = False,
    swivels: Floats | None = None,
) -> Floats:
    """Bend the knees and aim the hips so that the ankles meet `targets`, with the world rotations `end_turns`.

    The posture's rotations are changed in place. `hinges` are the knees' axes, in their parents' frames. The
    knees' correction is smoothed over `smoothing` frames. `swivels` then turn each limb about its own line.
    Returns the thighs as they then lie, from hip to knee.
    """
    (hips, knees, ankles), parents, turns = limbs.joints, skeleton.point_parents, limbs.turns
    thighs, shins, aims = limbs.thighs, limbs.shins, targets - limbs.hips
    # A leg folded flat has no direction to aim, and the least correction would swing the thigh right round.
    if (limbs.spans < _FOLDED[0] * limbs.full).any():
        folded = curves.dilate(curves.ease(limbs.spans / limbs.full, *_FOLDED), 1, periodic)
        aims += folded[..., None] * (thighs + shins - aims)
    extension, room = length(aims) - limbs.spans, limbs.room
    wanted = limbs.spans + np.where(extension > 0, room * np.tanh(extension / room), extension)

    # A straight leg lies in no plane of its own, so the hinge learned from the takes decides.
    above_knees = turns[:, parents[knees]]
    hinges, planes = (
        rotations.apply(above_knees, hinges),
        rotations.cross(thighs, shins) / (limbs.full[..., None] / 2) ** 2,
    )
    # A knee that is bent far backwards is a fault of the capture, and bringing it through straight would throw it.
    hinges = np.where(((dot(planes, hinges) < 0) & (limbs.spans < _FLIPPED * limbs.full))[..., None], -hinges, hinges)
    axes = rotations.normalise(hinges + 4 * planes * np.maximum(dot(planes, hinges), 0)[..., None])
    after, before = _knee_angles(thighs, shins, axes, np.array([wanted, limbs.spans]))
    # A knee that is bent backwards must come through straight before it can shorten its leg.
    bends, backwards = after - before, dot(planes, axes) < 0
    bends = np.where(backwards, np.abs(bends) + 2 * before * curves.ease(bends, 0, _THROUGH_STRAIGHT), bends)
    # Near full stretch a millimetre at the ankle is degrees at the knee. Smoothing the knee's correction
    # trades that pop for the millimetre.
    bends = curves.smooth(bends, smoothing, periodic) if smoothing else bends
    at_knees = rotations.to_matrix(rotations.about(axes, bends))
    at_hips = rotations.to_matrix(rotations.between(thighs + rotations.apply(at_knees, shins), aims))
    if swivels is not None:
        at_hips = rotations.to_matrix(rotations.about(rotations.normalise(aims), swivels)) @ at_hips

    posture.turns[:, hips] = rotations.transpose(turns[:, parents[hips]]) @ at_hips @ turns[:, hips]
    posture.turns[:, knees] = rotations.transpose(above_knees) @ at_knees @ turns[:, knees]
    ends = rotations.transpose(at_hips @ at_knees @ turns[:, parents[ankles]]) @ end_turns
    jointed = ankles < len(skeleton)  # a limb that ends in a tip has nothing more to turn
    posture.turns[:, ankles[jointed]] = ends[:, jointed]
    return rotations.apply(at_hips, thighs)


def _knee_angles(thighs: Floats, shins: Floats, axes: Floats, spans: Floats) -> Floats:
    """The bends about `axes` that put the ankles `spans` from the hips: the law of cosines."""
    thigh_along, shin_along = dot(thighs, axes), dot(shins, axes)
    thigh_squared, shin_squared = dot(thighs, thighs), dot(shins, shins)
    across = np.sqrt(np.maximum((thigh_squared - thigh_along**2) * (shin_squared - shin_along**2), 1e-24))
    cosines = ((spans**2 - thigh_squared - shin_squared) / 2 - thigh_along * shin_along) / across
    return np.arccos(np.minimum(np.maximum(cosines, -1), 1))


def pelvis_drops(limbs: Limbs, hips: Floats, targets: Floats, up: Floats, straightening: float, most: float) -> Floats:
    """How far each hip must sink, up to `most`, to reach its target with that share of its leg's room to straighten."""
    heights, reaches = (hips - targets) @ up, limbs.spans + straightening * limbs.room
    highest = np.sqrt(np.maximum(reaches**2 - ((hips - targets) ** 2).sum(-1) + heights**2, 0))
    return np.clip(heights - highest, 0, most)
