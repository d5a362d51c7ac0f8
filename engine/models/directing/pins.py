"""Pinned ends: leaving one stretch of motion and arriving at another, exactly."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...errors import LoomError
from ...maths.banded import FIXED, smoothest
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.resampling import sample
from ..database import MotionDatabase
from .gaits import Gaits
from .graph import MotionGraph
from .search import Goal, Walkers

CONTEXT_SECONDS = 0.3
_POSE, _CONTEXT = 1.5, 0.5  # of a miss as wide as a join
_PLACE, _HEADING = 0.25, 0.4  # sizes and radians that cost as much
_FORGETTING_SECONDS = 0.5  # how long the difference from a pinned pose lasts
_LAST_JOIN_SECONDS = 0.4  # a wide join any nearer to the end has no room to be blended
_SHUFFLE = 0.35  # sizes a second that anyone can be eased along by


@dataclass(frozen=True, eq=False)
class Pin:
    """A frame that the result must meet, at the model's rate."""

    features: Floats  # its own, and those of a moment further from the gap
    poses: Floats  # its own, and those of the next frame from the gap
    place: complex
    heading: float

    @classmethod
    def at(cls, database: MotionDatabase, clip: Clip, last: bool) -> "Pin":
        """At the last frame of a clip on the model's skeleton, or at its first. One frame is a pose that is held."""
        count, layout = database.frames_in(CONTEXT_SECONDS) + 2, database.layout
        times = np.minimum(np.arange(count) * clip.fps / database.fps, len(clip) - 1)
        context = sample(clip, len(clip) - 1 - times[::-1] if last else times, database.fps)
        own, next_out, far = (-1, -2, 1) if last else (0, 1, -1)
        features, poses = database.space.features(layout.body, context), layout.encode(context)
        if layout.body is None:
            return cls(features[[own, far]], poses[[own, next_out]], 0j, 0.0)
        standing = layout.body.placement(context[np.array([own])])
        place = complex(layout.body.ground.flatten(np.array(standing.position)))
        return cls(features[[own, far]], poses[[own, next_out]], place, standing.heading)

    def misses(self, graph: MotionGraph, outwards: int) -> Floats:
        """What it costs for each frame of the takes to stand for this one."""
        database, frames = graph.database, np.arange(len(graph.database))
        far = np.clip(frames + outwards * database.frames_in(CONTEXT_SECONDS), 0, len(database) - 1)
        far = np.where(database.take_indices[far] == database.take_indices, far, frames)
        squares = [
            ((database.features[rows] - own) ** 2).sum(1)
            for rows, own in zip((frames, far), self.features, strict=True)
        ]
        return (_POSE * squares[0] + _CONTEXT * squares[1]) / graph.width**2


class Between(Goal):
    places = True

    def __init__(self, graph: MotionGraph, first: Pin, last: Pin, length: int, endings: Flags) -> None:
        """`endings` are the frames that it may end with."""
        database, self._graph, self.first, self.last, self._length = graph.database, graph, first, last, length
        self._leaving, self._arriving = first.misses(graph, -1), last.misses(graph, 1)
        self._size = graph.stature
        self._best_ends = np.flatnonzero(endings)[np.argsort(self._arriving[endings], kind="stable")[:60:3]]
        if database.layout.body:
            speed, distance = (
                1.2 * np.quantile(Gaits(graph).paces(), 0.99) + _SHUFFLE,
                abs(last.place - first.place) / self._size,
            )
            if distance > speed * (seconds := length / database.fps) + 0.1:
                raise LoomError(
                    f"{seconds:.1f} s is too little time to get there: the takes need {distance / speed:.1f} s. "
                    "Give more time, bring the two closer, or learn from takes that travel."
                )

    def suggest(self, time: int) -> Ints | None:
        """The run-ups to the frames that arrive best."""
        fps, left = self._graph.database.fps, self._length - time
        if not min(_LAST_JOIN_SECONDS * fps, self._length / 3) < left < 1.5 * fps:
            return None
        entries = np.maximum(self._best_ends - left, 0)
        return entries[self._graph.lasts[entries] == self._graph.lasts[self._best_ends]]

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        placed = replace(
            walkers, places=walkers.places + self.first.place, headings=walkers.headings + self.first.heading
        )
        return placed, self._leaving[walkers.frames]

    def foresee(self, time: int, walkers: Walkers) -> Floats:
        """The miss if each played on, which counts for less while there is still time to change."""
        graph, left = self._graph, self._length - time
        seconds, (steps, spins) = (
            left / graph.database.fps,
            graph.moves(walkers.frames, min(left, graph.database.frames_in(2))),
        )
        ends = np.minimum(walkers.frames + left, graph.lasts[walkers.frames])
        poses = np.minimum(
            self._arriving[ends], self._arriving[self._best_ends[0]] + 3 + 100 * (seconds < 2 * _LAST_JOIN_SECONDS)
        )
        away = np.abs(walkers.places + steps * np.exp(1j * walkers.headings) - self.last.place) / self._size
        askew = rotations.wrap(walkers.headings + spins - self.last.heading)
        return (
            poses * (seconds < 2)
            + (away / _PLACE) ** 2 / (1 + seconds) ** 2
            + (askew / _HEADING) ** 2 / (1 + seconds) ** 2
        )

    def meet(self, poses: Floats, fps: float) -> Floats:
        """Poses from the first pin to the last, at `fps`, bent to leave and arrive as the pins do."""
        database, count = self._graph.database, len(poses)
        ratio, moving = database.fps / fps, slice(database.layout.contacts.stop, None)
        padded = np.concatenate([2 * poses[:1] - poses[1:2], poses, 2 * poses[-1:] - poses[-2:-1]])
        weights, misses = np.ones(count + 2), np.zeros(padded.shape)
        for pin, rows in ((self.first, [1, 0]), (self.last, [count, count + 1])):
            wanted = np.array([pin.poses[0], pin.poses[0] + ratio * (pin.poses[1] - pin.poses[0])])
            wanted[:, database.layout.rates] *= ratio
            weights[rows], misses[rows] = FIXED, wanted - padded[rows]
        changes = np.zeros(padded.shape)
        for columns, seconds in ((moving, _FORGETTING_SECONDS), (slice(0, moving.start), 0.1)):
            stiffness = np.full((1, count + 1), (seconds * fps) ** 2)
            if (own := misses[:, columns]).size:
                changes[:, columns] = smoothest(weights[None], own[None], stiffness, None, (0.4 * seconds * fps) ** 4)[
                    0
                ]
        return poses + changes[1:-1]
