"""Standing a retargeted body where its source stands: the balls of its feet go where the source's go, to scale.

No frame depends on another, so it serves a live stream as it does a take.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..body.figure import Figure
from ..body.limbs import Limb, mean_bend
from ..body.poses import Posture
from ..finish.leg_ik import Limbs, reach
from ..motion import rotations
from ..motion.kinematics import forward
from ..motion.rotations import dot, length, normalise
from ..motion.skeleton import Skeleton
from ..sequence.curves import ease
from .mapping import BoneMap

_GREATEST_DROP = 0.08  # of a leg's length


@dataclass(frozen=True, eq=False)
class Side:
    """One skeleton's share of a stance. Each array is (legs, ...)."""

    skeleton: Skeleton
    up: Floats
    mover: int  # the joint that is shifted to place the body
    limbs: Ints  # (3, legs): hips, knees and ankles
    soles: Ints
    hinges: Floats
    balls: Floats  # from the ankles, in the soles' frames
    flat_ankles: Floats  # the heights of these two, when the foot is flat on the floor
    flat_balls: Floats


def stand(posture: Posture, own: Side, other: Side, seen: tuple[Floats, Floats], carry: Floats, scale: float) -> None:
    """Change a posture in place. `seen` are the other's world transforms, and `carry` brings them to this world."""
    theirs = seen[1] @ carry.T
    balls = theirs[:, other.limbs[2]] + rotations.apply(seen[0][:, other.soles], other.balls) @ carry.T
    turns, points = forward(own.skeleton, posture.turns, posture.translations, own.limbs[2].tolist())
    soles = turns[:, own.soles]
    targets = balls + (own.flat_balls - scale * other.flat_balls)[:, None] * own.up - rotations.apply(soles, own.balls)
    rise = np.mean(own.flat_ankles - scale * other.flat_ankles)
    shift = theirs[:, other.limbs[0]].mean(1) + rise * own.up - points[:, own.limbs[0]].mean(1)

    limbs = Limbs.posed((own.limbs[0], own.limbs[1], own.limbs[2]), turns, points)
    spans = limbs.hips + shift[:, None] - targets
    heights = spans @ own.up
    highest = np.sqrt(np.maximum((limbs.spans + 0.5 * limbs.room) ** 2 - dot(spans, spans) + heights**2, 0))
    down = ease((targets @ own.up - own.flat_ankles) / limbs.full, 0.3, 0.12)
    shift -= np.maximum(np.minimum(heights - highest, _GREATEST_DROP * limbs.full) * down, 0).max(1)[:, None] * own.up
    parent = own.skeleton.parents[own.mover]
    posture.translations[:, own.mover] += (
        shift if parent < 0 else rotations.apply(rotations.transpose(turns[:, parent]), shift)
    )
    reach(own.skeleton, posture, limbs, own.hinges, targets - shift[:, None], soles)


def matched_legs(source: Figure, target: Figure, matched: BoneMap) -> list[tuple[Limb, Limb]]:
    """Each of the source's legs that the target has whole, with the target's."""
    pairs = [(leg, counterpart(leg, source, target, matched)) for leg in source.legs]
    return [(theirs, ours) for theirs, ours in pairs if ours and target.skeleton.parents[ours[0]] >= 0]


def counterpart(limb: Limb, source: Figure, target: Figure, matched: BoneMap) -> Limb | None:
    back = {other: joint for joint, other in reversed(matched.items())}
    hip, knee, ankle = (back.get(joint) for joint in limb)
    if hip is None or knee is None or hip not in target.skeleton.ancestors(knee):
        return None
    if ankle is None:
        ankle = next((own[2] for own in target.limbs if own[1] == knee), None)
    return (hip, knee, ankle) if ankle is not None and knee in target.skeleton.ancestors(ankle) else None


def limb_length(figure: Figure, limb: Limb) -> float:
    return float(length(np.diff(figure.points[list(limb)], axis=0)).sum())


