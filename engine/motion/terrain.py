"""Ground that is not level, as a mesh of triangles, and its heights under a body."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complexes, Floats, Ints
from ..errors import LoomError
from ..maths import curves
from ..maths.boxes import Boxes, boxes_round
from .ground import Ground
from .rotations import cross, dot

# Lengths are in the body's statures, of which a person's is about 1.3 m.
_SPACING = 0.04
_HEADROOM = 1.0  # a surface any higher over the last one is a ceiling or a bridge
_HIGHEST_STEP, _STEEPEST_GRADE = 0.36, 0.8
_WIDEST_CRACK = 0.2  # as between planks
_WAIST = 0.6


@dataclass(frozen=True, eq=False)
class Terrain:
    """A mesh to stand on, or to keep away from. It may have several storeys, and its triangles may face either way."""

    points: Floats  # (points, 3)
    triangles: Ints  # (triangles, 3) indices of points
    name: str = "the ground"

    def __post_init__(self) -> None:
        points, triangles = np.asarray(self.points), np.asarray(self.triangles)
        if not triangles.size:
            raise LoomError(f"{self.name} has no faces. Give a mesh with a surface.")
        shaped = points.shape[1:] == triangles.shape[1:] == (3,) and triangles.dtype.kind in "iu"
        if not (shaped and np.isfinite(points).all() and 0 <= triangles.min() <= triangles.max() < len(points)):
            raise LoomError(f"{self.name} is not a mesh. Give points of three numbers, and triangles of three indices.")
        object.__setattr__(self, "points", points if points.dtype.kind == "f" else points.astype(float))
        object.__setattr__(self, "triangles", triangles)

    @classmethod
    def from_heights(
        cls, heights: ArrayLike, spacing: float, corner: tuple[float, float] = (0.0, 0.0), up_axis: str = "Y"
    ) -> "Terrain":
        """From a grid whose rows go along the first ground axis, and columns along the second: x and z, with Y up."""
        grid, up = np.asarray(heights, float), Ground(up_axis).up
        if grid.ndim != 2 or min(grid.shape) < 2 or not spacing > 0:
            raise LoomError("the heights are not a grid. Give two rows and two columns at least, and their spacing.")
        places = np.indices(grid.shape).reshape(2, -1).T * spacing + corner
        cells, row = np.arange(grid.size).reshape(grid.shape)[:-1, :-1].reshape(-1, 1), grid.shape[1]
        triangles = (cells + np.array([0, row, row + 1, 0, row + 1, 1])).reshape(-1, 3)
        return cls(places @ np.eye(3)[up == 0] + grid.reshape(-1, 1) * up, triangles)

    def _boxes(self, ground: Ground) -> Boxes:
        """Round each triangle, as seen from above."""
        if ground.up_axis not in self._known:
            flat, boxes = ground.flatten(self.points), np.empty((4, len(self.triangles)), self.points.dtype)
            for axis, values in enumerate((flat.real, flat.imag)):
                a, b, c = (values.astype(boxes.dtype)[corner] for corner in self.triangles.T)
                boxes[axis], boxes[axis + 2] = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
            self._known[ground.up_axis] = Boxes(boxes)
        return self._known[ground.up_axis]

    @cached_property
    def _known(self) -> dict[str, Boxes]:
        return {}

    def layers(self, places: Complexes, ground: Ground) -> tuple[Ints, Floats, np.ndarray]:
        """Each surface over or under a place, from the lowest up: the place's index, its height, and if it faces up."""
        rows, near = self._boxes(ground).overlapping(boxes_round(places[:, None]))
        corners = self.points[self.triangles[near]]
        spokes = ground.flatten(corners) - places[rows, None]
        areas = (spokes[:, [1, 2, 0]].conj() * spokes[:, [2, 0, 1]]).imag
        whole = areas.sum(1)
        inside = (areas * whole[:, None] >= -1e-9 * whole[:, None] ** 2).all(1) & (whole != 0)
        heights = dot(areas[inside], corners[inside] @ ground.up) / whole[inside]
        order = np.lexsort((heights, rows[inside]))
        return rows[inside][order], heights[order], whole[inside][order] > 0

    def tops(self, places: Complexes, ground: Ground) -> Floats:
        """The height of the highest surface at each place, or NaN."""
        (rows, heights, _), found = self.layers(places, ground), np.full(len(places), np.nan)
        found[rows] = heights
        return found

    def crossed(self, line: Floats, ground: Ground) -> Ints:
        """Which steps of a line of (points, 3) pass through a triangle (Moeller and Trumbore's test)."""
        ends = ground.flatten(np.stack([line[:-1], line[1:]], 1))
        rows, near = self._boxes(ground).overlapping(boxes_round(ends))
        first, second, third = self.points[self.triangles[near]].astype(float).swapaxes(0, 1)
        step, away, sides = line[rows + 1] - line[rows], line[rows] - first, (second - first, third - first)
        across, round_ = cross(step, sides[1]), cross(away, sides[0])
        volumes = dot(sides[0], across)
        u, v, t = np.array([dot(away, across), dot(step, round_), dot(sides[1], round_)]) * np.sign(volumes)
        return rows[(volumes != 0) & (np.minimum(np.minimum(u, v), t) >= 0) & (np.maximum(u + v, t) <= np.abs(volumes))]


