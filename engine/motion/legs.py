"""Finding legs and their contacts from the motion alone, with no bone names."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints
from ..sequence.curves import ease
from . import rotations
from .skeleton import Skeleton

# Lengths are in body sizes, of which a person's is about 1.3 m; speeds are in sizes a second.
_PLANTED_SPEED, _MOVING_SPEED = 0.12, 0.30
_ON_FLOOR, _OFF_FLOOR = 0.04, 0.09
_LEAST_SHARE_ON_FLOOR = 0.12  # hands that touch the toes now and then are no feet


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
    limbs = find_limbs(skeleton, pelvis, points, size, shortest=0.08)
    if not limbs:
        return ()
    floor = floor_level(heights[:, skeleton.subtree(pelvis)])
    legs = []
    for hip, knee, ankle in limbs:
        foot = skeleton.subtree(ankle)
        down = heights[:, foot].min(1) < floor + _OFF_FLOOR * size
        bearing = down & (heights[:, hip] > floor + 0.2 * size)
        if bearing.mean() < _LEAST_SHARE_ON_FLOOR:
            continue
        hinge = mean_bend(skeleton, (hip, knee, ankle), turns, points)
        if rotations.length(hinge) > 1e-4 * size**2:  # a peg leg never shows which way it would bend
            floors = np.quantile(heights[down][:, foot], 0.2, axis=0)
            legs.append(Leg(hip, knee, ankle, tuple(foot), floors, rotations.normalise(hinge)))
    return tuple(legs)


def mean_bend(skeleton: Skeleton, limb: tuple[int, int, int], turns: Floats, points: Floats) -> Floats:
    """The axis that a limb bends about, in the frame of the knee's parent. It is short where it hardly bends."""
    hip, knee, ankle = limb
    bends = np.cross(points[:, knee] - points[:, hip], points[:, ankle] - points[:, knee])
    return rotations.apply(rotations.transpose(turns[:, skeleton.parents[knee]]), bends).mean(0)


def find_limbs(
    skeleton: Skeleton, pelvis: int, points: Floats, size: float, shortest: float
) -> list[tuple[int, int, int]]:
    """Each limb's hip, knee and ankle, or shoulder, elbow and wrist, where both bones are `shortest` sizes long."""
    return [
        limb for chain in _chains(skeleton, pelvis, points, size) if (limb := _bones(chain, points, shortest * size))
    ]


def _chains(skeleton: Skeleton, pelvis: int, points: Floats, size: float) -> list[list[int]]:
    """Each limb's points, from where it leaves the trunk to its far end. Toes and fingers are no forks."""
    reach = np.zeros(points.shape[1])  # from each point's parent, through it, to the farthest end
    for point in reversed(range(len(reach))):
        if (parent := skeleton.point_parents[point]) >= 0:
            below = max((reach[child] for child in skeleton.children(point)), default=0.0)
            reach[point] = below + _apart(points, parent, point)
    chains = []
    pending = skeleton.children(pelvis)[::-1]
    while pending:
        chain = [pending.pop()]
        while below := skeleton.children(chain[-1]):
            if len(branches := [child for child in below if reach[child] > 0.3 * size]) > 1:
                pending += branches[::-1]
                break
            chain.append(max(below, key=lambda child: reach[child]))
        else:
            chains.append(chain)
    return chains


def _bones(chain: list[int], points: Floats, shortest: float) -> tuple[int, int, int] | None:
    """The two bones in a row whose shorter is longest: thigh and shin."""
    lengths = [_apart(points, a, b) for a, b in pairwise(chain)]
    shorter = [min(pair) for pair in pairwise(lengths)]
    if not shorter or max(shorter) < shortest:
        return None
    first = int(np.argmax(shorter))
    return chain[first], chain[first + 1], chain[first + 2]


def _apart(points: Floats, a: int, b: int) -> float:
    return float(np.median(rotations.length(points[:, a] - points[:, b])))


def contact(speeds: Floats, clearances: Floats) -> Floats:
    """How firmly a point is planted, from 0 to 1, given its speed and its height over its floor, in sizes."""
    return ease(speeds, _MOVING_SPEED, _PLANTED_SPEED) * ease(clearances, _OFF_FLOOR, _ON_FLOOR)
