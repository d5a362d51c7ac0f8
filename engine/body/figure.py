"""A skeleton standing at ease: the pose in which two skeletons are compared.

That is the rest pose, unless it is collapsed, as many files' is. Then it is the way the performer stands.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import AXES, Ground, nearest_axis
from ..motion.kinematics import forward, world_transforms
from ..motion.rotations import length, normalise
from ..motion.skeleton import Skeleton
from .anatomy import Anatomy, find_anatomy
from .body import pelvis_and_size, study_body
from .limbs import Limb, find_limbs

_FRAMES_STUDIED = 600
_FEWEST_FRAMES = 8  # fewer are a pose, which says nothing of where the floor is
_SPLAYED = np.cos(np.radians(15))
_GREATEST_TILT = np.cos(np.radians(40))


@dataclass(frozen=True, eq=False)
class Figure:
    skeleton: Skeleton
    sample: Clip
    seen: tuple[Floats, Floats]  # the sample's world rotations and points
    pelvis: int
    size: float
    limbs: list[Limb]
    anatomy: Anatomy | None
    up: Floats
    turns: Floats  # (joints, 3, 3) in the world
    translations: Floats  # (joints, 3) in the parents' frames
    at_rest: bool

    @property
    def moves(self) -> bool:
        return len(self.sample) >= _FEWEST_FRAMES

    @cached_property
    def points(self) -> Floats:
        parents = np.array(self.skeleton.parents)
        above = np.where(parents[:, None, None] < 0, np.eye(3), self.turns[parents])
        return forward(self.skeleton, (rotations.transpose(above) @ self.turns)[None], self.translations[None])[1][0]

    @cached_property
    def frame(self) -> Floats:
        """A humanoid's left, up and forward axes, as columns."""
        assert self.anatomy is not None
        across = _across(self.anatomy, self.points)
        left = AXES[nearest_axis(across - self.up * (across @ self.up) + 1e-9 * np.roll(self.up, 1))]
        return np.column_stack([left, self.up, np.cross(left, self.up)])

    @cached_property
    def legs(self) -> list[Limb]:
        if self.anatomy and self.upright:
            return list(self.anatomy.legs)
        return [(leg.hip, leg.knee, leg.ankle) for leg in study_body([self.sample], nearest_axis(self.up)).legs]

    @property
    def upright(self) -> bool:
        """It stands on two legs."""
        return self.anatomy is not None and bool(_trunk(self.anatomy, self.points) @ self.up > 0.7)

    def stands_on_floor(self, ankles: list[int]) -> bool:
        """The rest pose has its soles at height zero, as a character that was modelled has."""
        feet = [point for ankle in ankles for point in self.skeleton.subtree(ankle)]
        lowest = (self.skeleton.rest_points[feet] @ self.up).min() / self.size
        return bool(self.at_rest and -0.03 < lowest < 0.1 and self.skeleton.rest_points[self.pelvis] @ self.up > 0)

    def flat_frames(self, ankle: int) -> np.ndarray:
        """The sample's frames in which an ankle is lowest, and so its foot is flat on the floor."""
        heights = self.seen[1][:, ankle] @ self.up
        low, high = np.quantile(heights, [0.02, 0.2])
        return np.flatnonzero((heights >= low) & (heights <= high)) if len(heights) > 20 else heights.argsort()[:3]

    def sole(self, ankle: int) -> int:
        """The joint whose rotation is the foot's."""
        return ankle if ankle < len(self.skeleton) else int(self.skeleton.point_parents[ankle])


def rest_clip(skeleton: Skeleton, fps: float = 30.0) -> Clip:
    return Clip(fps, skeleton, np.tile(rotations.IDENTITY, (1, len(skeleton), 1)), skeleton.offsets[None].copy())


