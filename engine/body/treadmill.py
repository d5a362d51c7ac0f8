"""Recovering the root motion of a clip that was made on the spot, from how its planted feet slide back.

Such a clip is as if on a treadmill. Lengths are in the body's statures, and speeds in statures a second.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Floats
from ..maths import curves
from .body import Body
from .foot_contacts import foot_clearances
from .poses import PoseParts
from .root_motion import RootMotion

_FARTHEST, _MOST_TURNED = 0.25, 0.5  # from first frame to last, in a clip that is on the spot
_LEAST_SPEED, _LEAST_TURN_RATE, _GREATEST_TURN_RATE = 0.06, 0.2, 5.0
_AGREED = np.radians(30)
_LEAST_STRIDE, _GROUNDED = 0.06, 0.12
_LOW = 0.35  # of a foot's lift
_LEAST_CIRCULATION = 0.12
_MOST_RESTING = 0.4  # of the time for which a foot is low
_MOST_FRAMES = 900
_SNAP = np.radians(10)  # animators work along the axes and the diagonals


@dataclass(frozen=True)
class Treadmill:
    """The steady motion that a clip lacks, in the clip's own world."""

    velocity: complex = 0j  # in its units a second
    turn_rate: float = 0.0  # radians a second

    def __bool__(self) -> bool:
        return bool(self.velocity or self.turn_rate)

    def added_to(self, root_motion: RootMotion, heading: float, fps: float) -> RootMotion:
        """`heading` is the first frame's."""
        places, headings = root_motion.track(0j, heading)
        turns = self.turn_rate * np.arange(len(places)) / fps
        carried = np.cumsum(self.velocity / fps * np.exp(1j * (turns - self.turn_rate / fps / 2)))
        return RootMotion.along(carried + (places - places.mean()) * np.exp(1j * turns), headings + turns)


def find_treadmill(body: Body, seen: PoseParts, heading: float, fps: float, cyclic: bool) -> Treadmill:
    """None is found unless every foot steps: forwards through the air, and back along the floor."""
    root_motion, turns, points = seen
    places, headings = root_motion.track(0j, heading)
    stays = abs(places[-1]) < _FARTHEST * body.stature and abs(headings[-1] - heading) < _MOST_TURNED
    if len(body.legs) < 2 or not stays or np.abs(places).max() > 3 * _FARTHEST * body.stature:
        return Treadmill()
    legs, part = body.all_legs, slice(_MOST_FRAMES * max(1, round(fps / 30)))
    own = points[part, legs.feet] / body.stature
    heights = own @ body.ground.up
    feet = ((places - places.mean()) / body.stature)[part, None, None]
    feet = feet + body.ground.flatten(own) * np.exp(1j * headings[part])[:, None, None]
    yaws = root_motion.spins_of(body.ground, turns[:, legs.soles])[part] * fps
    grounded = np.flatnonzero(foot_clearances(body, points[part]).min((0, 2)) < _GROUNDED * body.stature)
    stances = (_stance(feet[:, leg], heights[:, leg], yaws[:, leg], fps, cyclic) for leg in grounded)
    stepping = [stance for stance in stances if stance]
    if len(stepping) < 0.75 * len(body.legs):
        return Treadmill()
    found = _rigid_motion(*map(np.array, zip(*stepping, strict=True)))
    return Treadmill(found.velocity * body.stature, found.turn_rate)


class _Stance(NamedTuple):
    """One foot, while it is down."""

    place: complex
    velocity: complex  # along its stride, which is the surer for a gait that goes straight
    slide: complex  # that of its lowest point, whichever way
    yaw: float  # radians a second


def _stance(places: Complexes, heights: Floats, yaws: Floats, fps: float, cyclic: bool) -> _Stance | None:
    """From one foot's (frames, points). None if it takes no steps."""
    velocities, heights = np.diff(places, axis=0) * fps, (heights[1:] + heights[:-1]) / 2
    places, yaws = places[1:], yaws[1:]
    # Over a step, a foot goes round a loop in one sense, however rough its keys are.
    lifts, moves = heights.mean(1) - heights.mean(), velocities.mean(1)
    circulation = (lifts * moves).mean()
    if abs(circulation) <= _LEAST_CIRCULATION * lifts.std() * moves.std() or np.ptp(lifts) < 0.005:
        return None
    back = -np.exp(1j * _along_the_stride(moves, circulation))
    clearances = heights - np.quantile(heights, 0.1, axis=0)
    lowest = (clearances + 0.5 * heights).argmin(1)
    own = velocities[np.arange(len(places)), lowest]
    low = curves.ease(clearances.min(1) + 0.5 * (lifts - lifts.min()), 1.5 * _LOW * np.ptp(lifts), 0)
    down = low * ((own / back).real > 0)
    if not down.any():
        return None
    ahead = (places[:, 0] / -back).real
    ahead, stride = ahead - ahead.mean(), np.ptp(ahead)
    ends = np.sign(ahead[np.abs(ahead) > 0.2 * stride])
    if stride < _LEAST_STRIDE or not (cyclic or np.count_nonzero(np.diff(ends)) >= 4):  # or it is a stumble
        return None
    speed = _weighted_median((own / back).real, down)
    if speed < _LEAST_SPEED or low @ (np.abs(own) < 0.25 * speed) > _MOST_RESTING * low.sum():
        return None
    place = np.average(places[np.arange(len(places)), lowest], weights=down)
    slide = complex(_weighted_median(own.real, down), _weighted_median(own.imag, down))
    return _Stance(complex(place), speed * back, slide, _weighted_median(yaws, down))


def _along_the_stride(moves: Complexes, circulation: complex) -> float:
    """The line that a foot mostly moves on is surer than its loop, which only says which way is forwards."""
    line = float(np.angle((moves**2).mean()) / 2)
    return line + np.pi * ((circulation * np.exp(-1j * line)).real < 0)


def _weighted_median(values: Floats, weights: Floats) -> float:
    order = values.argsort()
    return float(values[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)])


def _rigid_motion(places: Complexes, velocities: Complexes, slides: Complexes, yaws: Floats) -> Treadmill:
    """A limp also makes one foot faster than the other, so a wide turn counts only if the feet themselves turn."""
    levers, velocity = places - places.mean(), -complex(velocities.mean())
    rate, own = -float((slides * levers.conj()).imag.sum() / (np.abs(levers) ** 2).sum()), -float(yaws.mean())
    spread, left = np.abs(velocities + velocity).mean(), np.abs(velocities + velocity + 1j * rate * levers).mean()
    pivots = spread > 0.5 * np.abs(velocities).mean() and left < 0.6 * spread
    if _LEAST_TURN_RATE < abs(rate) < _GREATEST_TURN_RATE and (
        pivots or (0.5 < own / rate < 2 and (yaws * rate < 0).all())
    ):
        velocity = -complex(slides.mean() + 1j * rate * places.mean())
        return Treadmill(velocity if abs(velocity) > 0.5 * np.abs(velocities).mean() else 0j, rate)
    if (np.abs(np.angle(-velocities * np.conj(velocity))) > _AGREED).any():
        return Treadmill()
    angle = float(np.angle(velocity))
    snapped = nearest_eighth(angle)
    return Treadmill(abs(velocity) * np.exp(1j * (snapped if abs(angle - snapped) < _SNAP else angle)))


def nearest_eighth(angle: float) -> float:
    """Of a turn."""
    return round(angle / (np.pi / 4)) * np.pi / 4
