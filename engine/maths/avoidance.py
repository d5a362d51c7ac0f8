"""Walkers who keep clear of each other by turning and pacing: reciprocal velocity obstacles (van den Berg et al. 2008).

Places are complex numbers, and lengths are in spacings: the distance to keep between two walkers.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Flags, Floats
from . import curves

STEP_SECONDS = 0.2
Clearance = Callable[[Complexes], Floats]  # from places to the nearest obstacle

_NEIGHBOURS, _HORIZON_SECONDS = 10, 4.0
_TURNS, _PACES = np.radians([0, -10, 10, -22, 22, -40, 40, -65, 65, -100, 100]), np.array([1, 1.12, 0.75, 0.5, 0.25, 0])
_FASTEST_TURN, _ACCELERATION = 1.7, 2.2  # radians, and spacings a second, in a second
_CAUTION, _STEADINESS, _KEEP_RIGHT, _RELUCTANCE = 1.3, 0.25, 0.03, 0.6  # the last is of slowing, beside turning
_LOOK_AHEAD, _ARRIVED, _NEAR_ENOUGH = 1.6, 0.15, 4.0
_PATIENCE_SECONDS = 2.0  # of one who is nearly there, and can get no nearer
_PROBE_SECONDS = np.array([0.3, 0.7, 1.2])
_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Course:
    """One walker's place at each step, and the step of its intention that it has come to by then."""

    places: Complexes
    progress: Floats


def avoid(intentions: list[Complexes], yields: Flags, steps: int | None, clearance: Clearance | None) -> list[Course]:
    """Each intention is where a walker would be at each step, were it alone. One that never `yields` keeps to it.

    It runs for so many `steps`, or else until all have arrived.
    """
    count, lasts = len(intentions), np.array([len(each) - 1 for each in intentions])
    table = np.array([np.pad(each, (0, lasts.max() + 2 - len(each)), "edge") for each in intentions])
    alongs = np.cumsum(np.abs(np.diff(table, prepend=table[:, :1])), axis=1)
    # All of the intentions end to end, so that one interpolation serves every walker.
    firsts, offsets = np.arange(count) * table.shape[1], np.arange(count) * (alongs.max() + 2 * _LOOK_AHEAD)
    rows, marks, spots = np.arange(table.size), (alongs + offsets[:, None]).ravel(), table.ravel()

    def ahead_of(progress: Floats, distance: float) -> Complexes:
        along = np.minimum(np.interp(firsts + progress, rows, marks) + distance, offsets + alongs[:, -1])
        return np.asarray(np.interp(along, marks, spots), complex)

    places, progress, waited = table[:, 0], np.zeros(count), np.zeros(count)
    headings, speeds = np.angle(ahead_of(progress, _LOOK_AHEAD) - places), np.abs(table[:, 1] - places) / STEP_SECONDS
    history = [(places, progress)]
    while len(history) <= (steps or 3 * lasts.max() + 100) and (steps or (progress < lasts).any()):
        due, after = (np.interp(firsts + np.minimum(progress + n, lasts), rows, spots) for n in (0, 1))
        own, left = np.abs(after - due) / STEP_SECONDS, np.abs(table[:, -1] - places)
        aims = ahead_of(progress, _LOOK_AHEAD) - places
        wanted = np.minimum(own, 2 * np.abs(aims) + 0.2) * np.exp(1j * np.angle(aims))
        moving = np.where(yields, speeds * np.exp(1j * headings), (after - due) / STEP_SECONDS)
        chosen = _choose(places, moving, wanted, yields & (own > 0), clearance)

        turns = np.angle(chosen * np.exp(-1j * headings)) * (chosen != 0)
        headings = headings + np.clip(turns, -_FASTEST_TURN * STEP_SECONDS, _FASTEST_TURN * STEP_SECONDS)
        change = _ACCELERATION * STEP_SECONDS
        speeds = np.clip(np.abs(chosen) * np.maximum(np.cos(turns), 0.2), speeds - 2 * change, speeds + change)
        places = np.where(yields, places + speeds * np.exp(1j * headings) * STEP_SECONDS, after)

        # An intention waits for a walker who was held up, but not for one who only stands.
        gained = ((places - due) * (after - due).conj()).real / np.maximum(np.abs(after - due) ** 2, 1e-12)
        gained = np.where(yields & (own > _ARRIVED), np.clip(gained, 0, 1.5), 1)
        waited = (
            (waited + STEP_SECONDS)
            * (gained < 0.3)
            * (left < _NEAR_ENOUGH)
            * (ahead_of(progress, _NEAR_ENOUGH) == table[:, -1])
        )
        progress = np.where(waited > _PATIENCE_SECONDS, lasts, np.minimum(progress + gained, lasts))
        history.append((places, progress))
    tracks, reached = (np.array(each) for each in zip(*history, strict=True))
    return [Course(*both) for both in zip(_parted(tracks, yields, clearance).T, reached.T, strict=True)]


