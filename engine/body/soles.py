"""The soles of a body's feet, and the floor that they stand on. Both come from the mesh, where there is one."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats, Ints
from ..motion import rotations
from ..motion.kinematics import world_transforms
from ..motion.rotations import length, normalise
from .figure import Figure
from .limbs import Limb
from .parts import SIDES
from .reference_pose import resting_up, trunk_direction

# Lengths are in legs.
_HEEL, _LONGEST_FOOT = 0.05, 0.22
_ON_A_LEVEL, _BONES_ABOVE_SOLE = 0.06, 0.15
_A_JUMP = 0.5
_BALL = 0.75  # of the way from heel to toe
_OUTWARDS = normalise(np.array(list(product((-1.0, 0, 1), (-6.0, -2, -0.5), (-1.0, 0, 1)))))


@dataclass(frozen=True, eq=False)
class Soles:
    """Each array is (legs, ...). Places are from the ankle, in the foot's frame."""

    joints: Ints  # the one whose rotation is the foot's
    ups: Floats  # when the foot is flat
    depths: Floats  # of the sole, under the ankle
    balls: Floats
    outlines: Floats  # (legs, points, 3): those that can touch the floor, as far forward as the ball
    toes: tuple[tuple[int, Floats], ...]  # each skinned toe's joint, and its own outline in its own frame
    skinned: bool


def find_soles(figure: Figure, legs: list[Limb]) -> Soles:
    up, joints, parts = figure.up, [figure.sole(ankle) for _, _, ankle in legs], figure.anatomy and figure.anatomy.parts
    sideways = figure.frame[:, 0] if figure.anatomy else normalise(np.cross(up, np.eye(3)[np.abs(up).argmin()]))
    outwards = _OUTWARDS @ np.array([sideways, up, np.cross(sideways, up)])
    known = [parts.get(f"{side} toe") for side in SIDES] if parts and figure.upright else []
    depths, balls, outlines, toes, skinned = [], [], [], [], True
    for leg, sole in zip(legs, joints, strict=True):
        ankle, size, own = figure.points[leg[2]], figure.limb_length(leg), figure.skeleton.own_points(leg[2])
        toe = next((joint for joint in known if joint in own), None)
        bones = figure.points[own] - ankle
        # An importer makes up a last bone's tail, which may point anywhere.
        real = (np.array(own) < len(figure.skeleton)) | ((bones @ up < 0.02 * size) & (bones @ up > -0.2 * size))
        near = bones[real & np.isin(own, [leg[2], *figure.skeleton.children(leg[2])])]
        ball = near[length(near).argmax()] if toe is None else figure.points[toe] - ankle
        skin = figure.skin_of(own) - ankle
        if len(skin) < 4:  # a boot may be all shin
            skin = figure.skin_of([leg[1], *own]) - ankle
            skin = skin[skin @ up < 0.05 * size]
        if len(skin) >= 4:
            depth, forwards = -(skin @ up).min(), np.cross(sideways, up)
            if toe is None:
                ball = (
                    forwards * np.interp(_BALL, [0, 1], [(skin @ forwards).min(), (skin @ forwards).max()]) - depth * up
                )
            if toe is not None and len(tips := figure.skin_of(figure.skeleton.own_points(toe)) - ankle) >= 4:
                toes.append((toe, (_outline(tips, outwards) - ball) @ figure.turns[toe]))
                skin = np.vstack([figure.skin_of(sorted({*own} - {*figure.skeleton.own_points(toe)})) - ankle, ball])
                skin[-1] -= (depth + ball @ up) * up
        else:
            depth, skinned = max(-(bones[real] @ up).min(), 0), False
            ball = ball * min(1, _LONGEST_FOOT * size / max(length(ball), 1e-12)) if toe is None else ball
            ahead = ball - up * (ball @ up)
            skin = np.array([ahead, -_HEEL * size * normalise(ahead)]) - depth * up
        depths.append(depth)
        balls.append(ball @ figure.turns[sole])
        outlines.append(_outline(skin, outwards) @ figure.turns[sole])
    ups = up @ figure.turns[joints]
    return Soles(np.array(joints), ups, np.array(depths), np.array(balls), np.array(outlines), tuple(toes), skinned)


