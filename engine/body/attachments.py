"""What each bone really hangs from, whatever its parent is.

An exported IK rig has feet that hang from its root, game engines keep `ik_*` and prop bones apart from the body, and
some exports have no hierarchy at all. Such *loose* bones are put under the bones that they touch. Models and
retargeting work in that hierarchy, so the bones stay together, and results go back to the one that was given.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Flags, Ints
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.hierarchy import with_parents
from ..motion.kinematics import world_transforms
from ..motion.skeleton import Skeleton, is_marker_body
from .anchors import COINCIDENT, Anchors
from .survey import Survey, spread_over

_POSES = 48
# Lengths are in sizes, of which a person's is about 2 m.
_SLIDING, _TOUCHING, _NEAR = 0.008, 0.03, 0.15
_FIXED = 1e-4
_ON_THE_ROOT = 0.12  # the cost of leaving a part of the body on a root that lies outside it
_LIMB_KINDS = {"foot": ("shin", "leg"), "ankle": ("shin", "leg"), "hand": ("forearm", "arm"), "wrist": ("forearm",)}


def attach_loose_bones(sample: Clip, gather: bool = False, known: Mapping[int, int] | None = None) -> Skeleton:
    """The sample's skeleton with its loose bones attached and its helpers marked, or itself if it has neither.

    The sample is any of its motion, or one pose. With `gather`, even bones that touch nothing are hung on the body, so
    that they travel with it. `known` gives some joints their anchors.
    """
    skeleton = sample.skeleton
    assert skeleton is not None
    if is_marker_body(skeleton) or len(skeleton) < 4:
        return skeleton
    turns, points = world_transforms(sample[spread_over(len(sample), _POSES)])
    survey = Survey(replace(skeleton, helpers=()), points)
    own = _own_bones(survey)
    line = _root_line(survey, own)
    if survey.skinned is None:  # a nameless bone that lies on the root only groups others, as `ik_foot_root` does
        groups = [joint for above in line[:-1] for joint in survey.children(above) if not survey.names[joint].kind]
        own[[joint for joint in groups if joint not in line and _lies_on_root(survey, joint)]] = False
    anchors = Anchors(survey, turns, own)
    loose = _loose_bones(survey, anchors, own, line) | dict.fromkeys(known or (), np.inf)
    chosen, helpers = _grow_tree(survey, anchors, own, line, loose, gather, known or {})
    following, riders = _followers(survey, anchors, own, line, gather)
    parents = dict(enumerate(skeleton.parents)) | chosen | following
    helpers |= riders | set(skeleton.helpers)
    for joint in range(len(skeleton)):  # whatever stays under a helper is one
        if parents[joint] in helpers and parents[joint] == skeleton.parents[joint]:
            helpers.add(joint)
    return with_parents(skeleton, chosen | following, helpers)


def _own_bones(survey: Survey) -> Flags:
    """The body's own joints: those that move the mesh or carry others that do, less the remains of a control rig."""
    count = len(survey.skeleton)
    control = np.array([name.control for name in survey.names[:count]])
    markers = np.array([name.end for name in survey.names[:count]])
    own = (~control & ~markers if survey.skinned is None else survey.skinned[:count]).copy()
    if own.sum() < 4:
        return np.ones(count, bool)
    carries_all = survey.lines[:count][own, :count].min(0)
    for joint in range(count - 1, -1, -1):
        if own[joint] and (parent := survey.parents[joint]) >= 0 and (carries_all[parent] or not control[parent]):
            own[parent] = True
    return own


def _root_line(survey: Survey, own: Flags) -> list[int]:
    """From -1, for the world, down through the bones that only carry the body about, to its hips."""
    hips = _find_hub(survey, own) if survey.skeleton.root is None else survey.skeleton.root
    return [-1, *survey.skeleton.ancestors(hips)[::-1], hips]


def _find_hub(survey: Survey, own: Flags) -> int:
    count, names, skinned = len(own), survey.names, survey.skinned
    lines, parents = survey.lines[:count, :count], survey.parents[:count]
    bulk = ((survey.links[:count] + 0.01 * survey.size) * own) @ lines - survey.links[:count] * own
    orphans, joint = own & ((parents < 0) | ~own[parents]), -1
    while True:
        children = [child for child in survey.children(joint) if own[child]]
        named = joint >= 0 and names[joint].kind in ("hips", "spine") and skinned is not None and skinned[joint]
        pieces = {*children, *np.flatnonzero(orphans & (lines[:, joint] | (joint < 0))).tolist()} - {joint}
        if not pieces or named or (joint >= 0 and children and _is_hips(survey, joint, children)):
            return joint
        largest = max(pieces, key=lambda piece: bulk[piece])
        others = [bulk[piece] for piece in pieces if not lines[piece, largest]]
        if bulk[largest] >= 1.5 * sum(others):
            joint = largest
            continue
        # Either the hierarchy was flattened, and the hips are one piece among many, or this is a creature's middle.
        for kind in ("hips", "spine"):
            inside = own & lines[:, list(pieces)].any(1)
            found = [each for each in np.flatnonzero(inside) if names[each].kind == kind and not names[each].side]
            if found and (kind == "hips" or joint < 0 or names[joint].kind != kind):
                return int(
                    min(
                        found,
                        key=lambda each: (
                            survey.depths[each] * (each not in pieces),
                            names[each].words,
                            survey.skeleton.names[each],
                        ),
                    )
                )
        return largest if joint < 0 or bulk[largest] > 1.5 * max(others) else joint


