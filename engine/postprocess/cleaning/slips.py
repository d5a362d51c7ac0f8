"""Contacts, found under noise and drift, and how the feet slip during them. Lengths are in statures."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats
from ...body.legs import contact
from ...maths import curves
from ...maths.banded import smoothest
from ..foot_locking import lock_offsets

_STRIDE_SECONDS = 0.5  # within this of any moment, a body on its feet has one of them down
_DRIFT_SECONDS, _USUAL_DRIFT = 1.0, 0.05  # how long a drift lasts, and its speed
_SPEED_SECONDS, _UNREST_SECONDS = 0.035, 0.07
# What a stature of jitter leaves once filtered: a speed of the feet, a false drift, and seconds of a broken contact.
_NOISE, _NOISY_DRIFT, _FLICKER, _LONGEST_FLICKER = 12.0, 0.7, 5.0, 0.1
_WANDER, _FLEX, _JITTER_SECONDS = (
    0.008,
    0.004,
    0.15,
)  # a sound foot's creep in a second; its give; how long jitter lasts
_TREADMILL, _WALKING = 0.3, 1.0  # no capture drifts as fast as the first for long
_ON_THE_SPOT = 0.015
_LEAST_DRIFT, _ROLLING = 0.013, 0.04  # a speed; and the share of its own by which a sound walk's soles seem to creep
_NOISY = 0.0015, 0.003  # jitter from which feet need locking for that alone
_SUSPECT = 0.15  # and which makes drift that much likelier
_SLIPPERY = 0.2  # of the speed at which a dancer's feet slide by design
_CALM = 0.2, 0.1  # feet that move no faster than this on the whole belong to one who stands, and are always locked
_DRIFTING, _ONE_STRETCH = (0.3, 0.7), (0.06, 0.1)  # the share of the slipping that is common, and the speed of that


@dataclass(frozen=True, eq=False)
class Slips:
    """Steps are from the frame before."""

    drift: Complexes  # (frames,) the steps that all planted feet take together, which are the root's error
    planted: Floats  # (frames, feet) from 0 to 1
    steps: Complexes  # (frames, feet) of the stillest part of each
    faults: Floats  # (frames,) from 0 to 1: how surely the body drifts
    calm: Floats  # (frames,) from 0 to 1
    fps: float

    def corrections(self, drifts: Floats, locks: Floats) -> tuple[Complexes, Complexes]:
        """The body's (frames,) shifts and its feet's further ones, which undo these shares of the drift and slips."""
        moves = -self.drift * drifts
        slips = self.steps * locks[:, None] + moves[:, None]
        parts = np.stack([slips.real, slips.imag], -1)
        offsets = lock_offsets(parts, self.planted, self.fps, False, parts[:0]) @ np.array([1, 1j])
        return np.cumsum(moves) - moves[0], offsets

    def shares(self, strength: float, noise: float = 0.0) -> tuple[Floats, Floats]:
        """Of the drift and of the slips. At 1 a sound dance or walk is left alone, and at 2 any foot is locked."""
        needs = np.maximum(np.maximum(self.faults, self.calm), curves.ease(np.array(noise), *_NOISY))
        return np.minimum(self.faults * strength, 1), np.minimum(needs * strength + max(strength - 1, 0), 1)

    def speeds(self, locks: Floats) -> Floats:
        """(frames,) how fast the feet slide where they are locked."""
        return locks * (np.abs(self.steps) * self.planted).max(1) * self.fps


def support_level(lowest: Floats, fps: float) -> Floats:
    """The height that a body stands at about each moment, from that of its lowest point. Its jumps are left out."""
    reach = round(_STRIDE_SECONDS * fps)
    return curves.smooth(curves.dilate(-curves.dilate(-lowest, reach), reach), 0.2 * fps)


def find_slips(
    places: Complexes, heights: Floats, fps: float, noise: float = 0.0, travel: bool = False
) -> Slips | None:
    """From (frames, feet, points) that are as high as each other when a foot is flat. None for a walk on the spot.

    `noise` is how far the points jittered before they were filtered. With `travel`, such a walk's pace is its drift.
    """
    clearances = heights - support_level(heights.min((1, 2)), fps)[:, None, None]
    low, sigma = contact(np.zeros(1), clearances), _SPEED_SECONDS * fps
    velocities, rises = (curves.smooth(np.gradient(each, axis=0), sigma) * fps for each in (places, clearances))
    # A foot that is planted neither turns nor speeds up, however the whole body drifts. That gives a first guess.
    whole = velocities.mean(-1)
    unrest = _squares(velocities - whole[..., None]).mean(-1) + (rises**2).mean(-1)
    unrest += _squares(np.gradient(whole, axis=0) * fps * _UNREST_SECONDS)
    usual = np.quantile(np.where(low.max(-1) > 0.5, unrest, 1.0).min(1), 0.3) + 1e-5
    steady = low.max(-1) / (1 + unrest / usual) ** 2
    steady /= usual * _UNREST_SECONDS
    drift, scale = _drift(whole, steady, _WALKING, fps), _WALKING
    if np.median(np.abs(curves.smooth(drift, _STRIDE_SECONDS * fps))) < _TREADMILL + _NOISE * noise:
        drift, scale = _drift(whole, steady / (1 + _squares(whole) / _TREADMILL**2), _USUAL_DRIFT, fps), _USUAL_DRIFT
    elif not travel:
        return None
    # A walk on the spot is no steadier than the guess at its pace.
    noise = max(noise, _ON_THE_SPOT) if scale == _WALKING else noise
    steps, slips, planted, trust = curves.steps(places), whole, steady, steady
    for _ in range(2):
        own, doubt = _squares(velocities - drift[:, None, None]) + rises**2, (_NOISE * noise) ** 2
        firmness = low * contact(np.sqrt(np.maximum(own - doubt, 0)), np.zeros(1))
        # A foot rolls from heel to toe and pivots. Only its stillest part must not move.
        stillness = (firmness + 1e-9) / (own + 1e-4 + doubt / 4)
        slips, planted = (steps * stillness).sum(-1) / stillness.sum(-1), firmness.max(-1)
        if reach := round(min(_FLICKER * noise, _LONGEST_FLICKER) * fps):
            planted = np.minimum(-curves.dilate(-curves.dilate(planted, reach), reach), low.max(-1))
        trust = _trust(planted, noise, fps)
        drift = _drift(slips * fps, trust, scale, fps)

    # Each foot slips by itself in a sound capture too. What the left and the right have in common is drift.
    pace = np.abs(curves.smooth(whole.mean(1), _STRIDE_SECONDS * fps))
    left, right = (_drift(slips[:, side::2] * fps, trust[:, side::2], scale, fps) for side in (0, 1))
    common = (left * right.conj()).real - (_ROLLING * pace) ** 2 - _LEAST_DRIFT**2 - (_NOISY_DRIFT * noise) ** 2
    common -= (_SLIPPERY * (np.abs(slips) * planted).sum() * fps / (planted.sum() + 1e-9)) ** 2 * (noise < _NOISY[0])
    overall = common.mean() / (_squares(left + right).mean() / 4 + 1e-12)
    # A fault that runs through the take is mended all through it. One stretch alone must be worse to count.
    lone = curves.ease(np.sqrt(np.maximum(curves.smooth(common, _DRIFT_SECONDS * fps), 0)), *_ONE_STRETCH)
    drifting = curves.ease(np.array(overall + _SUSPECT * curves.ease(np.array(noise), *_NOISY)), *_DRIFTING)
    calm = curves.ease(curves.smooth(np.abs(whole).mean(1), _DRIFT_SECONDS * fps), *_CALM)
    return Slips(drift / fps, planted, slips, np.maximum(drifting, lone), calm, fps)


def _trust(planted: Floats, noise: float, fps: float) -> Floats:
    """The precision, in a second, of each foot's speed as a measure of drift.

    Jitter is in places, so it cancels over a contact. Weighing its frames by a parabola fits a line to those places.
    """
    down, frames = planted > 0.5, np.arange(len(planted))[:, None]
    since = frames - np.maximum.accumulate(np.where(down, -1, frames), axis=0)
    until = np.minimum.accumulate(np.where(down, len(down), frames)[::-1], axis=0)[::-1] - frames
    return (
        down * planted / (_WANDER**2 + _JITTER_SECONDS * (noise + _FLEX) ** 2 * fps**2 / np.maximum(since * until, 1))
    )


def _drift(speeds: Complexes, trust: Floats, usual: float, fps: float) -> Complexes:
    """The likeliest, given the feet's (frames, feet) speeds, for a drift of a `usual` size that changes gradually."""
    prior = 1 / (2 * _DRIFT_SECONDS * usual**2)
    weights = trust.sum(1) + prior
    means, stiffness = (
        (trust * speeds).sum(1) / weights,
        np.full((1, len(speeds) - 1), prior * (_DRIFT_SECONDS * fps) ** 2),
    )
    parts = np.stack([means.real, means.imag], -1)
    return smoothest(weights[None], parts[None], stiffness, None, prior * (0.3 * _DRIFT_SECONDS * fps) ** 4)[
        0
    ] @ np.array([1, 1j])


def _squares(values: Complexes) -> Floats:
    return values.real**2 + values.imag**2
