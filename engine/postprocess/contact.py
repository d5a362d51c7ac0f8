"""Contact with another body: hands that hold are brought together, and limbs, chest and head give way to the other's.

It runs last, on the skeletons that will be seen, so it holds for any two characters.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..body.physique import TRUNK, Physique, capsules
from ..body.poses import Posture
from ..maths.curves import ease
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import forward, world_transforms
from ..motion.line_segments import nearest_points
from ..motion.rotations import apply, cross, dot, length, normalise, transpose
from .swivel_limit import SwivelLimit
from .two_bone_ik import Limbs, reach

# In arm's lengths: from where a hand lets go, and where it has, by the way from its shoulder and from itself.
_OUT_OF_REACH, _OUT_OF_THE_WAY = (1.3, 1.7), (0.9, 1.6)
_HURRY = 2.0  # arm's lengths a second: the fastest that a hand leaves its own way for a hold, or goes back
_STRETCHED = 0.93  # of an arm's length, from where the trunk leans to help it
_FOLLOWING = 0.7  # how much of its forearm's swing a hand takes up
_GREATEST_LEAN, _GREATEST_SWIVELS = 0.25, (0.9, 0.4)  # radians: of the trunk, an arm and a leg
_SOFTNESS = 0.1  # of two capsules' radii, that flesh and cloth give
_CROSSING = 0.2  # of the same: axes that are this near have no clear way apart
_SMOOTHING_SECONDS = 0.045
_FIRMNESS = 1.4  # makes up for what smoothing takes off a short push


@dataclass(frozen=True, eq=False)
class Holds:
    """For each frame, each of the body's arms, and each of the other's."""

    strengths: Floats  # from 0 to 1
    gaps: Floats  # from the other's palm to its own


class Contact:
    """Give it the frames in order. It keeps the last few corrections, so that pieces join smoothly."""

    def __init__(self, own: Physique, other: Physique, up: Floats, fps: float, lead: int, give_way: bool) -> None:
        """It looks at up to `lead` frames after each."""
        self._own, self._other, self._up, sigma = own, other, up, _SMOOTHING_SECONDS * fps
        self._back = int(np.ceil(2.5 * sigma))
        self.lead = min(lead, self._back)
        kernel = np.exp(-0.5 * (np.arange(-self._back, self.lead + 1) / sigma) ** 2)
        self._kernel, self._fps = kernel / kernel.sum(), fps
        self._past: Floats | None = None
        self._held: Floats | None = None
        self._swivel_limit = SwivelLimit(fps)
        self._radii = own.bulk.radii[:, None] + other.bulk.radii if give_way and own.bulk and other.bulk else None

    def settle(self, clip: Clip, other: Clip, holds: Holds, planted: Floats, count: int) -> Clip:
        """The first `count` frames. The rest are the lead. `planted` is (frames, 2), for the bulk's legs."""
        own, arms, planted = self._own, len(self._own.arms), ease(planted, 0, 0.5)
        posture = Posture(rotations.to_matrix(clip.rotations), clip.translations)
        turns, points = forward(own.skeleton, posture.turns, posture.translations, own.points)
        seen, joints = world_transforms(other, self._other.points), points[:, own.limbs]
        full, palms = length(np.diff(joints[:, :, :arms], axis=1)).sum(1), own.arms.place_palms(turns, points)
        theirs = capsules(self._other.place_trunk(*seen), seen[1][:, self._other.limbs]) if self._other.bulk else None
        targets = self._other.arms.place_palms(*seen)[:, None] + holds.gaps
        held = holds.strengths * self._reachable(joints[:, 0, :arms], palms, targets, full)
        misses = targets - palms[:, :, None]
        held = self._unhurried(held, _HURRY * full[..., None] / self._fps / (length(misses) + 1e-12), count)
        moves = (held[..., None] * misses).sum(2) / np.maximum(held.sum(2), 1)[..., None]
        held, wanted, ends = np.minimum(held.sum(2), 1), joints.copy(), turns[:, own.ends]
        if held.any():
            # Where a wrist goes right across its shoulder, the elbow whirls round, and the hand must not follow that.
            lines = joints[:, 2, :arms] - joints[:, 0, :arms]
            following = ease(dot(normalise(lines), normalise(lines + moves)), -0.9, 0)[..., None]
            wanted[:, :, :arms], swings = brought(joints[:, :, :arms], palms, moves, following)
            ends[:, :arms] = swings @ ends[:, :arms]

        swivels, leaning = np.zeros(wanted.shape[::2]), False
        if own.bulk:
            trunk = own.place_trunk(turns, points)
            spans = wanted[:, 2, :arms] - wanted[:, 0, :arms]
            short = held * np.maximum(1 - _STRETCHED * full / length(spans), 0)
            lean = (short[..., None] * spans).sum(1) / np.maximum(held.sum(1), 1)[:, None]
            pushes = np.zeros((len(clip), wanted.shape[2], 4))
            if self._radii is not None and theirs:
                away, pushes = self._pushes(trunk, wanted, theirs, np.hstack([held, planted]))
                lean += away
            smoothed = self._smoothed(np.hstack([lean, pushes.reshape(len(clip), -1)]), count)
            lean, pushes = smoothed[:, :3], smoothed[:, 3:].reshape(count, -1, 4)
            free = 1 - np.hstack([held, planted])[:count, :, None]
            wanted[:count, 2] += free * pushes[..., :3]
            most = np.repeat(_GREATEST_SWIVELS, 2)
            swivels = most * np.tanh(pushes[..., 3] / most)
            if leaning := own.bulk.waist is not None and lean.any():
                self._lean(posture, turns[:count], points[:count], lean, free[:, :arms], wanted[:count, 2, :arms])
        if not (leaning or held.any() or swivels.any() or (wanted != joints).any() or self._swivel_limit.is_behind):
            self._swivel_limit = SwivelLimit(self._fps)
            return clip[:count]
        posture = Posture(posture.turns[:count], posture.translations[:count])
        placed = forward(own.skeleton, posture.turns, posture.translations, own.points) if leaning else None
        limbs = Limbs.posed(tuple(own.limbs), *(placed or (turns[:count], points[:count])))
        targets, ends = wanted[:count, 2], ends[:count]
        uppers = reach(own.skeleton, posture, limbs, own.hinges, targets, ends, swivels=swivels[:count])
        lags = self._swivel_limit.lags(limbs, targets - limbs.hips, uppers)
        if lags.any():
            limbs = Limbs.posed(
                tuple(own.limbs), *forward(own.skeleton, posture.turns, posture.translations, own.points)
            )
            reach(own.skeleton, posture, limbs, own.hinges, limbs.hips + limbs.thighs + limbs.shins, ends, swivels=lags)
        return self._keyed(clip[:count], posture)

    def _reachable(self, shoulders: Floats, palms: Floats, targets: Floats, full: Floats) -> Floats:
        lines = targets - shoulders[:, :, None]
        shares = ease(length(lines) / full[..., None], *_OUT_OF_REACH[::-1])
        shares *= ease(length(targets - palms[:, :, None]) / full[..., None], *_OUT_OF_THE_WAY[::-1])
        return shares

    def _unhurried(self, held: Floats, most: Floats, count: int) -> Floats:
        """The holds, changing by at `most` so much a frame."""
        last = held[0] if self._held is None else self._held
        if held.any() or last.any():
            for frame, (wanted, limit) in enumerate(zip(held, most, strict=True)):
                last = held[frame] = np.minimum(np.maximum(wanted, last - limit), last + limit)
        self._held = held[count - 1]
        return held

    def _pushes(
        self, trunk: Floats, joints: Floats, theirs: tuple[Floats, Floats], fixed: Floats
    ) -> tuple[Floats, Floats]:
        """The way out of the other body: for the chest, and for each limb's end together with its swivel."""
        assert self._radii is not None
        shares, apart = nearest_points(capsules(trunk, joints), theirs)
        gaps = length(apart) / self._radii
        depths = np.maximum(1 - _SOFTNESS - gaps, 0) * ease(gaps, 0, _CROSSING)
        weights = depths * self._radii
        weights /= weights.sum(2, keepdims=True) + 1e-12
        pushes, shares = ((weights * depths / (gaps + 1e-9))[..., None] * apart).sum(2), (weights * shares).sum(2)
        pushes *= _FIRMNESS
        upper, lower = np.split(pushes[:, TRUNK:], 2, 1)
        high, low = np.split(shares[:, TRUNK:, None], 2, 1)
        # The least that the two ends of a bone must move for that point of it to move so.
        lower = lower / (low**2 + (1 - low) ** 2)
        middles = upper * high / np.maximum(high**2, 0.3) + (1 - low) * lower
        spans, bones = joints[:, 2] - joints[:, 0], joints[:, 1] - joints[:, 0]
        round_ways = cross(normalise(spans), bones)  # as long as the elbow is far from the arm's line
        swivels = dot(middles, round_ways) / (dot(round_ways, round_ways) + 0.05 * dot(bones, bones))
        # What a swivel cannot do for the middle joint, the end does by carrying it along.
        rest = middles - swivels[..., None] * round_ways
        ends = low * lower + rest
        ends[:, 2:] -= np.minimum(ends[:, 2:] @ self._up, 0)[..., None] * self._up
        return pushes[:, 1] + 0.7 * pushes[:, 2], np.concatenate([ends, swivels[..., None]], -1)

    def _smoothed(self, corrections: Floats, count: int) -> Floats:
        past = corrections[:1].repeat(self._back, 0) if self._past is None else self._past
        rows = np.vstack([past, corrections, corrections[-1:].repeat(count + self.lead - len(corrections), 0)])
        self._past = rows[count : count + self._back]
        return self._kernel @ rows[np.arange(count)[:, None] + np.arange(len(self._kernel))]

    def _lean(
        self, posture: Posture, turns: Floats, points: Floats, lean: Floats, free: Floats, wrists: Floats
    ) -> None:
        """Bend at the waist so that the shoulders move by `lean`. The `free` wrists are carried along, in place."""
        assert self._own.bulk is not None and self._own.bulk.waist is not None
        waist = self._own.bulk.waist
        pivots = points[:, waist, None]
        lever = (points[:, self._own.arms.shoulders] - pivots).mean(1)
        spins = cross(lever, lean) / dot(lever, lever)[:, None]
        bends = rotations.to_matrix(
            rotations.about(normalise(spins), _GREATEST_LEAN * np.tanh(length(spins) / _GREATEST_LEAN))
        )
        above = turns[:, self._own.skeleton.parents[waist]]
        posture.turns[: len(lean), waist] = transpose(above) @ bends @ turns[:, waist]
        wrists += free * (apply(bends[:, None], wrists - pivots) + pivots - wrists)

    def _keyed(self, clip: Clip, posture: Posture) -> Clip:
        own, changed = self._own, clip.rotations.copy()
        waist = [own.bulk.waist] if own.bulk and own.bulk.waist is not None else []
        joints = [*own.limbs[:2].ravel().tolist(), *own.ends.tolist(), *waist]
        changed[:, joints] = rotations.like(rotations.from_matrix(posture.turns[:, joints]), changed[:, joints])
        return replace(clip, rotations=changed)


