"""Moving a clip onto a skeleton with the same joints and rest pose, in other axes or units."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import permutations, product

import numpy as np

from ..arrays import Floats
from ..body.body import study_body
from ..body.names import read_names
from ..capture.markers import as_body, as_markers, scale_markers
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.skeleton import Skeleton, is_marker_body
from ..motion.spaces import Y_UP_TO_Z_UP, axes_to_z_up, reorient
from ..reporting import Routine, notice

_MEAN_ANGLE, _ANGLE = np.radians(5), np.radians(15)  # bones that point within these are in the same rest pose


@dataclass(frozen=True, eq=False)
class Fit:
    """How one skeleton lies on another. `planning.plan_fit` chooses the kind."""

    source: Skeleton
    target: Skeleton
    matched: dict[int, int]  # target joint to source joint
    axes: Floats  # turns the source's space into the target's
    scale: float
    still: Clip | None = field(default=None, kw_only=True)  # the pose of the joints that are not keyed, if not at rest
    doubts: tuple[str, ...] = field(default=(), kw_only=True)  # about the match, each as a clause
    parts: dict[str, int] = field(default_factory=dict, kw_only=True)  # the source's joint for each part of its body

    @cached_property
    def keyed(self) -> tuple[int, ...]:
        """The target's joints that a result decides: the matched ones, and any that lie between those."""
        lines = [[joint, *self.target.ancestors(joint)] for joint in self.matched]
        tops = [max(index for index, joint in enumerate(line) if joint in self.matched) for line in lines]
        return tuple(sorted({joint for line, top in zip(lines, tops, strict=True) for joint in line[: top + 1]}))

    def apply(self, clip: Clip, base: Clip | None = None) -> Clip:
        """`transfer`, with a notice of any doubt, and of what is lost."""
        if self.doubts:
            notice(f"The match of bones is doubtful: {'; '.join(self.doubts)}. Check the bone map.")
        source, names = self.source, read_names(self.source.names)
        used = {joint for own in self.matched.values() for joint in (own, *source.ancestors(own))}
        ends = {joint for part, joint in self.parts.items() if part.endswith(("forearm", "shin", "head"))}
        lost = [
            joint
            for joint in sorted(set(range(len(source))) - used - set(source.helpers))
            # Few characters have every finger, toe and twist bone of a performer's, and none is the worse for it.
            if not (ends & {joint, *source.ancestors(joint)} or names[joint].twist or names[joint].kind == "finger")
            and np.ptp(clip.rotations[:, joint], axis=0).max() > 1e-3
        ]
        if lost:
            listed = ", ".join(source.names[joint] for joint in lost[:3]) + (" and more" if len(lost) > 3 else "")
            notice(Routine(f"The target has no match for {listed}, so their motion was left out."))
        return self.transfer(clip, base)

    def still_pose(self, base: Clip | None, offsets: Floats) -> tuple[Floats, Floats]:
        """The target's rotations and translations before any motion: as in `base`, with its keyed joints at rest."""
        turns, translations = np.tile(rotations.IDENTITY, (len(self.target), 1)), offsets.copy()
        if (base := self.still if base is None else base) is not None:
            others = sorted(set(range(len(self.target))) - set(self.keyed))
            turns[others], translations[others] = base.rotations[0, others], base.translations[0, others]
        return turns, translations

    def local(self, joint: int, vector: Floats) -> Floats:
        """A vector in the frame of a target joint's source, in that joint's own."""
        return self.scale * self.axes @ vector

    def transfer(self, clip: Clip, base: Clip | None = None) -> Clip:
        """The same rotations, and the travel to scale. The joints that are not keyed stay as in `base`, or at rest."""
        source, target = self.source, self.target
        moved = reorient(clip, self.axes, self.scale)
        offsets = self.scale * source.offsets @ self.axes.T
        turns, translations = (np.tile(each, (len(clip), 1, 1)) for each in self.still_pose(base, target.offsets))
        for joint, other in self.matched.items():
            turns[:, joint] = moved.rotations[:, other]
            rest = target.rest_points[joint] if source.parents[other] < 0 else offsets[other]
            translations[:, joint] += moved.translations[:, other] - rest
        return replace(clip, skeleton=target, rotations=turns, translations=translations)

    @cached_property
    def streaming(self) -> "Fit":
        """The same fit for a duet's frames: each depends on no other, and its hands are left for the other body."""
        return self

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


