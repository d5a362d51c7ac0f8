"""Paths: where to be on the ground, and when."""

from dataclasses import replace

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...errors import LoomError
from ...maths import curves
from .graph import MotionGraph
from .script import Script
from .search import Found, Goal, Walkers

# Lengths are in body sizes.
_TRAVELLING_SPEED = 0.2
_SPACING, _LOOK_AHEAD = 0.05, 0.9
_ASIDE, _BEHIND, _BEHIND_ON_TIME = 0.1, 0.6, 0.35  # each costs as much, for a second, as a join
_WARP_A_SECOND, _WARP_GAIN, _WARP = 0.3, 1.2, 0.5  # radians; how quickly it answers; the cost of a second of it all
_HURRY, _DAWDLE = 1.15, 0.75  # how far warping can stretch the takes' own speeds
_SWAY_SECONDS = 0.5


class Line:
    """A smooth curve on the ground, by distance along it. It runs on straight beyond its ends."""

    def __init__(self, corners: Complexes, size: float) -> None:
        corners = corners[np.append(True, np.abs(np.diff(corners)) > 1e-9 * size)]
        distances = np.append(0, np.cumsum(np.abs(np.diff(corners))))
        self.length = float(distances[-1])
        if not 0.2 * size < self.length < 1e5 * size:
            raise LoomError(
                f"the path is {self.length:.3g} long, and the body about {size:.3g}. Give it in the takes' unit."
            )
        self._distances = np.linspace(0, self.length, int(self.length / (_SPACING * size)) + 2)
        self._places = np.interp(self._distances, distances, corners)
        self._ways = np.exp(1j * np.angle(curves.smooth(np.gradient(self._places), 3.0)))

    def way(self, along: Floats) -> Complexes:
        return self._ways[np.clip(along / self._distances[1], 0, len(self._ways) - 1).round().astype(int)]

    def place(self, along: Floats) -> Complexes:
        return np.interp(along, self._distances, self._places) + (along - np.clip(along, 0, self.length)) * self.way(
            along
        )


def speeds(graph: MotionGraph, among: Flags | None = None) -> Floats:
    """Over the ground, in sizes a second, across each second of the takes."""
    database, body = graph.database, graph.database.layout.body
    if body is None:
        raise LoomError("this model animates channels, which cannot travel. Choose one learned from a body.")
    frames = np.flatnonzero(graph.open if among is None else among)
    counts = np.minimum(database.frames_in(1.0), graph.lasts[frames] - frames)
    found = np.abs(graph.moves(frames, database.frames_in(1.0))[0]) * database.fps / counts / body.size
    return found[counts >= min(counts.max(), database.frames_in(0.7))]


def own_pace(graph: MotionGraph, among: Flags | None = None) -> float:
    """The performer's speed when going somewhere, or 0 for one who hardly does."""
    found = speeds(graph, among)
    going = found[found > max(_TRAVELLING_SPEED, 0.4 * np.quantile(found, 0.9))]
    return float(np.median(going)) if len(going) > (0.1 if among is None else 0.5) * len(found) else 0.0


def natural_seconds(graph: MotionGraph, line: Line) -> float:
    assert graph.database.layout.body is not None
    if not (pace := own_pace(graph)):
        raise LoomError("the performer never travels in these takes, so cannot follow a path. Learn from walking.")
    return line.length / graph.database.layout.body.size / pace


