"""Two-bone inverse kinematics that keeps the knee from popping."""

import numpy as np

from ..arrays import Floats
from ..motion import rotations
from ..motion.legs import Leg
from ..motion.poses import Posture
from ..motion.skeleton import Skeleton
from ..sequence import curves

_KNEE_SMOOTHING_SECONDS = 0.035
_FOLDED = 0.25, 0.15  # of the leg's full length: where letting go begins, and is complete
_STRAIGHTEST = 0.997  # of the leg's full length


def room_to_extend(leg: Leg, points: Floats) -> Floats:
    """How much farther from the hip the ankle can go, in each frame."""
    hip, knee, ankle = points[:, leg.hip], points[:, leg.knee], points[:, leg.ankle]
    full = rotations.length(knee - hip) + rotations.length(ankle - knee)
    return np.maximum(_STRAIGHTEST * full - rotations.length(ankle - hip), 1e-6 * full)


def reach(
    skeleton: Skeleton,
    leg: Leg,
    posture: Posture,
    world: tuple[Floats, Floats],
    targets: Floats,
    foot_turns: Floats,
    fps: float,
    periodic: bool,
) -> None:
    """Bend the knee and aim the hip so that the ankle meets `targets`, with the foot at `foot_turns`.

    `world` is the posture's forward kinematics. The posture's rotations are changed in place.
    """
    turns, points = world
    hip = points[:, leg.hip]
    thigh, shin = points[:, leg.knee] - hip, points[:, leg.ankle] - points[:, leg.knee]
    present = rotations.length(thigh + shin)
    # A leg folded flat has no direction to aim, and the least correction would swing the thigh right round.
    folded = curves.ease(present / (rotations.length(thigh) + rotations.length(shin)), *_FOLDED)
    targets = targets + curves.dilate(folded, 1, periodic)[:, None] * (points[:, leg.ankle] - targets)
    extension, room = rotations.length(targets - hip) - present, room_to_extend(leg, points)
    wanted = present + np.where(extension > 0, room * np.tanh(extension / room), extension)

    # A straight leg lies in no plane of its own, so the hinge learned from the takes decides.
    hinge = rotations.apply(turns[:, skeleton.parents[leg.knee]], leg.hinge)
    plane = np.cross(rotations.normalise(thigh), rotations.normalise(shin))
    axis = rotations.normalise(hinge + 4 * plane * np.maximum((plane * hinge).sum(1, keepdims=True), 0))
    bend = _knee_angle(thigh, shin, axis, wanted) - _knee_angle(thigh, shin, axis, present)
    # Near full stretch a millimetre at the ankle is degrees at the knee. Smoothing the knee's correction
    # trades that pop for the millimetre.
    bend = curves.smooth(bend, _KNEE_SMOOTHING_SECONDS * fps, periodic)
    at_knee = rotations.to_matrix(rotations.about(axis, bend))
    at_hip = rotations.to_matrix(rotations.between(thigh + rotations.apply(at_knee, shin), targets - hip))

    for joint, change in ((leg.hip, at_hip), (leg.knee, at_knee)):
        above = turns[:, skeleton.parents[joint]]
        posture.turns[:, joint] = rotations.transpose(above) @ change @ turns[:, joint]
    if leg.ankle < len(skeleton):
        above = at_hip @ at_knee @ turns[:, skeleton.parents[leg.ankle]]
        posture.turns[:, leg.ankle] = rotations.transpose(above) @ foot_turns


def _knee_angle(thigh: Floats, shin: Floats, axis: Floats, distance: Floats) -> Floats:
    """The bend about `axis` that puts the ankle `distance` from the hip: the law of cosines."""
    thigh_along, shin_along = (thigh * axis).sum(1), (shin * axis).sum(1)
    thigh_squared, shin_squared = (thigh**2).sum(1), (shin**2).sum(1)
    across = np.sqrt(np.maximum((thigh_squared - thigh_along**2) * (shin_squared - shin_along**2), 1e-24))
    cosine = ((distance**2 - thigh_squared - shin_squared) / 2 - thigh_along * shin_along) / across
    return np.arccos(np.clip(cosine, -1, 1))
