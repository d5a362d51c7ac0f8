"""Finding limbs from a skeleton's proportions."""

import re
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..motion import rotations
from ..motion.skeleton import Skeleton

Limb = tuple[int, int, int]  # hip, knee and ankle, or shoulder, elbow and wrist
_TWIST = re.compile("twist|roll(?![a-z])", re.IGNORECASE)
_AT_THE_FORK = 0.01  # in sizes


def mean_bend(skeleton: Skeleton, limb: Limb, turns: Floats, points: Floats) -> Floats:
    """The axis that a limb bends about, in the frame of the knee's parent. It is short where it hardly bends."""
    hip, knee, ankle = limb
    bends = np.cross(points[:, knee] - points[:, hip], points[:, ankle] - points[:, knee])
    return rotations.apply(rotations.transpose(turns[:, skeleton.parents[knee]]), bends).mean(0)


def find_limbs(skeleton: Skeleton, pelvis: int, points: Floats, size: float, shortest: float) -> list[Limb]:
    """Each limb's hip, knee and ankle, or shoulder, elbow and wrist, where both bones are `shortest` sizes long."""
    limbs = [limb_ending_at(skeleton, end) for end in (*skeleton.feet, *skeleton.hands)]
    for chain in _chains(skeleton, pelvis, points, size):
        if any(limb[1] in chain for limb in limbs):
            continue
        # A bone that starts in the very middle of the trunk is a collarbone or half a pelvis, however long.
        if len(chain) > 4 and _apart(points, skeleton.point_parents[chain[0]], chain[0]) < _AT_THE_FORK * size:
            chain = chain[1:]
        if limb := _bones([point for point in chain if not _only_twists(skeleton, point)], points, shortest * size):
            limbs.append(limb)
    return limbs


def limb_ending_at(skeleton: Skeleton, end: int) -> Limb:
    above = skeleton.ancestors(end)
    bending = [joint for joint in above if not _only_twists(skeleton, joint)]
    knee, hip = (bending if len(bending) > 2 else above)[:2]
    return hip, knee, end


def _only_twists(skeleton: Skeleton, point: int) -> bool:
    """A joint partway along a bone, which spreads its twist. Acclaim's wrist is one: its hand starts at the wrist."""
    if point >= len(skeleton):
        return False
    name, below = skeleton.names[point].lower(), [j for j in skeleton.children(point) if j < len(skeleton)]
    acclaim = name.endswith("wrist") and any(skeleton.names[j].lower() == name[:-5] + "hand" for j in below)
    return acclaim or bool(_TWIST.search(name))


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


def _bones(chain: list[int], points: Floats, shortest: float) -> Limb | None:
    """The two bones in a row whose shorter is longest: thigh and shin."""
    lengths = [_apart(points, a, b) for a, b in pairwise(chain)]
    shorter = [min(pair) for pair in pairwise(lengths)]
    if not shorter or max(shorter) < shortest:
        return None
    first = int(np.argmax(shorter))
    return chain[first], chain[first + 1], chain[first + 2]


def _apart(points: Floats, a: int, b: int) -> float:
    return float(np.median(rotations.length(points[:, a] - points[:, b])))