@dataclass(frozen=True, eq=False)
class Surface:
    """A terrain as one body finds it, in that body's own axes and unit."""

    terrain: Terrain
    ground: Ground
    stature: float
    matrix: Floats | None = None  # (4, 4) from the body's space to the terrain's, in which Z is then up

    @property
    def is_level(self) -> bool:
        """For this body, which a tilted object would not find."""
        heights, up = self.terrain.points[:: 1 + len(self.terrain.points) // 100] @ self._plane.up, self.ground.up
        tilted = self.matrix is not None and np.abs(self.matrix[:2, :3] @ up).max() > 1e-6
        return not (tilted or np.ptp(heights) or np.ptp(self.terrain.points @ self._plane.up))

    def heights(self, places: Complexes, levels: Floats) -> Floats:
        """Of the surface at each place that lies within a step of its level. Past an edge, that is the level itself."""
        levels = np.broadcast_to(levels, places.shape).ravel()
        rows, heights, _ = self._layers(places.ravel(), levels)
        near, found = np.abs(heights - levels[rows]) < 2 * _HIGHEST_STEP * self.stature, levels.copy()
        found[rows[near]] = heights[near]  # the last is the highest
        return found.reshape(places.shape)

    def follow(self, places: Complexes, level: float) -> tuple[Complexes, Floats, Floats]:
        """Close, even steps along a line that starts near a level: their places, heights and indices into `places`.

        A line that leaves the ground, or meets a wall, raises `Impassable`.
        """
        along = np.append(0, np.cumsum(np.abs(np.diff(places)))) / self.stature
        even = np.linspace(0, along[-1], int(along[-1] / _SPACING) + 2)
        indices, spots = np.interp(even, along, np.arange(len(places))), np.interp(even, along, places)
        heights = self._walk(spots, level)

        def stop(sample: int, fault: str) -> Impassable:
            return Impassable(fault, self.where(spots[sample], level), float(indices[sample]))

        for start, end in curves.runs(np.isnan(heights)):
            if (end - start) * _SPACING > _WIDEST_CRACK or start == 0 or end == len(heights):
                raise stop(start, f"{'leaves' if start else 'starts off'} {self.terrain.name}")
            heights[start:end] = heights[start - 1]
        climbs = heights - curves.limit_slope(heights, _STEEPEST_GRADE * _SPACING * self.stature)
        waists = self._in_terrain(self.ground.lift(spots) + (heights + _WAIST * self.stature)[:, None] * self.ground.up)
        walls = np.append(
            np.flatnonzero(climbs > _HIGHEST_STEP * self.stature), self.terrain.crossed(waists, self._plane)
        )
        if len(walls):
            raise stop(int(walls.min()), f"meets a wall or a drop of {self.terrain.name} that is too steep to walk")
        return np.asarray(spots, complex), heights, indices

    def where(self, place: complex, level: float) -> str:
        """In the terrain's own coordinates."""
        point = self._in_terrain(self.ground.lift(np.array(place)) + level * self.ground.up)
        axes = zip("xyz", point.round(2) + 0.0, self._plane.up, strict=True)
        return ", ".join(f"{name} = {value:g}" for name, value, up in axes if not up)

    def _walk(self, places: Complexes, level: float) -> Floats:
        """Each surface is chosen by the one before it, so that a body keeps to its storey."""
        rows, heights, face_up = self._layers(places, np.full(len(places), level))
        ends, listed, found = np.searchsorted(rows, np.arange(len(places) + 1)).tolist(), heights.tolist(), []
        for start, stop in pairwise(ends):
            layer = start + max(sum(each < level + _HEADROOM * self.stature for each in listed[start:stop]) - 1, 0)
            if not found and layer + 1 < stop and face_up[layer + 1] and not face_up[layer]:
                layer += 1  # it starts inside a solid
            level = listed[layer] if stop > start else level
            found.append(level if stop > start else np.nan)
        return np.array(found)

    def _layers(self, places: Complexes, levels: Floats) -> tuple[Ints, Floats, np.ndarray]:
        points = self._in_terrain(self.ground.lift(places) + levels[:, None] * self.ground.up)
        rows, heights, face_up = self.terrain.layers(self._plane.flatten(points), self._plane)
        scale = 1.0 if self.matrix is None else self.matrix[2, :3] @ self.ground.up
        return rows, levels[rows] + (heights - points[rows] @ self._plane.up) / scale, face_up

    def _in_terrain(self, points: Floats) -> Floats:
        return points if self.matrix is None else points @ self.matrix[:3, :3].T + self.matrix[:3, 3]

    @cached_property
    def _plane(self) -> Ground:
        return self.ground if self.matrix is None else Ground("Z")


class Impassable(Exception):
    """What a line does that nobody can, where, and how far along its points."""

    def __init__(self, fault: str, place: str, index: float) -> None:
        self.fault, self.place, self.index = fault, place, index
