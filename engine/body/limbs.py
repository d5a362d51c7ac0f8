"""Every three joints that could be a limb, and how well each fits the evidence for a leg and for an arm.

Scores add up like log odds. No one piece of evidence rules a limb in or out: `anatomy` chooses the whole body.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats, Ints
from ..maths.curves import ease
from ..motion import rotations
from ..motion.rotations import dot, length, normalise
from ..motion.skeleton import Skeleton
from .names import BoneName, read_names
from .survey import Survey

Limb = tuple[int, int, int]  # hip, knee and ankle, or shoulder, elbow and wrist
LEG, ARM = 0, 1
_LINKS = range(1, 5)  # how many bones a thigh or a shin may be made of
_SHORTEST_BONE = 0.025  # in sizes
_MARKED = 10.0
# What each kind of name counts for a limb's top, middle and end. Any other kind counts against.
_NAMED = (
    ({"thigh": 1, "leg": 0.6, "hips": 0.3}, {"shin": 1, "leg": 0.6}, {"foot": 1, "ankle": 1.1, "leg": 0.2}),
    (
        {"upper arm": 1, "arm": 0.9, "shoulder": 0.3},
        {"forearm": 1, "arm": 0.3},
        {"hand": 1, "wrist": 0.9, "arm": 0.1},
    ),
)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each array is (candidates, ...)."""

    limbs: Ints
    lengths: Floats  # of the upper and the lower bone
    scores: Floats  # as a leg, and as an arm

    def __getitem__(self, rows: Ints) -> "Candidates":
        return Candidates(self.limbs[rows], self.lengths[rows], self.scores[rows])


def propose_limbs(survey: Survey) -> Candidates:
    limbs = _triples(survey)
    lengths = np.column_stack([survey.apart(limbs[:, bone], limbs[:, bone + 1]) for bone in (0, 1)])
    lengths[:, 1] = np.minimum(lengths[:, 1], np.where(survey.is_tip[limbs[:, 2]], 1.5 * lengths[:, 0], np.inf))
    long = lengths.min(1) > _SHORTEST_BONE * survey.size
    limbs, lengths = limbs[long], lengths[long]
    shape = _shape(survey, limbs, lengths) + _motion(survey, limbs) + _skin(survey, limbs)
    scores = shape[:, None] + _ends(survey, limbs)
    for role, marked in ((LEG, survey.skeleton.feet), (ARM, survey.skeleton.hands)):
        for place, fits in enumerate(_NAMED[role]):
            scores[:, role] += np.array([_name_score(name, fits, place) for name in survey.names])[limbs[:, place]]
        scores += _MARKED * np.isin(limbs[:, 2], marked)[:, None] * np.where(np.arange(2) == role, 1, -1)
    return Candidates(limbs, lengths, scores)


def _triples(survey: Survey) -> Ints:
    """Each point, with two joints not far above it. A limb hangs from something, so its top is no root."""
    parents = np.append(survey.parents, -1)
    onward = survey.in_body & ~np.array([name.twist for name in survey.names])
    last = survey.in_body & ~np.isin(np.arange(len(onward)), survey.parents[onward])
    above = [np.flatnonzero(survey.in_body | (survey.is_tip & last[survey.parents]))]
    for _ in range(2 * _LINKS[-1]):
        above.append(parents[above[-1]])
    triples = np.concatenate([np.column_stack([above[a + b], above[a], above[0]]) for a, b in product(_LINKS, _LINKS)])
    # A tail may be made up, so it ends a limb only where no joint could.
    after = parents[triples[:, 2]]
    ends = ~survey.is_tip[triples[:, 2]] | (after == triples[:, 1]) | ~onward[after]
    return triples[ends & (parents[triples[:, 0]] >= 0)]


def _shape(survey: Survey, limbs: Ints, lengths: Floats) -> Floats:
    """A limb is long, its two bones are about as long as each other, and little comes after it."""
    total = lengths.sum(1)
    score = 1.5 * np.log(np.minimum(total / survey.size, 0.5) / 0.3)
    score -= np.minimum(2 * np.log(lengths[:, 0] / lengths[:, 1]) ** 2, 2.5)
    score -= 2 * np.maximum(survey.reaches[limbs[:, 2]] / total - 0.55, 0)
    score -= 2.0 * survey.is_tip[limbs[:, 2]]
    return score - sum(_passed_over(survey, limbs[:, bone], limbs[:, bone + 1], lengths[:, bone]) for bone in (0, 1))


