"""The whole body that best fits all the evidence: two legs and two arms that are alike, on one trunk.

Limbs are proposed generously, paired by their symmetry, and chosen together, so that no one limb's mistake stands.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..maths.curves import ease
from ..motion.rotations import cross, dot, length, normalise
from ..motion.skeleton import Skeleton
from .limbs import ARM, LEG, Candidates, Limb, limb_ending_at, propose_limbs
from .parts import LIMB_PARTS, SIDES, name_parts
from .survey import Survey, spread_over

Pair = tuple[Limb, Limb]
_LIMBS_KEPT, _PAIRS_KEPT = 160, 60
_POOREST_LIMB = -3.0  # a body is refused if either of its pairs scores under twice this
_CLOSE_RUNNER_UP, _SURE_OF_SIDES = 0.5, 0.5
_PINNED, _PLAINLY_LEGS = 8.0, 2.0


@dataclass(frozen=True)
class Anatomy:
    """Pairs are left and then right. An animal's forelegs are its arms."""

    pelvis: int  # it carries both the legs and the spine
    legs: Pair
    arms: Pair
    spine: tuple[int, ...]  # from above the pelvis to the chest
    neck: tuple[int, ...]
    parts: dict[str, int]  # those of which there is only one, by name, such as "head" or "left toe"
    doubts: tuple[str, ...] = ()  # what the evidence left open, each as a clause


@dataclass(frozen=True, eq=False)
class _Pairs:
    limbs: Ints  # (pairs, 2, 3)
    lengths: Floats
    forks: Ints
    scores: Floats


def find_anatomy(survey: Survey, pins: Mapping[str, int] | None = None) -> Anatomy | None:
    """None for a body without two pairs of limbs. `pins` are the joints that the user has given some parts."""
    return _choose_body(survey, propose_limbs(survey), pins or {})


def find_hips(survey: Survey) -> list[int]:
    """The tops of a body's legs or, with no arms to go with them, of a pair that is plainly legs."""
    found = propose_limbs(survey)
    if anatomy := _choose_body(survey, found, {}):
        return [leg[0] for leg in anatomy.legs]
    legs = _pair_up(survey, found, LEG)
    return legs.limbs[:1, :, 0][legs.scores[:1] > _PLAINLY_LEGS].ravel().tolist()


def find_limbs(skeleton: Skeleton, pelvis: int, points: Floats, size: float, shortest: float) -> list[Limb]:
    """A creature's limbs, however many: the marked ones, its anatomy's, and any more with bones `shortest` sizes long.

    `points` are (frames, points, 3).
    """
    survey = Survey.of(skeleton, points)
    found = propose_limbs(survey)
    found = found[np.argsort(-found.scores.max(1), kind="stable")]
    triples: list[Limb] = [(top, middle, end) for top, middle, end in found.limbs.tolist()]
    ends = (*skeleton.feet, *skeleton.hands)
    limbs = [next((each for each in triples if each[2] == end), limb_ending_at(skeleton, end)) for end in ends]
    anatomy = _choose_body(survey, found, {})
    # A trunk is no limb: it forks into long branches.
    branches = np.bincount(survey.parents[(survey.reaches + survey.links > 0.3 * size) & (survey.parents >= 0)])
    trunk = survey.lines[np.flatnonzero(branches > 1)].sum(0) > 0
    others = (found.lengths.min(1) >= shortest * size) & ~trunk[found.limbs[:, 0]]
    others &= found.scores.max(1) > _POOREST_LIMB
    for limb in (*(anatomy.legs + anatomy.arms if anatomy else ()), *(triples[row] for row in np.flatnonzero(others))):
        apart = not any(survey.lines[limb[0], top] or survey.lines[top, limb[0]] for top, _, _ in limbs)
        if apart and pelvis != limb[0] and survey.lines[limb[0], pelvis]:
            limbs.append(limb)
    return [*limbs[: len(ends)], *sorted(limbs[len(ends) :])]


def _choose_body(survey: Survey, found: Candidates, pins: Mapping[str, int]) -> Anatomy | None:
    scores = found.scores.copy()
    for role, parts in enumerate(LIMB_PARTS):
        for place, part in enumerate(parts):
            scores[:, role] += _PINNED * np.isin(found.limbs[:, place], [pins.get(f"{s} {part}", -1) for s in SIDES])
    legs, arms = (_pair_up(survey, Candidates(found.limbs, found.lengths, scores), role) for role in (LEG, ARM))
    wholes = legs.scores[:, None] + arms.scores + _fit_together(survey, legs, arms)
    if not np.isfinite(wholes).any():
        return None
    best = np.unravel_index(wholes.argmax(), wholes.shape)
    doubts = _rivals(survey, legs, wholes.max(1), "a leg") + _rivals(survey, arms, wholes.max(0), "an arm")
    chosen = legs.limbs[best[0]], arms.limbs[best[1]]
    named = [survey.names[pair[0, 1]].side - survey.names[pair[1, 1]].side for pair in chosen]
    if dot(*(_across(survey.points, pair) for pair in chosen)).mean() + 0.15 * named[0] * named[1] < 0:
        chosen = chosen[0], chosen[1][::-1]
    leftness = _leftness(survey, *chosen, pins)
    if abs(leftness) < _SURE_OF_SIDES:
        doubts.append("nothing shows which side is its left")
    own_legs, own_arms = ((tuple(a), tuple(b)) for a, b in (p[:: 1 if leftness >= 0 else -1].tolist() for p in chosen))
    pelvis, spine, neck, parts = name_parts(survey, own_legs, own_arms)
    return Anatomy(pelvis, own_legs, own_arms, spine, neck, parts, tuple(doubts))


