"""Moving a clip onto a skeleton with the same joints and rest pose, in other axes, units or proportions."""

from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.body import study_body
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.legs import floor_level
from ..motion.skeleton import Skeleton
from ..reporting import notice

Y_UP_TO_Z_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_GREATEST_MEAN_ANGLE, _GREATEST_ANGLE = np.radians(15), np.radians(30)


def reorient(clip: Clip, axes: Floats, scale: float = 1.0) -> Clip:
    """The same motion, skeleton and all, turned by the matrix `axes` and scaled."""
    assert clip.skeleton is not None
    turns = np.concatenate([clip.rotations[..., :3] @ axes.T, clip.rotations[..., 3:]], axis=-1)
    skeleton = reorient_skeleton(clip.skeleton, axes, scale)
    return replace(clip, skeleton=skeleton, rotations=turns, translations=clip.translations @ (scale * axes.T))


def reorient_skeleton(skeleton: Skeleton, axes: Floats, scale: float) -> Skeleton:
    return replace(
        skeleton, offsets=scale * skeleton.offsets @ axes.T, tip_offsets=scale * skeleton.tip_offsets @ axes.T
    )


def move_roots(clip: Clip, turn: Floats, shift: Floats) -> Clip:
    """The motion turned about the origin and then shifted, on the same skeleton. One of each, or one a frame."""
    assert clip.skeleton is not None
    roots, turns, translations = clip.skeleton.children(-1), clip.rotations.copy(), clip.translations.copy()
    turns[:, roots] = rotations.multiply(rotations.from_matrix(turn)[..., None, :], turns[:, roots])
    translations[:, roots] = rotations.apply(turn[..., None, :, :], translations[:, roots]) + shift[..., None, :]
    return replace(clip, rotations=turns, translations=translations)


def match_joints(source: Skeleton, target: Skeleton) -> dict[int, int]:
    """Target joint to source joint, by name: exactly where possible, and else in any letter case."""
    exact = {name: joint for joint, name in enumerate(source.names)}
    folded = {name.casefold(): joint for name, joint in exact.items() if name not in target.names}
    found = {joint: exact.get(name, folded.get(name.casefold())) for joint, name in enumerate(target.names)}
    matched = {joint: other for joint, other in found.items() if other is not None}
    missing = [joint for joint in range(len(source)) if joint not in matched.values()]
    inner = [j for j in missing if any(below in matched.values() for below in source.subtree(j))]
    if inner or len(missing) > len(matched):
        names = ", ".join(repr(source.names[joint]) for joint in (inner or missing)[:3])
        raise LoomError(f"the skeletons differ: one has no {names}. Use takes and rigs with the same bones.")
    for joint, other in matched.items():
        parent = next((matched[above] for above in target.ancestors(joint) if above in matched), -1)
        if parent != source.parents[other]:
            name = target.names[joint]
            raise LoomError(f"the skeletons differ in the parent of {name!r}. Use ones with the same hierarchy.")
    return matched


@dataclass(frozen=True, eq=False)
class Fit:
    """How one skeleton lies on another."""

    source: Skeleton
    target: Skeleton
    matched: dict[int, int]  # target joint to source joint
    axes: Floats  # turns the source's space into the target's
    scale: float
    same_proportions: bool

    def apply(self, clip: Clip, up_axis: str | None = None) -> Clip:
        """`transfer`, and stand the result on the floor. `up_axis` is the clip's, where it is known."""
        if left_out := len(self.source) - len(self.matched):
            notice(f"{left_out} end joints, such as fingers or toes, have no match and were left out.")
        if self.same_proportions:
            return self.transfer(clip)
        up = self.axes @ study_body([clip], up_axis).ground.up
        return _stand_on_floor(self.transfer(clip), reorient(clip, self.axes, self.scale), self.matched, up)

    def transfer(self, clip: Clip) -> Clip:
        """The same rotations, and the travel to scale. Joints that the clip lacks stay at rest."""
        source, target = self.source, self.target
        moved = reorient(clip, self.axes, self.scale)
        offsets = self.scale * source.offsets @ self.axes.T
        turns = np.tile(rotations.IDENTITY, (len(clip), len(target), 1))
        translations = np.tile(target.offsets, (len(clip), 1, 1))
        for joint, other in self.matched.items():
            turns[:, joint] = moved.rotations[:, other]
            rest = target.rest_points[joint] if source.parents[other] < 0 else offsets[other]
            translations[:, joint] += moved.translations[:, other] - rest
        return replace(clip, skeleton=target, rotations=turns, translations=translations)

    def transfer_in_place(self, clip: Clip) -> Clip:
        """`transfer` within one world, in which Z is up: the body stays where it stands, facing the same way."""
        if abs(self.scale - 1) > 0.03:
            notice(f"The rig is {self.scale:.2f} times the size that was learned, so its hands and feet may slip.")
        root = self.source.children(-1)[0]
        shifts = clip.translations[:, root] * [1, 1, 0] * (1 / self.scale - 1)
        return self.transfer(move_roots(clip, self.axes.T, shifts @ self.axes))

    def transfer_back(self, clip: Clip) -> Clip:
        """A clip of the target's on the source, which `transfer` would bring back as it was."""
        source, target, turn = self.source, self.target, rotations.from_matrix(self.axes)
        ours, theirs = list(self.matched), list(self.matched.values())
        turns = np.tile(rotations.IDENTITY, (len(clip), len(source), 1))
        turns[:, theirs] = rotations.multiply(
            rotations.multiply(rotations.inverse(turn), clip.rotations[:, ours]), turn
        )
        is_root = np.array(source.parents)[theirs, None] < 0
        moves = clip.translations[:, ours] - target.offsets[ours] + is_root * target.rest_points[ours]
        translations = np.tile(source.offsets, (len(clip), 1, 1))
        translations[:, theirs] = moves @ self.axes / self.scale + ~is_root * source.offsets[theirs]
        return replace(clip, skeleton=source, rotations=turns, translations=translations)


