"""Planting the feet: wherever the source had a foot down, the result's foot does only what that one did."""

import numpy as np

from ..arrays import Complexes, Floats
from ..motion import rotations
from ..motion.body import Body
from ..motion.footing import Footing, clearance, foot_joint
from ..motion.kinematics import forward
from ..motion.poses import Posture, carry
from ..motion.travel import Travel
from ..sequence import curves
from .leg_ik import reach, room_to_extend

# How long a foot takes to give up an offset from its leg's own pose.
_SWING_SECONDS = 0.15
_PLANTED_SECONDS = 12.0  # not for ever, or a long stand would end in the splits
_EASING_SECONDS = 0.09
_TRAVEL_SMOOTHING_SECONDS = 0.07
_HEIGHT_SMOOTHING_SECONDS = 0.1
_ROUNDS_SECONDS = 10 * _PLANTED_SECONDS
_RELEASE_SECONDS = 0.2
_GREATEST_DROP = 0.04  # in sizes: past this a crouch looks worse than a foot that falls short


class Feet:
    """One clip's feet. `follow` first moves the body with them, and `plant` then bends the legs."""

    def __init__(
        self, body: Body, posture: Posture, footing: Footing, fps: float, periodic: bool, pinned: bool
    ) -> None:
        """`pinned` leaves the first frame as it is, because it has already been seen."""
        self._body, self._posture, self._footing = body, posture, footing
        self._fps, self._periodic, self._pinned = fps, periodic, pinned
        seconds = np.arange(len(footing.planted)) / fps
        self._freedom = curves.ease(seconds, 0, _RELEASE_SECONDS) if pinned else np.ones(len(seconds))
        feet = [point for leg in body.legs for point in leg.foot]
        self._turns, self._points = forward(body.skeleton, posture.turns, posture.translations, feet)
        self._ankles = self._points[:, [leg.ankle for leg in body.legs]]

    @property
    def planted(self) -> Floats:
        return self._footing.planted

    @property
    def middle(self) -> Complexes:
        """The place between the ankles, in the ground frame."""
        return self._body.ground.flatten(self._ankles).mean(1)

    def follow(self, travel: Travel) -> Travel:
        """Let the planted feet steer the body. What they slip in common is the travel's error, not theirs."""
        travel = Travel(travel.steps, travel.spins - self._shared(self._spin_slips(travel), _TRAVEL_SMOOTHING_SECONDS))
        return Travel(travel.steps - self._shared(self._slips(travel), _TRAVEL_SMOOTHING_SECONDS), travel.spins)

    def plant(self, travel: Travel) -> None:
        """Change the posture in place, so that the feet hold as the body travels."""
        body, ground, footing = self._body, self._body.ground, self._footing
        headings = travel.track()[1]
        slips = self._slips(travel) * np.exp(1j * (headings - travel.spins / 2))[:, None]
        spin_slips = self._spin_slips(travel)
        targets, foot_turns = self._ankles.copy(), footing.turns.copy()
        for index, leg in enumerate(body.legs):
            errors = np.column_stack([slips[:, index].real, slips[:, index].imag, spin_slips[:, index]])
            x, y, twist = _offsets(errors, footing.planted[:, index], self._fps, self._periodic, self._pinned).T
            targets[:, index] += ground.lift((x + 1j * y) * np.exp(-1j * headings))
            foot_turns[:, index] = ground.turn(twist) @ footing.turns[:, index]
            change = foot_turns[:, index] @ rotations.transpose(self._turns[:, foot_joint(body, leg)])
            ankle = self._ankles[:, [index]]
            foot = ankle + rotations.apply(change[:, None], self._points[:, leg.foot] - ankle)
            wanted = footing.clearances[:, index]
            rise = (wanted - clearance(body, leg, foot)) * curves.ease(wanted / body.size, 0.25, 0.05)
            targets[:, index] += self._smooth(rise, 0.02)[:, None] * ground.up

        lift = self._pelvis_rise(targets)[:, None] * ground.up
        carry(body, self._posture, np.eye(3), lift)
        world = self._turns, self._points + lift[:, None]
        for index, leg in enumerate(body.legs):
            goal = targets[:, index], foot_turns[:, index]
            reach(body.skeleton, leg, self._posture, world, *goal, self._fps, self._periodic)
        self._ankles = targets

    def _pelvis_rise(self, targets: Floats) -> Floats:
        """Go up and down with the planted feet, and then sink as far as any leg needs to reach its own."""
        body, up = self._body, self._body.ground.up
        rise = self._shared((targets - self._ankles) @ up, _HEIGHT_SMOOTHING_SECONDS)
        drop = np.zeros(len(rise))
        for index, leg in enumerate(body.legs):
            hip = self._points[:, leg.hip]
            longest = rotations.length(self._ankles[:, index] - hip) + 0.6 * room_to_extend(leg, self._points)
            span = hip + rise[:, None] * up - targets[:, index]
            highest = np.sqrt(np.maximum(longest**2 - np.abs(body.ground.flatten(span)) ** 2, 0))
            needed = np.clip(span @ up - highest, 0, _GREATEST_DROP * body.size)
            drop = np.maximum(drop, needed * self._footing.planted[:, index])
        held = curves.dilate(drop, round(_HEIGHT_SMOOTHING_SECONDS * self._fps), self._periodic)
        return rise - self._smooth(held, _HEIGHT_SMOOTHING_SECONDS)

    def _slips(self, travel: Travel) -> Complexes:
        return travel.steps_of(self._body.ground.flatten(self._ankles), self._periodic) - self._footing.steps

    def _spin_slips(self, travel: Travel) -> Floats:
        feet = np.moveaxis(self._footing.turns, 1, 0)
        spins = [travel.spins_of(self._body.ground, turns, self._periodic) for turns in feet]
        return rotations.wrap(np.column_stack(spins) - self._footing.spins)

    def _shared(self, errors: Floats, seconds: float) -> Floats:
        """The mean of (frames, legs) errors over the planted feet, which fades out while none is."""
        weights = self._footing.planted
        return self._smooth((errors * weights).sum(1) / np.maximum(weights.sum(1), 1), seconds)

    def _smooth(self, values: Floats, seconds: float) -> Floats:
        """A correction, smoothed, and eased in from a pinned start."""
        return self._freedom * curves.smooth(values, seconds * self._fps, self._periodic)