def _outline(points: Floats, outwards: Floats) -> Floats:
    return points[(points @ outwards.T).argmax(0)]


def find_floors(figure: Figure, legs: list[Limb], soles: Soles, as_moved: bool) -> Floats | None:
    """(legs,) the height of each sole when it stands, or None where nothing shows it.

    A character stands as it was modelled, unless its actions stand it somewhere else. With `as_moved`, the motion
    decides wherever there is no mesh, since each foot of a mocap take is calibrated by itself.
    """
    ankles, up, stand = [ankle for _, _, ankle in legs], figure.up, figure.stand
    size, levels = figure.limb_length(legs[0]), stand.levels if stand else np.zeros(1)
    reach = (_ON_A_LEVEL if soles.skinned else _BONES_ABOVE_SOLE) * size

    def level_under(height: float, highest: float = reach) -> float | None:
        return next((float(level) for level in levels if -_ON_A_LEVEL * size < height - level < highest), None)

    resting = _resting_floors(figure, legs, soles)
    modelled = resting is not None and level_under(resting.min()) is not None
    if figure.moves:
        moved = _flat_heights(figure, ankles) - soles.depths
        aloft = modelled and stand and moved.min() > resting.min() + reach  # pyright: ignore[reportOptionalMemberAccess]
        if as_moved and not soles.skinned and not aloft:
            return moved
        if modelled or (resting is not None and abs(moved.min() - resting.min()) < _ON_A_LEVEL * size):
            return resting
        level = level_under(moved.min()) if soles.skinned else None
        return moved if level is None else np.full(len(legs), level)
    if modelled:
        return resting
    posed = figure.seen[1][:, ankles] @ up - soles.depths
    if not (stand or soles.skinned):
        return np.full(len(legs), posed.min()) if as_moved else None
    if resting is not None and -_ON_A_LEVEL * size < posed.min() - resting.min() < _A_JUMP * size:
        return resting
    # A pose that lies or leans has no soles on the floor, and may be a little way into it.
    leaning = figure.anatomy and figure.upright and (trunk_direction(figure.anatomy, figure.seen[1]) @ up).max() < 0.95
    level = level_under(posed.min() + 0.5 * _A_JUMP * size * bool(leaning), (1 + bool(leaning)) * _A_JUMP * size)
    return np.full(len(legs), posed.min() if level is None else level)


def _resting_floors(figure: Figure, legs: list[Limb], soles: Soles) -> Floats | None:
    """Where the rest pose has its soles, if it stands at all. A root that is posed carries it."""
    stand, up, limbs = figure.stand, figure.up, np.array(legs)
    if not figure.at_rest or resting_up(figure) @ up < 0.95 or (stand and stand.carried):
        return None
    points = figure.rest_points[limbs[:, 2]]
    if stand:
        (turns,), (places,) = world_transforms(stand.neutral)
        root, lifts = figure.skeleton.parents[figure.pelvis], (places - figure.rest_points)[limbs] @ up
        if np.ptp(lifts) < 0.02 * figure.size:
            points = places[limbs[:, 2]]
        elif root >= 0:
            if up @ turns[root] @ up < 0.95:
                return None
            points = (points - figure.rest_points[root]) @ turns[root].T + places[root]
    return np.full(len(legs), (points @ up - soles.depths).min())


def _flat_heights(figure: Figure, ankles: list[int]) -> Floats:
    """The ankles'. A foot that never comes down is taken to be like one that does."""
    heights = np.array([(figure.seen[1][figure.flat_frames(ankle), ankle] @ figure.up).mean() for ankle in ankles])
    rest = figure.points[ankles] @ figure.up
    return np.minimum(heights, heights.min() + rest - rest[heights.argmin()] + 0.03 * figure.size)


def lowest_points(soles: Soles, turns: Floats, up: Floats) -> Floats:
    """(frames, legs): how far above its ankle each sole's lowest point is, from the feet's world rotations."""
    return rotations.dot((up @ turns)[:, :, None], soles.outlines).min(-1)
