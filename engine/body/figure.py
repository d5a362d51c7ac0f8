"""A skeleton in its reference pose, in which two skeletons are compared, with all that was found out about it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import AXES, nearest_axis
from ..motion.hierarchy import reparent
from ..motion.kinematics import forward, world_transforms
from ..motion.rotations import dot, length, normalise
from ..motion.skeleton import Skeleton
from .anatomy import Anatomy, find_anatomy, find_limbs
from .body import pelvis_and_size, study_body
from .limbs import Limb
from .reference_pose import across_hips, is_a_pose, legs_direction, reference_turns, trunk_direction
from .survey import Survey, spread_over

_FRAMES_STUDIED = 600
_FEWEST_FRAMES = 8  # fewer are a pose, which says nothing of where the floor is
_ON_TWO_LEGS = np.cos(np.radians(58))  # the trunk goes on from the legs, if with a stoop
_STANDING = np.cos(np.radians(50))


@dataclass(frozen=True, eq=False)
class Stand:
    """How a rig stands in a scene, in the rig's own space. A take's file says none of this."""

    up: Floats  # the world's
    levels: Floats  # the heights at which a floor is likely: the world's zero, and the rig's own origin
    neutral: Clip  # its pose while no action plays
    rest: Clip  # its rest pose, with whatever scale its bones keep
    carried: bool = False  # its object is animated, so its rest pose is nowhere in particular

    def on(self, skeleton: Skeleton) -> "Stand":
        """In another hierarchy of the same joints."""
        return replace(self, neutral=reparent(self.neutral, skeleton), rest=reparent(self.rest, skeleton))


@dataclass(frozen=True, eq=False)
class Figure:
    skeleton: Skeleton
    sample: Clip
    seen: tuple[Floats, Floats]  # the sample's world rotations and points
    pelvis: int
    size: float
    anatomy: Anatomy | None
    upright: bool  # it stands on two legs
    up: Floats
    turns: Floats  # (joints, 3, 3) in the world
    translations: Floats  # (joints, 3) in the parents' frames
    at_rest: bool  # the reference pose comes from the rest pose, and not from the sample
    stand: Stand | None = None

    @property
    def moves(self) -> bool:
        return len(self.sample) >= _FEWEST_FRAMES

    @cached_property
    def points(self) -> Floats:
        parents = np.array(self.skeleton.parents)
        above = np.where(parents[:, None, None] < 0, np.eye(3), self.turns[parents])
        return forward(self.skeleton, (rotations.transpose(above) @ self.turns)[None], self.translations[None])[1][0]

    @cached_property
    def rest_points(self) -> Floats:
        return world_transforms(self.stand.rest)[1][0] if self.stand else self.skeleton.rest_points

    @cached_property
    def frame(self) -> Floats:
        """The body's left, up and forward axes, as columns."""
        assert self.anatomy is not None
        across = across_hips(self.anatomy, self.points)
        left = normalise(across - self.up * (across @ self.up) + 1e-9 * np.roll(self.up, 1))
        return np.column_stack([left, self.up, np.cross(left, self.up)])

    @cached_property
    def limbs(self) -> list[Limb]:
        if self.anatomy and self.upright:
            return [*self.anatomy.legs, *self.anatomy.arms]
        return find_limbs(self.skeleton, self.pelvis, self.seen[1], self.size, 0.08)

    @cached_property
    def legs(self) -> list[Limb]:
        if self.anatomy and self.upright:
            return list(self.anatomy.legs)
        return [(leg.hip, leg.knee, leg.ankle) for leg in study_body([self.sample], nearest_axis(self.up)).legs]

    @cached_property
    def standing_frames(self) -> Ints:
        """The sample's frames in which the body is on its feet, or all of them where it never is."""
        frames = np.arange(len(self.sample))
        if not (self.anatomy and self.upright):
            return frames
        own = frames[(trunk_direction(self.anatomy, self.seen[1]) @ self.up > 0.6)]
        own = own[legs_direction(self.anatomy, self.seen[1][own]) @ self.up < -0.8]
        return own if len(own) else frames

    def flat_frames(self, ankle: int) -> Ints:
        """The sample's frames in which an ankle is lowest, and so its foot is flat on the floor."""
        frames = self.standing_frames
        heights = self.seen[1][frames, ankle] @ self.up
        low, high = np.quantile(heights, [0.02, 0.2])
        return frames[(heights >= low) & (heights <= high)] if len(heights) > 20 else frames[heights.argsort()[:3]]

    def sole(self, ankle: int) -> int:
        """The joint whose rotation is the foot's."""
        return ankle if ankle < len(self.skeleton) else int(self.skeleton.point_parents[ankle])

    def limb_length(self, limb: Limb) -> float:
        return float(length(np.diff(self.points[list(limb)], axis=0)).sum())

    def skin_of(self, joints: list[int]) -> Floats:
        """(points, 3): the part of the mesh that these joints move, in the reference pose."""
        if (skin := self.skeleton.skin) is None:
            return np.zeros((0, 3))
        own = np.isin(skin.joints, joints)
        owners, levers = skin.joints[own], (skin.points - self.skeleton.rest_points[skin.joints])[own]
        return self.points[owners] + self._growth * rotations.apply(self.turns[owners], levers)

    @cached_property
    def _growth(self) -> float:
        """How much larger than its rest pose a scaled root bone keeps it."""
        rest = length(self.skeleton.offsets)
        return float(np.median(length(self.translations)[rest > 0] / rest[rest > 0]))