def _offsets(slips: Floats, planted: Floats, fps: float, periodic: bool, pinned: bool) -> Floats:
    """The smallest smooth offsets whose changes cancel (frames, columns) slips while the foot is planted.

    One banded least squares problem, so there is no threshold at which a lock could snap on or off.
    """
    from scipy.linalg import solveh_banded

    frames = len(slips)
    if periodic:  # solved as the middle of enough rounds that their ends cannot be felt
        margin = round(_ROUNDS_SECONDS * fps)
        around = np.arange(-margin, frames + margin) % frames
        return _offsets(slips[around], planted[around], fps, False, False)[margin:-margin]
    firmness = (_PLANTED_SECONDS * fps) ** 2 * planted[1:] ** 6
    stiffness, easing = firmness + (_SWING_SECONDS * fps) ** 2, np.full(frames - 2, (_EASING_SECONDS * fps) ** 4)
    # The normal equations of the offsets, their first differences and their second, by diagonals.
    bands = np.zeros((3, frames))
    bands[0] = 1 + np.convolve(stiffness, [1, 1]) + np.convolve(easing, [1, 4, 1])
    bands[1, :-1] = -stiffness - np.convolve(easing, [2, 2])
    bands[2, :-2] = easing
    bands[0, 0] *= 1e6 if pinned else 1
    pulls = firmness[:, None] * slips[1:]
    return solveh_banded(bands, np.diff(pulls, axis=0, prepend=0, append=0), lower=True, check_finite=False)
