"""A plan of what is in the way, as a grid: how much room there is at a place, and the shortest way round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Complexes, Flags, Floats
from . import curves

_MOST_CELLS = 1500  # along a side
_NEIGHBOURS = (0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1)  # knight's moves make ways straighter
_RUN_UP = 5.0  # radii before and after an obstacle, from which a way round it begins


@dataclass(frozen=True, eq=False)
class FloorPlan:
    corner: complex
    cell: float
    blocked: Flags

    @classmethod
    def round(cls, places: Complexes, margin: float, cell: float) -> "FloorPlan":
        """An empty one, whose cells are larger than asked where the places lie far apart."""
        low, high = complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max())
        sides = high - low + 2 * margin * (1 + 1j)
        cell = max(cell, sides.real / _MOST_CELLS, sides.imag / _MOST_CELLS)
        return cls(
            low - margin * (1 + 1j), cell, np.zeros((int(sides.real / cell) + 2, int(sides.imag / cell) + 2), bool)
        )

    @property
    def places(self) -> Complexes:
        rows, columns = np.indices(self.blocked.shape)
        return np.asarray(self.corner + self.cell * (rows + 1j * columns))

    def block(self, starts: Complexes, ends: Complexes) -> None:
        """Draw in some straight lines. All are drawn before the plan is asked anything."""
        counts = (np.abs(ends - starts) / (0.7 * self.cell)).astype(int) + 2
        shares = (np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)) / np.repeat(counts - 1, counts)
        spots = np.repeat(starts, counts) + shares * np.repeat(ends - starts, counts)
        rows, columns = self._cells(spots)
        inside = np.abs(self.corner + self.cell * (rows + 1j * columns) - spots) < self.cell
        self.blocked[rows[inside], columns[inside]] = True

    def clearance(self, places: Complexes) -> Floats:
        return self._room[self._cells(places)]

    def detour(self, line: Complexes, radius: float) -> Complexes | None:
        """A line that keeps `radius` from everything, and is the given one wherever that does, or None."""
        along = np.append(0, np.cumsum(np.abs(np.diff(line))))
        even = np.asarray(np.interp(np.linspace(0, along[-1], int(along[-1] / self.cell) + 2), along, line), complex)
        if (free := self.clearance(even) >= radius).all():
            return line
        even, parts, done = even[: len(free) - int(free[::-1].argmax())], [], 0  # it may end in an obstacle
        for start, stop in curves.runs(curves.dilate(~free[: len(even)], round(_RUN_UP * radius / self.cell))):
            if (way := self._shortest(even[start:stop], radius)) is None:
                return None
            parts, done = [*parts, even[done:start], way], stop
        return np.concatenate([*parts, even[done:]])

    def _shortest(self, stretch: Complexes, radius: float) -> Complexes | None:
        """From its first place to its last, in a window round it that grows until there is a way."""
        cells, margin = np.array(self._cells(stretch)), round(2 * _RUN_UP * radius / self.cell) + 1
        while True:
            low = np.maximum(cells.min(1) - margin, 0)
            room = self._room[low[0] : cells[0].max() + margin, low[1] : cells[1].max() + margin]
            first, last = (int(np.ravel_multi_index(tuple(cells[:, end] - low), room.shape)) for end in (0, -1))
            least = max(min(radius, room.flat[first], room.flat[last]), 1.2 * self.cell)
            if way := _cheapest(np.where(room >= least, 1 + curves.ease(room / radius, 2, 1), np.inf), first, last):
                rows, columns = np.unravel_index(way, room.shape)
                places = self.corner + self.cell * (rows + low[0] + 1j * (columns + low[1]))
                return np.concatenate([stretch[:1], curves.smooth(places, 1.0)[1:-1], stretch[-1:]])
            if room.shape == self._room.shape:
                return None
            margin *= 3

    def _cells(self, places: Complexes) -> tuple[np.ndarray, np.ndarray]:
        own, (rows, columns) = (places - self.corner) / self.cell, self.blocked.shape
        return np.rint(own.real).astype(int).clip(0, rows - 1), np.rint(own.imag).astype(int).clip(0, columns - 1)

    @cached_property
    def _room(self) -> Floats:
        from scipy.ndimage import distance_transform_edt

        if not self.blocked.any():
            return np.full(self.blocked.shape, 1e9 * self.cell)
        return self.cell * np.asarray(distance_transform_edt(~self.blocked))


def _cheapest(costs: Floats, first: int, last: int) -> list[int]:
    """The cells of the cheapest way across a grid, or none."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    cells, links = np.arange(costs.size).reshape(costs.shape), []
    for down, across in _NEIGHBOURS:
        starts = cells[: costs.shape[0] - down, max(-across, 0) : costs.shape[1] - max(across, 0)].ravel()
        ends = starts + down * costs.shape[1] + across
        weights = (costs.flat[starts] + costs.flat[ends]) * np.hypot(down, across)
        links.append([each[np.isfinite(weights)] for each in (weights, starts, ends)])
    weights, starts, ends = map(np.concatenate, zip(*links, strict=True))
    graph = csr_matrix((weights, (starts, ends)), shape=(costs.size, costs.size))
    before, way = dijkstra(graph, False, last, return_predecessors=True)[1], [first]
    while way[-1] != last and way[-1] >= 0:
        way.append(int(before[way[-1]]))
    return way if way[-1] == last else []
