"""Loops: choosing a stretch that closes well, and bringing its travel home."""

import numpy as np

from ..body.poses import PoseLayout
from ..body.root_motion import RootMotion
from ..motion import rotations
from ..reporting import notice
from .inertialization import Piece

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
    if abs(np.log(speed := (times[ends[best]] - times[firsts[best]]) / frames)) > 0.2:
        natural = frames * speed / fps
        notice(f"The loop plays at {speed:.0%} of the takes' speed. {natural:.1f} s would keep their pace.")
    return pieces[firsts[best] : ends[best]]


def close_root_motion(root_motion: RootMotion, size: float, fps: float) -> RootMotion:
    """End facing as at the start, and on the same spot unless the performer is really going somewhere."""
    frames = len(root_motion.spins)
    spins = root_motion.spins - rotations.wrap(root_motion.spins.sum()) / frames
    facing = np.exp(1j * (np.cumsum(spins) - spins / 2))
    drift = (root_motion.steps * facing).mean()
    if abs(drift) * fps / size > _FASTEST_HIDDEN_DRIFT:
        return RootMotion(root_motion.steps, spins)
    return RootMotion(root_motion.steps - drift / facing, spins)
