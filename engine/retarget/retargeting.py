"""Motion on a skeleton with other names, proportions or rest pose.

Each matched joint turns in the world as its source does, from a pose in which the two look alike. `stance` then
places the body and its feet.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..body.figure import Figure, rest_clip, study_figure
from ..body.poses import Posture
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import nearest_axis
from ..motion.kinematics import world_transforms
from ..motion.markers import is_marker_body
from ..motion.skeleton import Skeleton
from ..motion.spaces import move_roots
from ..reporting import notice
from .fitting import Fit, MarkerFit, lay_on
from .mapping import BoneMap, by_name, is_whole, map_figures
from .stance import Side, counterpart, limb_length, matched_legs, plan_stance, stand

_WIDEST_STRIDE = 1.2  # the source's, over what the target's legs would take


@dataclass(frozen=True, eq=False)
class Retarget(Fit):
    corrections: Floats  # (target joints, 3, 3): a joint's world rotation is `axes`, its source's, and then this
    rests: tuple[Floats, Floats]  # the source's and the target's translations
    sliding: tuple[int, ...]  # the target joints that also take their sources' changes of translation
    sides: tuple[Side, Side] | None
    pelvises: tuple[int, int]

    def transfer(self, clip: Clip, base: Clip | None = None) -> Clip:
        return self._transfer(clip, base, self.scale * self.axes)

    def transfer_in_place(self, clip: Clip, base: Clip | None = None) -> Clip:
        if not 1 / _WIDEST_STRIDE < self.scale < _WIDEST_STRIDE:
            notice(f"The rig is {self.scale:.2f} times the size that was learned, so its steps will not suit it.")
        heights_only = np.diag([1, 1, self.scale]) @ self.axes
        return self._transfer(move_roots(clip, self.axes.T, np.zeros(3)), base, heights_only)

    def transfer_back(self, clip: Clip) -> Clip:
        back = {other: joint for joint, other in reversed(self.matched.items())}
        corrections = np.tile(np.eye(3), (len(self.source), 1, 1))
        corrections[list(back)] = rotations.transpose(self.corrections[list(back.values())])
        reverse = Retarget(
            *(self.target, self.source, back, self.axes.T, 1 / self.scale, corrections, _swapped(self.rests)),
            sliding=tuple(self.matched[joint] for joint in self.sliding),
            sides=self.sides and _swapped(self.sides),
            pelvises=_swapped(self.pelvises),
        )
        return reverse.transfer(clip)

    def local(self, joint: int, vector: Floats) -> Floats:
        return self.scale * vector @ self.corrections[joint]

    def _transfer(self, clip: Clip, base: Clip | None, carry: Floats) -> Clip:
        target, (seen, points) = self.target, world_transforms(clip)
        ours, theirs, parents = list(self.matched), list(self.matched.values()), np.array(target.parents)
        turns = np.tile(np.eye(3), (len(clip), len(target), 1, 1))
        translations = np.tile(self.rests[1], (len(clip), 1, 1))
        if base is not None:
            others = sorted(set(range(len(target))) - set(self.keyed))
            turns[:, others] = rotations.to_matrix(base.rotations[0, others])
            translations[:, others] = base.translations[0, others]
        world, driven = np.empty((len(clip), len(target) + 1, 3, 3)), np.isin(np.arange(len(target)), ours)
        world[:, ours], world[:, -1] = self.axes @ seen[:, theirs] @ self.corrections[ours], np.eye(3)
        for level in target.levels:
            if len(free := level[~driven[level]]):
                world[:, free] = world[:, parents[free]] @ turns[:, free]
        back = rotations.transpose(world[:, parents])
        turns[:, ours] = back[:, ours] @ world[:, ours]
        for joint in self.sliding:
            other, above = self.matched[joint], self.source.parents[self.matched[joint]]
            moves = clip.translations[:, other] - self.rests[0][other]
            moves = moves if above < 0 else rotations.apply(seen[:, above], moves)
            translations[:, joint] += rotations.apply(back[:, joint], moves @ carry.T)
        if self.sides:
            stand(Posture(turns, translations), self.sides[1], self.sides[0], (seen, points), carry, self.scale)
        else:
            pelvis, line = self.pelvises[1], [self.pelvises[1], *target.ancestors(self.pelvises[1])]
            now = rotations.apply(world[:, parents[line]], translations[:, line]).sum(1)
            translations[:, pelvis] += rotations.apply(back[:, pelvis], points[:, self.pelvises[0]] @ carry.T - now)
        turns = rotations.continuous(rotations.from_matrix(turns))
        return replace(clip, skeleton=target, rotations=turns, translations=translations)


def _swapped(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    return pair[1], pair[0]


def plan_fit(
    sample: Clip,
    onto: Clip | Skeleton,
    *,
    up_axes: tuple[str | None, str | None] = (None, None),
    bone_map: Mapping[str, str] | None = None,
    share_floor: bool = False,
) -> Fit:
    """How to put motion like `sample` on another skeleton. Motion of that one helps where its rest pose is odd.

    With `share_floor`, the floor is where that motion has it, and not where the rest pose does.
    """
    onto = rest_clip(onto) if isinstance(onto, Skeleton) else onto
    source, target = sample.skeleton, onto.skeleton
    if source is None or target is None:
        raise LoomError("one of them has no skeleton. Use takes of bodies.")
    if is_marker_body(source) or is_marker_body(target):
        return MarkerFit.between(sample, onto, up_axes)
    named = by_name(source, target)
    laid = lay_on(source, target, named) if is_whole(source, target, named) else None
    if laid and laid.same_proportions and not bone_map:
        return Fit(source, target, named, laid.axes, laid.scale)

    theirs = study_figure(sample, up_axes[0])
    ours = study_figure(onto, up_axes[1] or (laid and nearest_axis(laid.axes @ theirs.up)))
    matched = map_figures(theirs, ours, bone_map)
    corrections = np.tile(np.eye(3), (len(target), 1, 1))
    if laid and laid.same_pose and (laid.axes @ theirs.up) @ ours.up > 0.5:
        axes, corrections = laid.axes, corrections @ laid.axes.T
    else:
        axes = _axes(theirs, ours, matched)
        alike = _posed_alike(theirs, ours, matched, axes)[list(matched)]
        corrections[list(matched)] = rotations.transpose(theirs.turns[list(matched.values())]) @ axes.T @ alike
    legs, sides = matched_legs(theirs, ours, matched), None
    scale = laid.scale if laid else ours.size / theirs.size
    if legs:
        scale = sum(limb_length(ours, own) for _, own in legs) / sum(limb_length(theirs, leg) for leg, _ in legs)
        sides = plan_stance(theirs, ours, legs, rotations.transpose(corrections), scale, share_floor)
    sliding = tuple(joint for joint in matched if laid and matched[joint] == named.get(joint))
    pelvis = next((joint for joint, other in matched.items() if other == theirs.pelvis), min(matched))
    rests = theirs.translations, ours.translations
    return Retarget(source, target, matched, axes, scale, corrections, rests, sliding, sides, (matched[pelvis], pelvis))


def retarget(clip: Clip, onto: Clip | Skeleton, bone_map: Mapping[str, str] | None = None) -> Clip:
    """The clip on another skeleton, or on another clip's, with its feet planted where they were.

    `bone_map` gives target bones their source joints by name, or "" for none, over what is matched automatically.
    """
    return plan_fit(clip, onto, bone_map=bone_map).apply(clip)


def _axes(source: Figure, target: Figure, matched: BoneMap) -> Floats:
    if source.anatomy and target.anatomy:
        return target.frame @ source.frame.T
    # Of the quarter turns that keep up up, the one that best lays the matched joints on each other.
    theirs, ours = source.points[list(matched.values())], target.points[list(matched)]
    tilt = rotations.between(source.up, target.up)
    choices = rotations.to_matrix(
        rotations.multiply(rotations.about(target.up, np.arange(4) * np.pi / 2), tilt)
    ).round()
    return max(choices, key=lambda axes: round(float(((theirs - theirs.mean(0)) @ axes.T * ours).sum()), 9))


def _posed_alike(source: Figure, target: Figure, matched: BoneMap, axes: Floats) -> Floats:
    """The target's world rotations once its limbs point as the source's do. Its trunk and feet stay its own."""
    turns, points = target.turns.copy(), target.points.copy()
    limbs = [*source.anatomy.legs, *source.anatomy.arms] if source.anatomy else source.limbs
    for limb in limbs:
        if (own := counterpart(limb, source, target, matched)) is None:
            continue
        for bone in (0, 1):
            wanted = axes @ (source.points[limb[bone + 1]] - source.points[limb[bone]])
            swing = rotations.to_matrix(rotations.between(points[own[bone + 1]] - points[own[bone]], wanted))
            below = np.array(target.skeleton.subtree(own[bone]))
            points[below] = (points[below] - points[own[bone]]) @ swing.T + points[own[bone]]
            turns[below[below < len(turns)]] = swing @ turns[below[below < len(turns)]]
        if limb in source.legs:
            foot = [joint for joint in target.skeleton.subtree(own[2]) if joint < len(turns)]
            turns[foot] = target.turns[foot]
    return turns
