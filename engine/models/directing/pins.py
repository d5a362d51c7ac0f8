"""Pins: leaving one stretch of motion, passing through any poses, and arriving at another, exactly."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints
from ...errors import LoomError
from ...maths import curves
from ...maths.banded import FIXED, smoothest
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.resampling import sample
from ..database import MotionDatabase
from .gaits import CADENCES, Gaits
from .graph import MotionGraph
from .plan import Plan
from .search import Goal, Walkers

CONTEXT_SECONDS = 0.3
_POSE, _CONTEXT = 1.5, 0.5  # of a miss as wide as a join
_PLACE, _HEADING = 0.25, 0.4  # sizes and radians that cost as much
_FORGETTING_SECONDS = 0.5  # how long the difference from a pinned pose lasts
_LAST_JOIN_SECONDS = 0.4  # a wide join any nearer to the end has no room to be blended
_TRIED, _HURRY, _STRAIGHT_ON = 40, 0.15, 8.0  # first frames; the log of a cadence that costs a join; the most to pay
_SHUFFLE = 0.35  # sizes a second that anyone can be eased along by
_HASTE, _SNAP = (
    1.5,
    1.5,
)  # a pose may change this much faster than it ever does in the takes, or by so many sizes a second


@dataclass(frozen=True, eq=False)
class Pin:
    """A frame that the result must meet, at the model's rate."""

    features: Floats  # its own, and those of a moment further from the gap
    poses: Floats  # its own, and those of the next frame from the gap
    place: complex
    heading: float
    name: str  # for messages

    @classmethod
    def at(cls, database: MotionDatabase, clip: Clip, last: bool, name: str) -> "Pin":
        """At the last frame of a clip on the model's skeleton, or at its first. One frame is a pose that is held."""
        count, layout = database.frames_in(CONTEXT_SECONDS) + 2, database.layout
        times = np.minimum(np.arange(count) * clip.fps / database.fps, len(clip) - 1)
        context = sample(clip, len(clip) - 1 - times[::-1] if last else times, database.fps)
        own, next_out, far = (-1, -2, 1) if last else (0, 1, -1)
        features, poses = database.space.features(layout.body, context), layout.encode(context)
        if layout.body is None:
            return cls(features[[own, far]], poses[[own, next_out]], 0j, 0.0, name)
        standing = layout.body.placement(context[np.array([own])])
        place = complex(layout.body.ground.flatten(np.array(standing.position)))
        return cls(features[[own, far]], poses[[own, next_out]], place, standing.heading, name)

    def misses(self, graph: MotionGraph, outwards: int) -> Floats:
        """What it costs for each frame of the takes to stand for this one, whose motion lies `outwards` in time.

        With 0 it is a pose that may be passed through at any speed.
        """
        database, frames = graph.database, np.arange(len(graph.database))
        if not outwards:
            gaps = database.space.configuration(database.features - self.features[0])
            return 2 * (_POSE + _CONTEXT) * (gaps**2).sum(1) / graph.width**2
        far = np.clip(frames + outwards * database.frames_in(CONTEXT_SECONDS), 0, len(database) - 1)
        far = np.where(database.take_indices[far] == database.take_indices, far, frames)
        squares = [
            ((database.features[rows] - own) ** 2).sum(1)
            for rows, own in zip((frames, far), self.features, strict=True)
        ]
        return (_POSE * squares[0] + _CONTEXT * squares[1]) / graph.width**2


def best_cadence(graph: MotionGraph, first: Pin, last: Pin, seconds: float) -> float:
    """How much faster to play the takes, where one of them leads straight from pin to pin in about that time.

    A walk with its steps hurried a little looks far better than one with a part of a step cut out.
    """
    database, usual = graph.database, seconds * graph.database.fps
    leaving, arriving = (pin.misses(graph, 0) for pin in (first, last))
    starts = np.flatnonzero(graph.open)[leaving[graph.open].argsort(kind="stable")[:_TRIED], None]
    counts = np.arange(np.ceil(usual * CADENCES[0]), usual * CADENCES[1]).astype(int)
    if not len(counts):
        return 1.0
    ends, (places, _) = graph.wrapped(starts + counts, starts), graph.track
    within, ends = ends <= graph.lasts[starts], np.minimum(ends, graph.lasts[starts])
    speeds = np.array([take.speed for take in database.takes])[database.take_indices[starts]]
    ways = np.where(graph.cyclic[starts], speeds * counts / database.fps, np.abs(places[ends] - places[starts]))
    costs = leaving[starts] + arriving[ends] + ((ways - abs(last.place - first.place)) / graph.stature / _PLACE) ** 2
    costs = np.where(within, costs, np.inf).min(0) + (np.log(counts / usual) / _HURRY) ** 2
    return float(counts[costs.argmin()] / usual) if costs.min() < _STRAIGHT_ON else 1.0


