"""Foot contacts: what each foot does in a take. They go with the poses, so that a result's feet can do the same."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from ..maths import curves
from .body import Body
from .legs import contact
from .root_motion import RootMotion


@dataclass(frozen=True, eq=False)
class FootContacts:
    """Each array is (frames, legs, ...)."""

    steps: Complexes  # the ankle's, as in RootMotion, less whatever the planted part of the foot slid
    spins: Floats
    planted: Floats  # from 0 to 1
    clearances: Floats  # of the foot's lowest part above the floor
    turns: Floats  # (frames, legs, 3, 3): the foot's rotation in the ground frame
    least: Floats | None = None  # (legs, foot points): the lowest clearances of the takes


def foot_clearances(body: Body, points: Floats) -> Floats:
    """(frames, legs, foot points): how far each is above the height that it rests at."""
    return points[:, body.all_legs.feet] @ body.ground.up - body.all_legs.floors


def measure_contacts(
    body: Body, root_motion: RootMotion, turns: Floats, points: Floats, fps: float, pace: float = 0.0
) -> tuple[Complexes, Floats, Floats]:
    """The contacts' steps, spins and planted, from world transforms seen from each frame's ground frame.

    A keyed walk's feet seldom keep time with the floor. Given its `pace`, a foot is down while it goes with the floor
    more than with the body.
    """
    ground, legs = body.ground, body.all_legs
    feet, soles = points[:, legs.feet], turns[:, legs.soles]
    clearances = foot_clearances(body, points)
    steps = root_motion.steps_of(ground.flatten(feet).reshape(len(feet), -1)).reshape(clearances.shape)
    # Speed is taken across each frame: the mean of the step to it and the step from it.
    rises, halves = curves.steps(clearances), np.exp(0.5j * root_motion.spins)[:, None, None]
    after = np.minimum(np.arange(1, len(feet) + 1), len(feet) - 1)
    speeds = np.hypot(np.abs(steps / halves + (steps * halves)[after]), rises + rises[after]) * (fps / 2 / body.size)
    firmness = contact(speeds, clearances / body.size, pace / body.size)
    planted = firmness.max(-1)
    # A foot rolls from heel to toe and pivots, so its ankle moves. Only the stillest part must not.
    stillness = (firmness + 1e-9) / (np.abs(steps) * (fps / body.size) + 0.01) ** 2
    slides = (steps * stillness).sum(-1) / stillness.sum(-1)
    return steps[..., 0] - planted * slides, root_motion.spins_of(ground, soles), planted
