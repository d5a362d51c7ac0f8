"""Foot locking: wherever the source had a foot down, the result's foot does only what that one did."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Complexes, Floats
from ..body.body import Body
from ..body.foot_contacts import FootContacts
from ..body.poses import Posture, raise_hips
from ..body.root_motion import RootMotion
from ..maths import curves
from ..maths.banded import FIXED, smoothest
from ..motion import rotations
from ..motion.kinematics import forward
from .two_bone_ik import Limbs, pelvis_drops, reach

# How long a foot takes to give up an offset from its leg's own pose.
_SWING_SECONDS = 0.15
_PLANTED_SECONDS = 12.0  # not for ever, or a long stand would end in the splits
_EASING_SECONDS = 0.09
_TRAVEL_SMOOTHING_SECONDS = 0.07
_HEIGHT_SMOOTHING_SECONDS = 0.1
_KNEE_SMOOTHING_SECONDS = 0.035
_ROUNDS_SECONDS = 10 * _PLANTED_SECONDS
_RELEASE_SECONDS = 0.2
_STEP_HEIGHT = 0.03  # in sizes
_GREATEST_DROP = 0.04  # in sizes: past this a crouch looks worse than a foot that falls short


class FootLocking:
    """One clip's feet. `follow` first moves the body with them, and `plant` then bends the legs."""

    def __init__(
        self,
        body: Body,
        posture: Posture,
        foot_contacts: FootContacts,
        fps: float,
        periodic: bool,
        pinned: bool,
        pinned_at: Sequence[int] = (),
    ) -> None:
        """`pinned` leaves the first frame as it is, because it has already been seen, as are those `pinned_at`."""
        self._body, self._posture, self._foot_contacts = body, posture, foot_contacts
        self._fps, self._periodic, self._pinned, self._pinned_at = fps, periodic, pinned, list(pinned_at)
        seconds = np.arange(len(foot_contacts.planted)) / fps
        self._freedom = curves.ease(seconds, 0, _RELEASE_SECONDS) if pinned else np.ones(len(seconds))
        if pinned_at:
            away = np.where(np.isin(np.arange(len(seconds)), pinned_at), 0, _RELEASE_SECONDS)
            self._freedom *= curves.ease(curves.limit_slope(away, 1 / fps), 0, _RELEASE_SECONDS)
        legs = body.all_legs
        self._turns, self._points = forward(
            body.skeleton, posture.turns, posture.translations, legs.feet.ravel().tolist()
        )
        self._ankles = self._points[:, legs.ankles]
        self._places = body.ground.flatten(self._ankles)
        still = RootMotion(np.zeros(len(seconds), complex), np.zeros(len(seconds)))
        self._own_spin_slips = still.spins_of(body.ground, foot_contacts.turns, periodic) - foot_contacts.spins
        self._shares = foot_contacts.planted / np.maximum(foot_contacts.planted.sum(1, keepdims=True), 1)

    @property
    def planted(self) -> Floats:
        return self._foot_contacts.planted

    @property
    def places(self) -> Complexes:
        """(frames, legs): the ankles', in the ground frame."""
        return self._places

    def follow(self, root_motion: RootMotion) -> RootMotion:
        """Let the planted feet steer the body. What they slip in common is the travel's error, not theirs."""
        root_motion = RootMotion(
            root_motion.steps,
            root_motion.spins - self._shared(self._spin_slips(root_motion), _TRAVEL_SMOOTHING_SECONDS),
        )
        return RootMotion(
            root_motion.steps - self._shared(self._slips(root_motion), _TRAVEL_SMOOTHING_SECONDS), root_motion.spins
        )

    def step(self, phases: Floats) -> None:
        """Lift the feet for steps that the source did not take. `phases` run from 0 to 1 through each."""
        arcs, foot_contacts = np.sin(np.pi * phases) ** 2, self._foot_contacts
        self._foot_contacts = replace(
            foot_contacts,
            planted=foot_contacts.planted * curves.ease(arcs, 0.3, 0),
            clearances=foot_contacts.clearances + _STEP_HEIGHT * self._body.size * arcs,
        )

    def plant(
        self, root_motion: RootMotion, heading: float = 0.0, shown: tuple[Floats, Floats] | None = None
    ) -> tuple[Floats, Floats]:
        """Change the posture in place, so that the feet hold as the body travels from a first `heading`.

        Returns each foot's (frames, legs, 3) shift and turn in the world, and the pelvis's (frames,) rise. `shown`
        are those of the first frames, where they have already been seen.
        """
        body, ground, foot_contacts, legs = self._body, self._body.ground, self._foot_contacts, self._body.all_legs
        headings = heading + root_motion.headings()
        slips = self._slips(root_motion) * np.exp(1j * (headings - root_motion.spins / 2))[:, None]
        errors = np.stack([slips.real, slips.imag, self._spin_slips(root_motion)], axis=-1)
        given = np.zeros((int(self._pinned), *errors.shape[1:])) if shown is None else shown[0]
        offsets = lock_offsets(errors, foot_contacts.planted, self._fps, self._periodic, given, self._pinned_at)
        shifts = (offsets[..., 0] + 1j * offsets[..., 1]) * np.exp(-1j * headings)[:, None]
        soles = ground.turn(offsets[..., 2]) @ foot_contacts.turns

        # Once turned as it should be, each foot goes as far above the floor as the source's was.
        up_in_pose = rotations.apply(self._turns[:, legs.soles], ground.up @ soles)
        heights = rotations.dot(self._points[:, legs.feet] - self._ankles[:, :, None], up_in_pose[:, :, None])
        clearances = heights - legs.floors + (self._ankles @ ground.up)[..., None]
        near_floor = curves.ease(foot_contacts.clearances / body.size, 0.25, 0.05)
        rises = (foot_contacts.clearances - clearances.min(-1)) * near_floor
        if foot_contacts.least is not None:  # a blend can overshoot, but no part of a foot goes lower than it ever did
            rises = np.maximum(rises, (foot_contacts.least - clearances).max(-1))
        rises = self._smooth(rises, 0.02)

        limbs = Limbs.posed((legs.hips, legs.knees, legs.ankles), self._turns, self._points)
        targets = self._ankles + ground.lift(shifts) + rises[..., None] * ground.up
        pelvis_rises = self._pelvis_rise(limbs, targets, rises)
        if shown and len(shown[1]):
            pelvis_rises = _taking_up(shown[1], pelvis_rises, self._fps)
        lift = pelvis_rises[:, None] * ground.up
        raise_hips(body, self._posture, lift)
        reach(
            body.skeleton,
            self._posture,
            limbs,
            legs.hinges,
            targets - lift[:, None],
            soles,
            _KNEE_SMOOTHING_SECONDS * self._fps,
            self._periodic,
        )
        self._places = self._places + shifts
        return offsets, pelvis_rises

    def _pelvis_rise(self, limbs: Limbs, targets: Floats, rises: Floats) -> Floats:
        """Go up and down with the planted feet, and then sink as far as any leg needs to reach its own."""
        up, rise = self._body.ground.up, self._shared(rises, _HEIGHT_SMOOTHING_SECONDS)
        needed = pelvis_drops(
            limbs, limbs.hips + rise[:, None, None] * up, targets, up, 0.6, _GREATEST_DROP * self._body.size
        )
        drop = (needed * self._foot_contacts.planted).max(1)
        held = curves.dilate(drop, round(_HEIGHT_SMOOTHING_SECONDS * self._fps), self._periodic)
        return rise - self._smooth(held, _HEIGHT_SMOOTHING_SECONDS)

    def _slips(self, root_motion: RootMotion) -> Complexes:
        return root_motion.steps_of(self._places, self._periodic) - self._foot_contacts.steps

    def _spin_slips(self, root_motion: RootMotion) -> Floats:
        return rotations.wrap(root_motion.spins[:, None] + self._own_spin_slips)

    def _shared(self, errors: Floats, seconds: float) -> Floats:
        """The mean of (frames, legs) errors over the planted feet, which fades out while none is."""
        return self._smooth(rotations.dot(errors, self._shares), seconds)

    def _smooth(self, values: Floats, seconds: float) -> Floats:
        """A correction, smoothed, and eased in from a pinned start."""
        return (self._freedom * curves.smooth(values, seconds * self._fps, self._periodic).T).T


