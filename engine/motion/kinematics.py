"""Forward kinematics."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from ..arrays import Floats, Ints
from . import rotations
from .clip import Clip
from .skeleton import Skeleton

_FRAMES_AT_ONCE = 1024  # keeps the working arrays in cache, so time stays linear in the length


def forward(
    skeleton: Skeleton, turns: Floats, translations: Floats, only: Collection[int] | None = None
) -> tuple[Floats, Floats]:
    """World rotation matrices (frames, joints, 3, 3) and points (frames, points, 3), from local ones.

    With `only`, just those points and their ancestors are worked out, and the others are zero.
    """
    joints, parents = len(skeleton), skeleton.point_parents
    world, points = np.zeros(turns.shape), np.zeros((len(turns), len(parents), 3))
    roots, levels, tips = _order(skeleton, None if only is None else frozenset(only))
    for first in range(0, len(turns), _FRAMES_AT_ONCE):
        part = slice(first, first + _FRAMES_AT_ONCE)
        world[part, roots], points[part, roots] = turns[part, roots], translations[part, roots]
        for level in levels:
            above = world[part, parents[level]]
            points[part, level] = points[part, parents[level]] + rotations.apply(above, translations[part, level])
            world[part, level] = above @ turns[part, level]
        reaches = rotations.apply(world[part, parents[tips]], skeleton.tip_offsets[tips - joints])
        points[part, tips] = points[part, parents[tips]] + reaches
    return world, points


@lru_cache(maxsize=16)
def _order(skeleton: Skeleton, only: frozenset[int] | None) -> tuple[Ints, list[Ints], Ints]:
    """The roots, the joints of each depth below them, and the tips, that are needed."""
    needed = np.full(len(skeleton.point_parents), only is None)
    for point in only or ():
        needed[[point, *skeleton.ancestors(point)]] = True
    roots, *levels = (level[needed[level]] for level in skeleton.levels)
    return roots, [level for level in levels if len(level)], len(skeleton) + np.flatnonzero(needed[len(skeleton) :])


def world_transforms(clip: Clip, only: Collection[int] | None = None) -> tuple[Floats, Floats]:
    """`forward` for a whole clip."""
    if clip.skeleton is None:
        return np.zeros((len(clip), 0, 3, 3)), np.zeros((len(clip), 0, 3))
    return forward(clip.skeleton, rotations.to_matrix(clip.rotations), clip.translations, only)


def world_points(clip: Clip) -> Floats:
    """(frames, points, 3): the joints in order, then the tips."""
    return world_transforms(clip)[1]
