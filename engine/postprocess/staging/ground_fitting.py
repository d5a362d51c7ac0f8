"""Putting motion that was made on a level floor on to slopes, bumps and stairs.

Each footfall gets one foothold, a plane that it keeps until the foot lifts. A swinging foot takes the smoothest way
from one to the next that clears the ground. The hips follow the ground's trend, and the legs bend to suit.
"""

import numpy as np

from ...arrays import Complexes, Floats
from ...errors import LoomError
from ...maths import curves
from ...motion.clip import Clip
from ...motion.terrain import Impassable, Surface
from ...reporting import Numbering
from .feet import PROBES, Feet, Footfall

# Lengths are in legs.
_SHIFTS = np.linspace(-0.2, 0.2, 17)  # along a foot, to get it off an edge
_SHIFT_COST, _GAP = 3.0, 0.03  # of a shift by a whole leg, squared; a sole any farther from the ground bears nothing
_MARGIN = 0.03  # kept before the toe and behind the heel, so that a foot has room to lift
_CLEARANCE = 0.03
_STEEPEST_SOLE = 0.75
_TREND_SECONDS = 0.2
_LEANING_IN = -0.15  # of the ground's tilt, for a body on two legs
_LYING = 0.6, 0.3  # the heights of the hips from where, and at which, such a body tilts with the ground instead


def fit_to_ground(feet: Feet, surface: Surface, level: float, numbering: Numbering) -> Clip:
    """The body starts on the surface that is nearest to a `level`."""
    levels = _levels(feet, surface, level, numbering)
    if surface.is_level:
        return feet.raised(levels[0] - feet.floor)
    ground, size, floor, footfalls = feet.ground, feet.side.size, feet.floor, feet.footfalls()
    standing, ankles = feet.standing(footfalls), ground.flatten(feet.ankles)
    trend, leans = _trend(feet, surface, levels)
    shifts, slopes, rises = np.zeros(ankles.shape, complex), np.zeros(ankles.shape, complex), np.zeros(ankles.shape)
    for fall, shift, slope, height in zip(footfalls, *_footholds(feet, footfalls, surface, levels), strict=True):
        own = fall.frames, fall.leg
        shifts[own], slopes[own] = shift, slope
        rises[own] = height + (slope.conj() * (ankles[own] - ankles[fall.flattest, fall.leg])).real
    shifts, slopes = feet.between(standing, shifts), feet.between(standing, slopes)

    under, moving = np.repeat(rises[..., None], 2 * PROBES, -1), curves.dilate(~standing, 2)
    under[moving] = surface.heights((feet.places + shifts[..., None])[moving], levels[moving.nonzero()[0], None])
    under[moving] -= (slopes.conj()[..., None] * (feet.places - ankles[..., None])).real[moving]
    clearances = np.maximum(feet.heights - floor, 0)
    # An edge is given some room, and level ground none that the foot did not have already.
    least = curves.dilate(under, 1) if len(under) > 2 else under
    room = np.minimum(np.ptp(least, axis=-1, keepdims=True), _CLEARANCE * size)
    least = np.where(curves.dilate(standing, 1)[..., None], under, least + room) - clearances
    rises = feet.between(standing, np.where(standing, rises, under.mean(-1)), least.max(-1))

    tilts = feet.tilt(slopes)
    targets = ground.lift(ankles + shifts) + rises[..., None] * ground.up
    targets += (feet.ankles @ ground.up - floor)[..., None] * (tilts @ ground.up)
    return feet.stood(targets, tilts @ feet.turns, trend - floor, leans)


def take_off_ground(feet: Feet, surface: Surface, floor: float, numbering: Numbering) -> Clip:
    """The way back, for poses that were put on the surface by hand."""
    levels = _levels(feet, surface, float(feet.lowest[0].min()), numbering)
    trend, leans = _trend(feet, surface, levels)
    rises = floor - surface.heights(feet.places, levels[:, None, None]).mean(-1)
    return feet.stood(feet.ankles + rises[..., None] * feet.ground.up, feet.turns, floor - trend, -leans)


