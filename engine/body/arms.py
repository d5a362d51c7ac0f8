"""Finding arms from the motion alone: the long limbs that are no legs."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import world_transforms
from .anatomy import find_limbs
from .body import Body
from .limbs import mean_bend

_SHORTEST_BONE = 0.13  # in sizes, so that a neck is no arm
_FINGERS = 0.06  # a palm lies this far short of the fingertips, or halfway to them on a small hand


@dataclass(frozen=True, eq=False)
class Arms:
    """A body's arms side by side. Each array is (arms, ...)."""

    shoulders: Ints
    elbows: Ints
    wrists: Ints  # a tip, where an arm has no hand
    hands: Ints  # the joint whose rotation is the hand's
    palms: Floats  # from that joint, in its frame
    hinges: Floats  # as a Leg's

    def __len__(self) -> int:
        return len(self.hands)

    def __getitem__(self, arms: Ints) -> "Arms":
        return Arms(*(getattr(self, field.name)[arms] for field in fields(self)))

    @cached_property
    def points(self) -> frozenset[int]:
        return frozenset(self.wrists.tolist())

    def place_palms(self, turns: Floats, points: Floats) -> Floats:
        """(frames, arms, 3), from world transforms."""
        return points[:, self.hands] + rotations.apply(turns[:, self.hands], self.palms)


def find_arms(body: Body, clip: Clip) -> Arms:
    skeleton = body.skeleton
    turns, points = world_transforms(clip[:: max(1, len(clip) // 500)])
    knees = {leg.knee for leg in body.legs}
    limbs = find_limbs(skeleton, body.pelvis, points, body.size, _SHORTEST_BONE)
    limbs = [limb for limb in limbs if (limb[2] in skeleton.hands if skeleton.hands else not knees & set(limb))]
    hands = [wrist if wrist < len(skeleton) else elbow for _, elbow, wrist in limbs]
    palms = np.zeros((len(limbs), 3))
    for arm, hand in enumerate(hands):
        around = points[:, skeleton.own_points(hand)] - points[:, [hand]]
        reaches = rotations.apply(rotations.transpose(turns[:, [hand]]), around).mean(0)
        farthest = reaches[rotations.length(reaches).argmax()]
        palms[arm] = farthest * max(0.5, 1 - _FINGERS * body.size / max(rotations.length(farthest), 1e-12))
    hinges = np.array([mean_bend(skeleton, limb, turns, points) for limb in limbs]).reshape(-1, 3)
    shoulders, elbows, wrists = np.array(limbs, int).reshape(-1, 3).T
    return Arms(shoulders, elbows, wrists, np.array(hands, int), palms, rotations.normalise(hinges))