def _is_hips(survey: Survey, joint: int, children: list[int]) -> bool:
    """It forks into branches that start beside it, and are long or go opposite ways. A root has all to one side."""
    near = [child for child in children if survey.links[child] < 0.25 * survey.size]
    if len(near) < 2 or max(children, key=lambda child: len(survey.under(child))) not in near:
        return survey.names[joint].kind == "hips" and len(near) > 0
    ends = [(survey.points[:, survey.under(child)] - survey.points[:, [joint]])[0] for child in near]
    trunk = rotations.normalise(max(ends, key=len).mean(0))
    opposite = min((end @ trunk).min() for end in ends)
    long = sum(survey.reaches[child] > 0.12 * survey.size for child in near)
    return long > 1 or survey.names[joint].kind == "hips" or opposite < -0.05 * survey.size


def _loose_bones(survey: Survey, anchors: Anchors, own: Flags, line: list[int]) -> dict[int, float]:
    """The body's own joints that may belong elsewhere, each with the cost of staying where it is."""
    skeleton, loose = survey.skeleton, {}
    free = skeleton.position_channels if skeleton.skin else ()  # a connected bone touches its parent
    # The tail of a shin that has lost its foot. That of a twist bone, which lies along its parent, says nothing.
    leaves = np.array(skeleton.tip_parents, int)
    shins = (
        own[leaves]
        & (survey.links[leaves] > 0.08 * survey.size)
        & ~np.array([survey.names[leaf].twist for leaf in leaves], bool)
    )
    tails, thighs = skeleton.rest_points[len(skeleton) :][shins], survey.parents[leaves[shins]]
    for joint in np.flatnonzero(own).tolist():
        parent, link, slide = skeleton.parents[joint], survey.links[joint] / survey.size, anchors.slides[joint]
        if joint in line or (free and not free[joint] and own[parent]):
            continue
        if parent >= 0 and own[parent] and slide < _FIXED and anchors.moves[parent]:
            continue  # it goes wherever its parent does
        on_tails = rotations.length(tails - skeleton.rest_points[joint]) < 0.1 * COINCIDENT * survey.size
        if parent < 0 or not own[parent]:
            loose[joint] = np.inf
        elif parent in line[:-1]:
            loose[joint] = _ON_THE_ROOT + link + 4 * slide
        elif _strays_from_its_limb(survey, joint) or ((on_tails & (thighs != parent)).any() and link > _NEAR):
            loose[joint] = 0.5 * link + 4 * slide
        elif slide > _TOUCHING or (parent == line[-1] and link > 0.2):
            loose[joint] = 0.25 * link + 2 * slide
    return loose


def _strays_from_its_limb(survey: Survey, joint: int) -> bool:
    """It is named as a hand or a foot, and hangs straight from the trunk."""
    name, parent = survey.names[joint], survey.names[survey.parents[joint]]
    return name.kind in _LIMB_KINDS and parent.kind in ("hips", "spine", "collar")


