"""Keeping to the takes' set: what they did on a seat, a wall or a frame is done there again.

Lengths are in statures.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...maths import curves
from ...motion import rotations
from ...motion.ground import Placement
from ..database import MotionDatabase
from .graph import MotionGraph
from .search import Found, Goal, Walkers

_ASTRAY, _ASKEW = 0.05, 0.15  # on the scenery, a second this far off, or so many radians, costs as much as a join
_APPROACH_SECONDS = 2.0
_ROOM, _HOMING = 0.4, 0.8  # away from it, keeping near the takes' own track is only liked: it leads back there
_NUDGE, _NUDGE_TURN = 0.1, 0.25  # a second: what steering can hide
_FIRMNESS = 30.0
_MISSED = 0.3
_SAME_SEAT = 0.5
_LEAST_STEPPING_SECONDS = 1.5


def has_a_floor(database: MotionDatabase) -> bool:
    """The performer also walks about, away from the scenery."""
    stepping = database.poses[~database.scenery, database.layout.columns["planted"]].min(1) < 0.5
    return bool(stepping.sum() > _LEAST_STEPPING_SECONDS * database.fps)


class UseScenery(Goal):
    places = True

    def __init__(self, graph: MotionGraph, start: Placement) -> None:
        database, body = graph.database, graph.database.layout.body
        assert body is not None
        self._graph, self._tied, spots = (
            graph,
            database.scenery | (not has_a_floor(database)),
            database.spots.astype(float),
        )
        self._places, self._headings = spots[:, 0] + 1j * spots[:, 1], spots[:, 2]
        self._start = complex(body.ground.flatten(np.array(start.position))), start.heading
        mirrored = np.array([take.mirrored for take in database.takes])[database.take_indices]
        self._allowed = ~mirrored | database.scenery.all()  # the set has no mirror image
        if self._tied.all() and abs(self._places[0] - self._start[0]) > _SAME_SEAT * graph.stature:
            turn = start.heading - self._headings[0]  # with nowhere to walk from, its seat is where it was put
            self._places = self._start[0] + (self._places - self._places[0]) * np.exp(1j * turn)
            self._headings = self._headings + turn
        reach = _APPROACH_SECONDS * database.fps
        own = (-curves.limit_slope(-1.0 * self._tied[take.frames], 1 / reach) for take in database.takes)
        self._nearness = np.concatenate(list(own)) ** 3

    def allowed(self, time: int) -> Flags:
        return self._allowed

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        """One that begins on the scenery is right on it."""
        placed = replace(walkers, places=walkers.places + self._start[0], headings=walkers.headings + self._start[1])
        costs, tied = self._costs(placed), self._tied[walkers.frames]
        places = np.where(tied, self._places[walkers.frames], placed.places)
        return replace(
            placed, places=places, headings=np.where(tied, self._headings[walkers.frames], placed.headings)
        ), costs

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        seconds, (away, askew) = count / self._graph.database.fps, self._misses(walkers)
        nudges = away * np.minimum(1, _NUDGE * seconds / np.maximum(np.abs(away), 1e-9)) * self._graph.stature
        turns = np.clip(askew, -_NUDGE_TURN * seconds, _NUDGE_TURN * seconds)
        nudged = replace(walkers, places=walkers.places - nudges, headings=walkers.headings - turns)
        return nudged, seconds * self._costs(walkers)

    def is_met(self, found: Found) -> bool:
        return bool((np.abs(self._misses(found.walk)[0]) * self._tied[found.walk.frames]).max() < _MISSED)

    def route(self, found: Found, times: Floats) -> tuple[Complexes, Floats, Floats]:
        """Places, headings and weights at some times. The search's own misses fade out as the scenery comes near."""
        frames, walk = np.append(found.frames, found.frames[-1]), found.walk
        rows, hops = (
            np.arange(len(frames)),
            np.minimum(np.searchsorted(found.times, np.arange(len(frames)), "right"), len(found.times) - 1) - 1,
        )
        # Within a hop the body goes as its take does, from where the hop began.
        entries, nearness = frames[found.times[hops]], self._nearness[frames]
        turns = walk.headings[hops] - self._headings[entries]
        places = walk.places[hops] + (self._places[frames] - self._places[entries]) * np.exp(1j * turns)
        places += nearness * (self._places[frames] - places)
        headings = np.unwrap(self._headings[frames] + (1 - nearness) * rotations.wrap(turns))
        weights = np.interp(times, rows, 0.3 + _FIRMNESS * self._tied[frames] + 3 * nearness)
        return np.asarray(np.interp(times, rows, places), complex), np.interp(times, rows, headings), weights

    def _misses(self, walkers: Walkers) -> tuple[Complexes, Floats]:
        away = (walkers.places - self._places[walkers.frames]) / self._graph.stature
        return away, rotations.wrap(walkers.headings - self._headings[walkers.frames])

    def _costs(self, walkers: Walkers) -> Floats:
        away, askew = self._misses(walkers)
        on_it = self._nearness[walkers.frames] * (np.abs(away / _ASTRAY) ** 2 + (askew / _ASKEW) ** 2)
        return on_it + _HOMING * np.log1p(np.abs(away / _ROOM) ** 2 + (2 * askew) ** 2)