def _pair_up(survey: Survey, found: Candidates, role: int) -> _Pairs:
    """The best pairs of limbs that mirror each other in their lengths, their places and their names."""
    order = np.argsort(-found.scores[:, role], kind="stable")
    order = order[_among_first(found.limbs[order, 1], 3)][:_LIMBS_KEPT]
    limbs, lengths, own = found.limbs[order], found.lengths[order], found.scores[order, role]
    a, b = np.triu_indices(len(limbs), 1)
    uneven = np.abs(np.log(lengths[a] / lengths[b])).sum(1)
    tops = limbs[:, 0]
    apart = (uneven < 0.6) & ~survey.lines[tops[a], tops[b]] & ~survey.lines[tops[b], tops[a]]
    a, b, uneven = a[apart], b[apart], uneven[apart]
    forks, size = survey.forks(tops[a], tops[b]), (lengths[a] + lengths[b]).sum(1) / 2

    scores = own[a] + own[b] - 4 * uneven - 0.5 * (survey.depths[tops[a]] != survey.depths[tops[b]])
    scores -= 8 * np.abs(survey.apart(tops[a], forks) - survey.apart(tops[b], forks)) / size
    paths = survey.lines @ survey.links  # a limb starts near the trunk, and not a whole bone away
    scores -= 4 * np.clip((paths[tops[a]] - paths[forks]) / size - 0.7, 0, 1)
    # Collarbones, and the halves of a pelvis, start side by side. Limbs start well apart.
    width = survey.apart(tops[a], tops[b]) / size
    scores -= 2.5 * (ease(width, 0.1, 0.02) if role == LEG else ease(width, 0.35, 0.1))
    sides = np.array([survey.names[middle].side for middle in limbs[:, 1]], int)
    scores += np.select([sides[a] * sides[b] < 0, sides[a] * sides[b] > 0], [0.5, -2.5])

    best = np.argsort(-scores, kind="stable")
    best = best[(forks[best] >= 0) & (scores[best] > 2 * _POOREST_LIMB)]
    best = best[_among_first(a[best], 2) & _among_first(b[best], 2)][:_PAIRS_KEPT]  # or hair would fill the list
    return _Pairs(np.stack([limbs[a[best]], limbs[b[best]]], axis=1), size[best], forks[best], scores[best])


def _among_first(keys: Ints, count: int) -> np.ndarray:
    """Which entries are among the first few with their key."""
    order, ranks = np.argsort(keys, kind="stable"), np.empty(len(keys), int)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks < count


def _fit_together(survey: Survey, legs: _Pairs, arms: _Pairs) -> Floats:
    """(pairs of legs, pairs of arms): how much like one body they are."""
    lines = survey.lines
    hips, shoulders = legs.limbs[:, None, :, None, 0], arms.limbs[None, :, None, :, 0]
    pelvises = survey.forks(legs.forks[:, None], arms.forks[None])
    impossible = (lines[hips, shoulders] | lines[shoulders, hips]).any((2, 3)) | (pelvises < 0)

    poses = np.concatenate([survey.skeleton.rest_points[None], survey.points[spread_over(len(survey.points), 5)]])
    below, above = poses[:, legs.limbs].mean(2)[:, :, None], poses[:, arms.limbs].mean(2)[:, None]
    trunks = above[..., 0, :] - below[..., 0, :]
    across, wide = _across(poses, legs.limbs)[:, :, None], _across(poses, arms.limbs)[:, None]
    posed = 1.5 * np.abs(dot(across, wide)) - 1.5 * sum(np.abs(dot(w, normalise(trunks))) for w in (across, wide))
    posed += 1.2 * dot(normalise(trunks), below[..., 0, :] - below[..., 2, :]) / legs.lengths[:, None]
    posed -= 4 * ease(length(trunks) / legs.lengths[:, None], 0.3, 0.1)
    scores = np.maximum(posed[0], posed[1:].mean(0))  # the rest pose may be collapsed, and the others contorted

    # Hierarchies start at the hips. A head goes on beyond the arms, and hair hangs from higher up than they do.
    scores += 0.7 * np.sign(survey.depths[arms.forks] - survey.depths[legs.forks][:, None])
    beyond = lines[:, arms.forks] & ~lines[:, arms.limbs[:, :, 0]].any(2) & ~lines[arms.limbs[:, :, 0]].any(1).T
    scores += 1.5 * beyond.any(0)
    lower = lines[arms.forks][:, arms.forks] & (arms.forks[:, None] != arms.forks)
    lower &= arms.scores > arms.scores[:, None] - 4
    scores -= 2.0 * ((survey.depths[arms.forks] > survey.depths[legs.forks][:, None]) @ lower.T)
    # Nor are an animal's forelegs its legs, with its ears for arms.
    hind = lines[legs.forks][:, legs.forks] & (survey.apart(legs.forks[:, None], legs.forks[None]) > 0.4 * legs.lengths)
    scores -= 4.0 * (hind & (legs.scores > legs.scores[:, None] - 2.5)).any(1, keepdims=True)
    return np.where(impossible, -np.inf, scores)


