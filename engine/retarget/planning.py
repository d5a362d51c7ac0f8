"""Choosing how to put one skeleton's motion on another."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..body.anatomy import Anatomy, find_anatomy
from ..body.attachments import attach_loose_bones
from ..body.figure import Figure, Stand, rest_clip, study_figure
from ..body.reference_pose import Posing
from ..body.shape import find_shape
from ..body.survey import Survey, spread_over
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import nearest_axis
from ..motion.hierarchy import given_skeleton, reparent, same_joints
from ..motion.kinematics import world_points
from ..motion.skeleton import Skeleton, is_marker_body
from .fitting import Fit, Laid, MarkerFit, lay_on
from .foot_placement import counterpart, matched_legs, plan_foot_placement
from .mapping import BoneMap, by_name, is_whole, map_figures, pinned_parts
from .reattached import Reattached
from .transfer import Retarget
from .twist import find_twists

_SAME_FLOOR = 0.1  # of a leg's length


def retarget(clip: Clip, onto: Clip | Skeleton, bone_map: Mapping[str, str] | None = None) -> Clip:
    """The clip on another skeleton, or on another clip's, with its feet planted where they were.

    `bone_map` gives target bones their source joints by name, or "" for none, over what is matched automatically.
    """
    return plan_fit(clip, onto, bone_map=bone_map).apply(clip)


def plan_fit(
    sample: Clip,
    onto: Clip | Skeleton,
    *,
    up_axes: tuple[str | None, str | None] = (None, None),
    bone_map: Mapping[str, str] | None = None,
    share_floor: bool = False,
    stands: tuple[Stand | None, Stand | None] = (None, None),
) -> Fit:
    """How to put motion like `sample` on another skeleton. Any motion of that one helps to tell how it is built.

    `share_floor` is for takes that are learned together: the floor is where that motion has it, and not where the rest
    pose does, and the hands are left as they were performed. `stands` say how each stands in a scene.
    """
    onto = rest_clip(onto) if isinstance(onto, Skeleton) else onto
    source, target = sample.skeleton, onto.skeleton
    if source is None or target is None:
        raise LoomError("one of them has no skeleton. Use takes of bodies.")
    if is_marker_body(source) or is_marker_body(target):
        return MarkerFit.between(sample, onto, up_axes)
    if not bone_map and not (stands[0] and stands[0].carried):
        if same_joints(source, target):
            return Reattached.around(_same_skeleton(source), source, target)
        if (source.given or not stands[1]) and _is_a_copy(given := given_skeleton(source), target):
            return Reattached.around(_copied(given, target), source, target)

    attached = attach_loose_bones(sample), attach_loose_bones(onto, gather=True)
    theirs, ours = reparent(sample, attached[0]), reparent(onto, attached[1])
    stands = stands[0] and stands[0].on(attached[0]), stands[1] and stands[1].on(attached[1])
    return Reattached.around(_plan_attached(theirs, ours, up_axes, bone_map or {}, share_floor, stands), source, target)


def _same_skeleton(skeleton: Skeleton) -> Fit:
    return Fit(skeleton, skeleton, {joint: joint for joint in range(len(skeleton))}, np.eye(3), 1.0)


def _laid(source: Skeleton, target: Skeleton) -> Laid | None:
    named = by_name(source, target)
    return lay_on(source, target, named) if is_whole(source, target, named) else None


def _is_a_copy(source: Skeleton, target: Skeleton) -> bool:
    return len(source) == len(target) and (laid := _laid(source, target)) is not None and laid.same_proportions


def _copied(source: Skeleton, target: Skeleton) -> Fit:
    laid = lay_on(source, target, named := by_name(source, target))
    return Fit(source, target, named, laid.axes, laid.scale)


def _still_pose(sample: Clip, stand: Stand | None) -> Clip:
    """The pose of the joints that nothing drives. A loose bone keeps the place that its actions hold it in."""
    skeleton = sample.skeleton
    assert skeleton is not None
    rest = stand.rest if stand else rest_clip(skeleton)
    pose = (stand.neutral if stand else rest)[np.array([0])]
    loose = [joint for joint, parent in skeleton.given if parent != skeleton.parents[joint]]
    pose.rotations[:, loose], pose.translations[:, loose] = rest.rotations[:, loose], rest.translations[:, loose]
    near = 0.03 * np.ptp(np.quantile(skeleton.rest_points, [0.05, 0.95], axis=0), axis=0).max()
    for joint in loose:
        places = sample.translations[:, joint]
        usual = int(rotations.length(places - np.median(places, axis=0)).argmin())
        if (
            np.median(rotations.length(places - places[usual]))
            < near
            < rotations.length(places[usual] - rest.translations[0, joint])
        ):
            pose.rotations[0, joint], pose.translations[0, joint] = sample.rotations[usual, joint], places[usual]
    return pose


def _plan_attached(
    sample: Clip,
    onto: Clip,
    up_axes: tuple[str | None, str | None],
    bone_map: Mapping[str, str],
    share_floor: bool,
    stands: tuple[Stand | None, Stand | None],
) -> Fit:
    source, target = sample.skeleton, onto.skeleton
    assert source is not None and target is not None
    laid, still = _laid(source, target), _still_pose(onto, stands[1])
    copy = replace(_copied(source, target), still=still) if laid and laid.same_proportions and not bone_map else None
    if copy and len(source) >= len(target) and not stands[1]:
        return copy

    theirs = study_figure(sample, up_axes[0], stands[0])
    up_axis = up_axes[1] or (laid and nearest_axis(laid.axes @ theirs.up))
    ours = study_figure(onto, up_axis, stands[1], pinned_parts(theirs, target, bone_map))
    matched, doubts = map_figures(theirs, ours, bone_map)
    corrections = np.tile(np.eye(3), (len(target), 1, 1))
    if laid and laid.same_pose and (laid.axes @ theirs.up) @ ours.up > 0.9999:
        axes, corrections = laid.axes, corrections @ laid.axes.T
    else:
        axes = _axes(theirs, ours, matched)
        alike = _posed_alike(theirs, ours, matched, axes)[list(matched)]
        corrections[list(matched)] = rotations.transpose(theirs.turns[list(matched.values())]) @ axes.T @ alike
    legs, sides, shapes, twists = matched_legs(theirs, ours, matched), None, None, ()
    scale = laid.scale if laid else ours.size / theirs.size
    if legs:
        scale = sum(ours.limb_length(own) for _, own in legs) / sum(theirs.limb_length(leg) for leg, _ in legs)
        sides = plan_foot_placement(theirs, ours, legs, rotations.transpose(corrections), scale, share_floor)
    if legs and theirs.anatomy and ours.anatomy and theirs.upright and ours.upright:
        twists = find_twists(ours, [limb for limb in ours.limbs if {*limb[:2]} <= set(matched)], set(matched))
        arms = tuple(counterpart(arm, ours, matched) for arm in theirs.anatomy.arms)
        whole = all(joint in matched or joint >= len(target) for arm in ours.anatomy.arms for joint in arm)
        if arms == ours.anatomy.arms and whole and not share_floor:
            shapes = find_shape(theirs), find_shape(ours)
    parts = _parts(theirs.anatomy)
    if copy and not twists and np.allclose(axes, copy.axes) and _copy_stands(copy, ours, sides):
        return replace(copy, parts=parts)

    named = by_name(source, target)
    sliding = tuple(joint for joint in matched if laid and matched[joint] == named.get(joint))
    pelvis = next((joint for joint, other in matched.items() if other == theirs.pelvis), min(matched))
    rests, pelvises = (theirs.translations, ours.translations), (matched[pelvis], pelvis)
    found = {"still": still, "doubts": doubts, "parts": parts, "smooths": not share_floor}
    return Retarget(
        source, target, matched, axes, scale, corrections, rests, sliding, sides, pelvises, shapes, twists, **found
    )


def _copy_stands(copy: Fit, target: Figure, sides: tuple | None) -> bool:
    """The same skeleton can take the very same keys, unless it stands on another floor, or on a root that is posed."""
    if sides is None:
        return True
    above = copy.target.ancestors(min(copy.matched))
    if target.stand and not np.allclose(target.stand.neutral.translations[0, above], copy.target.offsets[above]):
        return False
    theirs, ours = (np.mean(side.floors + side.soles.depths) for side in sides)
    return bool(abs(copy.scale * theirs - ours) < _SAME_FLOOR * sides[1].size)


def body_parts(sample: Clip) -> dict[str, str]:
    """The name of the joint for each part of a body that has two arms and two legs."""
    attached = reparent(sample, attach_loose_bones(sample))
    assert attached.skeleton is not None
    survey = Survey.of(attached.skeleton, world_points(attached[spread_over(len(attached), 100)]))
    return {part: attached.skeleton.names[joint] for part, joint in _parts(find_anatomy(survey)).items()}


def _parts(anatomy: Anatomy | None) -> dict[str, int]:
    """From the hips up and then out along the limbs, as a person would list them."""
    if anatomy is None:
        return {}
    trunk = {"hips": anatomy.parts["hips"]} | {f"spine {n}": joint for n, joint in enumerate(anatomy.spine[:-1], 1)}
    trunk |= dict(zip(["chest"], anatomy.spine[-1:], strict=False)) | dict(zip(["neck"], anatomy.neck, strict=False))
    order = ("head", "collar", "upper arm", "forearm", "hand", "thigh", "shin", "foot", "toe")
    names = [f"{side}{part}" for parts in (order[:5], order[5:]) for side in ("", "left ", "right ") for part in parts]
    return trunk | {name: anatomy.parts[name] for name in names if name in anatomy.parts} | anatomy.parts


def _axes(source: Figure, target: Figure, matched: BoneMap) -> Floats:
    if source.anatomy and target.anatomy:
        return target.frame @ source.frame.T
    # Of the quarter turns that keep up up, the one that best lays the matched joints on each other.
    theirs, ours = source.points[list(matched.values())], target.points[list(matched)]
    turns = rotations.about(target.up, np.arange(4) * np.pi / 2)
    choices = rotations.to_matrix(rotations.multiply(turns, rotations.between(source.up, target.up))).round(12)
    return max(choices, key=lambda axes: round(float(((theirs - theirs.mean(0)) @ axes.T * ours).sum()), 9))


def _posed_alike(source: Figure, target: Figure, matched: BoneMap, axes: Floats) -> Floats:
    """The target's world rotations once its limbs point as the source's do. Its trunk and feet stay its own."""
    posing = Posing(target.skeleton, target.turns, target.points)
    for limb in [*source.anatomy.legs, *source.anatomy.arms] if source.anatomy else source.limbs:
        if (own := counterpart(limb, target, matched)) is None:
            continue
        for bone in (0, 1):
            posing.aim(own[bone], own[bone + 1], axes @ (source.points[limb[bone + 1]] - source.points[limb[bone]]))
        if limb in source.legs:
            foot = posing.joints_under(own[2])
            posing.turns[foot] = target.turns[foot]
    return posing.turns
