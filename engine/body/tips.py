"""A last bone's tail, which an importer has to make up, and which may then lie anywhere."""

from dataclasses import replace

import numpy as np

from ..motion.rotations import length
from ..motion.skeleton import Skeleton
from .survey import Survey

_MARGIN = 0.2  # of the diagonal of the box round a bone's skin
_STUB = 0.01  # of its length: what is left of a tail on a bone that moves no skin


def with_true_tips(skeleton: Skeleton) -> Skeleton:
    """Each tip that is well outside its bone's skin goes to the skin's far end instead, if that is no farther."""
    skin, rest = skeleton.skin, skeleton.rest_points
    if skin is None or Survey(skeleton, rest[None]).skinned is None:
        return skeleton
    offsets = skeleton.tip_offsets.copy()
    for tip, joint in enumerate(skeleton.tip_parents):
        if not len(own := skin.of([joint]) - rest[joint]):
            offsets[tip] *= _STUB
            continue
        low, high = own.min(0), own.max(0)
        if length(offsets[tip] - np.clip(offsets[tip], low, high)) > _MARGIN * length(high - low):
            reaches = length(own)
            end = own[reaches >= 0.9 * reaches.max()].mean(0)
            offsets[tip] = end * min(1, length(offsets[tip]) / max(length(end), 1e-12))
    return replace(skeleton, tip_offsets=offsets)
