"""Hands that touch each other, the body or the floor still do on other proportions, and arms keep out of the body.

A touch is kept as a spot on one of the body's boxes, which means the same on any body.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..body.poses import Posture
from ..body.shape import BESIDE_HANGING_HANDS, OWN_ARM, SOLID, Shape
from ..body.stance import Side
from ..maths.curves import ease, smooth
from ..motion import rotations
from ..motion.kinematics import forward
from ..motion.rotations import apply, cross, dot, length, normalise, transpose
from ..postprocess.two_bone_ik import Limbs, reach

# In metres of a usual person: from the first distance a touch begins to count, and at the second it is whole.
_TO_THE_BODY, _TO_A_HAND, _TO_THE_FLOOR = (0.1, 0.04), (0.28, 0.12), (0.25, 0.08)
_GREATEST_SWING = np.radians(14)  # an arm that is held out farther no longer reads as the performer's
_GREATEST_CROUCH = 0.45  # of a leg's length, to bring a hand to the floor
_STRAIGHTEST = 0.98


@dataclass(frozen=True, eq=False)
class _Source:
    """What the source's hands do. Arrays are (frames, 2, ...)."""

    palms: Floats
    spots: Floats  # on each box
    gaps: Floats
    on_body: Floats  # from 0 to 1, for each box
    on_floor: Floats
    heights: Floats


