"""Game clips: what short, authored takes need beyond mocap. They loop, travel on the spot, and share one stage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isfinite

import numpy as np

from ..arrays import Floats
from ..body.body import Body
from ..body.poses import PoseParts
from ..body.root_motion import RootMotion
from ..body.treadmill import Treadmill, find_treadmill
from ..errors import LoomError
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..motion.names import folded

_LEAST_PACE = 0.06  # statures a second
_STEADY = 0.3  # a gait never falls under this share of its mean speed
_NEAR, _ALIGNED = 0.6, np.radians(50)  # statures and radians: a clip within these of home was authored there
_RETURNED, _TURNED_BACK = 0.3, 0.5


@dataclass(frozen=True, eq=False)
class Travel:
    """How one take goes over the floor."""

    start: Placement
    given: RootMotion
    recovered: RootMotion | None  # where its own is not all of it
    velocity: complex  # a gait's steady one, in its own world, and otherwise 0
    turn_rate: float


def study_travel(body: Body, clip: Clip, seen: PoseParts, period: int, speed: float | None) -> Travel:
    """`speed` is the user's, in place of the one that is found."""
    start, given, fps = body.placement(clip), seen[0], clip.fps
    treadmill, own, turn_rate = find_treadmill(body, seen, start.heading, fps, bool(period)), 0j, 0.0
    if period and not treadmill:
        places, headings = given.track(0j, start.heading)
        own, turn_rate = places[period] * fps / period, (headings[period] - headings[0]) * fps / period
        speeds = np.abs(curves.smooth(np.diff(places[: period + 1]), 0.1 * fps, True)) * fps
        if abs(own) < _LEAST_PACE * body.stature or speeds.min() < _STEADY * speeds.mean():
            own, turn_rate = 0j, 0.0
    if speed is not None:
        if not own and abs(given.track()[0][-1]) > _RETURNED * body.stature:
            raise LoomError(f"{clip.name}: it travels at no steady speed, so none can be set. Leave its speed out.")
        if not (way := own or treadmill.velocity or body.facing(clip)) and speed:
            raise LoomError(f"{clip.name}: nothing shows which way it goes. Leave its speed out.")
        treadmill = Treadmill(speed * np.exp(1j * np.angle(way)) - own, treadmill.turn_rate * bool(speed))
    recovered = treadmill.added_to(given, start.heading, fps) if treadmill else None
    return Travel(start, given, recovered, complex(own + treadmill.velocity), float(turn_rate + treadmill.turn_rate))


def speeds_by_take(speeds: Mapping[str, float], names: Sequence[str]) -> list[float | None]:
    known = {folded(name) for name in names}
    for name, speed in speeds.items():
        if folded(name) not in known:
            raise LoomError(f"a speed is given for {name!r}, but no take is called that. Use: {', '.join(names[:8])}.")
        if not (isfinite(speed) and speed >= 0):
            raise LoomError(f"the speed of {name} cannot be {speed}. Give 0 or more, in its units a second.")
    chosen = {folded(name): speed for name, speed in speeds.items()}
    return [chosen.get(folded(name)) for name in names]


def find_home(travels: Sequence[Travel]) -> Placement:
    """Where the clips were authored: the spot that they start from, and the rig's own way of facing."""
    places = np.array([travel.start.position for travel in travels])
    facing = np.angle(sum(np.exp(1j * travel.start.heading) for travel in travels))
    return Placement(tuple(np.median(places, axis=0).tolist()), float(np.round(facing / (np.pi / 2)) * np.pi / 2))


def find_sways(body: Body, travel: Travel, home: Placement, period: int) -> Floats:
    """(frames, 3): where the pelvis is, and how far it is turned, from the steady course of a short take.

    Joining clips at the pelvis would turn the whole character by however its hips were twisted just then.
    """
    start, origin = (complex(body.ground.flatten(np.array(each.position))) for each in (travel.start, home))
    places, headings = travel.given.track(start - origin, travel.start.heading)
    frames = np.arange(len(places))
    if abs(headings[-1] - headings[0]) > _TURNED_BACK:
        return np.zeros((len(places), 3))
    if period and travel.velocity and abs(places[period] - places[0]) > 1e-3 * body.stature:
        places = places - frames * (places[period] - places[0]) / period
        places -= places[:period].mean()
    elif abs(places[-1] - places[0]) > _RETURNED * body.stature:
        places = np.full(len(places), places[0])
    if abs(places[0]) > _NEAR * body.stature:
        places = places - places[0]
    away = float(rotations.wrap(np.array(np.median(headings) - home.heading)))
    course = np.median(headings) - away * (abs(away) < _ALIGNED)
    places = places * np.exp(-1j * course)
    return np.column_stack([places.real, places.imag, headings - course])
