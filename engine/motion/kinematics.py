"""Forward kinematics."""

import numpy as np

from ..arrays import Floats
from . import rotations
from .clip import Clip
from .skeleton import Skeleton

_FRAMES_AT_ONCE = 1024  # keeps the working arrays in cache, so time stays linear in the length


def forward(skeleton: Skeleton, turns: Floats, translations: Floats) -> tuple[Floats, Floats]:
    """World rotation matrices (frames, joints, 3, 3) and points (frames, points, 3), from local ones."""
    joints = len(skeleton)
    world = turns.copy()
    points = np.empty((len(turns), len(skeleton.point_parents), 3))
    points[:, :joints] = translations
    for level in skeleton.levels[1:]:
        parents = skeleton.point_parents[level]
        above = world[:, parents]
        points[:, level] = points[:, parents] + rotations.apply(above, translations[:, level])
        world[:, level] = above @ turns[:, level]
    ends = skeleton.point_parents[joints:]
    points[:, joints:] = points[:, ends] + rotations.apply(world[:, ends], skeleton.tip_offsets)
    return world, points


def world_transforms(clip: Clip) -> tuple[Floats, Floats]:
    """`forward` for a whole clip."""
    if clip.skeleton is None:
        return np.zeros((len(clip), 0, 3, 3)), np.zeros((len(clip), 0, 3))
    world = np.empty((len(clip), len(clip.skeleton), 3, 3))
    points = np.empty((len(clip), len(clip.skeleton.point_parents), 3))
    for first in range(0, len(clip), _FRAMES_AT_ONCE):
        part = slice(first, first + _FRAMES_AT_ONCE)
        turns = rotations.to_matrix(clip.rotations[part])
        world[part], points[part] = forward(clip.skeleton, turns, clip.translations[part])
    return world, points


def world_points(clip: Clip) -> Floats:
    """(frames, points, 3): the joints in order, then the tips."""
    return world_transforms(clip)[1]
