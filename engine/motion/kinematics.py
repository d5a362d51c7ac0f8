"""Forward kinematics."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats, Ints
from . import rotations
from .clip import Clip
from .skeleton import Skeleton

_FRAMES_AT_ONCE = 256  # keeps the working arrays in cache, so time stays linear in the length


@dataclass(frozen=True, eq=False)
class _Plan:
    """The joints that are needed, by depth, so that each depth is one slice and one matrix product."""

    joints: Ints
    levels: list[tuple[slice, Ints]]  # each depth below the roots, and its parents' places in `joints`
    tips: Ints
    tip_parents: Ints  # places in `joints`
    tip_offsets: Floats  # (tips, 4, 1)


def forward(
    skeleton: Skeleton, turns: Floats, translations: Floats, only: Collection[int] | None = None
) -> tuple[Floats, Floats]:
    """World rotation matrices (frames, joints, 3, 3) and points (frames, points, 3), from local ones.

    With `only`, just those points and their ancestors are worked out, and the others are zero.
    """
    plan = _plan(skeleton, None if only is None else frozenset(only))
    return _forward(skeleton, plan, turns[:, plan.joints], translations[:, plan.joints])


def world_transforms(clip: Clip, only: Collection[int] | None = None) -> tuple[Floats, Floats]:
    """`forward` for a whole clip."""
    if clip.skeleton is None:
        return np.zeros((len(clip), 0, 3, 3)), np.zeros((len(clip), 0, 3))
    plan = _plan(clip.skeleton, None if only is None else frozenset(only))
    return _forward(clip.skeleton, plan, clip.rotations[:, plan.joints], clip.translations[:, plan.joints])


def joint_transforms(clip: Clip, joint: int) -> tuple[Floats, Floats]:
    """One joint's world rotation matrices and positions."""
    assert clip.skeleton is not None
    turns, points = rotations.to_matrix(clip.rotations[:, joint]), clip.translations[:, joint]
    for ancestor in clip.skeleton.ancestors(joint):
        above = rotations.to_matrix(clip.rotations[:, ancestor])
        turns, points = above @ turns, rotations.apply(above, points) + clip.translations[:, ancestor]
    return turns, points


def world_points(clip: Clip) -> Floats:
    """Positions in the world, as (frames, points, 3): the joints in order, and then the tips."""
    return world_transforms(clip)[1]


def clip_from_world(skeleton: Skeleton, turns: Floats, points: Floats, fps: float) -> Clip:
    """The clip whose joints have these world rotation matrices and positions."""
    parents = np.array(skeleton.parents)
    back, origins = rotations.transpose(turns[:, parents]), points[:, parents]
    back[:, parents < 0], origins[:, parents < 0] = np.eye(3), 0
    local = rotations.continuous(rotations.from_matrix(back @ turns))
    return Clip(fps, skeleton, local, rotations.apply(back, points - origins))


def _forward(skeleton: Skeleton, plan: _Plan, turns: Floats, translations: Floats) -> tuple[Floats, Floats]:
    """`turns` are the plan's joints', as matrices or as quaternions."""
    shapes = (len(skeleton), 3, 3), (len(skeleton.point_parents), 3)
    if 5 * len(plan.joints) < len(
        skeleton
    ):  # laid out by joint, the memory of those that are left out is never touched
        world, points = (np.zeros((shape[0], len(turns), *shape[1:])).swapaxes(0, 1) for shape in shapes)
    else:
        world, points = (np.zeros((len(turns), *shape)) for shape in shapes)
    for first in range(0, len(turns), _FRAMES_AT_ONCE):
        part = slice(first, first + _FRAMES_AT_ONCE)
        chain = np.zeros((*translations[part].shape[:2], 4, 4))
        chain[..., :3, :3] = turns[part] if turns.ndim == 4 else rotations.to_matrix(turns[part])
        chain[..., :3, 3], chain[..., 3, 3] = translations[part], 1
        for level, parents in plan.levels:
            chain[:, level] = chain.take(parents, 1) @ chain[:, level]
        world[part, plan.joints], points[part, plan.joints] = chain[..., :3, :3], chain[..., :3, 3]
        if len(plan.tips):
            points[part, plan.tips] = (chain.take(plan.tip_parents, 1) @ plan.tip_offsets)[..., :3, 0]
    return world, points


@lru_cache(maxsize=32)
def _plan(skeleton: Skeleton, only: frozenset[int] | None) -> _Plan:
    needed = np.full(len(skeleton.point_parents), only is None)
    for point in only or ():
        needed[[point, *skeleton.ancestors(point)]] = True
    levels = [level[needed[level]] for level in skeleton.levels if needed[level].any()]
    joints, ends = np.concatenate(levels), np.cumsum([len(level) for level in levels]).tolist()
    places = np.zeros(len(skeleton), int)
    places[joints] = np.arange(len(joints))
    parents, tips = places[skeleton.point_parents], np.flatnonzero(needed[len(skeleton) :])
    steps = [(slice(end - len(level), end), parents[level]) for level, end in zip(levels, ends, strict=True)]
    offsets = np.column_stack([skeleton.tip_offsets[tips], np.ones(len(tips))])[..., None]
    return _Plan(joints, steps[1:], len(skeleton) + tips, parents[len(skeleton) + tips], offsets)
