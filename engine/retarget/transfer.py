"""Motion on a skeleton with other names, proportions or rest pose.

Each matched joint turns in the world as its source does, from a pose in which the two look alike. Then the body is
stood on the floor, its hands are given their contacts, and its twist bones their share.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..body.poses import Posture
from ..body.shape import Shape
from ..body.stance import Side
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.extra_channels import extra_channels_of, with_extra_channels, without_extra_channels
from ..motion.kinematics import forward, world_transforms
from ..motion.rotations import apply, transpose
from .fitting import Fit
from .foot_placement import FootPlacement, level_hips
from .hand_contacts import HandContacts
from .twist import Twist, share_twists

_FRAMES_AT_ONCE = 1024
_SMOOTHING_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Retarget(Fit):
    """Pairs are the source's and then the target's."""

    corrections: Floats  # (target joints, 3, 3): a joint's world rotation is `axes`, its source's, and then this
    rests: tuple[Floats, Floats]  # translations
    sliding: tuple[int, ...]  # the target joints that also take their sources' changes of translation
    sides: tuple[Side, Side] | None
    pelvises: tuple[int, int]
    shapes: tuple[Shape, Shape] | None = None
    twists: tuple[Twist, ...] = ()
    smooths: bool = False  # corrections are eased in time. Without it no frame depends on another, as a stream needs

    @cached_property
    def keyed(self) -> tuple[int, ...]:
        """Also the twist bones, and whatever root has to travel."""
        others = [joint for twist in self.twists for joint in twist.shares] + self._roots
        others += [toe for toe, _ in self.sides[1].soles.toes] if self.sides else []
        return tuple(sorted({*Fit.keyed.func(self), *others}))

    @cached_property
    def _roots(self) -> list[int]:
        """The bones above the hips that travel: one that connected hips hang from, and one that moves some mesh."""
        target, pelvis = self.target, self.pelvises[1]
        mover = self.sides[1].mover if self.sides else pelvis
        weighted = [j for j in target.ancestors(mover) if target.skin and target.skin.weighted[j]]
        return [joint for joint in (mover, *weighted[-1:]) if joint not in self.matched]

    def transfer_back(self, clip: Clip) -> Clip:
        return self._reverse.transfer(clip)

    def local(self, joint: int, vector: Floats) -> Floats:
        return self.scale * vector @ self.corrections[joint]

    @cached_property
    def streaming(self) -> Fit:
        return replace(self, shapes=None, smooths=False)

    @cached_property
    def _reverse(self) -> "Retarget":
        back = {other: joint for joint, other in reversed(self.matched.items())}
        corrections = np.tile(np.eye(3), (len(self.source), 1, 1))
        corrections[list(back)] = transpose(self.corrections[list(back.values())])
        return Retarget(
            *(self.target, self.source, back, self.axes.T, 1 / self.scale, corrections, _swapped(self.rests)),
            sliding=tuple(self.matched[joint] for joint in self.sliding),
            sides=self.sides and _swapped(self.sides),
            pelvises=_swapped(self.pelvises),
        )

    def transfer(self, clip: Clip, base: Clip | None = None) -> Clip:
        keyed, still = list(self.keyed), self.still_pose(base, self.rests[1])
        turns, translations = (np.broadcast_to(each, (len(clip), *each.shape)).copy() for each in still)
        sigma = _SMOOTHING_SECONDS * clip.fps * (self.smooths and len(clip) > 2)
        margin, last = int(np.ceil(4 * sigma)), len(clip) - 1
        closed = margin and np.mean(np.abs(rotations.dot(*clip.rotations[[0, -1]])) < 1 - 1e-9) < 0.15
        for first in range(0, len(clip), _FRAMES_AT_ONCE):
            part = slice(first, min(first + _FRAMES_AT_ONCE, len(clip)))
            frames = np.arange(first - margin, part.stop + margin)
            frames = frames % last if closed else np.clip(frames, 0, last)  # a loop's ends must stay alike
            frames[margin : len(frames) - margin] = np.arange(first, part.stop)
            # Laid out by joint, as in `forward`, so that hair and cloth cost nothing.
            shapes = (len(self.target), len(frames), 3, 3), (len(self.target), len(frames), 3)
            posture = Posture(*(np.zeros(shape).swapaxes(0, 1) for shape in shapes))
            posture.turns[:, self._posed] = rotations.to_matrix(still[0][self._posed])
            posture.translations[:, self._posed] = still[1][self._posed]
            self._pose(posture, clip[frames], sigma)
            own = slice(margin, len(frames) - margin)
            turns[part, keyed] = rotations.from_matrix(posture.turns[own, keyed])
            translations[part, keyed] = posture.translations[own, keyed]
        turns[:, keyed] = rotations.continuous(turns[:, keyed])
        made = replace(clip, skeleton=self.target, rotations=turns, translations=translations)
        if self.still is None or not (scales := extra_channels_of(self.still)):
            return made
        # The translations allow for the scale that the target's bones keep, so that must be keyed with them.
        return with_extra_channels(without_extra_channels(made), {k: v.repeat(len(made), 0) for k, v in scales.items()})

    def _pose(self, posture: Posture, clip: Clip, sigma: float) -> None:
        target, seen, carry = self.target, world_transforms(clip, self._watched), self.scale * self.axes
        ours, theirs, parents = list(self.matched), list(self.matched.values()), np.array(target.parents)
        world: dict[int, Floats] = {-1: np.eye(3)}
        world |= zip(ours, (self.axes @ seen[0][:, theirs] @ self.corrections[ours]).swapaxes(0, 1), strict=True)
        if self.sides and (levelling := level_hips(self.sides[1], self.sides[0], seen[1], self.axes)) is not None:
            world |= {j: levelling @ world[j] for j in target.ancestors(self.sides[1].limbs[0, 0]) if j in self.matched}
        for joint in sorted({above for own in ours for above in target.ancestors(own)} - set(ours)):
            world[joint] = world[parents[joint]] @ posture.turns[:, joint]
        for joint in ours:
            posture.turns[:, joint] = transpose(world[parents[joint]]) @ world[joint]
        for joint in self.sliding:
            other, above = self.matched[joint], self.source.parents[self.matched[joint]]
            moves = clip.translations[:, other] - self.rests[0][other]
            moves = moves if above < 0 else apply(seen[0][:, above], moves)
            posture.translations[:, joint] += apply(transpose(world[parents[joint]]), moves @ carry.T)
        if self.sides is None:
            pelvis = self.pelvises[1]
            now = forward(target, posture.turns, posture.translations, [pelvis])[1][:, pelvis]
            shift = seen[1][:, self.pelvises[0]] @ carry.T - now
            posture.translations[:, pelvis] += apply(transpose(world[parents[pelvis]]), shift)
            return
        placement = FootPlacement(posture, self.sides[1], self.sides[0], seen, carry, self.scale)
        hands = self.shapes and HandContacts(self.sides, self.shapes, seen, carry)
        if hands:
            placement.lower(hands.shortfall(posture, placement.shift))
        for root in (root for root in self._roots if root != self.sides[1].mover):  # it slides along the floor
            slide = placement.shift - (placement.shift @ self.sides[1].up)[:, None] * self.sides[1].up
            posture.translations[:, root] += apply(transpose(world[parents[root]]), slide)
            posture.translations[:, self.sides[1].mover] -= apply(transpose(world[parents[self.sides[1].mover]]), slide)
        placement.settle(0.7 * sigma)
        if hands:
            hands.settle(posture, 1.2 * sigma)
        share_twists(target, posture, self.twists)

    @cached_property
    def _posed(self) -> list[int]:
        """The target's joints that a transfer looks at."""
        legs, arms = self.sides[1].points if self.sides else (), self.shapes[1].points if self.shapes else ()
        points = {*self.keyed, *legs, *arms, *(twist.end for twist in self.twists)}
        return sorted({j for point in points for j in (point, *self.target.ancestors(point)) if j < len(self.target)})

    @cached_property
    def _watched(self) -> frozenset[int]:
        """The source's points that a transfer looks at."""
        legs, arms = self.sides[0].points if self.sides else (), self.shapes[0].points if self.shapes else ()
        return frozenset((*self.matched.values(), self.pelvises[0], *legs, *arms))


def _swapped(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    return pair[1], pair[0]
