"""Twist bones, which spread a limb's twist along it so that the mesh does not wring at one joint."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..body.figure import Figure
from ..body.limbs import Limb
from ..body.names import read_names
from ..body.poses import Posture
from ..motion import rotations
from ..motion.kinematics import forward
from ..motion.rotations import length, normalise, transpose
from ..motion.skeleton import Skeleton

_ON_THE_BONE, _NAMED_ON_THE_BONE = 0.06, 0.3  # how far aside a twist bone may be, in lengths of its limb's bone
_WRUNG = np.radians(120)  # beyond this a twist is let go again, since at half a turn it changes sign


@dataclass(frozen=True, eq=False)
class Twist:
    """One bone of a limb, and those that share its twist."""

    bone: int
    end: int
    twisted: tuple[int, int]  # the twist is the second joint's against the first's
    rest: Floats  # (3, 3): the second's rotation against the first's, with no twist
    axis: Floats  # in the bone's frame
    sense: int  # 1 where the twist is that of the bone's end, and -1 where it is the bone's own
    shares: dict[int, float]  # how much of the twist each joint takes, over what the bone has


def find_twists(figure: Figure, limbs: list[Limb], taken: set[int]) -> tuple[Twist, ...]:
    """`taken` are the joints that have a source of their own."""
    skeleton, names, twists = figure.skeleton, read_names(figure.skeleton.names), []
    for limb, lower in ((limb, lower) for limb in limbs for lower in (0, 1)):
        bone, end = limb[lower], limb[lower + 1]
        span, within = figure.points[end] - figure.points[bone], skeleton.ancestors(end)
        places = {}
        for joint in sorted({*figure.skeleton.own_points(bone)[1:]} - {*skeleton.subtree(end)} - taken):
            lever = figure.points[joint] - figure.points[bone]
            place, aside = lever @ span / (span @ span), length(np.cross(lever, span)) / (span @ span)
            if joint < len(skeleton) and (
                (names[joint].twist and aside < _NAMED_ON_THE_BONE and -0.1 < place < 1.1)
                or (aside < _ON_THE_BONE and 0.15 < place < 0.9 and names[joint].kind != "prop")
            ):
                places[joint] = float(np.clip(place, 0, 1))
        if not places or (lower and end >= len(skeleton)):
            continue
        if lower:
            shares, pair = places, (bone, end)
        else:  # near the trunk, the bone's twist is taken back. Bones in a row each have that of their far end
            row = [bone, *(joint for joint in places if joint in within)]
            places |= dict(zip(row, [*(places[joint] for joint in row[1:]), 1.0], strict=True))
            shares, pair = {joint: place - 1 for joint, place in places.items()}, (skeleton.parents[bone], bone)
        rest = figure.turns[pair[0]].T @ figure.turns[pair[1]]
        twists.append(Twist(bone, end, pair, rest, normalise(span) @ figure.turns[bone], 1 if lower else -1, shares))
    return tuple(twists)


def share_twists(skeleton: Skeleton, posture: Posture, twists: tuple[Twist, ...]) -> None:
    """Change a posture in place. No other joint is moved or turned in the world."""
    if not twists:
        return
    needed = {joint for twist in twists for joint in (twist.end, *twist.shares)}
    turns = forward(skeleton, posture.turns, posture.translations, needed)[0]
    changed = {}
    for twist in twists:
        against = transpose(turns[:, twist.twisted[0]]) @ turns[:, twist.twisted[1]]
        own = rotations.from_matrix(against @ twist.rest.T if twist.sense > 0 else twist.rest.T @ against)
        angles = rotations.wrap(2 * np.arctan2(own[:, :3] @ twist.axis, own[:, 3]))
        angles = np.sign(angles) * np.interp(np.abs(angles), [0, _WRUNG, np.pi], [0, _WRUNG, 0])
        axes = turns[:, twist.bone] @ twist.axis
        for joint, share in twist.shares.items():
            changed[joint] = rotations.to_matrix(rotations.about(axes, share * angles)) @ turns[:, joint]
    parents = np.array(skeleton.parents)
    joints = sorted({*changed, *(twist.end for twist in twists if twist.end < len(skeleton))})
    joints += [
        j for twist in twists for j in skeleton.ancestors(twist.end) if parents[j] in changed and j not in joints
    ]
    for joint, turn in changed.items():
        turns[:, joint] = turn
    posture.turns[:, joints] = transpose(turns[:, parents[joints]]) @ turns[:, joints]