class Between(Goal):
    places = True

    def __init__(self, graph: MotionGraph, pins: list[Pin], frames: Ints, plan: Plan) -> None:
        """Each pin lies at one of the result's `frames`."""
        self._graph, self.pins, self.frames, self._endings = graph, pins, frames, plan.endings
        self.times: list[int] = np.rint(plan.clock(frames[-1] + 1)[frames]).astype(int).tolist()
        self._arriving = lru_cache(maxsize=2)(self._misses)
        self._check(np.diff(frames) * plan.seconds / frames[-1])

    def _check(self, gaps: Floats) -> None:
        graph, database = self._graph, self._graph.database
        if not database.layout.body:
            return
        pace = 1.2 * np.quantile(Gaits(graph).paces(), 0.99) + _SHUFFLE
        haste = max(_HASTE * database.space.speed(database.features[:: 1 + len(database) // 2000]).max(), _SNAP)
        for (first, last), seconds in zip(pairwise(self.pins), gaps.tolist(), strict=True):
            distance = abs(last.place - first.place) / graph.stature
            change = np.linalg.norm(database.space.configuration(last.features[0] - first.features[0]))
            if distance > pace * seconds + 0.1 or change > haste * seconds:
                raise LoomError(
                    f"{seconds:.1f} s is too little time to get from {first.name} to {last.name}: the takes need "
                    f"{max(distance / pace, change / haste):.1f} s. "
                    "Give more time, bring the two closer, or learn from takes that travel faster."
                )

    def _misses(self, pin: int) -> tuple[Floats, Ints]:
        """What each frame of the takes costs at a pin, and the frames that arrive best."""
        last = pin == len(self.pins) - 1
        misses, usable = self.pins[pin].misses(self._graph, int(last)), self._endings if last else self._graph.open
        return misses, np.flatnonzero(usable)[np.argsort(misses[usable], kind="stable")[:60:3]]

    def _next(self, time: int) -> int:
        return min(bisect_right(self.times, time), len(self.pins) - 1)

    def suggest(self, time: int) -> Ints | None:
        """The run-ups to the frames that arrive best."""
        fps, pin = self._graph.database.fps, self._next(time)
        left, best = self.times[pin] - time, self._arriving(pin)[1]
        if not min(_LAST_JOIN_SECONDS * fps, (self.times[pin] - self.times[pin - 1]) / 3) < left < 1.5 * fps:
            return None
        entries = np.maximum(best - left, 0)
        return entries[self._graph.lasts[entries] == self._graph.lasts[best]]

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        first = self.pins[0]
        placed = replace(walkers, places=walkers.places + first.place, headings=walkers.headings + first.heading)
        return placed, first.misses(self._graph, -1)[walkers.frames]

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats | float]:
        """Each pays for its miss of a pose on the way, and goes on from that pose, where steering will have put it."""
        if self.times[index := self._next(time - 1)] != time or time == self.times[-1]:
            return walkers, 0.0
        pin = self.pins[index]
        headings = walkers.headings + rotations.wrap(pin.heading - walkers.headings)
        return replace(walkers, places=0 * walkers.places + pin.place, headings=headings), self._miss(
            index, time, walkers
        )

    def foresee(self, time: int, walkers: Walkers) -> Floats:
        return self._miss(self._next(time), time, walkers)

    def _miss(self, index: int, time: int, walkers: Walkers) -> Floats:
        """That of a pin if each played on, which counts for less while there is still time to change."""
        graph, pin, left, (misses, best) = (
            self._graph,
            self.pins[index],
            self.times[index] - time,
            self._arriving(index),
        )
        seconds = left / graph.database.fps
        steps, spins = graph.moves(walkers.frames, min(left, graph.database.frames_in(2)))
        ends = np.minimum(walkers.frames + left, graph.lasts[walkers.frames])
        poses = np.minimum(misses[ends], misses[best[0]] + 3 + 100 * (seconds < 2 * _LAST_JOIN_SECONDS))
        away = np.abs(walkers.places + steps * np.exp(1j * walkers.headings) - pin.place) / graph.stature
        askew = rotations.wrap(walkers.headings + spins - pin.heading)
        return poses * (seconds < 2) + ((away / _PLACE) ** 2 + (askew / _HEADING) ** 2) / (1 + seconds) ** 2

    def meet(self, poses: Floats, fps: float) -> Floats:
        """Poses from the first pin to the last, at `fps`, bent to meet each, and to leave and arrive as they do."""
        layout, count, ratio = self._graph.database.layout, len(poses), self._graph.database.fps / fps
        padded = np.concatenate([2 * poses[:1] - poses[1:2], poses, 2 * poses[-1:] - poses[-2:-1]])
        weights, misses = np.ones(count + 2), np.zeros(padded.shape)
        for pin, rows in ((self.pins[0], [1, 0]), (self.pins[-1], [count, count + 1])):
            wanted = np.array([pin.poses[0], pin.poses[0] + ratio * (pin.poses[1] - pin.poses[0])])
            wanted[:, layout.rates] *= ratio
            weights[rows], misses[rows] = FIXED, wanted - padded[rows]
        # A pose on the way says nothing of its speed, or of which feet are still.
        at_poses, posed = weights.copy(), layout.columns["clearances"].start
        for pin, row in zip(self.pins[1:-1], self.frames[1:-1] + 1, strict=True):
            at_poses[row], misses[row, posed:] = FIXED, (pin.poses[0] - padded[row])[posed:]
        changes, lifts = np.zeros(padded.shape), layout.columns["clearances"]
        parts = (
            (slice(0, posed), weights, 0.1),
            (lifts, at_poses, 0.1),
            (slice(lifts.stop, None), at_poses, _FORGETTING_SECONDS),
        )
        for columns, held, seconds in parts:
            stiffness, easing = np.full((1, count + 1), (seconds * fps) ** 2), (0.4 * seconds * fps) ** 4
            if (own := misses[:, columns]).size:
                changes[:, columns] = smoothest(held[None], own[None], stiffness, None, easing)[0]
        poses = poses + changes[1:-1]
        if layout.body:  # a foot that a pose has raised is not down
            poses[:, layout.columns["planted"]] *= curves.ease(changes[1:-1, lifts] / layout.body.size, 0.08, 0.03)
        return poses