def rest_clip(skeleton: Skeleton, fps: float = 30.0) -> Clip:
    return Clip(fps, skeleton, np.tile(rotations.IDENTITY, (1, len(skeleton), 1)), skeleton.offsets[None].copy())


def study_figure(
    sample: Clip, up_axis: str | None = None, stand: Stand | None = None, pins: Mapping[str, int] | None = None
) -> Figure:
    """From any of a skeleton's motion, or a single pose. `pins` are as for `find_anatomy`."""
    skeleton, sample = sample.skeleton, sample[spread_over(len(sample), _FRAMES_STUDIED)]
    assert skeleton is not None
    seen, rest = world_transforms(sample), skeleton.rest_points
    anatomy = find_anatomy(Survey.of(skeleton, seen[1]), pins)
    pelvis, size = pelvis_and_size(skeleton, sample, [leg[0] for leg in anatomy.legs] if anatomy else ())
    at_rest = anatomy is None or is_a_pose(anatomy, rest, size)
    if stand:
        up = stand.up
    elif up_axis is None and anatomy and len(sample) < _FEWEST_FRAMES:
        up = AXES[nearest_axis(-legs_direction(anatomy, rest if at_rest else seen[1][0]))]
    else:
        up = AXES[up_axis or study_body([sample]).ground.up_axis]
    upright = anatomy is not None and _on_two_legs(anatomy, rest if at_rest else None, seen[1], up)
    offsets = stand.rest.translations[0] if stand else skeleton.offsets
    translations = offsets if at_rest else np.median(sample.translations, axis=0)
    turns, pelvis = np.tile(np.eye(3), (len(skeleton), 1, 1)), anatomy.pelvis if anatomy and upright else pelvis
    figure = Figure(skeleton, sample, seen, pelvis, size, anatomy, upright, up, turns, translations, at_rest, stand)
    return replace(figure, turns=reference_turns(figure)) if anatomy else figure


def _on_two_legs(anatomy: Anatomy, rest: Floats | None, poses: Floats, up: Floats) -> bool:
    """At rest, or on its feet in most poses. A horse rears now and then, and a bird trails its legs as it flies."""

    def in_line(points: Floats) -> Floats:
        return -dot(trunk_direction(anatomy, points), legs_direction(anatomy, points)) > _ON_TWO_LEGS

    if rest is None:
        return bool(in_line(poses).mean() > 0.1)
    if (in_line(poses) & (trunk_direction(anatomy, poses) @ up > _STANDING)).mean() > 0.5:
        return True
    on_its_feet = legs_direction(anatomy, rest) @ up < -0.75
    return bool(in_line(rest) and (not on_its_feet or trunk_direction(anatomy, rest) @ up > _STANDING))
