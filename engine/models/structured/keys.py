"""Key prototypes: the slow moments at which takes are cut into atomic behaviours (section 4.1).

A key says which moments count as the same, and no more. Whether two of them join smoothly is left to the search.
"""

import itertools
from collections import deque
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...body.survey import spread_over
from ...maths import curves
from ...maths.grouping import merges, numbered_as_met
from ...maths.neighbours import distance_table, nearest
from ...maths.quantise import group_means
from ..database import MotionDatabase

SHORTEST_BEHAVIOUR_SECONDS = 0.25
LONGEST_BEHAVIOUR_SECONDS = 2.0
_SPEED_SMOOTHING_SECONDS = 0.06
_DIP_DEPTH = 0.05  # of the mean speed
_SPEED_QUANTILE = 0.7
_MOST_KEYS, _MOST_CLUSTERED = 32, 400
_INSTANCES = 6.0  # that an atomic behaviour should have, on average
_RECURRING = 0.75  # the share of frames that should lie in atomic behaviours seen three times
_SAME = 0.2  # spreads: poses this near their key are not told apart any further


@dataclass(frozen=True, eq=False)
class Keys:
    cuts: Ints  # the frames that the takes are cut at, with their own ends
    keys: Ints  # the key at each
    speed: float
    radius: float  # the root mean square distance of the cuts from their keys


def find_keys(database: MotionDatabase, speed: float | None, radius: float | None, count: int | None) -> Keys:
    """The minima of speed are clustered by Ward's method, into as many keys as leave the behaviours recurring.

    The paper picks its keys from prototypes quantised beforehand, of which one cell can split a pause in two.
    """
    own = (database.space.speed(database.features[take.frames]) for take in database.takes)
    speeds = np.concatenate([curves.smooth(each, _SPEED_SMOOTHING_SECONDS * database.fps) for each in own])
    speed = float(np.quantile(speeds, _SPEED_QUANTILE)) if speed is None else speed
    cuts = _slow_moments(database, speeds, speed)
    poses = database.features[cuts].astype(float)
    sample = poses[spread_over(len(poses), max(_MOST_CLUSTERED, count or 0))]
    levels = [labels for _, labels in merges(distance_table(sample), ward=True)][::-1]
    chosen = None
    for labels in levels[count - 1 : count] or levels[-1:] if count else levels if radius else levels[:_MOST_KEYS]:
        keys, gaps = nearest(poses, group_means(sample, labels))
        found = Keys(
            cuts, numbered_as_met(keys), speed, (not count and radius) or float(np.sqrt((gaps**2).mean())) + 1e-9
        )
        if radius or chosen is None or keys.max() < 3 or _recur(database, found):
            chosen = found
        if np.quantile(gaps, 0.9) <= (radius or _SAME * database.space.spread):
            break
    assert chosen is not None
    return chosen


def _recur(database: MotionDatabase, found: Keys) -> bool:
    within = np.diff(database.take_indices[found.cuts]) == 0
    pairs = (found.keys[:-1] * len(found.keys) + found.keys[1:])[within]
    _, behaviours, counts = np.unique(pairs, return_inverse=True, return_counts=True)
    share = np.average(counts[behaviours] >= 3, weights=np.diff(found.cuts)[within])
    return bool(counts.mean() >= _INSTANCES and share >= _RECURRING)


def _slow_moments(database: MotionDatabase, speeds: Floats, limit: float) -> Ints:
    """Each take's ends, its clear minima under the limit, and the slowest moment of any long stretch that has none."""
    gap, longest = (database.frames_in(SHORTEST_BEHAVIOUR_SECONDS), database.frames_in(LONGEST_BEHAVIOUR_SECONDS))
    depth, moments = _DIP_DEPTH * speeds.mean(), []
    for take in database.takes:
        found = take.start + np.array(curves.dips(speeds[take.frames], limit, gap, depth), int)
        bounds = [take.start, *found[(found >= take.start + gap) & (found < take.stop - gap)].tolist(), take.stop - 1]
        moments += bounds
        pending = list(itertools.pairwise(bounds))
        while pending:
            first, last = pending.pop()
            if last - first > longest:
                margin = (last - first) // 4
                moments.append(middle := first + margin + int(speeds[first + margin : last - margin].argmin()))
                pending += [(first, middle), (middle, last)]
    return np.unique(moments)


class Pauses:
    """The same minima of speed, found frame by frame. Each shows only once the body has got going again."""

    def __init__(self, database: MotionDatabase, limit: float) -> None:
        self._space, self._limit, self._gap = database.space, limit, database.frames_in(SHORTEST_BEHAVIOUR_SECONDS)
        self._depth = _DIP_DEPTH * float(database.space.speed(database.features[:: 1 + len(database) // 2000]).mean())
        self._lag = database.frames_in(_SPEED_SMOOTHING_SECONDS)
        self._speeds: deque[float] = deque(maxlen=2 * self._lag + 1)
        self._frames: deque[Floats] = deque(maxlen=database.frames_in(LONGEST_BEHAVIOUR_SECONDS))
        self._extreme, self._falling, self._age, self._since_last = np.inf, True, 0, self._gap

    @property
    def pending(self) -> bool:
        """Whether a pause may have just passed, and not shown yet."""
        return self._falling and self._extreme <= self._limit and len(self._frames) > self._gap

    def observe(self, features: Floats) -> Floats:
        """The frames from a pause up to this one, when one shows, and otherwise none."""
        self._frames.append(features)
        self._speeds.append(float(self._space.speed(features)))
        speed, self._age, self._since_last = sum(self._speeds) / len(self._speeds), self._age + 1, self._since_last + 1
        rise = speed - self._extreme if self._falling else self._extreme - speed
        if rise < 0:
            self._extreme, self._age = speed, 0
        elif rise >= self._depth:
            paused = self._falling and self._extreme <= self._limit and self._since_last - self._age >= self._gap
            age, self._extreme, self._falling, self._age = self._age, speed, not self._falling, 0
            if paused:
                self._since_last = age
                return np.array(self._frames)[-1 - age - self._lag :]
        return np.zeros((0, len(features)))
