"""Bringing hands to someone else's, by arm IK."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..body.arms import Arms
from ..body.poses import Posture
from ..maths.curves import ease
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import forward
from .two_bone_ik import Limbs, reach

_LETTING_GO = 0.3, 0.9  # in arm's lengths: a hand that far from where it belongs begins to let go, and has


def meet_hands(clip: Clip, arms: Arms, targets: Floats, holds: Floats) -> Clip:
    """Move each palm towards its (frames, arms, others, 3) `targets`, by the (frames, arms, others) `holds`.

    The holds run from 0 to 1. The hands keep their rotation in the world.
    """
    assert clip.skeleton is not None
    posture = Posture(rotations.to_matrix(clip.rotations), clip.translations)
    turns, points = forward(clip.skeleton, posture.turns, posture.translations, arms.points)
    limbs = Limbs.posed((arms.shoulders, arms.elbows, arms.wrists), turns, points)
    misses = targets - arms.place_palms(turns, points)[:, :, None]
    holds = holds * ease(rotations.length(misses) / limbs.full[..., None], *_LETTING_GO[::-1])
    moves = (holds[..., None] * misses).sum(2) / np.maximum(holds.sum(2), 1)[..., None]
    reach(clip.skeleton, posture, limbs, arms.hinges, points[:, arms.wrists] + moves, turns[:, arms.hands])
    joints, changed = np.concatenate([arms.shoulders, arms.elbows, arms.hands]), clip.rotations.copy()
    bent = rotations.from_matrix(posture.turns[:, joints])
    changed[:, joints] = bent * np.where(rotations.dot(bent, changed[:, joints]) < 0, -1, 1)[..., None]
    return replace(clip, rotations=changed)
