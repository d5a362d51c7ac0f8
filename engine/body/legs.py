"""Finding legs and their contacts from the motion alone, with no bone names."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..maths.curves import ease
from ..motion import rotations
from ..motion.skeleton import Skeleton
from .anatomy import find_limbs
from .limbs import mean_bend

# Lengths are in body sizes, of which a person's is about 1.3 m; speeds are in sizes a second.
_PLANTED_SPEED, _MOVING_SPEED = 0.12, 0.30
_ON_FLOOR, _OFF_FLOOR = 0.04, 0.09
_LEAST_SHARE_ON_FLOOR = 0.12  # hands that touch the toes now and then are no feet
_LEAST_SHARE_OF_FORELEGS = 0.5  # of the hind legs' time on the floor: nor are hands that pick things up
_TALLEST_FORELEG = 1.4  # in hind legs: nor are the hands of an upright body whose long arms skim the floor


@dataclass(frozen=True, eq=False)
class Leg:
    hip: int
    knee: int
    ankle: int  # a tip, where the leg has no foot
    foot: tuple[int, ...]  # the points that can touch the floor, the ankle first
    floors: Floats  # each foot point's height when it does
    hinge: Floats  # the axis about which the knee bends, in the frame of the knee's parent


@dataclass(frozen=True, eq=False)
class Legs:
    """A body's legs side by side, so that one array operation serves them all. Each array is (legs, ...)."""

    hips: Ints
    knees: Ints
    ankles: Ints
    soles: Ints  # the joint whose rotation is the foot's: the knee, where a leg ends in a tip
    feet: Ints  # (legs, points), padded with each foot's last
    floors: Floats
    hinges: Floats

    @classmethod
    def of(cls, skeleton: Skeleton, legs: tuple[Leg, ...]) -> "Legs":
        hips, knees, ankles = np.array([(leg.hip, leg.knee, leg.ankle) for leg in legs]).T
        padded = [np.minimum(np.arange(max(len(leg.foot) for leg in legs)), len(leg.foot) - 1) for leg in legs]
        feet = np.array([np.array(leg.foot)[points] for leg, points in zip(legs, padded, strict=True)])
        floors = np.array([leg.floors[points] for leg, points in zip(legs, padded, strict=True)])
        soles = np.where(ankles < len(skeleton), ankles, knees)
        return cls(hips, knees, ankles, soles, feet, floors, np.array([leg.hinge for leg in legs]))


def floor_level(heights: Floats) -> float:
    """From (frames, points) heights. Not the very lowest, which is a glitch or a toe that digs in."""
    return float(np.quantile(heights.min(1), 0.25))


def find_legs(
    skeleton: Skeleton, pelvis: int, turns: Floats, points: Floats, up: Floats, size: float
) -> tuple[Leg, ...]:
    """A leg is a limb with two long bones whose end is often on the floor, well below where it starts."""
    heights = points @ up
    limbs = [limb for limb in find_limbs(skeleton, pelvis, points, size, 0.08) if limb[2] not in skeleton.hands]
    if not (limbs := [limb for limb in limbs if limb[2] in skeleton.feet] or limbs):
        return ()
    floor = floor_level(heights[:, skeleton.own_points(pelvis)])
    lowest = np.array([heights[:, skeleton.own_points(ankle)].min(1) for _, _, ankle in limbs])
    down = lowest < floor + _OFF_FLOOR * size
    tops = heights[:, [hip for hip, _, _ in limbs]].T - floor
    if not (shares := (down & (tops > 0.2 * size)).mean(1)).any():  # wings can make the size far more than a leg
        shares = (down & (tops > 0.1 * size)).mean(1)
    steadiest = limbs[int(shares.argmax())]
    legs = []
    for limb, share, low, frames, top in zip(limbs, shares, lowest, down, tops, strict=True):
        beside = np.median(rotations.length(points[:, limb[0]] - points[:, steadiest[0]])) < 0.28 * size
        least = max(_LEAST_SHARE_ON_FLOOR, 0 if beside else _LEAST_SHARE_OF_FORELEGS * shares.max())
        dangles = np.median(top) > _TALLEST_FORELEG * np.median(tops[shares.argmax()])
        if (share < least or dangles) and not skeleton.feet:
            continue
        hinge, foot = mean_bend(skeleton, limb, turns, points), skeleton.own_points(limb[2])
        if rotations.length(hinge) > 1e-4 * size**2:  # a peg leg never shows which way it would bend
            floors = np.quantile(heights[frames | (low == low.min())][:, foot], 0.2, axis=0)
            legs.append(Leg(*limb, tuple(foot), floors, rotations.normalise(hinge)))
    return tuple(legs)


def contact(speeds: Floats, clearances: Floats, pace: float = 0.0) -> Floats:
    """How firmly a point is planted, from 0 to 1, given its speed and its height over its floor, in sizes."""
    limits = (1.05 * pace, 0.6 * pace) if pace else (_MOVING_SPEED, _PLANTED_SPEED)
    return ease(speeds, *limits) * ease(clearances, _OFF_FLOOR, _ON_FLOOR)
