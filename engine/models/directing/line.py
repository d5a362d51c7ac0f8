"""A path as a curve on the ground, and how fast each part of it can be taken. Lengths are in the takes' units."""

from itertools import pairwise

import numpy as np

from ...arrays import Complexes, Floats
from ...errors import LoomError
from ...maths import curves

# In statures, seconds and radians.
_SPACING, _ROUNDING = 0.025, 0.2
_SHARP, _SHARP_WITHIN = np.radians(60), 0.1
_FASTEST_TURN, _GRIP, _BRAKING = 2.4, 5.0, 2.0
_TIRING_GRADE, _GRADE_WITHIN = 0.35, 0.25


class Line:
    """A smooth curve, by distance along it. It runs on straight beyond its ends, or else round again if `looping`."""

    def __init__(
        self, corners: Complexes, stature: float, looping: bool = False, heights: Floats | None = None
    ) -> None:
        """`heights` are the ground's at the corners, where it is not level."""
        corners = corners[apart := np.append(True, np.abs(np.diff(corners)) > 1e-9 * stature)]
        distances = np.append(0, np.cumsum(np.abs(np.diff(corners))))
        self.length, self._stature, self.looping = float(distances[-1]), stature, looping
        if not 0.2 * stature < self.length < 1e5 * stature:
            raise LoomError(
                f"the path is {self.length:.3g} long, and the body about {stature:.3g}. Give it in the takes' unit."
            )
        if looping and abs(corners[-1] - corners[0]) > 0.25 * stature:
            raise LoomError("a result cannot loop along a path that ends away from its start. Close the path.")
        self._distances = np.linspace(0, self.length, int(self.length / (_SPACING * stature)) + 2)
        self._places = np.interp(self._distances, distances, corners)
        self._heights = None if heights is None else np.interp(self._distances, distances, heights[apart])
        if looping:
            self._places -= self._distances / self.length * (corners[-1] - corners[0])
        steps = np.diff(self._places)
        angles = _rounded(np.tile(steps, 3))[len(steps) : 2 * len(steps) + 1] if looping else _rounded(steps)
        self._angles = angles if looping else np.append(angles, angles[-1])
        self._ways = np.exp(1j * self._angles)

    def way(self, along: Floats) -> Complexes:
        ways = self._read(self._ways, self._within(along))
        return ways / np.abs(ways)

    def place(self, along: Floats) -> Complexes:
        along = self._within(along)
        beyond = np.minimum(along, 0) * self._ways[0] + np.maximum(along - self.length, 0) * self._ways[-1]
        return self._read(self._places, along) + beyond

    @property
    def turn(self) -> float:
        """From end to end, in radians."""
        return float(self._angles[-1] - self._angles[0])

    def speed_limits(self) -> tuple[list[float], float]:
        """The fastest pace at each of some even distances, and their spacing. At a corner it is next to nothing."""
        spacing = float(self._distances[1])
        bends = np.abs(np.gradient(self._angles)) * self._stature / spacing + 1e-6
        squares = np.minimum((_FASTEST_TURN / bends) ** 2, _GRIP / bends)
        return np.sqrt(
            curves.limit_slope(squares, 2 * _BRAKING * spacing / self._stature, self.looping)
        ).tolist(), spacing

    def strides(self) -> list[float]:
        """At the same distances, the share of its usual length that a step has. On stairs it is about a tread."""
        if self._heights is None:
            return [1.0] * len(self._distances)
        grades = np.abs(curves.smooth(np.gradient(self._heights, self._distances[1]), _GRADE_WITHIN / _SPACING))
        return (1 / np.hypot(1, curves.dilate(grades, round(_GRADE_WITHIN / _SPACING)) / _TIRING_GRADE)).tolist()

    def _read(self, table: Complexes, along: Floats) -> Complexes:
        """The samples are evenly spaced, so there is no need for `np.interp`'s search."""
        rows = np.minimum(np.maximum(along / self._distances[1], 0), len(table) - 1)
        firsts = np.minimum(rows.astype(int), len(table) - 2)
        return table[firsts] + (rows - firsts) * (table[firsts + 1] - table[firsts])

    def _within(self, along: Floats) -> Floats:
        return along % self.length if self.looping else along


def _rounded(steps: Complexes) -> Floats:
    """The direction of each step, smoothed between the sharp corners, and only a little across them."""
    reach = round(_SHARP_WITHIN / _SPACING)
    sums = np.cumsum(np.pad(steps, (reach + 1, reach), "edge"))
    before, after = sums[reach : -reach - 1] - sums[: -2 * reach - 1], sums[2 * reach : -1] - sums[reach : -reach - 1]
    turns = np.abs(np.angle(after * before.conj()))
    corners = [start + int(turns[start:stop].argmax()) for start, stop in curves.runs(turns > _SHARP)]
    parts = (steps[start:stop] for start, stop in pairwise([0, *corners, len(steps)]) if stop > start)
    ways = np.concatenate([curves.smooth(part, _ROUNDING / _SPACING) for part in parts])
    return curves.smooth(np.unwrap(np.angle(ways)), 0.8)
