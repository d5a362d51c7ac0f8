"""Spikes and flips: a track that jumps away from its course, and soon jumps back."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...motion import rotations
from ...motion.rotations import length

_OVER_USUAL, _OVER_SPEED = 2.4, 2.5  # a jump is this many times the track's usual unevenness, and its present step
_OVER_ROUGHNESS = 2.5
_SPIKE_SECONDS, _FLIP_SECONDS = 0.14, 2.0
_FLIP = 0.45  # the least jump of a flip, between quaternions: about 50 degrees
_COMES_BACK = 0.45  # of the jump: how much of it may be left after the jump back
_AROUND = 3  # steps to either side, whose median is a step's expected value


@dataclass(frozen=True)
class Spike:
    track: int
    start: int
    stop: int


def find_spikes(tracks: Floats, least: Floats | float, fps: float, turning: bool) -> list[Spike]:
    """In (frames, tracks, components). No jump under `least` counts. `turning` tracks are quaternions, and can flip."""
    if len(tracks) <= 2 * _AROUND + 1:
        return []
    steps = np.diff(tracks, axis=0)
    changes = length(np.diff(steps, axis=0))
    limits = np.maximum(_OVER_USUAL * np.median(changes[:: 1 + len(changes) // 500], axis=0), least)
    found, taken = _jumps_and_returns(steps, changes, limits, fps, turning), np.zeros(tracks.shape[:2], bool)
    for spike in found:
        taken[max(spike.start - 1, 0) : spike.stop + 1, spike.track] = True
    for spike in _off_the_curve(tracks, changes, 0.8 * limits):
        if not taken[spike.start : spike.stop, spike.track].any():
            taken[spike.start - 1 : spike.stop + 1, spike.track] = True
            found.append(spike)
    return found


def _off_the_curve(tracks: Floats, changes: Floats, limits: Floats) -> list[Spike]:
    """One frame or two that lie far from the cubic through their neighbours, the plainest first.

    This finds them in the midst of a fast movement too, whose steps are no guide.
    """
    frames, owners = np.nonzero(changes[3:-4] > 0.7 * limits)
    frames, found = frames + 4, []
    for cubic in (np.array([[-1, 4, 4, -1]]) / 6, np.array([[-3, 10, 5, -2], [-2, 5, 10, -3]]) / 10):
        count = len(cubic)
        around, own = (
            tracks[frames[:, None] + each, owners[:, None]] for each in ([-2, -1, count, count + 1], range(count))
        )
        misses = length(own - cubic @ around).min(1)
        # A keyed joint may turn back at a sharp corner, but only a spike also leaves and rejoins its curve abruptly.
        misses *= changes[frames[:, None] + [-2, count - 1], owners[:, None]].min(1) > 0.6 * misses
        outside = np.clip(frames[:, None] + [-4, -3, count, count + 1], 0, len(changes) - 1)
        plainness = misses / np.maximum(_OVER_ROUGHNESS * changes[outside, owners[:, None]].mean(1), limits[owners])
        found += [(-plainness[row], int(owners[row]), int(frames[row]), count) for row in np.flatnonzero(plainness > 1)]
    return [Spike(track, frame, frame + count) for _, track, frame, count in sorted(found)]


def _jumps_and_returns(steps: Floats, changes: Floats, limits: Floats, fps: float, turning: bool) -> list[Spike]:
    found = []
    # The median is slow, so it is taken only round the steps that differ much from their neighbours.
    rough = np.pad(changes > 0.7 * limits, ((1, 1), (0, 0)))
    frames, owners = np.nonzero(rough[1:] | rough[:-1])
    window = np.clip(frames, _AROUND, len(steps) - 1 - _AROUND)[:, None] + np.arange(-_AROUND, _AROUND + 1)
    expected = np.median(steps[window, owners[:, None]], axis=1)
    jumps = steps[frames, owners] - expected
    sizes = length(jumps)
    speeds = np.median(length(steps[window, owners[:, None]]), axis=1)
    odd = sizes > np.maximum(1.3 * limits[owners], _OVER_SPEED * speeds)
    for track in np.unique(owners[odd]).tolist():
        own, done = np.flatnonzero(owners == track), -1
        at, sizes_here, odd_here = frames[own], sizes[own], odd[own]
        sums = np.cumsum(jumps[own], axis=0)
        for index in np.flatnonzero(odd_here).tolist():
            if (frame := int(at[index])) <= done:
                continue
            size, before = sizes_here[index], sums[index] - jumps[own[index]]
            flips = turning and size > max(_FLIP, 2 * _OVER_SPEED * speeds[own[index]])
            last = np.searchsorted(at, frame + max((_FLIP_SECONDS if flips else _SPIKE_SECONDS) * fps, 2), "right")
            later = slice(index + 1, last)
            left = length(sums[later] - before) / np.maximum.accumulate(length(sums[index:last] - before))[1:]
            undone = (left < _COMES_BACK) & (sizes_here[later] > 0.6 * size)
            back = odd_here[later] & (undone | (flips & (np.abs(sizes_here[later] / size - 1) < 0.15)))
            if back.any():
                found.append(Spike(track, frame + 1, (done := int(at[later][back.argmax()])) + 1))
            elif frame in (0, len(steps) - 1):
                found.append(Spike(track, frame + bool(frame), frame + 1 + bool(frame)))
    return found


def mend(tracks: Floats, spikes: list[Spike], fps: float, turning: bool) -> Floats:
    """A spike is bridged. Under a long flip the joint still moves, so it is only turned back."""
    tracks, bad = tracks.copy(), np.zeros(tracks.shape[:2], bool)
    for spike in spikes:
        own, track = slice(spike.start, spike.stop), tracks[:, spike.track]
        if turning and spike.stop - spike.start > max(_SPIKE_SECONDS * fps, 2):
            track[own] = _turned_back(track, spike.start, spike.stop)
        else:
            bad[own, spike.track] = True
    if turning:
        tracks = _on_one_side(tracks, bad)
    for track in np.flatnonzero(bad.any(0)):
        tracks[:, track] = curves.bridge(tracks[:, track], bad[:, track])
    return rotations.normalise(tracks) if turning else tracks


def _on_one_side(turns: Floats, bad: np.ndarray) -> Floats:
    """A half turn and back can leave a quaternion's sign changed, so signs go by the last sound frame."""
    sound = np.maximum.accumulate(np.arange(len(turns))[:, None] * ~bad, axis=0)
    return rotations.continuous(np.take_along_axis(turns, sound[..., None], 0))


def _turned_back(turns: Floats, start: int, stop: int) -> Floats:
    """A flip is about the bone's own axes or its parent's: whichever leaves less to make up at its end."""
    own, inverse = turns[start:stop], rotations.inverse(turns[start])
    due = rotations.normalise(2 * turns[start - 1] - turns[max(start - 2, 0)])
    ways = (
        rotations.multiply(own, rotations.multiply(inverse, due)),
        rotations.multiply(rotations.multiply(due, inverse), own),
    )
    arrival = rotations.normalise(2 * turns[stop] - turns[min(stop + 1, len(turns) - 1)])
    best = max(ways, key=lambda way: abs(float(way[-1] @ arrival)))
    miss = rotations.like(arrival, best[-1]) - best[-1]
    return rotations.normalise(best + np.linspace(0, 1, len(best))[:, None] * miss)