def study_figure(sample: Clip, up_axis: str | None = None) -> Figure:
    """From any of a skeleton's motion, or a single pose."""
    skeleton, sample = sample.skeleton, sample[:: max(1, len(sample) // _FRAMES_STUDIED)]
    assert skeleton is not None
    seen, rest = world_transforms(sample), skeleton.rest_points
    pelvis, size = pelvis_and_size(skeleton, sample)
    limbs = find_limbs(skeleton, pelvis, seen[1], size, 0.08)
    anatomy = find_anatomy(skeleton, limbs, seen[1])
    resting = find_anatomy(skeleton, limbs, rest[None])  # a crouch or a twist cannot mislead there
    at_rest = anatomy is None or (resting is not None and _is_a_pose(resting, rest, size))
    anatomy = resting if at_rest else anatomy
    if up_axis is None and (len(sample) >= _FEWEST_FRAMES or not anatomy):
        up_axis = study_body([sample]).ground.up_axis
    elif up_axis is None and anatomy:
        up_axis = nearest_axis(-_legs_direction(anatomy, rest if at_rest else seen[1][0]))
    ground = Ground(up_axis or "Y")
    turns = np.tile(np.eye(3), (len(skeleton), 1, 1))
    translations = skeleton.offsets if at_rest else np.median(sample.translations, axis=0)
    figure = Figure(skeleton, sample, seen, pelvis, size, limbs, anatomy, ground.up, turns, translations, at_rest)
    if anatomy is None:
        return figure
    if at_rest:  # some files' rest pose lies on its back, or faces askew
        turns = turns @ rotations.to_matrix(
            rotations.between(AXES[nearest_axis(-_legs_direction(anatomy, rest))], ground.up)
        )
    else:
        turns = _standing_turns(anatomy, *seen, ground)
    figure = replace(figure, turns=turns)
    askew = np.angle(ground.flatten(figure.frame[:, 0]) * np.conj(ground.flatten(_across(anatomy, figure.points))))
    figure = replace(figure, turns=ground.turn(np.array(askew)) @ turns)
    return replace(figure, turns=_with_flat_feet(figure)) if figure.upright else figure


def _is_a_pose(anatomy: Anatomy, points: Floats, size: float) -> bool:
    """A collapsed rest pose has its bones along one line, or has no lengths at all."""
    hips, shoulders = (points[pair[0][0]] - points[pair[1][0]] for pair in (anatomy.legs, anatomy.arms))
    legs = [normalise(points[ankle] - points[hip]) for hip, _, ankle in anatomy.legs]
    wide = (
        length(np.cross(hips, _trunk(anatomy, points))) > 0.02 * size and normalise(hips) @ normalise(shoulders) > 0.7
    )
    return bool(wide and legs[0] @ legs[1] > 0.3 and (np.array(legs) @ _trunk(anatomy, points)).max() < 0.5)


def _standing_turns(anatomy: Anatomy, turns: Floats, points: Floats, ground: Ground) -> Floats:
    """The mean of the frames that are most upright and even, all turned to face one way."""
    left = ground.flatten(ground.sideways)  # as nearly every rest pose has it
    facing = ground.turn(np.angle(left * np.conj(ground.flatten(_across(anatomy, points)))))[:, None]
    bones = [(limb[k], limb[k + 1]) for limb in (*anatomy.legs, *anatomy.arms) for k in (0, 1)]
    drops = np.array([normalise(points[:, top] - points[:, end]) @ ground.up for top, end in bones])
    ease = 3 * _trunk(anatomy, points) @ ground.up + drops[:4].sum(0) + 0.5 * drops[4:].sum(0)
    best = ease.argsort()[-max(1, len(ease) // 10) :]
    return rotations.from_axes(rotations.to_axes(facing[best] @ turns[best]).mean(0))


def _with_flat_feet(figure: Figure) -> Floats:
    """Mocap rest poses often have their feet rolled or pointed. The takes show how they really lie on the floor."""
    assert figure.anatomy is not None
    turns, legs = figure.turns.copy(), figure.anatomy.legs
    modelled = figure.stands_on_floor([ankle for _, _, ankle in legs])
    for hip, _, ankle in legs:
        if ankle >= len(turns):
            continue
        along_leg = normalise(figure.points[hip] - figure.points[ankle])
        splayed = along_leg @ figure.up < _SPLAYED and not modelled
        off_sole = along_leg if splayed else figure.up
        if figure.moves and not modelled:
            seen = turns[ankle] @ normalise((figure.up @ figure.seen[0][figure.flat_frames(ankle), ankle]).mean(0))
            off_sole = seen if seen @ off_sole > _GREATEST_TILT else off_sole
        foot = [joint for joint in figure.skeleton.subtree(ankle) if joint < len(turns)]
        turns[foot] = rotations.to_matrix(rotations.between(off_sole, figure.up)) @ turns[foot]
    return turns


def _across(anatomy: Anatomy, points: Floats) -> Floats:
    return points[..., anatomy.legs[0][0], :] - points[..., anatomy.legs[1][0], :]


def _trunk(anatomy: Anatomy, points: Floats) -> Floats:
    hips, shoulders = ([limb[0] for limb in pair] for pair in (anatomy.legs, anatomy.arms))
    return normalise(points[..., shoulders, :].mean(-2) - points[..., hips, :].mean(-2))


def _legs_direction(anatomy: Anatomy, points: Floats) -> Floats:
    return normalise(np.sum([points[ankle] - points[hip] for hip, _, ankle in anatomy.legs], axis=0))
