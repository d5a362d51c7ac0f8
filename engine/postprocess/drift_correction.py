"""Drift correction. Recombined steps add up to a random walk, which no real performer takes."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..body.root_motion import RootMotion
from ..maths import curves

_TRAVELLING_SPEED = 0.25  # sizes a second, across a whole take
_STEADY_FACING = 0.75  # the length of the mean of the directions faced
_RETURN_SECONDS = 3.0
_FASTEST_SHIFT, _FASTEST_TURN = 0.08, 0.15  # sizes and radians a second: what a step can hide


@dataclass(frozen=True)
class DriftLimits:
    radius: float  # how far the performer strays from the middle, in the takes' units
    keeps_facing: bool


def find_drift_limits(takes: list[RootMotion], size: float, fps: float) -> DriftLimits | None:
    """None for a performer who is going somewhere."""
    tracks = [root_motion.track() for root_motion in takes]
    frames = [len(places) for places, _ in tracks]
    strays = [np.abs(places - places.mean()) for places, _ in tracks]
    if 2 * sum(stray.max() for stray in strays) / size > _TRAVELLING_SPEED * sum(frames) / fps:
        return None
    steadiness = np.average([abs(np.exp(1j * headings).mean()) for _, headings in tracks], weights=frames)
    return DriftLimits(float(np.quantile(np.concatenate(strays), 0.8)), bool(steadiness > _STEADY_FACING))


def correct_drift(
    root_motion: RootMotion, drift_limits: DriftLimits, planted: Floats, size: float, fps: float
) -> RootMotion:
    """Steer gently back to the first frame's spot and facing, and only while a foot is off the floor."""
    stepping = curves.smooth(1 - planted.min(1), 0.1 * fps) / fps
    steps, spins = root_motion.steps.tolist(), root_motion.spins.tolist()
    place, heading = 0j, 0.0
    for frame, seconds in enumerate(stepping.tolist()[1:], 1):
        if drift_limits.keeps_facing:
            spins[frame] -= seconds * max(
                -_FASTEST_TURN, min(math.remainder(heading, math.tau) / _RETURN_SECONDS, _FASTEST_TURN)
            )
        facing = cmath.exp(1j * (heading + spins[frame] / 2))
        if (outside := abs(place) - drift_limits.radius) > 0:
            speed = min(outside / _RETURN_SECONDS, _FASTEST_SHIFT * size)
            steps[frame] -= seconds * speed * place / abs(place) / facing
        place += steps[frame] * facing
        heading += spins[frame]
    return RootMotion(np.array(steps), np.array(spins))