def plan_fit(source: Skeleton, target: Skeleton) -> Fit:
    matched = match_joints(source, target)
    theirs, ours = _bones(source, target, matched)
    axes, scale = _alignment(theirs, ours)
    alike = np.allclose(scale * theirs @ axes.T, ours, atol=1e-3 * np.abs(ours).max(initial=0))
    return Fit(source, target, matched, axes, scale, bool(alike))


def fit_clip(clip: Clip, target: Skeleton, up_axis: str | None = None) -> Clip:
    source = clip.skeleton
    if source is None:
        raise LoomError("it has channels but no skeleton. Use a take of a body.")
    if source.same_as(target):
        return replace(clip, skeleton=target)
    return plan_fit(source, target).apply(clip, up_axis)


def _bones(source: Skeleton, target: Skeleton, matched: dict[int, int]) -> tuple[Floats, Floats]:
    """The rest vector from parent to joint, for each matched joint, in both skeletons."""
    back = {other: joint for joint, other in matched.items()}
    below = [other for other in back if source.parents[other] >= 0]
    ours = [target.rest_points[back[o]] - target.rest_points[back[source.parents[o]]] for o in below]
    return source.offsets[below], np.array(ours).reshape(-1, 3)


def _alignment(theirs: Floats, ours: Floats) -> tuple[Floats, float]:
    """The quarter turns and the scale that best lay one rest pose on the other."""
    sizes = rotations.length(theirs) * rotations.length(ours)
    if not sizes.any():
        return np.eye(3), 1.0
    signed = (
        np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)
    )
    # The usual two come first, to win the tie where all the bones lie along one line.
    choices = [np.eye(3), Y_UP_TO_Z_UP, *(axes for axes in signed if np.linalg.det(axes) > 0)]
    axes = max(choices, key=lambda axes: round(float((theirs @ axes.T * ours).sum() / sizes.sum()), 6))
    angles = np.arccos(np.clip((theirs @ axes.T * ours).sum(1) / np.maximum(sizes, 1e-30), -1, 1))
    long = sizes > 0.2 * sizes.max()
    if np.average(angles, weights=sizes) > _GREATEST_MEAN_ANGLE or angles[long].max() > _GREATEST_ANGLE:
        raise LoomError("the skeletons' rest poses differ. Use takes and rigs that share one, such as a T-pose.")
    scale = float(np.sqrt((ours**2).sum() / (theirs**2).sum()))
    return axes, scale


def _stand_on_floor(fitted: Clip, model: Clip, matched: dict[int, int], up: Floats) -> Clip:
    """Other proportions put the feet above or below the floor. Shift the body by as much."""
    assert fitted.skeleton is not None
    stride = max(1, len(fitted) // 500)
    wanted = floor_level(world_points(model[::stride])[:, list(matched.values())] @ up)
    found = floor_level(world_points(fitted[::stride])[:, list(matched)] @ up)
    translations = fitted.translations.copy()
    for joint in matched:
        if not any(above in matched for above in fitted.skeleton.ancestors(joint)):
            translations[:, joint] += (wanted - found) * up
    return replace(fitted, translations=translations)
