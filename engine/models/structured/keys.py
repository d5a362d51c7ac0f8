"""Key prototypes: the slow moments at which takes are cut into atomic behaviours (section 4.1)."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ...maths.neighbours import squared_distances
from ..database import MotionDatabase

SHORTEST_BEHAVIOUR_SECONDS = 0.25
LONGEST_BEHAVIOUR_SECONDS = 2.0
LEAVING_RADII = 1.3
_SPEED_SMOOTHING_SECONDS = 0.06
_SPEED_QUANTILE = 0.7
_MATCHED_SHARE = 0.7  # of the slow moments, that the radius should find a second pass for
_RADIUS_IN_SPREADS = (0.2, 0.6)
_GREATEST_RADIUS = 0.11  # sizes: no join can hide more


@dataclass(frozen=True, eq=False)
class Keys:
    at: Ints  # (frames,) the key that each frame of the database is cut at, or -1
    speed: float
    radius: float


def find_keys(database: MotionDatabase, speed: float | None, radius: float | None) -> Keys:
    """Each key is a minimum of speed. The takes are cut wherever they pass within `radius` of it.

    The paper picks its keys from prototypes quantised beforehand. A cell of those can be too wide to join
    across, or split one pause in two, so here the keys are chosen first and the other prototypes around them.
    """
    speeds = np.concatenate(
        [
            curves.smooth(database.space.speed(database.features[take.frames]), _SPEED_SMOOTHING_SECONDS * database.fps)
            for take in database.takes
        ]
    )
    speed = float(np.quantile(speeds, _SPEED_QUANTILE)) if speed is None else speed
    moments = _slow_moments(database, speeds, speed)
    radius = radius or _choose_radius(database, moments)
    passes = [_passes(database, row, radius) for row in _distances(database, moments)]

    at = np.full(len(database), -1)
    gap = database.frames_in(SHORTEST_BEHAVIOUR_SECONDS)

    def is_free(frame: int) -> bool:
        take = database.take_at(frame)
        return at[max(frame - gap + 1, take.start) : min(frame + gap, take.stop)].max() < 0

    # The most visited moments go first, and of those the most typical.
    order = sorted(range(len(moments)), key=lambda index: (-len(passes[index][0]), passes[index][1]))
    # A take that starts or ends in a pose seen elsewhere can be entered or left there, however fast.
    ends = np.array([frame for take in database.takes for frame in (take.start, take.stop - 1)])
    order += range(len(moments), len(moments) + len(ends))
    passes += [_passes(database, row, radius) for row in _distances(database, ends)]
    moments = np.concatenate([moments, ends])
    for key, index in enumerate(order):
        if is_free(moments[index]):
            for frame in passes[index][0]:
                if is_free(frame):
                    at[frame] = key
    return Keys(at, speed, radius)


def _slow_moments(database: MotionDatabase, speeds: Floats, limit: float) -> Ints:
    """Clear minima under the limit, and the slowest moment of any long stretch that has none."""
    gap, longest = (database.frames_in(SHORTEST_BEHAVIOUR_SECONDS), database.frames_in(LONGEST_BEHAVIOUR_SECONDS))
    depth = 0.05 * speeds.mean()
    moments = []
    for take in database.takes:
        found = take.start + np.array(curves.dips(speeds[take.frames], limit, gap, depth), int)
        moments += found.tolist()
        bounds = [take.start, *found.tolist(), take.stop - 1]
        pending = list(itertools.pairwise(bounds))
        while pending:
            first, last = pending.pop()
            if last - first > longest:
                margin = (last - first) // 4
                moments.append(middle := first + margin + int(speeds[first + margin : last - margin].argmin()))
                pending += [(first, middle), (middle, last)]
    return np.array(sorted(moments) or [int(speeds.argmin())])


def _distances(database: MotionDatabase, moments: Ints) -> Iterator[Floats]:
    """From each moment to every frame, one moment at a time."""
    for _, table in squared_distances(database.features[moments], database.features):
        yield from np.sqrt(table)


def _choose_radius(database: MotionDatabase, moments: Ints) -> float:
    """Wide enough that most slow moments recur, however few true repeats the takes hold."""
    moments = moments[:: max(1, len(moments) // 300)]
    own = database.frames_in(0.5)
    nearest = []
    for moment, row in zip(moments, _distances(database, moments), strict=True):
        row[max(moment - own, 0) : moment + own] = np.inf
        nearest.append(min(float(row.min()), _GREATEST_RADIUS))
    least = _RADIUS_IN_SPREADS[0] * database.space.spread
    return min(max(float(np.quantile(nearest, _MATCHED_SHARE)), least), widest_radius(database))


def widest_radius(database: MotionDatabase) -> float:
    """The greatest distance at which two moments still count as the same."""
    return min(_RADIUS_IN_SPREADS[1] * database.space.spread, _GREATEST_RADIUS)


def _passes(database: MotionDatabase, distances: Floats, radius: float) -> tuple[list[int], float]:
    """The closest frame of each pass within the radius, closest first, and their mean distance."""
    # A pass ends only once it is well clear, or a pause at the radius's edge would count many times.
    near = np.flatnonzero(distances < LEAVING_RADII * radius)
    begins = (np.diff(near, prepend=-2) > 1) | (np.diff(database.take_indices[near], prepend=-1) > 0)
    run_starts = np.maximum.accumulate(np.where(begins, near, 0))
    begins |= (near - run_starts) % database.frames_in(LONGEST_BEHAVIOUR_SECONDS) == 0
    runs = np.cumsum(begins)
    closest = near[np.lexsort((distances[near], runs))[begins]]
    closest = closest[distances[closest] <= radius]
    closest = closest[np.argsort(distances[closest], kind="stable")]
    return closest.tolist(), float(distances[closest].sum() / max(len(closest), 1))
