"""What another body can touch of this one: its hands, and capsules round its trunk, head and limbs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..motion.rotations import apply, length, normalise
from ..motion.skeleton import Skeleton
from .arms import Arms
from .figure import Figure
from .limbs import mean_bend
from .shape import Shape

# The capsules come in this order: belly, chest and head; each limb's upper bone; and each limb's lower bone.
TRUNK = 3
_TRUNK_STARTS, _TRUNK_ENDS = [0, 1, 3], [1, 2, 3]  # among a Shape's boxes


@dataclass(frozen=True, eq=False)
class Bulk:
    """Only a body that stands on two legs and has two arms has one."""

    shape: Shape
    waist: int | None  # the joint that it leans from
    legs: Ints  # (3, 2): hips, knees and ankles
    feet: Ints  # the joints whose rotations are the feet's
    hinges: Floats  # the knees'
    radii: Floats  # (capsules,)


@dataclass(frozen=True, eq=False)
class Physique:
    """Its limbs are its arms, and then any legs."""

    skeleton: Skeleton
    arms: Arms
    bulk: Bulk | None

    @cached_property
    def limbs(self) -> Ints:
        """(3, limbs)."""
        arms = np.array([self.arms.shoulders, self.arms.elbows, self.arms.wrists])
        return np.hstack([arms, self.bulk.legs]) if self.bulk else arms

    @cached_property
    def ends(self) -> Ints:
        return np.append(self.arms.hands, self.bulk.feet) if self.bulk else self.arms.hands

    @cached_property
    def hinges(self) -> Floats:
        return np.vstack([self.arms.hinges, self.bulk.hinges]) if self.bulk else self.arms.hinges

    @cached_property
    def points(self) -> frozenset[int]:
        """Those that forward kinematics must place."""
        return frozenset([*self.limbs[2].tolist(), *(self.bulk.shape.joints[:4].tolist() if self.bulk else ())])

    def reach(self, points: Floats) -> float:
        """From the middle of the chest to a palm, in some world points. 0 with no arms."""
        if not len(self.arms):
            return 0.0
        joints = points[self.limbs[:, : len(self.arms)]]
        bones = length(np.diff(joints, axis=0)).sum(0) + length(self.arms.palms) * (self.arms.hands == self.arms.wrists)
        return float((bones + 0.5 * length(joints[0] - joints[0].mean(0))).mean())

    def place_trunk(self, turns: Floats, points: Floats) -> Floats:
        """(frames, 4, 3): the middles of the pelvis, the belly, the chest and the head."""
        assert self.bulk is not None
        joints = self.bulk.shape.joints[:4]
        return points[:, joints] + apply(turns[:, joints], self.bulk.shape.centres[:4])


def capsules(trunk: Floats, limbs: Floats) -> tuple[Floats, Floats]:
    """Their (frames, capsules, 3) starts and spans, from a placed trunk and the limbs' (frames, 3, limbs, 3) joints."""
    starts = np.concatenate([trunk[:, _TRUNK_STARTS], limbs[:, 0], limbs[:, 1]], 1)
    return starts, np.concatenate([trunk[:, _TRUNK_ENDS], limbs[:, 1], limbs[:, 2]], 1) - starts


def find_bulk(figure: Figure, shape: Shape) -> Bulk:
    anatomy, skeleton, radii = figure.anatomy, figure.skeleton, shape.radii
    assert anatomy is not None
    girths = np.sqrt(radii[:, 0] * radii[:, 2])  # of the trunk and the legs, which are upright
    thighs, shins = girths[4:8].reshape(2, 2).mean(1)
    uppers, forearms = np.sqrt(radii[8:, 1] * radii[8:, 2]).reshape(2, 2).mean(1)
    above_legs = {joint for leg in anatomy.legs for joint in skeleton.ancestors(leg[0])}
    # A leg that never bends in the sample bends forwards.
    forwards = (figure.frame[:, 0] @ figure.turns[[skeleton.parents[leg[1]] for leg in anatomy.legs]]) * 1e-4
    bends = np.array([mean_bend(skeleton, leg, *figure.seen) for leg in anatomy.legs]) / shape.unit**2
    return Bulk(
        shape=shape,
        waist=next((joint for joint in anatomy.spine if joint not in above_legs), None),
        legs=np.array(anatomy.legs).T,
        feet=np.array([figure.sole(leg[2]) for leg in anatomy.legs]),
        hinges=normalise(bends + forwards),
        radii=np.array(
            [girths[:2].mean(), girths[1:3].mean(), radii[3].mean(), *np.repeat([uppers, thighs, forearms, shins], 2)]
        ),
    )
