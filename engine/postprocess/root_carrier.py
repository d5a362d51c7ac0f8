"""Choosing what carries a clip's root motion: its hips, its root bone, its object, or nothing."""

from dataclasses import replace

import numpy as np

from ..arrays import Complexes, Floats
from ..body.attachments import attach_loose_bones
from ..body.body import Body, study_body
from ..body.survey import spread_over
from ..errors import LoomError
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.hierarchy import reparent
from ..motion.kinematics import joint_transforms, world_transforms
from ..motion.object_motion import has_object_motion, split_object_motion, with_object_motion
from ..motion.skeleton import is_marker_body
from ..motion.spaces import move_roots

_SMOOTHING_SECONDS, _LOOP_SMOOTHING_SECONDS = 0.3, 0.6
_STEADY_TURN = 0.7  # radians: a clip that turns less than this keeps its root on the rig's axis
_POSES = 200


def put_root_motion(clip: Clip, carrier: str, up_axis: str | None = None, loops: bool = False) -> Clip:
    """The same motion, with its travel on "hips", "root" or "object", or with "none". The hips keep their sway.

    A clip that `loops` ends on its first pose again, or on the one before it.
    """
    if carrier not in ("hips", "root", "object", "none"):
        raise LoomError(f"root motion cannot be put on {carrier!r}. Choose hips, root, object or none.")
    if clip.skeleton is None or is_marker_body(clip.skeleton):
        raise LoomError("only a skeleton has bones to carry its root motion. Leave the root motion as it is.")
    matrices = np.eye(4)[None]
    if had_object := has_object_motion(clip.skeleton):
        clip, matrices = split_object_motion(clip)
        moved = np.linalg.inv(matrices[0]) @ matrices
        clip = move_roots(clip, moved[:, :3, :3], moved[:, :3, 3])
    sample = clip[spread_over(len(clip), _POSES)]
    body = study_body([reparent(sample, attach_loose_bones(sample))], up_axis)
    skeleton = clip.skeleton
    assert skeleton is not None
    pelvis, free = skeleton.names.index(body.skeleton.names[body.pelvis]), skeleton.position_channels
    line = [pelvis, *skeleton.ancestors(pelvis)]
    above = line[next((place for place, joint in enumerate(line) if not free or free[joint]), len(line) - 1) + 1 :]
    if carrier == "root" and not above:
        raise LoomError(f"no bone above {skeleton.names[line[-1]]} can be a root bone. Choose the hips or the object.")

    places, headings = _course(clip, body, pelvis, loops)
    course = np.tile(np.eye(4), (len(clip), 1, 1))
    course[:, :3, :3] = body.ground.turn(headings * (carrier != "none"))
    course[:, :3, 3] = body.ground.lift(places)
    clip = _carried(clip, body, above[::-1], course, carrier)
    if carrier == "object":
        return with_object_motion(clip, matrices[0] @ course)
    return with_object_motion(clip, matrices[:1].repeat(len(clip), 0)) if had_object else clip


def _course(clip: Clip, body: Body, pelvis: int, loops: bool) -> tuple[Complexes, Floats]:
    """Where the rig's origin is under the body, and which way it faces, with none of the hips' sway."""
    places, headings = body.track(*joint_transforms(clip, pelvis))
    sigma = (_LOOP_SMOOTHING_SECONDS if loops else _SMOOTHING_SECONDS) * clip.fps

    def smoothed(values: Floats) -> Floats:
        steady = np.append(0, np.cumsum(curves.smooth(np.diff(values), sigma, loops)))
        return steady + (values - steady).mean()

    places, headings = smoothed(places), smoothed(headings)
    axis = np.round(headings.mean() / (np.pi / 2)) * np.pi / 2
    if np.ptp(headings) < _STEADY_TURN and np.abs(headings - axis).max() < _STEADY_TURN:
        headings = np.full(len(headings), axis)
    places = places - body.ground.flatten(body.skeleton.rest_points[body.pelvis]) * np.exp(1j * headings)
    return places - places[0] * (abs(places[0]) < 0.3 * body.stature), headings


def _carried(clip: Clip, body: Body, chain: list[int], course: Floats, carrier: str) -> Clip:
    """Hold the `chain` of bones above the hips still, from the top down. What hangs from it makes up for that."""
    skeleton, ground = clip.skeleton, body.ground
    assert skeleton is not None
    hanging = [joint for joint, parent in enumerate(skeleton.parents) if parent in (-1, *chain) and joint not in chain]
    turns, points = world_transforms(clip, [*chain, *hanging])
    world = np.tile(np.eye(4), (len(clip), len(chain) + len(hanging), 1, 1))
    world[..., :3, :3], world[..., :3, 3] = turns[:, chain + hanging], points[:, chain + hanging]
    old = dict(zip(chain + hanging, world.swapaxes(0, 1), strict=True))
    moves = {joint: np.ptp(own[:, :3] / [1, 1, 1, body.size], axis=0).max() > 1e-5 for joint, own in old.items()}

    new = {-1: course if carrier in ("object", "none") else np.eye(4)[None]}
    for joint in chain:
        still = old[joint][0].copy()
        if moves[joint]:  # back to where it would be if the body had never left the origin
            still[:3, :3] = ground.turn(-ground.twist(still[:3, :3])) @ still[:3, :3]
            still[:3, 3] += ground.lift(ground.flatten(skeleton.rest_points[joint] - still[:3, 3]))
        new[joint] = still[None] if carrier == "hips" else course @ still
    turns, translations = clip.rotations.copy(), clip.translations.copy()
    for joint in (*chain, *(joint for joint in hanging if moves[joint])):
        local = np.linalg.inv(new[skeleton.parents[joint]]) @ (old | new)[joint]
        turns[:, joint] = rotations.continuous(rotations.from_matrix(local[:, :3, :3]))
        translations[:, joint] = local[:, :3, 3]
    return replace(clip, rotations=turns, translations=translations)
