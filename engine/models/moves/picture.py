"""A small picture of a move, for a list: a stick figure in the two poses that differ most."""

import numpy as np

from ...arrays import Floats
from ...body.survey import spread_over
from ...maths.neighbours import distance_table
from ...motion.kinematics import forward
from ..database import MotionDatabase
from .repertoire import Repertoire

SIDE = 96  # pixels
_POSES, _THICKNESS, _FAINT = 60, 1.6, 0.4


def draw_move(database: MotionDatabase, repertoire: Repertoire, move: int) -> Floats:
    """(SIDE, SIDE) ink from 0 to 1, with the bottom row first. It is blank for a model with no body."""
    ink, body = np.zeros((SIDE, SIDE)), database.layout.body
    if body is None:
        return ink
    bout = int((repertoire.lengths * (repertoire.kinds == move)).argmax())
    edge = repertoire.lengths[bout] // 8
    frames = repertoire.starts[bout] + edge + spread_over(repertoire.lengths[bout] - 2 * edge, _POSES)
    poses = database.space.configuration(database.features[frames]).astype(float)
    both = np.array(divmod(int(distance_table(poses).argmax()), len(frames)))
    posture = database.layout.posture(database.poses[frames[both]])
    points = forward(body.skeleton, posture.turns, posture.translations)[1]
    own = body.skeleton.own_points(body.pelvis)
    places, heights = body.ground.flatten(points), points @ body.ground.up - body.floor

    # It is seen from where it is widest and changes most.
    spread = (places[:, own] ** 2).sum() + 2 * ((places[0, own] - places[1, own]) ** 2).sum()
    flat = (places * np.exp(-0.5j * np.angle(spread))).real + 1j * heights
    low, high = (complex(end(flat[:, own].real), end(flat[:, own].imag)) for end in (np.min, np.max))
    scale = 0.9 * SIDE / max((high - low).real, (high - low).imag, 1e-9)
    flat = (flat - (low + high) / 2) * scale + SIDE * (0.5 + 0.5j)
    pixels = (np.arange(SIDE) + 1j * np.arange(SIDE)[:, None])[..., None]
    for pose, strength in zip(flat, (_FAINT, 1.0), strict=True):
        starts, ways = (
            pose[body.skeleton.point_parents[own[1:]]],
            pose[own[1:]] - pose[body.skeleton.point_parents[own[1:]]],
        )
        longest = np.argsort(-np.abs(ways))[:60]
        starts, ways = starts[longest], ways[longest]
        along = np.clip(((pixels - starts) * ways.conj()).real / np.maximum(np.abs(ways) ** 2, 1e-9), 0, 1)
        gaps = np.abs(pixels - starts - along * ways).min(-1, initial=np.inf)
        ink = np.maximum(ink, strength * np.clip(_THICKNESS + 0.5 - gaps, 0, 1))
    return ink