class HandContacts:
    """`sides` and `shapes` are the source's and the target's. `carry` brings the source's world to the target's."""

    def __init__(
        self, sides: tuple[Side, Side], shapes: tuple[Shape, Shape], seen: tuple[Floats, Floats], carry: Floats
    ) -> None:
        (other, self._side), (self._theirs, self._shape), self._seen, self._carry = sides, shapes, seen, carry
        theirs, self._floor, self._growth = shapes[0], sides[1].floors.mean(), shapes[1].unit / shapes[0].unit
        palms = theirs.place_palms(*seen)
        spots, gaps = theirs.locate(palms, theirs.place_boxes(*seen))
        on_body = ease(gaps / theirs.unit, *_TO_THE_BODY)
        for hand, boxes in enumerate(OWN_ARM):
            on_body[:, hand, boxes] = 0
        # A hand that swings past the thigh, on an arm that hangs, is not resting on it.
        falling = normalise(seen[1][:, theirs.arms[1]] - seen[1][:, theirs.arms[2]]) @ other.up
        passing = ease(falling, 0.6, 0.8)[..., None] * ease(np.abs(spots[..., 0]), 0.3, 0.6)
        on_body[..., BESIDE_HANGING_HANDS] *= 1 - passing[..., BESIDE_HANGING_HANDS]
        heights = palms @ other.up - other.floors.mean()
        self._source = _Source(palms, spots, gaps, on_body, ease(heights / theirs.unit, *_TO_THE_FLOOR), heights)

    def shortfall(self, posture: Posture, shift: Floats) -> Floats:
        """(frames,) how far a body that is shifted so must come down, for its hands to reach the floor."""
        if not self._source.on_floor.any():
            return np.zeros(len(shift))
        turns, points, limbs = self._posed(posture)
        wrists = self._on_the_floor() - self._shape.place_palms(turns, points) + points[:, self._shape.arms[2]]
        short = (limbs.hips + shift[:, None] - wrists) @ self._side.up - 0.95 * _STRAIGHTEST * limbs.full
        hips = (points[:, self._side.limbs[0]].mean(1) + shift) @ self._side.up - self._floor
        most = np.clip(hips - 0.3 * self._side.size, 0, _GREATEST_CROUCH * self._side.size)
        return np.minimum((np.maximum(short, 0) * self._source.on_floor).max(1), most)

    def settle(self, posture: Posture, smoothing: float) -> None:
        """Change the arms of a posture that has been placed, in place. The change is smoothed over so many frames."""
        joints = np.unique([*self._shape.arms[:2].ravel(), *self._shape.hands])
        before = posture.turns[:, joints]
        self._bend_arms(posture)
        if smoothing:
            changes = smooth(rotations.to_axes(posture.turns[:, joints] @ transpose(before)), smoothing)
            posture.turns[:, joints] = rotations.from_axes(changes) @ before

    def _bend_arms(self, posture: Posture) -> None:
        shape, source, up = self._shape, self._source, self._side.up
        turns, points, _ = self._posed(posture)
        boxes, hands = shape.place_boxes(turns, points), turns[:, shape.hands]
        self._swing_out(posture, turns, points, boxes)
        turns, points, limbs = self._posed(posture)
        palms = shape.place_palms(turns, points)

        gaps = (source.gaps - self._theirs.thickness) * self._growth
        gaps = shape.thickness + (np.maximum(gaps, 0) if shape.skinned else gaps)
        levers = _from_boxes(boxes[0], source.spots * shape.radii)
        spots = boxes[1][:, None] + levers + normalise(levers) * gaps[..., None]
        shares, on_body = np.square(source.on_body**2), source.on_body.max(-1)
        moves = (shares[..., None] * (spots - palms[:, :, None])).sum(2) / (shares.sum(-1)[..., None] + 1e-12)
        wanted = palms + on_body[..., None] * moves
        wanted += (1 - on_body)[..., None] * self._out_of_the_front(wanted, boxes)
        wanted += source.on_floor[..., None] * (self._on_the_floor() - wanted)
        levers = palms - points[:, shape.arms[2]]
        wanted = self._together(wanted, limbs.hips + levers, _STRAIGHTEST * limbs.full)
        if shape.skinned:
            wanted += np.maximum(self._floor + shape.thickness - wanted @ up, 0)[..., None] * up
        ends = turns[:, shape.hands] + source.on_floor[..., None, None] * (hands - turns[:, shape.hands])
        ends = rotations.from_axes(rotations.to_axes(ends))
        wrists = wanted - apply(ends @ transpose(turns[:, shape.hands]), levers)
        reach(self._side.skeleton, posture, limbs, shape.hinges, wrists, ends)

    def _posed(self, posture: Posture) -> tuple[Floats, Floats, Limbs]:
        arms = self._shape.arms
        turns, points = forward(self._side.skeleton, posture.turns, posture.translations, self._shape.points)
        return turns, points, Limbs.posed((arms[0], arms[1], arms[2]), turns, points)

    def _on_the_floor(self) -> Floats:
        """Where the source's palms are, to scale, so that a planted one stays put."""
        places, up = self._source.palms @ self._carry.T, self._side.up
        heights = np.maximum(self._source.heights - self._theirs.thickness, 0) * self._growth + self._shape.thickness
        return places + (self._floor + heights - places @ up)[..., None] * up

    def _together(self, wanted: Floats, centres: Floats, reaches: Floats) -> Floats:
        """Hands that meet keep their places to each other, somewhere that both can reach from their `centres`."""
        apart = self._source.palms[:, 0] - self._source.palms[:, 1]
        meeting = ease(length(apart) / self._theirs.unit, *_TO_A_HAND)
        gaps = (length(apart) - 2 * self._theirs.thickness) * self._growth
        gaps = 2 * self._shape.thickness + (np.maximum(gaps, 0) if self._shape.skinned else gaps)
        halves = (normalise(apart @ self._carry.T) * np.maximum(gaps, 0)[:, None])[:, None] * [[0.5], [-0.5]]
        middles = wanted.mean(1, keepdims=True)
        for _ in range(4):
            spans = middles + halves - centres
            middles = (
                middles - (normalise(spans) * np.maximum(length(spans) - reaches, 0)[..., None]).sum(1)[:, None] * 0.7
            )
        return wanted + meeting[:, None, None] * (middles + halves - wanted)

    def _pushes(self, places: Floats, theirs: Floats, boxes: tuple[Floats, Floats], margin: float) -> Floats:
        """(frames, places, 3): the way out of the body. With no mesh, only from deeper than the source's place is."""
        shape = self._shape
        spots, gaps = (each[:, :, SOLID] for each in shape.locate(places, boxes))
        depths = margin - gaps
        if not shape.skinned:
            their_gaps = self._theirs.locate(theirs, self._theirs.place_boxes(*self._seen))[1][:, :, SOLID]
            depths = np.minimum(their_gaps * self._growth, 0) - gaps
        levers = spots * shape.radii[SOLID]
        # At a box's very middle, no way out is better than another.
        depths = np.maximum(depths, 0) * ease(gaps / np.maximum(length(levers), 1e-9), -0.95, -0.6)
        normals = normalise(_from_boxes(boxes[0][:, SOLID], spots * spots * spots / shape.radii[SOLID]))
        return (depths[..., None] ** 2 * normals).sum(2) / (depths.sum(2)[..., None] + 1e-12)

    def _out_of_the_front(self, palms: Floats, boxes: tuple[Floats, Floats]) -> Floats:
        """A hand that is held up goes round a big head or belly. One that hangs has had its arm swung out."""
        points, arms = self._seen[1], self._theirs.arms
        bones = normalise(np.diff(points[:, arms], axis=1))
        bent = ease(dot(bones[:, 0], bones[:, 1]), 0.6, 0.2)
        return bent[..., None] * self._pushes(palms, self._source.palms, boxes, self._shape.thickness)

    def _swing_out(self, posture: Posture, turns: Floats, points: Floats, boxes: tuple[Floats, Floats]) -> None:
        """Turn each whole arm about its shoulder, as far as its elbow or its wrist needs."""
        shape, shoulders = self._shape, self._shape.arms[0]
        places, theirs = points[:, shape.arms[1:].ravel()], self._seen[1][:, self._theirs.arms[1:].ravel()]
        pushes = self._pushes(places, theirs, boxes, 0.5 * float(shape.radii[OWN_ARM[0], 1:].mean()))
        levers = places - points[:, np.tile(shoulders, 2)]
        spins = (cross(levers, pushes) / dot(levers, levers)[..., None]).reshape(len(points), 2, 2, 3)
        sizes = length(spins)[..., None]
        spins = (spins * sizes).sum(1) / (sizes.sum(1) + 1e-12)
        angles = length(spins) / (1 + (length(spins) / _GREATEST_SWING) ** 4) ** 0.25
        swings = rotations.to_matrix(rotations.about(normalise(spins), angles))
        above = turns[:, np.array(self._side.skeleton.parents)[shoulders]]
        posture.turns[:, shoulders] = transpose(above) @ swings @ turns[:, shoulders]


def _from_boxes(axes: Floats, vectors: Floats) -> Floats:
    """(frames, places, boxes, 3) vectors, from each box's (frames, boxes, 3, 3) axes to the world's."""
    return (vectors.swapaxes(1, 2) @ transpose(axes)).swapaxes(1, 2)
