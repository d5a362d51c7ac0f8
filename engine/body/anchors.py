"""How well each joint of a body would serve as the anchor of a loose bone. Lengths are in sizes."""

from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..motion.rotations import apply, dot, length, normalise, transpose
from .survey import Survey

COINCIDENT = 0.008
_LONGEST_LEAF = 0.35
_SHORTLIST = 10
_MOST_POSES = 0.75  # a prop is put down in one action, and an IK target pulls away in another
_FAR = 10.0
_TRUNK = ("hips", "spine")
# The kinds of name that each kind hangs from.
_HANGS_FROM = {
    "thigh": ("hips", "thigh"),
    "shin": ("thigh", "leg", "shin"),
    "leg": ("thigh", "hips", "leg"),
    "foot": ("shin", "leg", "ankle"),
    "ankle": ("shin", "leg"),
    "toe": ("foot", "ankle", "toe"),
    "collar": ("spine",),
    "shoulder": ("spine", "collar"),
    "upper arm": ("collar", "shoulder", "upper arm"),
    "arm": ("collar", "shoulder", "arm"),
    "forearm": ("upper arm", "arm", "forearm"),
    "wrist": ("forearm",),
    "hand": ("forearm", "wrist", "arm", "hand"),
    "finger": ("hand", "wrist", "finger"),
    "spine": _TRUNK,
    "neck": ("spine", "neck"),
    "head": ("neck",),
}


