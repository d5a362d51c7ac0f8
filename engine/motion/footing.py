"""What each foot does in a take. It is carried along with the poses, so that a result's feet can do the same."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from . import rotations
from .body import Body
from .legs import Leg, contact
from .travel import Travel


@dataclass(frozen=True, eq=False)
class Footing:
    """Each array is (frames, legs, ...)."""

    steps: Complexes  # the ankle's, as in Travel, less whatever the planted part of the foot slid
    spins: Floats
    planted: Floats  # from 0 to 1
    clearances: Floats  # of the foot's lowest part above the floor
    turns: Floats  # (frames, legs, 3, 3): the foot's rotation in the ground frame


def foot_joint(body: Body, leg: Leg) -> int:
    """The joint whose rotation is the foot's: the shin's, where the leg ends in a tip."""
    return leg.ankle if leg.ankle < len(body.skeleton) else leg.knee


def clearance(body: Body, leg: Leg, foot_points: Floats) -> Floats:
    return (foot_points @ body.ground.up - leg.floors).min(-1)


def measure_footing(body: Body, travel: Travel, turns: Floats, points: Floats, fps: float) -> Footing:
    """`turns` and `points` are world transforms seen from each frame's ground frame."""
    ground = body.ground
    places, headings = travel.track()
    found = []
    for leg in body.legs:
        foot, foot_turns = points[:, leg.foot], turns[:, foot_joint(body, leg)]
        in_world = rotations.apply(ground.turn(headings)[:, None], foot) + ground.lift(places)[:, None]
        firmness = contact(leg, in_world, ground.up, body.size, fps)
        planted = firmness.max(1)
        # A foot rolls from heel to toe and pivots, so its ankle moves. Only the stillest part must not.
        steps = travel.steps_of(ground.flatten(foot))
        stillness = (firmness + 1e-9) / (np.abs(steps) * fps / body.size + 0.01) ** 2
        slide = (steps * stillness).sum(1) / stillness.sum(1)
        spins = travel.spins_of(ground, foot_turns)
        found.append((steps[:, 0] - planted * slide, spins, planted, clearance(body, leg, foot), foot_turns))
    return Footing(*(np.stack(part, axis=1) for part in zip(*found, strict=True)))