def _across(points: Floats, pairs: Ints) -> Floats:
    """From each pair's second limb towards its first."""
    return normalise(points[:, pairs[..., 0, 0]] - points[:, pairs[..., 1, 0]])


def _rivals(survey: Survey, pairs: _Pairs, wholes: Floats, what: str) -> list[str]:
    """A doubt, where a body with other knees or elbows fits nearly as well."""
    best = pairs.limbs[wholes.argmax()]
    others = ~np.isin(pairs.limbs[:, :, 1], best[:, 1])
    rivals = np.where(others.any(1), wholes, -np.inf)
    if rivals.max() < wholes.max() - _CLOSE_RUNNER_UP:
        return []
    other = pairs.limbs[rivals.argmax(), others[rivals.argmax()].argmax(), 0]
    own = best[length(survey.points[0, best[:, 0]] - survey.points[0, other]).argmin(), 0]
    return [f"{survey.skeleton.names[other]} could be the top of {what} as well as {survey.skeleton.names[own]}"]


def _leftness(survey: Survey, legs: Ints, arms: Ints, pins: Mapping[str, int]) -> float:
    """The evidence that the first of each pair is the left. The body's own shape outweighs its names."""
    skeleton, both = survey.skeleton, np.concatenate([legs, arms])
    points = survey.points
    size = float(length(np.diff(points[:, legs], axis=2)).sum(2).mean())

    def ahead_in(poses: Floats) -> Floats:
        return normalise(cross(_across(poses, legs), (poses[:, legs[:, 0]] - poses[:, legs[:, 2]]).sum(1)))

    def forwards(vectors: Floats, full: float, ahead: Floats) -> float:
        """From -1 to 1, where it is 1 at `full` legs ahead. `vectors` are (poses, sides, 3)."""
        return float(np.clip(dot(vectors, ahead[:, None]).mean() / size / full, -1, 1))

    ahead = ahead_in(points)
    # Knees bend forwards and elbows backwards, and toes point forwards. An animal's trunk lies forwards.
    evidence = 2.0 * forwards(_bulges(points, legs), 0.1, ahead) - 0.5 * forwards(_bulges(points, arms), 0.1, ahead)
    evidence += 8.0 * forwards(points[:, arms[:, 0]] - points[:, legs[:, 0]], 1, ahead) ** 3
    for ankle in legs[:, 2].tolist():
        if toes := survey.under(ankle)[1:]:
            evidence += 1.3 * forwards(points[:, toes] - points[:, [ankle]], 0.1, ahead)
        elif tips := skeleton.children(ankle):
            evidence += 0.4 * forwards(points[:, tips] - points[:, [ankle]], 0.1, ahead)
        if skeleton.skin and len(foot := skeleton.skin.of(survey.under(ankle)) - skeleton.rest_points[ankle]):
            resting = ahead_in(skeleton.rest_points[None])
            ends = foot[(foot @ resting[0]).argsort()[[0, -1]]]
            evidence += 1.0 * forwards(ends[None], 0.06, resting)
    signs = np.array([1, -1, 1, -1])
    evidence += 0.35 * float(signs @ [survey.names[middle].side for middle in both[:, 1]])
    for side, sign in zip(SIDES, (1, -1), strict=True):
        pinned = [joint for part, joint in pins.items() if part.startswith(side)]
        evidence += _PINNED * sign * float(signs @ np.isin(both, pinned).sum(1))
    return evidence + 0.1 * float(_across(skeleton.rest_points[None], legs)[0, 0])  # most rigs have their left along X


def _bulges(points: Floats, pair: Ints) -> Floats:
    """(poses, 2, 3): from the line between each limb's ends to its middle joint."""
    tops, middles, ends = (points[:, pair[:, place]] for place in range(3))
    along = normalise(ends - tops)
    return middles - tops - dot(middles - tops, along)[..., None] * along
