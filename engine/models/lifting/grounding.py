"""Standing lifted poses on the floor. The picture says when a foot is still, and the matches say how it is held."""

import numpy as np

from ...arrays import Floats
from ...body.foot_contacts import foot_clearances
from ...body.poses import Posture, raise_hips
from ...maths import curves
from ...motion import rotations
from ...motion.kinematics import forward
from .medoids import Medoids
from .observations import Observations

_SMOOTHING_SECONDS = 0.06
_LEVEL, _RAISED = 0.03, 0.09  # sizes above the lower ankle: depth is not exact enough to trust less


def ground_poses(medoids: Medoids, poses: Floats, posture: Posture, seen: Observations) -> None:
    """Change `posture`'s feet and height, and the foot contacts in `poses`, the matches that it was bent from."""
    layout, body, sigma = medoids.database.layout, medoids.body, _SMOOTHING_SECONDS * seen.fps
    legs, matched, up = body.all_legs, layout.foot_contacts(poses), body.ground.up
    turns, points = forward(body.skeleton, posture.turns, posture.translations)
    heights = points[:, legs.ankles] @ up / body.size
    heights -= heights.min(1, keepdims=True)
    low = curves.ease(heights, _RAISED, _LEVEL)
    still, moving = seen.stillness @ medoids.ankles, seen.movement @ medoids.ankles
    planted = low * np.maximum(matched.planted * (1 - moving), still)

    # Near the floor a foot keeps its match's turn, or is flat if that one was in the air. Higher, it follows the shin.
    flat = curves.smooth(np.maximum(planted - matched.planted, 0), sigma)
    held = _blend(matched.turns, medoids.flat_feet, flat)
    soles = _blend(turns[:, legs.soles], held, curves.smooth(curves.ease(heights, 2 * _RAISED, _LEVEL), sigma))
    jointed = legs.soles == legs.ankles
    above = turns[:, body.skeleton.point_parents[legs.ankles]]
    posture.turns[:, legs.soles[jointed]] = (rotations.transpose(above) @ soles)[:, jointed]

    turns, points = forward(body.skeleton, posture.turns, posture.translations)
    clearances = foot_clearances(body, points).min(-1)
    lowest = matched.clearances.min(1) * (1 - curves.smooth((low * still).max(1), sigma))
    rises = curves.smooth(lowest - clearances.min(1), sigma)
    raise_hips(body, posture, rises[:, None] * up)
    clearances = np.maximum(clearances + rises[:, None], 0) * (1 - curves.smooth(planted, sigma))
    columns = layout.columns
    poses[:, columns["foot_travel"]] *= np.repeat(1 - still, 3, axis=1)
    poses[:, columns["planted"]], poses[:, columns["clearances"]] = planted, clearances
    poses[:, columns["foot_turns"]] = rotations.to_axes(turns[:, legs.soles]).reshape(len(poses), -1)


def _blend(first: Floats, second: Floats, shares: Floats) -> Floats:
    return rotations.from_axes(rotations.to_axes(first + shares[..., None, None] * (second - first)))
