"""Directed loops: ending on the moment that the result began with."""

import numpy as np

from ...arrays import Flags, Floats, Ints
from .graph import MotionGraph
from .search import Goal, Walkers

_RUN_UP_SECONDS, _SEAM = 2.0, 2.0  # the seam is seen on every round, so it counts for more than another join


class Loop(Goal):
    def __init__(self, graph: MotionGraph, length: int, endings: Flags) -> None:
        """`endings` are the frames that it may end with."""
        self._graph, self._length, self._origins, self._endings = graph, length, np.zeros(0, int), endings

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        """It must begin with something that its last stage can come round to."""
        frames, costs = walkers.frames, np.zeros(len(walkers.frames))
        if len(others := np.flatnonzero(~self._endings[frames])) and (self._endings & self._graph.open).any():
            costs[others] = _SEAM * self._graph.options(frames[others], self._endings)[1].min(1)
        return walkers, costs

    def suggest(self, time: int) -> Ints | None:
        """The run-ups to the frames that the walkers began with."""
        if not 0 < (left := self._length - time) < _RUN_UP_SECONDS * self._graph.database.fps:
            return None
        entries = np.maximum(self._origins - left, 0)
        return entries[self._graph.lasts[entries] == self._graph.lasts[self._origins]]

    def foresee(self, time: int, walkers: Walkers) -> Floats | float:
        graph, left = self._graph, self._length - time
        self._origins = np.unique(walkers.origins)[:10]
        if left > _RUN_UP_SECONDS * graph.database.fps:
            return 0.0
        ends = np.minimum(walkers.frames + left, graph.lasts[walkers.frames])
        # A cycle is brought into phase afterwards, by playing a little more or less of it.
        costs = graph.join_costs(ends, walkers.origins) * ~(
            graph.cyclic[ends] & (graph.lasts[ends] == graph.lasts[walkers.origins])
        )
        return _SEAM * np.minimum(costs, 4 + 100 * (left < 2 * graph.hop))


def in_phase(graph: MotionGraph, frames: Ints) -> Ints:
    """The frames that are played, with some more or fewer, so that a cycle at both ends runs on through the seam."""
    take = graph.database.take_at(frames[0])
    if not take.period or graph.lasts[frames[-1]] != graph.lasts[frames[0]]:
        return frames
    more = int(frames[0] - frames[-1] - 1) % take.period
    fewer = take.period - more
    if (
        fewer < more
        and len(frames) - fewer >= take.period
        and (graph.lasts[frames[-fewer - 1 :]] == graph.lasts[frames[0]]).all()
    ):
        return frames[:-fewer]
    return np.append(frames, graph.wrapped(frames[-1] + 1 + np.arange(more), frames[-1]))