def _choose(
    places: Complexes, moving: Complexes, wanted: Complexes, yields: Flags, clearance: Clearance | None
) -> Complexes:
    """Of some velocities round the wanted one, the best compromise between that and the time to a collision."""
    from scipy.spatial import KDTree

    turns, paces = (each.ravel() for each in np.meshgrid(_TURNS, _PACES))
    choices, usual = wanted[:, None] * paces * np.exp(1j * turns), np.maximum(np.abs(wanted), 0.5)[:, None]
    costs = np.abs(choices - wanted[:, None]) ** 2 + _STEADINESS * np.abs(choices - moving[:, None]) ** 2
    costs = costs / usual**2 + _RELUCTANCE * (1 - paces) ** 2 + _KEEP_RIGHT * turns * (turns > 0)
    soonest = np.full(choices.shape, np.inf)
    if len(places) > 1:
        points = np.column_stack([places.real, places.imag])
        near = np.asarray(KDTree(points).query(points, min(_NEIGHBOURS + 1, len(places)))[1])[:, 1:]
        gaps = (places[near] - places[:, None])[:, None]
        # Where the other gives way too, each does only its own share.
        shares = np.where(yields[near], 0.5, 0.0)[:, None]
        closing = choices[..., None] + shares * (choices - moving[:, None])[..., None] - moving[near][:, None]
        squares, towards, room = np.abs(closing) ** 2 + 1e-12, (gaps * closing.conj()).real, np.abs(gaps) ** 2 - 1
        roots = towards**2 - squares * room
        times = np.maximum(towards - np.sqrt(np.maximum(roots, 0)), 0) / squares
        soonest = np.where((roots > 0) & (towards > 0), times, np.inf).min(-1)
        costs += (np.maximum(towards, 0) * (room < 0)).sum(-1) / usual  # of two who touch, neither should press on
    if clearance:
        room = clearance(places[:, None, None] + choices[..., None] * _PROBE_SECONDS)
        blocked = room < np.minimum(clearance(places), 0.5)[:, None, None]
        soonest = np.minimum(soonest, np.where(blocked, _PROBE_SECONDS - _PROBE_SECONDS[0], np.inf).min(-1))
    costs += _CAUTION * np.maximum(1 / (soonest + 0.25) - 1 / _HORIZON_SECONDS, 0)
    return choices[np.arange(len(places)), costs.argmin(1)]


def close_pairs(tracks: Complexes, distance: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The step and the two walkers of each pair that is within a distance, in (steps, walkers) places."""
    from scipy.spatial import KDTree

    steps = np.repeat(np.arange(len(tracks)), tracks.shape[1])
    points = np.column_stack([tracks.real.ravel(), tracks.imag.ravel(), 2 * distance * steps])
    pairs = KDTree(points).query_pairs(distance, output_type="ndarray")
    return steps[pairs[:, 0]], pairs[:, 0] % tracks.shape[1], pairs[:, 1] % tracks.shape[1]


def _parted(tracks: Complexes, yields: Flags, clearance: Clearance | None) -> Complexes:
    """Nobody can turn at once, so some come too near. Their whole tracks are bent apart, gently and well ahead."""
    walking = curves.smooth(curves.ease(np.abs(curves.steps(tracks)) / STEP_SECONDS, 0, 0.3), 1.0) * yields
    walking *= curves.ease(np.arange(len(tracks)) * STEP_SECONDS, 0, 1)[:, None]
    tracks = tracks + walking * (curves.smooth(tracks, 0.8) - tracks)
    for _ in range(_ROUNDS):
        steps, firsts, seconds = close_pairs(tracks, 0.95)
        apart, pushes = tracks[steps, firsts] - tracks[steps, seconds], np.zeros(tracks.shape, complex)
        apart = 0.5 * (1 - np.abs(apart)) * np.exp(1j * np.angle(apart))
        np.add.at(pushes, (steps, firsts), apart)
        np.add.at(pushes, (steps, seconds), -apart)
        if clearance:
            outwards = sum(way * clearance(tracks + 0.25 * way) for way in 1j ** np.arange(4))
            pushes += np.maximum(0.45 - clearance(tracks), 0) * np.exp(1j * np.angle(outwards))
        if not (pushes * walking).any():
            break
        tracks = tracks + walking * curves.smooth(pushes, 0.4 / STEP_SECONDS)
    return tracks