@dataclass(frozen=True, eq=False)
class MarkerFit(Fit):
    """Between two marker bodies. Their markers are the same, but each may have a shape and a unit of its own."""

    @classmethod
    def between(cls, sample: Clip, onto: Clip, up_axes: tuple[str | None, str | None]) -> "MarkerFit":
        source, target = sample.skeleton, onto.skeleton
        if source is None or target is None or not (is_marker_body(source) and is_marker_body(target)):
            raise LoomError("one is a set of markers, and the other a skeleton. Use markers with markers.")
        if missing := [name for name in target.names if name not in source.names]:
            raise LoomError(f"only one has the marker {missing[0]!r}. Use takes with the same markers.")
        matched = {joint: source.names.index(name) for joint, name in enumerate(target.names)}
        theirs, ours = source.offsets[list(matched.values())[1:]], target.offsets[1:]
        ratio = (ours.std(0).sum() + 1e-12) / (theirs.std(0).sum() + 1e-12)
        # Markers are measured, so a size that is off by about a power of ten is only another unit.
        unit = 10.0 ** round(np.log10(ratio))
        axes = np.eye(3)
        if up_axes[1]:
            up_axis = up_axes[0] or study_body([sample]).ground.up_axis
            axes = axes_to_z_up(up_axes[1]).T @ axes_to_z_up(up_axis)
        return cls(source, target, matched, axes, unit if 0.7 < ratio / unit < 1.4 else float(ratio))

    def apply(self, clip: Clip, base: Clip | None = None) -> Clip:
        return self.transfer(clip)

    def transfer(self, clip: Clip, base: Clip | None = None) -> Clip:
        return as_body(scale_markers(as_markers(clip), self.axes, self.scale), self.target)

    def transfer_back(self, clip: Clip) -> Clip:
        return as_body(scale_markers(as_markers(clip), self.axes.T, 1 / self.scale), self.source)


@dataclass(frozen=True, eq=False)
class Laid:
    """The quarter turns and the scale that best lay one rest pose on another of the same hierarchy."""

    axes: Floats
    scale: float
    same_pose: bool
    same_proportions: bool


def lay_on(source: Skeleton, target: Skeleton, matched: dict[int, int]) -> Laid:
    back = {other: joint for joint, other in matched.items()}
    below = [other for other in back if source.parents[other] >= 0]
    bones = [target.rest_points[back[o]] - target.rest_points[back[source.parents[o]]] for o in below]
    theirs, ours = source.offsets[below], np.array(bones).reshape(-1, 3)
    sizes = rotations.length(theirs) * rotations.length(ours)
    if not sizes.any():
        return Laid(np.eye(3), 1.0, True, not theirs.any() and not ours.any())
    signed = (
        np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)
    )
    # The usual two come first, to win the tie where all the bones lie along one line.
    choices = [np.eye(3), Y_UP_TO_Z_UP, *(axes for axes in signed if np.linalg.det(axes) > 0)]
    axes = max(choices, key=lambda axes: round(float((theirs @ axes.T * ours).sum() / sizes.sum()), 6))
    angles = np.arccos(np.clip((theirs @ axes.T * ours).sum(1) / np.maximum(sizes, 1e-30), -1, 1))
    same_pose = np.average(angles, weights=sizes) < _MEAN_ANGLE and angles[sizes > 0.2 * sizes.max()].max() < _ANGLE
    scale = float(np.sqrt((ours**2).sum() / (theirs**2).sum()))
    alike = np.allclose(scale * theirs @ axes.T, ours, atol=1e-3 * np.abs(ours).max())
    return Laid(axes, scale, bool(same_pose), bool(alike))
