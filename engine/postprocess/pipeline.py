"""The one post-processing pass: from a table of poses to a clip that is fit to animate with."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Complexes, Floats
from ..body.body import Body
from ..body.poses import PoseLayout, Posture, carry, world_of
from ..body.root_motion import RootMotion
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import Placement
from .drift_correction import DriftLimits, correct_drift
from .foot_locking import FootLocking
from .loops import close_root_motion, steer_loop, straighten
from .steering import Steering

_SWAY_SECONDS = 0.5  # In Place takes out travel slower than this, and leaves the body its sway
_LEAST_SPEED = 0.05  # statures a second


def postprocess(
    poses: Floats,
    layout: PoseLayout,
    fps: float,
    start: Placement,
    *,
    drift_limits: DriftLimits | None = None,
    steering: Steering | None = None,
    plant_feet: bool = True,
    course: tuple[Complexes, Floats] | None = None,
    known_root_motion: bool = False,
    travelling: bool = False,
    in_place: bool = False,
    periodic: bool = False,
    pinned: bool = False,
    pinned_at: Sequence[int] = (),
) -> Clip:
    """A `periodic` result gets one frame more, which is its first again, a whole loop's travel further on.

    A `pinned` one carries on from its first frame, which is left as it is, as are the frames `pinned_at`.
    `steering` overrules `start`. The planted feet correct the travel, unless it is `known_root_motion`.
    A periodic result takes a `course` instead, of places and headings. Clips that were made on the spot stay there,
    unless the result is `travelling`.
    """
    frames = np.arange(len(poses) + 1) % len(poses) if periodic else slice(None)
    channels = layout.channels(poses, fps)[frames]
    if (body := layout.body) is None:
        return Clip(fps, channel_names=layout.channel_names, channels=channels)

    ground, posture, root_motion = body.ground, layout.posture(poses), layout.root_motion(poses)
    needs_feet = body.legs and (plant_feet or in_place or drift_limits)
    feet = (
        FootLocking(body, posture, layout.foot_contacts(poses), fps, periodic, pinned, pinned_at)
        if needs_feet
        else None
    )
    treadmill = layout.treadmill(poses)
    if feet and plant_feet and not known_root_motion and not treadmill.steps.any():
        root_motion = feet.follow(root_motion)
    if course:
        root_motion, start = steer_loop(root_motion + treadmill, *course, ground, fps)
        root_motion -= treadmill
    elif periodic:
        root_motion = close_root_motion(root_motion, body.size, fps)
        if going := straighten(root_motion + treadmill, _twists(body, posture), body, fps):
            straight, heading = going
            # On the spot, only its facing can be put right.
            root_motion, start = (
                straight - treadmill if not treadmill.steps.any() else root_motion,
                replace(start, heading=heading),
            )
    elif drift_limits:
        root_motion = correct_drift(
            root_motion, drift_limits, feet.planted if feet else np.zeros((len(poses), 1)), body.size, fps
        )
    root_motion += treadmill
    if steering:
        root_motion, start = steering.steer(root_motion, feet)
    if feet and plant_feet:
        if steering:
            steering.plant(root_motion, feet)
        else:
            feet.plant(root_motion)

    way = RootMotion(root_motion.steps[frames], root_motion.spins[frames]).track()[0][-1] if periodic else 0
    speed = abs(way) * fps / len(poses)
    speed = speed if speed > _LEAST_SPEED * body.stature else 0.0
    if not travelling:
        root_motion -= treadmill

    origin = complex(ground.flatten(np.array(start.position)))
    places, headings = RootMotion(root_motion.steps[frames], root_motion.spins[frames]).track(origin, start.heading)
    if in_place:
        # Measured between the feet, so that a performer who stands and leans is not moved at all.
        base = places + (feet.places.mean(1)[frames] * np.exp(1j * headings) if feet else 0)
        places = places - _slow_part(base, fps, periodic)
    if periodic:
        posture = Posture(posture.turns[frames], posture.translations[frames])
    carry(body, posture, ground.turn(headings), ground.lift(places))
    turns = layout.still_rotations[None].repeat(len(places), 0)
    turns[:, layout.animated] = rotations.continuous(rotations.from_matrix(posture.turns[:, layout.animated]))
    return Clip(fps, body.skeleton, turns, posture.translations, layout.channel_names, channels, speed=float(speed))


def _twists(body: Body, posture: Posture) -> Floats:
    """How far the pelvis is turned in the ground frame, which is not at all unless a clip keeps to its own course."""
    return body.track(*world_of(body, posture, body.pelvis))[1]


def _slow_part(places: Complexes, fps: float, periodic: bool) -> Complexes:
    steps = curves.smooth(np.diff(places), _SWAY_SECONDS * fps, periodic)
    return np.concatenate([[0], np.cumsum(steps)])
