"""Walkers who keep clear of each other by turning and pacing.

They are planned one after another, each by a beam search among the tracks of those before it (prioritised planning,
van den Berg and Overmars 2005). Rules that only look at the present, such as velocity obstacles, jam where many meet.
Places are complex numbers, and lengths are in spacings: the distance to keep between two walkers.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Complexes, Flags, Floats, Ints
from . import curves

STEP_SECONDS = 0.4
Clearance = Callable[[Complexes], Floats]  # from places to the nearest obstacle

_BEAMS, _PATCH, _ROUNDS = (10, 48), 0.3, 3  # the wider beam is for a walker who touches or stalls with the other
_NEAR_ENOUGH = 0.92
_FORESIGHT, _DREAD = 6, 6.0  # the steps for which one is imagined to go straight on, and the cost of an overlap there
_ASIDES, _PACES = (
    each.ravel() for each in np.meshgrid(np.radians([0, -17, 17, -40, 40, -70, 70]), [1, 1.15, 0.78, 0.55, 0.3, 0])
)
_FASTEST_TURN, _ACCELERATION = 1.6, 3.0  # radians, and spacings a second, in a second
# A step's costs: for a spacing of overlap, and of nearness; for a radian of turning, and a spacing off the way.
_TOUCHING, _CROWDING, _TURNING, _STRAYING = 400.0, 1.0, 1.5, 0.03
_PACING, _HALTING, _LATENESS = (
    2.5,
    10.0,
    0.5,
)  # for a whole change of pace, for a halt, and for a step that gains nothing
_COMFORT, _LOOK_AHEAD, _STANDING, _ARRIVED = 1.4, 2.0, 0.15, 0.6
_SETTING_OFF_SECONDS = 1.7  # for so long, one who is not yet planned cannot be expected to get out of the way
_EXTRA_SECONDS = 20.0  # that a walker may be held up for, where nothing sets the length


@dataclass(frozen=True, eq=False)
class Course:
    """One walker's place at each step, and the step of its intention that it has come to by then."""

    places: Complexes
    progress: Floats


def avoid(intentions: list[Complexes], yields: Flags, steps: int | None, clearance: Clearance | None) -> list[Course]:
    """Each intention is where a walker would be at each step, were it alone. One that never `yields` keeps to it.

    It runs for so many `steps`, or else until all have arrived.
    """
    lasts = np.array([len(each) - 1 for each in intentions])
    times = np.arange((steps or lasts.max() + round(_EXTRA_SECONDS / STEP_SECONDS)) + 1)
    progress = np.minimum(times[:, None], lasts).astype(float)
    tracks = np.column_stack([own[np.minimum(times, len(own) - 1)] for own in intentions])
    # One who is not yet planned can be expected to give way, unless it stands, or has only just set off.
    sure = ~yields | (times[:, None] * STEP_SECONDS < _SETTING_OFF_SECONDS) | (np.abs(curves.steps(tracks)) < 1e-9)
    waiting = np.flatnonzero(yields)
    for round_ in range(_ROUNDS):  # any who still touch or stall try again, now that they know all the others' tracks
        for walker in waiting:
            near = np.flatnonzero(np.abs(tracks - tracks[:, [walker]]).min(0) < 8 * _LOOK_AHEAD)
            others = np.where(sure[:, near] & (near != walker), tracks[:, near], np.nan)
            if round_ or _touches(tracks[:, walker], others, clearance):
                tracks[:, walker], progress[:, walker] = _plan(
                    intentions[walker], others, clearance, _BEAMS[round_ > 0]
                )
            sure[:, walker] = True
        stalls = (
            (np.abs(np.diff(tracks, axis=0)) < _STANDING)
            & (np.diff(progress, axis=0) < 0.4)
            & (progress[1:] < lasts - 2)
        )
        touching = np.isin(np.arange(len(yields)), close_pairs(_halved(tracks), _NEAR_ENOUGH)[1:])
        blocked = clearance(tracks).min(0) < _NEAR_ENOUGH / 2 if clearance else False
        waiting = np.flatnonzero(yields & (touching | stalls.any(0) | blocked))
    end = steps or int(np.flatnonzero((progress < lasts).any(1)).max(initial=0)) + 1
    return [Course(*both) for both in zip(tracks[: end + 1].T, progress[: end + 1].T, strict=True)]


def _touches(track: Complexes, others: Complexes, clearance: Clearance | None) -> bool:
    gaps = _gaps(track[:-1, None] - others[:-1], track[1:, None] - others[1:])
    return bool((gaps < _NEAR_ENOUGH).any() or (clearance and (clearance(track) < _NEAR_ENOUGH / 2).any()))


def _halved(tracks: Complexes) -> Complexes:
    return np.concatenate([tracks, (tracks[1:] + tracks[:-1]) / 2])


def _gaps(before: Complexes, after: Complexes) -> Floats:
    """The least distance during a step, from the offsets between two walkers at its ends."""
    change = after - before
    shares = -(before * change.conj()).real / (change.real**2 + change.imag**2 + 1e-12)
    nearest = before + np.minimum(np.maximum(shares, 0), 1) * change
    return np.sqrt(nearest.real**2 + nearest.imag**2)