def _taking_up(shown: Floats, values: Floats, fps: float) -> Floats:
    """A smooth track, bent to begin with the values that have been shown."""
    weights, misses = np.ones((1, len(values))), np.zeros((1, len(values), 1))
    weights[0, : len(shown)], misses[0, : len(shown), 0] = FIXED, shown - values[: len(shown)]
    stiffness = np.full((1, len(values) - 1), (_HEIGHT_SMOOTHING_SECONDS * fps) ** 2)
    return values + smoothest(weights, misses, stiffness, None, (_EASING_SECONDS * fps) ** 4).ravel()


def lock_offsets(
    slips: Floats, planted: Floats, fps: float, periodic: bool, given: Floats, zeros: Sequence[int] = ()
) -> Floats:
    """The smallest smooth offsets whose changes cancel (frames, legs, columns) slips while a foot is planted.

    They begin with those `given`, and are nothing in the frames `zeros`. It is one least squares problem, with no
    threshold at which a lock could snap.
    """
    if periodic:  # solved as the middle of enough rounds that their ends cannot be felt
        margin = round(_ROUNDS_SECONDS * fps)
        around = np.arange(-margin, len(slips) + margin) % len(slips)
        return lock_offsets(slips[around], planted[around], fps, False, given)[margin:-margin]
    firmness = (_PLANTED_SECONDS * fps) ** 2 * planted[1:].T ** 6
    stiffness = firmness + (_SWING_SECONDS * fps) ** 2
    weights, values = np.ones(planted.T.shape), np.zeros((*planted.T.shape, slips.shape[2]))
    weights[:, : len(given)], values[:, : len(given)] = FIXED, given.swapaxes(0, 1)
    weights[:, list(zeros)] = FIXED
    slopes = -(firmness / stiffness)[..., None] * slips[1:].swapaxes(0, 1)
    return smoothest(weights, values, stiffness, slopes, (_EASING_SECONDS * fps) ** 4).swapaxes(0, 1)