class Anchors:
    def __init__(self, survey: Survey, turns: Floats, own: Flags) -> None:
        """`turns` are the joints' world rotations in the survey's poses, and `own` marks the body's own joints."""
        self._survey, self._turns, self._own = survey, turns, own
        self._points = survey.points[:, : len(own)] / survey.size

    @cached_property
    def slides(self) -> Floats:
        """(joints,) how far each moves about in its parent's frame."""
        joints, parents = np.arange(len(self._own)), self._survey.parents[: len(self._own)]
        places = np.where((parents < 0)[:, None], self._points, self._seen_from(joints, parents))
        return length(places - np.median(places, axis=0)).std(0) + _spread(places)

    @cached_property
    def moves(self) -> Flags:
        """(joints,) it turns or travels in the world."""
        return (np.ptp(self._points, axis=0).max(1) > 1e-3) | (np.ptp(self._turns, axis=0).max((1, 2)) > 1e-2)

    @cached_property
    def ends_limb(self) -> Flags:
        """(joints,) it is a last bone, and not named as a hand, a foot or a part of one."""
        survey, count = self._survey, len(self._own)
        kinds = np.array([name.kind in ("", "arm", "forearm", "leg", "shin") for name in survey.names[:count]])
        twists = np.array([name.twist for name in survey.names[:count]])
        return kinds & ~twists & ~np.isin(np.arange(count), survey.parents[:count][self._own & ~twists])

    def measure(self, joints: Ints) -> tuple[Floats, Floats, Floats]:
        """Three (joints, anchors) tables: a joint's gap to an anchor's bone, how far it moves about in that bone's
        frame, and its gap to the bone's head."""
        anchors, points = np.flatnonzero(self._own), self._points
        back = transpose(self._turns[:, anchors])
        # The sums over poses are matrix products, and only a shortlist is then looked at pose by pose.
        means = np.tensordot(points[:, joints], back, ((0, 2), (0, 3))) - apply(back, points[:, anchors]).sum(0)
        means /= len(points)
        squares = dot(points, points).mean(0)
        apart = squares[joints, None] + squares[anchors]
        apart -= 2 * np.tensordot(points[:, joints], points[:, anchors], ((0, 2), (0, 2))) / len(points)
        spreads = np.sqrt(np.maximum(apart - dot(means, means), 0))
        if len(points) > 1:
            rough = 2 * spreads + self._gaps(joints, anchors, means) + _FAR * (joints[:, None] == anchors)
            rows, columns = np.arange(len(joints))[:, None], rough.argsort(1)[:, :_SHORTLIST]
            places = self._seen_from(np.broadcast_to(joints[:, None], columns.shape), anchors[columns])
            means[rows, columns], spreads[rows, columns] = np.median(places, axis=0), _spread(places)
        tables = np.full((3, len(joints), len(self._own)), _FAR)
        tables[:, :, anchors] = self._gaps(joints, anchors, means), spreads, length(means)
        tables[:, np.arange(len(joints)), joints] = _FAR
        return tables[0], tables[1], tables[2]

    def priors(self, joints: Ints, alike: bool = False) -> Floats:
        """(joints, anchors) costs by their names. A bone hangs from the part before it, or follows the one `alike`."""
        survey, count = self._survey, len(self._own)
        kinds, sides = (np.array([getattr(n, what) for n in survey.names[:count]]) for what in ("kind", "side"))
        wanted = {k: np.isin(kinds, [k] if alike and k else _HANGS_FROM.get(k, [])) for k in set(kinds[joints])}
        costs = np.array([wanted[kind] for kind in kinds[joints]]) * (-0.02 if alike else -0.08)
        costs += 0.3 * (sides[joints, None] * sides < 0) + 0.05 * ((sides[joints, None] == 0) & (sides != 0))
        costs += 0.02 * np.array([name.twist or name.kind == "prop" for name in survey.names[:count]])
        for row, joint in enumerate([] if alike else joints.tolist()):
            if (double := self._double_above(joint)) >= 0:
                costs[row, double] -= 0.15
        return costs

    def _double_above(self, joint: int) -> int:
        """A control rig hangs a deform bone from a hidden copy of its true parent. That parent, or -1."""
        survey, count = self._survey, len(self._own)
        rest, others = survey.skeleton.rest_points[:count], self._own & ~survey.lines[:count, joint]
        for above in survey.skeleton.ancestors(joint):
            if self._own[above]:
                return above if above != survey.parents[joint] else -1
            if (
                length(rest[above] - rest[joint]) < COINCIDENT * survey.size
                and survey.names[above].kind == survey.names[joint].kind
            ):
                continue  # a copy of the bone itself
            if len(doubles := np.flatnonzero(others & (length(rest - rest[above]) < 0.1 * COINCIDENT * survey.size))):
                return int(max(doubles, key=lambda each: survey.names[each].kind == survey.names[above].kind))
        return -1

    def _seen_from(self, joints: Ints, anchors: Ints) -> Floats:
        return apply(transpose(self._turns[:, anchors]), self._points[:, joints] - self._points[:, anchors])

    def _gaps(self, joints: Ints, anchors: Ints, places: Floats) -> Floats:
        """From (joints, anchors, 3) places in the anchors' frames, to the anchors' bones and their skin."""
        survey, skeleton = self._survey, self._survey.skeleton
        columns = np.full(len(self._own) + 1, -1)
        columns[anchors] = np.arange(len(anchors))
        fixed = np.append(self._own & (self.slides < COINCIDENT), np.ones(len(skeleton.tip_parents), bool))
        ends = np.flatnonzero(fixed & (columns[survey.parents] >= 0))
        owners, spans = columns[survey.parents[ends]], np.concatenate([skeleton.offsets, skeleton.tip_offsets])[ends]
        along, lengths = normalise(spans), length(spans) / survey.size
        # A last bone's tail may be made up, so it only says which way the bone goes.
        longer = np.maximum(lengths, survey.links[survey.parents[ends]] / survey.size)
        reaches = np.maximum(lengths, (survey.reaches[ends] == 0) * np.minimum(3 * longer, _LONGEST_LEAF))
        shares = np.clip(dot(places[:, owners], along), 0, reaches)
        beside = length(places[:, owners] - shares[..., None] * along)
        # Of bones in one line, the nearest holds a part of the body, unless a tail ends right on it.
        guessed = survey.is_tip[ends] & self._own[joints, None] & (np.abs(shares - lengths) > 0.2 * COINCIDENT)
        beside += np.where(guessed, 0.3 * shares, 0.05 * np.abs(shares - lengths))
        beside[survey.lines[ends][:, joints].T] = _FAR  # a bone's own link is no sign of touching
        gaps = length(places) + 0.01
        np.minimum.at(gaps.T, owners, beside.T)
        for column, anchor in enumerate(anchors.tolist() if skeleton.skin else ()):
            near = np.flatnonzero(self._own[joints] & (length(places[:, column]) < _LONGEST_LEAF))
            if skeleton.skin and len(near) and len(skin := skeleton.skin.of([anchor])):
                skin = (skin[:: len(skin) // 40 + 1] - skeleton.rest_points[anchor]) / survey.size
                gaps[near, column] = np.minimum(
                    gaps[near, column], length(places[near, column, None] - skin).min(1) + 0.02
                )
        return gaps


def _spread(places: Floats) -> Floats:
    """How far (poses, ..., 3) places are from their median in most poses."""
    return np.quantile(length(places - np.median(places, axis=0)), _MOST_POSES, axis=0)