def _plan(intention: Complexes, others: Complexes, clearance: Clearance | None, beam: int) -> tuple[Complexes, Floats]:
    """`others` are (steps, walkers), and NaN where one is of no concern."""
    last, rows, moves = len(intention) - 1, np.arange(len(intention)), np.append(np.diff(intention), 0)
    along = np.cumsum(np.abs(moves)) - np.abs(moves)
    aims = np.interp(along + _LOOK_AHEAD, along, intention)
    places, progress, totals = intention[:1], np.zeros(1), np.zeros(1)
    headings, speeds = np.angle(aims[:1] - places), np.abs(moves[:1]) / STEP_SECONDS
    history: list[tuple[Ints, Complexes, Floats]] = [(np.zeros(1, int), places, progress)]
    for step, (before, after) in enumerate(pairwise(others), 1):
        due = np.interp(progress, rows, intention)[:, None]
        onward = np.interp(progress + 1, rows, intention)[:, None] - due
        own, aim = np.abs(onward) / STEP_SECONDS, (np.interp(progress, rows, aims) - places)[:, None]
        going, most = own > _STANDING, _FASTEST_TURN * STEP_SECONDS
        turns = np.angle(aim * np.exp(1j * (_ASIDES - headings[:, None]))).clip(-most, most) * going
        wanted, change = np.minimum(own * _PACES, np.abs(aim) / STEP_SECONDS), _ACCELERATION * STEP_SECONDS
        paces = np.maximum(
            np.minimum(wanted, np.maximum(speeds[:, None] + change, own * (_PACES > 0))),
            speeds[:, None] - 2 * change - own / 2,
        )
        ahead = places[:, None] + paces * STEP_SECONDS * np.exp(1j * (headings[:, None] + turns))
        # An intention waits for a walker who was held up, but not for one who only stands.
        gained = np.where(going, (((ahead - due) * onward.conj()).real / (np.abs(onward) ** 2 + 1e-12)).clip(0, 1.5), 1)
        # Nor does it come to its end before a walker who went a long way round.
        cap = np.interp(along[-1] - np.abs(intention[-1] - ahead) + _ARRIVED, along + 1e-9 * rows, rows)
        gained = np.where(going, np.minimum(gained, np.maximum(cap - progress[:, None], 0)), gained)
        costs = _TURNING * turns**2 + going * (
            _PACING * (1 - _PACES) ** 2 + _HALTING * (_PACES == 0) + _LATENESS * (1 - gained)
        )
        costs += totals[:, None] + _STRAYING * np.abs(ahead - due - gained * onward) ** 2 * (
            1 + 10 * (np.abs(aim) < _LOOK_AHEAD)
        )
        middle = places.mean()
        if (near := np.abs(after - middle) < np.abs(ahead - middle).max() + np.abs(after - before) + _COMFORT).any():
            gaps = _gaps(places[:, None, None] - before[near], ahead[..., None] - after[near])
            costs += (_TOUCHING * np.maximum(1 - gaps, 0) + _CROWDING * np.maximum(_COMFORT - gaps, 0) ** 2).sum(-1)
        if clearance:
            costs += _TOUCHING * np.maximum(
                0.5 - np.minimum(clearance(ahead), clearance((ahead + places[:, None]) / 2)), 0
            )
        # Only the cheapest in each patch of ground is kept, so that the beam holds other ways round.
        order = costs.ravel().argsort(kind="stable")[: 16 * beam]
        dread = _dread(
            ahead.flat[order], (ahead - places[:, None]).flat[order], others[step + 1 : step + 1 + _FORESIGHT]
        )
        order = order[(costs.flat[order] + dread).argsort(kind="stable")]
        patches = np.floor((ahead.ravel()[order] - middle).view(float) / _PATCH).view(complex)
        kept = order[np.sort(np.unique(patches, return_index=True)[1])[:beam]]
        parents = kept // len(_PACES)
        places, speeds, totals = ahead.flat[kept], paces.flat[kept], costs.flat[kept]
        headings, progress = (
            headings[parents] + turns.flat[kept],
            np.minimum(progress[parents] + gained.flat[kept], last),
        )
        history.append((parents, places, progress))
    row, found = 0, []
    for parents, places, progress in reversed(history):
        found.append((places[row], progress[row]))
        row = int(parents[row])
    track, reached = (np.array(each[::-1]) for each in zip(*found, strict=True))
    return track, reached


def _dread(places: Complexes, strides: Complexes, soon: Complexes) -> Floats:
    """What each would pay if it went straight on among the others' (steps, walkers) places."""
    straight_on = places + strides * np.arange(1, len(soon) + 1)[:, None]
    middles = straight_on.mean(1, keepdims=True)
    steps, walkers = np.nonzero(np.abs(soon - middles) < np.abs(straight_on - middles).max(1, keepdims=True) + 1)
    apart = (straight_on - middles).astype(np.complex64)[steps] - (soon - middles).astype(np.complex64)[
        steps, walkers, None
    ]
    return _DREAD * (1 - np.sqrt(np.minimum(apart.real**2 + apart.imag**2, 1))).sum(0)


def close_pairs(tracks: Complexes, distance: float) -> tuple[Ints, Ints, Ints]:
    """The step and the two walkers of each pair that is within a distance, in (steps, walkers) places."""
    from scipy.spatial import KDTree

    steps = np.repeat(np.arange(len(tracks)), tracks.shape[1])
    points = np.column_stack([tracks.real.ravel(), tracks.imag.ravel(), 2 * distance * steps])
    pairs = KDTree(points).query_pairs(distance, output_type="ndarray")
    return steps[pairs[:, 0]], pairs[:, 0] % tracks.shape[1], pairs[:, 1] % tracks.shape[1]
