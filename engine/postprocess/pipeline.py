"""The one post-processing pass: from a table of poses to a clip that is fit to animate with."""

import numpy as np

from ..arrays import Complexes, Floats
from ..body.poses import PoseLayout, Posture, carry
from ..body.root_motion import RootMotion
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import Placement
from .drift_correction import DriftLimits, correct_drift
from .foot_locking import FootLocking
from .loops import close_root_motion
from .steering import Steering

_SWAY_SECONDS = 0.5  # In Place takes out travel slower than this, and leaves the body its sway


def postprocess(
    poses: Floats,
    layout: PoseLayout,
    fps: float,
    start: Placement,
    *,
    drift_limits: DriftLimits | None = None,
    steering: Steering | None = None,
    plant_feet: bool = True,
    known_root_motion: bool = False,
    in_place: bool = False,
    periodic: bool = False,
    pinned: bool = False,
    pinned_end: bool = False,
) -> Clip:
    """A `periodic` result gets one frame more, which is its first again, a whole loop's travel further on.

    A `pinned` one carries on from its first frame, which is left as it is, as is the last with `pinned_end`.
    `steering` overrules `start`. The planted feet correct the travel, unless it is `known_root_motion`.
    """
    frames = np.arange(len(poses) + 1) % len(poses) if periodic else slice(None)
    channels = layout.channels(poses, fps)[frames]
    if (body := layout.body) is None:
        return Clip(fps, channel_names=layout.channel_names, channels=channels)

    ground, posture, root_motion = body.ground, layout.posture(poses), layout.root_motion(poses)
    needs_feet = body.legs and (plant_feet or in_place or drift_limits)
    feet = (
        FootLocking(body, posture, layout.foot_contacts(poses), fps, periodic, pinned, pinned_end)
        if needs_feet
        else None
    )
    if feet and plant_feet and not known_root_motion:
        root_motion = feet.follow(root_motion)
    if periodic:
        root_motion = close_root_motion(root_motion, body.size, fps)
    elif drift_limits:
        root_motion = correct_drift(
            root_motion, drift_limits, feet.planted if feet else np.zeros((len(poses), 1)), body.size, fps
        )
    if steering:
        root_motion, start = steering.steer(root_motion, feet)
    if feet and plant_feet:
        if steering:
            steering.plant(root_motion, feet)
        else:
            feet.plant(root_motion)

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
    return Clip(fps, body.skeleton, turns, posture.translations, layout.channel_names, channels)


def _slow_part(places: Complexes, fps: float, periodic: bool) -> Complexes:
    steps = curves.smooth(np.diff(places), _SWAY_SECONDS * fps, periodic)
    return np.concatenate([[0], np.cumsum(steps)])