def _grow_tree(
    survey: Survey,
    anchors: Anchors,
    own: Flags,
    line: list[int],
    loose: dict[int, float],
    gather: bool,
    known: Mapping[int, int],
) -> tuple[dict[int, int], set[int]]:
    """Prim's algorithm, from the hips outwards. Returns each loose joint's anchor, and those that are helpers."""
    joints = np.array(sorted(loose), int)
    if not len(joints):
        return {}, set()
    gaps, spreads, heads = anchors.measure(joints)
    smaller = survey.reaches[joints, None] <= survey.reaches[: len(own)]  # of two that coincide, the lesser follows
    costs = gaps + 4 * spreads + anchors.priors(joints) + (heads < COINCIDENT) * np.where(smaller, -0.03, 0.03)
    rows, parents, slides = np.arange(len(joints)), survey.parents[joints], anchors.slides[joints][:, None]
    stays = np.array([loose[joint] for joint in joints.tolist()])
    touching = (spreads < _TOUCHING) & ((gaps < _NEAR) | (spreads < 0.3 * slides))
    # What is fixed to a bone of the body stays so, unless the other bone holds it as firmly.
    held = (np.isfinite(stays) & ~np.isin(parents, line[:-1]))[:, None]
    touching &= ~held | ((spreads <= np.maximum(0.3 * slides, _FIXED)) & ~survey.lines[joints, : len(own)])
    costs[~(touching | (gather & ~held)) | ~own | np.isin(np.arange(len(own)), line[:-1])] = np.inf
    costs[rows[parents >= 0], parents[parents >= 0]] = np.minimum(stays, 1e3)[parents >= 0]
    for joint, anchor in known.items():
        costs[np.searchsorted(joints, joint), anchor] = -1e3

    pieces = np.full(len(own) + 1, -1)  # for each joint, the loose one that it hangs from, if any
    for joint, parent in enumerate(survey.skeleton.parents):
        pieces[joint] = joint if joint in loose else pieces[parent]
    best, places, waiting = np.full(len(joints), np.inf), parents.copy(), np.ones(len(joints), bool)
    # A bone whose best anchor is not in the tree yet had better wait for it.
    settled, ideal = -1, np.where(pieces[:-1] == joints[:, None], 1e3, costs).min(1)
    while waiting.any():
        columns = np.flatnonzero(pieces[:-1] == settled)
        nearest = columns[costs[:, columns].argmin(1)]
        better = waiting & (costs[rows, nearest] < best)
        best[better], places[better] = costs[rows, nearest][better], nearest[better]
        row = rows[waiting][(best - 0.9 * ideal)[waiting].argmin()]
        waiting[row], settled = False, joints[row]

    # With no mesh to say so, a short piece that lies on another joint, or touches nothing, is no part of the body.
    moved = places != parents
    short = survey.reaches[joints] < 0.15 * survey.size
    doubles = (heads[rows, places] < COINCIDENT) & (survey.reaches[joints] < 0.35 * survey.size)
    idle = doubles | (
        short & ((gaps[rows, places] > 0.06) | (heads[rows, places] * survey.size > 3 * survey.links[places]))
    )
    idle &= np.array([survey.names[joint].kind in ("", "prop") for joint in joints]) & (survey.skinned is None)
    helpers = joints[moved & (idle | (short & (spreads[rows, places] > _TOUCHING)))]
    return dict(zip(joints[moved].tolist(), places[moved].tolist(), strict=True)), set(helpers.tolist())


def _followers(
    survey: Survey, anchors: Anchors, own: Flags, line: list[int], gather: bool
) -> tuple[dict[int, int], set[int]]:
    """The anchors of the bones that move no mesh, and which of those are helpers."""
    skeleton, count = survey.skeleton, len(own)
    carries_own = survey.lines[:count][own, :count].max(0)
    joints = np.flatnonzero(~own & ~np.isin(np.arange(count), line))
    # Those that merely go on from the body, such as unweighted toes, are left alone unless they slide.
    outside = ~survey.lines[joints][:, :count][:, own & ~np.isin(np.arange(count), line[:-1])].any(1)
    outside |= np.array([survey.names[joint].control for joint in joints], bool) | carries_own[joints]
    if not len(joints):
        return {}, set()
    gaps, spreads, heads = anchors.measure(joints)
    slides, usable = anchors.slides[joints][:, None], own & ~np.isin(np.arange(count), line[:-1])
    lying_on = (heads < COINCIDENT) & (gather | (spreads < 2 * _TOUCHING)) & _may_double(survey, joints, outside)
    carried = (slides > _SLIDING) & (spreads < np.minimum(0.3 * slides, _TOUCHING))
    ending = (
        (gaps < _TOUCHING)
        & (gather | (spreads < 2 * _TOUCHING))
        & anchors.ends_limb
        & (heads > 0.05)
        & outside[:, None]
    )
    costs = 4 * spreads + 0.5 * gaps + anchors.priors(joints, alike=True) - 0.05 * lying_on
    costs[~((lying_on | carried | ending) & usable)] = np.inf

    following, helpers, ended = {}, set(joints[outside].tolist()), set()
    for row in costs.min(1).argsort(kind="stable").tolist():
        joint, anchor = int(joints[row]), int(costs[row].argmin())
        parent = skeleton.parents[joint]
        if np.isfinite(costs[row, anchor]) and (anchor != parent):
            following[joint] = anchor
            helpers.add(joint)
            if ending[row, anchor] and not lying_on[row].any() and anchor not in ended:  # it stands in for a hand
                ended.add(anchor)
                helpers.remove(joint)
        elif gather and parent in line[:-1] and not _lies_on_root(survey, joint):
            following[joint] = line[-1]
    return following, helpers


def _may_double(survey: Survey, joints: Ints, outside: Flags) -> Flags:
    """(joints, anchors): within the body, only a chain can double another, as MMD's legs do."""
    count = len(survey.skeleton)
    has_children = np.isin(np.arange(count), survey.skeleton.parents)
    twists = np.array([name.twist for name in survey.names[:count]])
    chains = has_children[joints, None] & has_children & ~survey.lines[joints, :count]
    return (outside[:, None] | chains) & ~twists


def _lies_on_root(survey: Survey, joint: int) -> bool:
    """It never leaves its parent, or the origin if it has none."""
    above = survey.points[:, survey.parents[joint]] * (survey.parents[joint] >= 0)
    return bool(rotations.length(survey.points[:, joint] - above).max() < COINCIDENT * survey.size)