class FollowPath(Goal):
    def __init__(
        self, graph: MotionGraph, line: Line, length: int, script: Script | None, timed: bool, placed: bool
    ) -> None:
        """A walker who is already `placed` is not turned to face along the path."""
        assert graph.database.layout.body is not None
        self._graph, self._line, self._size, self._placed = graph, line, graph.database.layout.body.size, placed
        self._patience = _BEHIND_ON_TIME if timed else _BEHIND
        fps, seconds, needed = (
            graph.database.fps,
            length / graph.database.fps,
            natural_seconds(graph, line) if not script else 0,
        )
        masks = script.masks if script else [None]
        steps = script.step_at(np.arange(length)) if script else np.zeros(length, int)
        paces = np.array([own_pace(graph, mask) for mask in masks])[steps]
        if not paces.any():
            raise LoomError(
                "no step of the script travels in the takes, so it cannot follow a path. Add one that does."
            )
        fastest = np.array([np.quantile(speeds(graph, mask), 0.95) for mask in masks])[steps] * (paces > 0)
        if (share := line.length / self._size / (_HURRY * fastest.sum() / fps)) > 1:
            raise LoomError(
                f"{seconds:.1f} s is too little time for the path: the fastest takes need {seconds * share:.1f} s. "
                "Give more time, shorten the path, or learn from running."
            )
        slowest = np.array([np.quantile(speeds(graph, mask), 0.03) for mask in masks])[steps]
        if (share := line.length / self._size / max(_DAWDLE * slowest.sum() / fps, 1e-9)) < 1 and not needed > seconds:
            raise LoomError(
                f"{seconds:.1f} s is too much time for the path: the slowest takes need {seconds * share:.1f} s. "
                "Give less time, lengthen the path, or learn from standing too."
            )
        self._due = np.append(0, np.cumsum(paces)) * line.length / paces.sum()

    def begin(self, walkers: Walkers) -> tuple[Walkers, float]:
        if self._placed:
            return walkers, 0.0
        going = self._graph.moves(walkers.frames, self._graph.database.frames_in(0.7))[0]
        headings = np.angle(self._line.way(walkers.along) * np.conj(going))
        return replace(walkers, places=self._line.place(walkers.along), headings=headings), 0.0

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        line, size, fps, along = self._line, self._size, self._graph.database.fps, walkers.along
        along = along + ((walkers.places - line.place(along)) / line.way(along)).real
        aside, seconds = np.abs(walkers.places - line.place(along)) / size, count / fps
        # Steps that turn do most of it. What they leave is made up by turning the body a little as it goes.
        ahead = self._graph.moves(np.minimum(walkers.frames, self._graph.lasts[entries] - count), round(0.6 * fps))[0]
        going, wanted = ahead * np.exp(1j * walkers.headings), line.place(along + _LOOK_AHEAD * size) - walkers.places
        misses = np.angle(wanted * np.conj(going)) * curves.ease(np.abs(ahead) / size, 0.05, 0.3)
        warps = np.clip(_WARP_GAIN * misses, -_WARP_A_SECOND, _WARP_A_SECOND)
        late = (self._due[time] - along) / size
        costs = (
            (aside / _ASIDE) ** 2 + (late / self._patience) ** 2 + _WARP * (warps / _WARP_A_SECOND) ** 2 + 4 * misses**2
        )
        return replace(walkers, headings=walkers.headings + warps * seconds, along=along), costs * seconds

    def foresee(self, time: int, walkers: Walkers) -> Floats:
        nearness = curves.ease(np.array(len(self._due) - 1 - time) / self._graph.database.fps, 3, 0)
        return (1 + 8 * nearness) * ((self._due[time] - walkers.along) / self._size / self._patience) ** 2

    def route(self, found: Found, times: Floats) -> tuple[Complexes, Floats]:
        """The search's own track, drawn on to the path from end to end. Its sway is kept."""
        walk, frames = found.walk, np.arange(found.times[-1] + 1)
        places, along, headings = (
            np.interp(frames, found.times, each) for each in (walk.places, walk.along, walk.headings)
        )
        going = np.append(0, np.cumsum(np.abs(np.diff(along))))
        along = along + (self._line.length - along[-1]) * going / max(going[-1], 1e-12)
        misses = self._line.place(along) - places
        eased = curves.smooth(misses, _SWAY_SECONDS * self._graph.database.fps)
        for end, nearness in ((0, frames), (-1, frames[::-1])):
            eased = eased + (misses[end] - eased[end]) * curves.ease(nearness / self._graph.database.fps, 1.5, 0)
        return np.interp(times, frames, places + eased), np.interp(times, frames, headings)
