"""Loops: choosing a stretch that closes well, and bringing its travel home."""

import numpy as np

from ..arrays import Complexes, Floats
from ..body.body import Body
from ..body.poses import PoseLayout
from ..body.root_motion import RootMotion
from ..body.treadmill import nearest_eighth
from ..maths import curves
from ..motion import rotations
from ..motion.ground import Ground, Placement
from ..reporting import notice
from .inertialization import Piece

LOOP_SEARCH_SECONDS = 90.0  # how much more is performed, for a loop to be chosen from
_ENDS_TRIED = 12  # for each start, to either side of the wanted length
# Each of these counts as much against a loop as the others.
_MISMATCH = 0.04  # sizes, at the seam
_STRETCH = 0.06  # the log of the change of speed
_TURN_RATE = 0.06  # radians a second
_DRIFT_RATE = 0.04  # sizes a second
_DULLNESS = 0.1  # the log of how far it falls short of _LIVELY
_LIVELY = 0.8  # of the performance's mean speed
_LOST_PLACE = 1.5  # the cost of ending in another grammar state than the start's
_FASTEST_HIDDEN_DRIFT = 0.1  # sizes a second: the feet can absorb this much
_ON_AXIS, _SWAY_SECONDS = np.radians(1), 0.5


def choose_loop(
    pieces: list[Piece], frames: float, layout: PoseLayout, fps: float, *, travels: bool, from_first: bool
) -> list[Piece]:
    """The lively run of pieces, about `frames` long, that best ends as it begins.

    Drift over the ground counts against it, unless the performer `travels`.
    """
    times = np.cumsum([0] + [piece.frames for piece in pieces])
    firsts = np.arange(1, len(pieces))[:, None]  # the very first piece has no known state before it
    firsts = np.zeros((1, 1), int) if from_first else firsts
    ends = np.searchsorted(times, times[firsts] + frames) + np.arange(-_ENDS_TRIED, _ENDS_TRIED)
    firsts, ends = np.broadcast_arrays(firsts, ends)
    possible = (ends > firsts) & (ends <= len(pieces))
    firsts, ends = firsts[possible], ends[possible]

    entries, exits = np.array([p.entry for p in pieces]), np.array([p.exit for p in pieces])
    states = np.array([piece.state for piece in pieces])
    costs = (rotations.length(entries[firsts] - exits[ends - 1]) / _MISMATCH) ** 2
    costs += (np.log((times[ends] - times[firsts]) / frames) / _STRETCH) ** 2
    costs += _LOST_PLACE * (states[firsts - 1] != states[ends - 1]) * (firsts > 0)
    # Standing still closes best of all, and is no use.
    posed = slice(layout.columns["turns"].start, None)
    moved = np.cumsum([0] + [rotations.length(np.diff(piece.poses[1:-1, posed], axis=0)).sum() for piece in pieces])
    liveliness = (moved[ends] - moved[firsts]) / (times[ends] - times[firsts]) / max(moved[-1] / times[-1], 1e-12)
    costs += (np.log(np.clip(liveliness / _LIVELY, 1e-3, 1)) / _DULLNESS) ** 2
    if layout.body:
        rates = np.concatenate([pieces[0].poses[1:2, :3]] + [piece.poses[2:-1, :3] for piece in pieces])
        places, headings = (track[times] for track in layout.root_motion(rates).track())
        seconds = frames / fps
        costs += (rotations.wrap(headings[ends] - headings[firsts]) / seconds / _TURN_RATE) ** 2
        drift = np.abs(places[ends] - places[firsts]) / layout.body.size / seconds
        costs += (np.minimum(drift, _FASTEST_HIDDEN_DRIFT) / _DRIFT_RATE) ** 2 * (not travels)
    best = int(costs.argmin())
    warn_of_speed(float(times[ends[best]] - times[firsts[best]]) / frames, frames / fps)
    return pieces[firsts[best] : ends[best]]


def warn_of_speed(speed: float, seconds: float) -> None:
    if abs(np.log(speed)) > 0.2:
        notice(f"The loop plays at {speed:.0%} of the takes' speed. {seconds * speed:.1f} s would keep their pace.")


def close_root_motion(root_motion: RootMotion, size: float, fps: float) -> RootMotion:
    """End facing as at the start, and on the same spot unless the performer is really going somewhere."""
    frames = len(root_motion.spins)
    spins = root_motion.spins - rotations.wrap(root_motion.spins.sum()) / frames
    facing = np.exp(1j * (np.cumsum(spins) - spins / 2))
    drift = (root_motion.steps * facing).mean()
    if abs(drift) * fps / size > _FASTEST_HIDDEN_DRIFT:
        return RootMotion(root_motion.steps, spins)
    return RootMotion(root_motion.steps - drift / facing, spins)


def straighten(root_motion: RootMotion, twists: Floats, body: Body, fps: float) -> tuple[RootMotion, float] | None:
    """A loop that is going somewhere, on a straight line along one of the rig's axes, and its first heading.

    `twists` are the pelvis's, in the ground frame. None for any other loop.
    """
    velocity, frames = complex(root_motion.steps.mean()), np.arange(len(twists) + 1)
    if abs(velocity) * fps < _FASTEST_HIDDEN_DRIFT * body.stature or abs(root_motion.spins.sum()) > 0.1:
        return None
    bearing = float(np.angle(velocity))
    way = nearest_eighth(bearing)
    if abs(way - bearing) > _ON_AXIS:  # not authored along an axis or a diagonal, so the hips say which it is
        way = round((bearing - twists.mean()) / (np.pi / 2)) * np.pi / 2
    places = frames * abs(velocity) * np.exp(1j * way)
    steered, start = steer_loop(root_motion, places, np.full(len(frames), way - bearing), body.ground, fps)
    return steered, start.heading


def steer_loop(
    root_motion: RootMotion, places: Complexes, headings: Floats, ground: Ground, fps: float
) -> tuple[RootMotion, Placement]:
    """Draw a loop onto a course, which has one frame more, and keep its sway. Also returns where it starts."""
    around = np.arange(len(places)) % len(root_motion.spins)

    def eased(misses: Floats) -> Floats:
        trend = np.linspace(0, misses[-1] - misses[0], len(misses))
        return trend + curves.smooth((misses - trend)[:-1], _SWAY_SECONDS * fps, True)[around]

    own = RootMotion(root_motion.steps[around], root_motion.spins[around])
    headings = own.headings() + eased(headings - own.headings())
    track = RootMotion(own.steps, curves.steps(headings)).track(0j, float(headings[0]))[0]
    track = track + eased(places - track)
    steered, last = RootMotion.along(track, headings), np.roll(np.arange(1, len(places)), 1)
    start = Placement(tuple(ground.lift(track[0]).tolist()), float(headings[0]))
    return RootMotion(steered.steps[last], steered.spins[last]), start