def plan_stance(
    source: Figure, target: Figure, legs: list[tuple[Limb, Limb]], frames: Floats, scale: float, share_floor: bool
) -> tuple[Side, Side]:
    """`frames` are (target joints, 3, 3): they turn a direction in a source joint's frame into its target's."""
    theirs, ours = (np.array(each) for each in zip(*legs, strict=True))
    their_soles, our_soles = ([f.sole(ankle) for ankle in own[:, 2]] for f, own in ((source, theirs), (target, ours)))
    flat = [source.flat_frames(ankle) for ankle in theirs[:, 2]]
    their_ups = normalise(
        np.array([(source.up @ source.seen[0][f, s]).mean(0) for f, s in zip(flat, their_soles, strict=True)])
    )
    our_ups = rotations.apply(frames[our_soles], their_ups)
    their_heights = _flat_heights(source, theirs[:, 2])
    if target.moves and (share_floor or not target.stands_on_floor(ours[:, 2].tolist())):
        our_heights = _flat_heights(target, ours[:, 2])
    elif target.stands_on_floor(ours[:, 2].tolist()):
        our_heights = target.skeleton.rest_points[ours[:, 2]] @ target.up
    else:
        floor = their_heights - _depths(source, theirs[:, 2], their_ups)
        our_heights = scale * floor + _depths(target, ours[:, 2], our_ups)

    # A leg that never bends in the sample bends as a person's does.
    left = source.frame[:, 0] if source.anatomy else np.zeros(3)
    hinges = [
        mean_bend(source.skeleton, leg, *source.seen) / source.size**2 + 1e-3 * left @ source.turns[leg[0]]
        for leg, _ in legs
    ]
    their_hinges = normalise(np.array(hinges))
    both = all(
        len(f.skeleton.subtree(ankle)) > 1 for f, own in ((source, theirs), (target, ours)) for ankle in own[:, 2]
    )
    return (
        _side(source, theirs, their_soles, their_hinges, their_ups, their_heights, both),
        _side(target, ours, our_soles, rotations.apply(frames[ours[:, 0]], their_hinges), our_ups, our_heights, both),
    )


def _side(
    figure: Figure, limbs: Ints, soles: list[int], hinges: Floats, ups: Floats, heights: Floats, has_balls: bool
) -> Side:
    skeleton, balls = figure.skeleton, np.zeros((len(limbs), 3))
    for leg, ankle in enumerate(limbs[:, 2].tolist() if has_balls else ()):
        reaches = _foot(figure, ankle)[[skeleton.subtree(ankle).index(child) for child in skeleton.children(ankle)]]
        balls[leg] = reaches[length(reaches).argmax()]
    fork = skeleton.common_ancestor([figure.pelvis, *limbs[:, 0].tolist()])
    line = [fork, *skeleton.ancestors(fork)] if fork >= 0 else [figure.pelvis]
    free = skeleton.position_channels or [True] * len(skeleton)
    mover = next((joint for joint in line if free[joint]), line[-1])
    return Side(skeleton, figure.up, mover, limbs.T, np.array(soles), hinges, balls, heights, heights + dot(balls, ups))


def _flat_heights(figure: Figure, ankles: Ints) -> Floats:
    """A foot that never comes down is taken to be like one that does."""
    heights = np.array([(figure.seen[1][figure.flat_frames(ankle), ankle] @ figure.up).mean() for ankle in ankles])
    rest = figure.points[ankles] @ figure.up
    return np.minimum(heights, heights.min() + rest - rest[heights.argmin()] + 0.03 * figure.size)


def _foot(figure: Figure, ankle: int) -> Floats:
    """Its points, from the ankle and in the sole's frame."""
    return (figure.points[figure.skeleton.subtree(ankle)] - figure.points[ankle]) @ figure.turns[figure.sole(ankle)]


def _depths(figure: Figure, ankles: Ints, ups: Floats) -> Floats:
    return np.array([-(_foot(figure, ankle) @ up).min() for ankle, up in zip(ankles.tolist(), ups, strict=True)])