def _levels(feet: Feet, surface: Surface, level: float, numbering: Numbering) -> Floats:
    """The ground's height under the hips."""
    places = feet.ground.flatten(feet.hips.mean(1))
    try:
        _, heights, frames = surface.follow(places, level)
    except Impassable as stop:
        raise LoomError(
            f"at {numbering.name(stop.index)} the body {stop.fault}, at {stop.place}. "
            "Give it a path that keeps to the ground, make it shorter, or change the ground."
        ) from stop
    return np.interp(np.arange(len(places)), frames, heights)


def _footholds(
    feet: Feet, footfalls: list[Footfall], surface: Surface, levels: Floats
) -> tuple[Complexes, Complexes, Floats]:
    """For each footfall: its shift, the gradient of its plane, and that plane's height under the ankle."""
    frames, legs = (np.array([getattr(fall, name) for fall in footfalls], int) for name in ("flattest", "leg"))
    size, probes = feet.side.size, feet.places[frames, legs]
    ahead = np.exp(1j * np.angle(probes[:, PROBES - 1] - probes[:, 0]))[:, None]
    ends = (probes[:, [0, PROBES - 1]] + probes[:, [PROBES, -1]]) / 2 + ahead * [-_MARGIN * size, _MARGIN * size]
    probes, shifts = np.hstack([probes, ends]), ahead * _SHIFTS * size
    heights = surface.heights(probes[:, None] + shifts[..., None], levels[frames, None, None])

    levers = probes - feet.ground.flatten(feet.ankles[frames, legs])[:, None]
    centred = levers - levers.mean(1, keepdims=True)
    fitted = heights @ np.linalg.pinv(np.stack([centred.real, centred.imag], 1), 1e-3) @ np.array([1, 1j])
    fitted *= np.minimum(1, _STEEPEST_SOLE / np.maximum(np.abs(fitted), 1e-9))
    slopes = np.stack([fitted, 0 * fitted], -1)  # on a stair, a foot stays level though its heel hangs over
    above = heights[:, :, None] - (slopes.conj()[..., None] * levers[:, None, None]).real
    tops = above.max(-1)
    gaps = np.minimum((tops[..., None] - above[..., : 2 * PROBES]) / (_GAP * size), 1)
    costs = (gaps**2).mean(-1) + _SHIFT_COST * _SHIFTS[:, None] ** 2
    each = np.arange(len(footfalls))
    shift, slope = np.unravel_index(costs.reshape(-1, 2 * len(_SHIFTS)).argmin(1), costs.shape[1:])
    return shifts[each, shift].astype(complex), slopes[each, shift, slope].astype(complex), tops[each, shift, slope]


def _trend(feet: Feet, surface: Surface, levels: Floats) -> tuple[Floats, Complexes]:
    """The ground's height under the whole body, and the gradient that the body tilts to."""
    ground, size, sigma = feet.ground, feet.side.size, _TREND_SECONDS * feet.clip.fps
    hips = ground.flatten(feet.hips)
    spokes = hips - (middle := hips.mean(1))[:, None]
    spokes = spokes[:, np.abs(spokes).mean(0).argmax()]
    span, ways = max(np.abs(spokes).mean(), 0.4 * size), np.exp(1j * np.angle(spokes))[:, None] * 1j ** np.arange(4)
    around = surface.heights(middle[:, None] + span * ways, levels[:, None])
    gradients = curves.smooth((around * ways).sum(1) / (2 * span), sigma)
    if feet.character.figure.upright or len(feet.side.hinges) < 3:
        lying = curves.ease((feet.hips.mean(1) @ ground.up - feet.floor) / size, *_LYING)
        leans = gradients * curves.smooth(_LEANING_IN + (1 - _LEANING_IN) * lying, sigma)
    else:  # a long body pitches with the ground, but does not roll
        spine = np.exp(0.5j * np.angle(((hips - middle[:, None]) ** 2).sum(1)))
        leans = spine * (gradients / spine).real
    return curves.smooth(around.mean(1), sigma), leans