def _passed_over(survey: Survey, tops: Ints, ends: Ints, lengths: Floats) -> Floats:
    """The cost of the joints within a bone. One that spreads its twist is on its line, at an even share of it."""
    cost, joints = np.zeros(len(tops)), survey.parents[ends]
    twists = np.array([name.twist for name in survey.names])
    wrists, hands = (np.array([name.kind == kind for name in survey.names]) for kind in ("wrist", "hand"))
    forks = np.bincount(survey.parents[survey.in_body & (survey.reaches > 0)] + 1, minlength=len(twists) + 1)[1:] > 2
    while len(rows := np.flatnonzero(joints != tops)):
        within, starts, spans = joints[rows], survey.points[:, tops[rows]], lengths[rows]
        levers, along = survey.points[:, within] - starts, normalise(survey.points[:, ends[rows]] - starts)
        shares, aside = dot(levers, along).mean(0) / spans, length(rotations.cross(levers, along)).mean(0) / spans
        even = np.abs(shares[:, None] - [0, 1 / 3, 1 / 2, 2 / 3, 1]).min(1) < 0.03
        named = twists[within] | (even & wrists[within] & hands[ends[rows]])  # Acclaim's wrist is within the forearm
        cost[rows] += np.where(named, 0, np.where(even, 0.25, 1.0)) + np.minimum(12 * aside, 3) + forks[within]
        joints[rows] = survey.parents[within]
    return cost


def _motion(survey: Survey, limbs: Ints) -> Floats:
    """A knee bends by turns, where a joint that only twists does not. It also straightens, where an ankle does not."""
    bones = normalise(np.diff(survey.points[:, limbs], axis=2))
    bends = np.arccos(np.clip(dot(bones[:, :, 0], bones[:, :, 1]), -1, 1))
    return 0.6 * ease(bends.std(0), 0.01, 0.15) - 0.6 * ease(bends.min(0), 0.5, 1.0)


def _skin(survey: Survey, limbs: Ints) -> Floats:
    """Each of the two bones moves some of the mesh, itself or through the twist bones that hang from it."""
    if survey.skinned is None:
        return np.zeros(len(limbs))
    below = survey.lines[survey.skinned].sum(0)
    return -1.5 * (np.diff(below[limbs], axis=1) == 0).sum(1)


def _ends(survey: Survey, limbs: Ints) -> Floats:
    """(candidates, 2): a foot stands out from its leg, and a hand forks into fingers."""
    joints = np.flatnonzero(survey.in_body & (survey.parents >= 0))
    parents, links = survey.parents[joints], survey.links[joints]
    onward = np.arange(len(survey.parents))
    onward[parents[links.argsort()]] = joints[links.argsort()]  # the farthest child is written last
    knees, ankles, toes = (survey.points[:, each] for each in (limbs[:, 1], limbs[:, 2], onward[limbs[:, 2]]))
    turned = length(rotations.cross(normalise(ankles - knees), normalise(toes - ankles))).mean(0)
    children = np.bincount(parents, minlength=len(onward))
    return np.column_stack([0.5 * ease(turned, 0.2, 0.6), 0.8 * ease(children[limbs[:, 2]], 1, 3)])


def _name_score(name: BoneName, fits: dict[str, float], place: int) -> float:
    score = fits.get(name.kind, -1.5 if name.kind in ("prop", "finger") else -0.8) if name.kind else 0.0
    # A limb with no hand or foot may well end in a marker, or in what was its IK target.
    return 1.3 * score - 2.0 * name.twist - (1.5 if place < 2 else 0.6) * (name.control or name.end)


def mean_bend(skeleton: Skeleton, limb: Limb, turns: Floats, points: Floats) -> Floats:
    """The axis that a limb bends about, in the frame of the knee's parent. It is short where it hardly bends."""
    hip, knee, ankle = limb
    bends = np.cross(points[:, knee] - points[:, hip], points[:, ankle] - points[:, knee])
    return rotations.apply(rotations.transpose(turns[:, skeleton.parents[knee]]), bends).mean(0)


def limb_ending_at(skeleton: Skeleton, end: int) -> Limb:
    """The two joints above a point, not counting twist bones."""
    above, names = skeleton.ancestors(end), read_names(skeleton.names)
    bending = [joint for joint in above if not names[joint].twist]
    knee, hip = (bending if len(bending) > 2 else above)[:2]
    return hip, knee, end