def brought(joints: Floats, palms: Floats, moves: Floats, following: Floats | float = 1.0) -> tuple[Floats, Floats]:
    """Where the arms' (frames, 3, arms, 3) joints go for their palms to move so, and how their hands then turn."""
    forearms, levers = joints[:, 2] - joints[:, 1], palms - joints[:, 2]
    wrists = joints[:, 2] + moves
    swung = forearms + _FOLLOWING * following * (wrists - _elbows(joints, wrists) - forearms)
    swings = rotations.to_matrix(rotations.between(forearms, swung))
    wrists += levers - apply(swings, levers)
    return np.stack([joints[:, 0], _elbows(joints, wrists), wrists], 1), swings


def _elbows(joints: Floats, wrists: Floats) -> Floats:
    """About where two-bone IK will put them."""
    shoulders = joints[:, 0]
    upper, lower, spans = joints[:, 1] - shoulders, joints[:, 2] - joints[:, 1], wrists - shoulders
    before, after, squares = normalise(upper + lower), normalise(spans), dot(upper, upper)
    aside = upper - dot(upper, before)[..., None] * before
    aside -= (dot(aside, after) / (1.001 + dot(before, after)))[..., None] * (before + after)
    along = np.minimum((squares - dot(lower, lower) + dot(spans, spans)) / (2 * length(spans) + 1e-12), squares**0.5)
    return (
        shoulders + along[..., None] * after + np.sqrt(np.maximum(squares - along**2, 0))[..., None] * normalise(aside)
    )
