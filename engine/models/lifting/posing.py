"""Bending matched poses until their shoulders, hips and limbs lie along solved points."""

import numpy as np

from ...arrays import Floats
from ...body.poses import Posture
from ...capture.tracks import TORSO
from ...maths import curves
from ...motion import rotations
from ...motion.kinematics import forward
from .grounding import ground_poses
from .medoids import Medoids
from .observations import Observations

_TORSO_ROUNDS, _DAMPING = 6, 0.04
_STRAIGHT = 0.15  # a limb that is bent less than about the root of this does not show how it is twisted
_TWIST_SECONDS = 0.06


def pose_along(medoids: Medoids, poses: Floats, points: Floats, seen: Observations) -> Floats:
    """`points` are (frames, 12, 3), as Medoids has the limbs'."""
    layout, body, ground = medoids.database.layout, medoids.body, medoids.body.ground
    posture, poses = layout.posture(poses), poses.copy()
    wanted = body.size * (ground.lift(points[..., 0] + 1j * points[..., 1]) + points[..., 2:] * ground.up)
    for _ in range(_TORSO_ROUNDS):
        _bend_torso(medoids, posture, wanted[:, np.subtract(TORSO, 1)])
    _aim_limbs(medoids, posture, wanted)
    if body.legs:
        ground_poses(medoids, poses, posture, seen)
    turns, places = forward(body.skeleton, posture.turns, posture.translations, body.carriers)
    posture.turns[:, body.carriers], posture.translations[:, body.carriers] = (
        each[:, body.carriers] for each in (turns, places)
    )
    poses[:, layout.columns["turns"]] = rotations.to_axes(posture.turns[:, layout.turning]).reshape(len(poses), -1)
    poses[:, layout.columns["translations"]] = posture.translations[:, layout.sliding].reshape(len(poses), -1)
    return poses


def _bend_torso(medoids: Medoids, posture: Posture, wanted: Floats) -> None:
    """One step of damped least squares, shared among the pelvis, the spine and the collars."""
    skeleton, anatomy, ends = medoids.body.skeleton, medoids.anatomy, [medoids.joints[point] for point in TORSO]
    collars = [anatomy.parts[name] for name in ("left collar", "right collar") if name in anatomy.parts]
    free = dict.fromkeys(collars, 0.7) | dict.fromkeys(anatomy.spine, 1.0) | {medoids.body.pelvis: 2.0}
    joints = sorted(joint for joint in free if joint in medoids.database.layout.turning)
    turns, points = forward(skeleton, posture.turns, posture.translations, ends)
    freedom = np.array([[free[joint] * (joint in skeleton.ancestors(end)) for joint in joints] for end in ends])
    levers = freedom[..., None] * (points[:, ends, None] - points[:, None, joints])
    moves = np.cross(np.eye(3), levers[..., None, :]).transpose(0, 1, 4, 2, 3)  # (frames, ends, 3, joints, 3)
    jacobians = (moves - moves.mean(1, keepdims=True)).reshape(len(points), 12, -1)
    misses = wanted - points[:, ends]
    misses = (misses - misses.mean(1, keepdims=True)).reshape(-1, 12, 1)
    squares = jacobians @ jacobians.swapaxes(1, 2) + (_DAMPING * medoids.body.size * 4) ** 2 * np.eye(12)
    spins = (jacobians.swapaxes(1, 2) @ np.linalg.solve(squares, misses)).reshape(len(points), -1, 3)
    spins = rotations.apply(rotations.transpose(turns[:, joints]), spins * [[free[joint]] for joint in joints])
    change = rotations.to_matrix(rotations.about(rotations.normalise(spins), rotations.length(spins)))
    posture.turns[:, joints] = posture.turns[:, joints] @ change


def _aim_limbs(medoids: Medoids, posture: Posture, wanted: Floats) -> None:
    """Swing each upper bone, twist it so that the elbow or knee bends about its own hinge, and swing the lower."""
    skeleton, starts = medoids.body.skeleton, np.array([0, 1, 6, 7])
    tops, middles, ends = (np.array(medoids.joints[1:])[starts + step] for step in (0, 2, 4))
    uppers, lowers = (rotations.normalise(wanted[:, starts + step + 2] - wanted[:, starts + step]) for step in (0, 2))

    def turn(joints: np.ndarray, worlds: Floats, change: Floats) -> None:
        local = rotations.transpose(worlds[:, joints]) @ change @ worlds[:, joints]
        posture.turns[:, joints] = posture.turns[:, joints] @ local

    turns, points = forward(skeleton, posture.turns, posture.translations)
    swings = rotations.to_matrix(rotations.between(points[:, middles] - points[:, tops], uppers))
    hinges, bends = rotations.apply(swings @ turns[:, tops], medoids.hinges), rotations.cross(uppers, lowers)
    twists = rotations.dot(hinges, bends) + 1j * rotations.dot(rotations.cross(hinges, bends), uppers)
    twists = np.angle(curves.smooth(twists * np.abs(twists), _TWIST_SECONDS * medoids.database.fps) + _STRAIGHT)
    twists = curves.smooth(twists, _TWIST_SECONDS * medoids.database.fps)
    turn(tops, turns, rotations.to_matrix(rotations.about(uppers, twists)) @ swings)
    turns, points = forward(skeleton, posture.turns, posture.translations)
    turn(middles, turns, rotations.to_matrix(rotations.between(points[:, ends] - points[:, middles], lowers)))
