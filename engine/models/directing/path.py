"""Following a path: where to be on the ground, and when. Lengths are in statures."""

from dataclasses import replace

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ...motion import rotations
from .gaits import LONGEST_STRIDE, TRAVELLING, stride_cost
from .graph import MotionGraph
from .line import Line
from .search import Found, Goal, Walkers

_LOOK_AHEAD = 0.9
_ASIDE, _BEHIND = 0.1, 0.35  # each costs as much, for a second, as a join
_WARP_A_SECOND, _WARP_GAIN, _WARP = 0.3, 1.2, 0.5  # radians; how quickly it answers; the cost of a second of it all
_CATCHING_UP = 1.0  # the share of its lateness that a walker makes up in a second
_SWAY_SECONDS = 0.5


class FollowPath(Goal):
    """A steady gait is bent to the path exactly. A capture turns by its own steps, and is only helped round."""

    places = True

    def __init__(self, graph: MotionGraph, line: Line, due: Floats, placed: bool) -> None:
        """`due` is how far along it belongs at each time. One who is already `placed` is not turned to it."""
        self._graph, self._line, self._due, self._placed = graph, line, due, placed

    def begin(self, walkers: Walkers) -> tuple[Walkers, float]:
        if self._placed:
            return walkers, 0.0
        headings = np.angle(self._line.way(walkers.along) * np.conj(self._graph.bearings[walkers.frames]))
        return replace(walkers, places=self._line.place(walkers.along), headings=headings), 0.0

    def strides(self, start: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Floats, Floats]:
        graph, seconds = self._graph, count / self._graph.database.fps
        due = (self._due[start + count] - self._due[start]) / seconds
        wanted = np.clip(due + _CATCHING_UP * (self._due[start] - walkers.along), 0, 2 * due) / graph.stature
        own = graph.paces[entries + count // 2]
        going = (graph.steady[entries] | (own > TRAVELLING)) & (count < 2 * graph.hop)
        strides = np.where(going, wanted / np.maximum(own, 1e-9), 1)
        return np.minimum(strides, LONGEST_STRIDE), stride_cost(strides) * seconds

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        graph, line, before = self._graph, self._line, walkers.along
        size, seconds, steady = graph.stature, count / graph.database.fps, graph.steady[entries]
        way = line.way(before)
        along = before + ((walkers.places - line.place(before)) * way.conj()).real
        along = np.where(steady, before + walkers.strides * graph.paces[entries] * size * seconds, along)
        on_line, onward = line.place(along), line.way(along)
        places = np.where(steady, on_line, walkers.places)
        aside = np.abs(places - on_line) / size

        reached = np.minimum(walkers.frames, graph.lasts[entries] - count)
        ahead, _ = graph.moves(reached, graph.database.frames_in(0.6))
        wanted = np.where(steady, onward, line.place(along + _LOOK_AHEAD * size) - places)
        going = np.where(steady, graph.bearings[entries], ahead) * np.exp(1j * walkers.headings)
        misses = np.angle(wanted * np.conj(going)) * np.where(steady, 1, curves.ease(np.abs(ahead) / size, 0.05, 0.3))
        helped = np.clip(_WARP_GAIN * misses, -_WARP_A_SECOND, _WARP_A_SECOND)
        warps = np.where(steady, misses, helped * seconds)
        swerves = rotations.wrap(misses + np.angle(way * onward.conj()))  # beyond the path's own turn
        turning = np.where(steady, 4 * swerves**2 / seconds, _WARP * (helped / _WARP_A_SECOND) ** 2 + 4 * misses**2)
        costs = (aside / _ASIDE) ** 2 + ((self._due[time] - along) / size / _BEHIND) ** 2 + turning
        return replace(walkers, places=places, headings=walkers.headings + warps, along=along), costs * seconds

    def foresee(self, time: int, walkers: Walkers) -> Floats:
        nearness = curves.ease(np.array(len(self._due) - 1 - time) / self._graph.database.fps, 3, 0)
        return (1 + 8 * nearness) * ((self._due[time] - walkers.along) / self._graph.stature / _BEHIND) ** 2

    def route(self, found: Found, punctual: bool = False) -> tuple[Complexes, Floats, Floats]:
        """The search's own track at each time, drawn on to the path from end to end, and the distance along it.

        One that is `punctual` is also drawn to where it is due, because others count on its being there.
        """
        walk, frames, line, fps = found.walk, np.arange(found.times[-1] + 1), self._line, self._graph.database.fps
        places, along, headings = (
            np.interp(frames, found.times, each) for each in (walk.places, walk.along, walk.headings)
        )
        going = np.append(0, np.cumsum(np.abs(np.diff(along))))
        along = along + (line.length - along[-1]) * going / max(going[-1], 1e-12)
        along = self._due if punctual else along
        misses = line.place(along) - places
        eased = curves.smooth(misses, _SWAY_SECONDS * fps / (1 + punctual))
        for end, nearness in ((0, frames), (-1, frames[::-1])):
            eased = eased + (misses[end] - eased[end]) * curves.ease(nearness / fps, 1.5, 0)
        if line.looping:
            turn = 2 * np.pi * round(line.turn / (2 * np.pi))
            headings = headings + (turn - headings[-1] + headings[0]) * frames / frames[-1]
        # An animal's pelvis is at its rear. It is the middle of its legs that should keep to the path.
        return places + eased - self._graph.middle * np.exp(1j * headings) * (not self._placed), headings, along
