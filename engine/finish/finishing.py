"""The one finishing pass: from a table of poses to a clip that is fit to animate with."""

import numpy as np

from ..arrays import Complexes, Floats
from ..body.poses import PoseLayout, Posture, carry
from ..body.travel import Travel
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..sequence import curves
from .feet import Feet
from .loops import close_travel
from .stage import Stage, keep_on_stage
from .steering import Steering

_SWAY_SECONDS = 0.5  # In Place takes out travel slower than this, and leaves the body its sway


def finish(
    poses: Floats,
    layout: PoseLayout,
    fps: float,
    start: Placement,
    *,
    stage: Stage | None = None,
    steering: Steering | None = None,
    plant_feet: bool = True,
    known_travel: bool = False,
    in_place: bool = False,
    periodic: bool = False,
    pinned: bool = False,
    pinned_end: bool = False,
) -> Clip:
    """A `periodic` result gets one frame more, which is its first again, a whole loop's travel further on.

    A `pinned` one carries on from its first frame, which is left as it is, as is the last with `pinned_end`.
    `steering` overrules `start`. The planted feet correct the travel, unless it is `known_travel`.
    """
    frames = np.arange(len(poses) + 1) % len(poses) if periodic else slice(None)
    channels = layout.channels(poses, fps)[frames]
    if (body := layout.body) is None:
        return Clip(fps, channel_names=layout.channel_names, channels=channels)

    ground, posture, travel = body.ground, layout.posture(poses), layout.travel(poses)
    watching = body.legs and (plant_feet or in_place or stage)
    feet = Feet(body, posture, layout.footing(poses), fps, periodic, pinned, pinned_end) if watching else None
    if feet and plant_feet and not known_travel:
        travel = feet.follow(travel)
    if periodic:
        travel = close_travel(travel, body.size, fps)
    elif stage:
        travel = keep_on_stage(travel, stage, feet.planted if feet else np.zeros((len(poses), 1)), body.size, fps)
    if steering:
        travel, start = steering.steer(travel, feet)
    if feet and plant_feet:
        if steering:
            steering.plant(travel, feet)
        else:
            feet.plant(travel)

    origin = complex(ground.flatten(np.array(start.position)))
    places, headings = Travel(travel.steps[frames], travel.spins[frames]).track(origin, start.heading)
    if in_place:
        # Measured between the feet, so that a performer who stands and leans is not moved at all.
        base = places + (feet.places.mean(1)[frames] * np.exp(1j * headings) if feet else 0)
        places = places - _slow_travel(base, fps, periodic)
    if periodic:
        posture = Posture(posture.turns[frames], posture.translations[frames])
    carry(body, posture, ground.turn(headings), ground.lift(places))
    turns = layout.still_rotations[None].repeat(len(places), 0)
    turns[:, layout.animated] = rotations.continuous(rotations.from_matrix(posture.turns[:, layout.animated]))
    return Clip(fps, body.skeleton, turns, posture.translations, layout.channel_names, channels)


def _slow_travel(places: Complexes, fps: float, periodic: bool) -> Complexes:
    steps = curves.smooth(np.diff(places), _SWAY_SECONDS * fps, periodic)
    return np.concatenate([[0], np.cumsum(steps)])
