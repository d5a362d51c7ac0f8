"""Where a crowd's members start, over a mesh or along a curve, and where each of them means to walk."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Complexes, Flags, Floats
from ..errors import LoomError
from ..maths.floor_plan import FloorPlan
from ..models.directing.crowds import fastest_pace
from ..models.settings import USUAL_SECONDS, CrowdSettings
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..motion.terrain import Terrain
from ..reporting import Progress
from .actors import Part
from .crowds import Member, Square, perform_together

# Lengths are in spacings.
_APART, _CLEAR = 1.25, 0.7
_TRIES = 30  # for each member
_SURVEYED = 160  # places along each side of a mesh, at which its edges and cliffs are looked for
_STEEPEST = 0.8
_SHORTEST_LEG = 5.0
_AMPLY = 1.4  # a path must outlast the crowd, though its corners are rounded and its walker hurries


@dataclass(frozen=True, eq=False)
class Spot:
    point: Floats  # (3,)
    facing: complex
    path: Floats | None


def perform_scattered(
    part: Part,
    area: Terrain | Floats,
    square: Square,
    settings: CrowdSettings,
    matrix: Floats | None,
    progress: Progress,
) -> tuple[list[Clip], list[Floats]]:
    """Copies of one part. Given its rig's matrix, each has a matrix of its own. With none, all share one world."""
    actor, world, how = part.actor, square.world, part.settings
    if settings.walk == "wander" or (
        settings.walk == "follow" and not isinstance(area, Terrain) and np.allclose(area[0], area[-1])
    ):
        how = replace(how, seconds=how.seconds or USUAL_SECONDS)  # these never arrive
    own = np.eye(4) if matrix is None else matrix
    axes, body = own[:3, :3] @ actor.from_model, actor.body
    scale = abs(np.linalg.det(axes)) ** (1 / 3)
    fastest = 0.0
    if settings.walk != "stay":
        fastest = _AMPLY * scale * (part.own_settings.speed or fastest_pace(actor.learned, part.direction, how))
    spots, plan = scatter(area, square, settings, fastest * (how.seconds or 0), how.seed)

    sample = actor.learned.database.sample[:1]
    ahead = (body.facing(sample) or 1) * np.exp(-1j * body.placement(sample).heading)
    facing, members = world.flatten(axes @ body.ground.lift(np.array(ahead))), []
    for index, spot in enumerate(spots):
        turn, placed = np.angle(np.array(spot.facing / facing)), own.copy()
        if matrix is None:
            start = Placement(tuple(np.linalg.solve(axes, spot.point).tolist()), float(turn))
        else:
            start, placed[:3, :3] = Placement(), world.turn(turn) @ own[:3, :3]
            height = spot.point @ world.up - square.level if part.surface else 0
            placed[:3, 3] = world.lift(world.flatten(spot.point)) + (own[:3, 3] @ world.up + height) * world.up
        path = None if spot.path is None else (spot.path - placed[:3, 3]) @ np.linalg.inv(placed[:3, :3]).T
        direction, surface = replace(part.direction, path=path, in_a_crowd=True), part.surface
        surface = replace(surface, matrix=placed) if surface and matrix is not None else surface
        copy = replace(
            part, direction=direction, settings=replace(how, seed=how.seed + index), start=start, surface=surface
        )
        members.append(Member(copy, f"Number {index + 1}", placed))
    return perform_together(members, square, progress, plan), [member.matrix for member in members]


def scatter(
    area: Terrain | Floats, square: Square, settings: CrowdSettings, distance: float, seed: int
) -> tuple[list[Spot], FloorPlan]:
    """`area` is a mesh, or the (points, 3) of a curve. One who wanders gets a path that is at least `distance` long."""
    rng, world, spacing = np.random.default_rng(seed), square.world, square.spacing
    outline = world.flatten(area.points if isinstance(area, Terrain) else area)
    plan = square.plan(outline)
    along, closed = np.append(0, np.cumsum(np.abs(np.diff(outline)))), abs(outline[-1] - outline[0]) < 0.1 * spacing
    distances = np.zeros(0)  # of each place along a curve
    if isinstance(area, Terrain):
        if settings.walk == "follow":
            raise LoomError(f"{area.name} is a mesh, which nobody can follow. Give a curve, or let them wander.")
        _block_edges(plan, area, square)
        points = _over(area, square, _TRIES * settings.count + 500, rng)
    else:
        # Even places come first. The others are for those of them that are taken up by an obstacle.
        reach = along[-1] * (0.5 if settings.walk == "follow" and not closed else 1)
        even = np.linspace(0, reach, settings.count, endpoint=not closed)
        distances = np.append(even, rng.uniform(0, reach, _TRIES * settings.count + 500))
        points = np.column_stack([np.interp(distances, along, column) for column in area.T])
    places = world.flatten(points)
    free = np.flatnonzero(_is_free(points, plan, square))
    chosen = free[_apart(places[free], settings.count, (_APART if isinstance(area, Terrain) else 1) * spacing)]
    if len(chosen) < settings.count:
        raise LoomError(
            f"there is room for only {len(chosen)} of {settings.count}. Give a larger area, fewer, or less spacing."
        )

    spots, middle = [], places[free].mean() if isinstance(area, Terrain) else places[chosen].mean()
    for index in chosen.tolist():
        place, facing, way = complex(places[index]), np.exp(2j * np.pi * rng.random()), None
        if not isinstance(area, Terrain):
            ahead = outline[along > distances[index]]
            facing = np.exp(1j * np.angle(np.diff(outline)[min(len(outline) - len(ahead), len(outline) - 1) - 1]))
            if settings.walk == "follow":
                laps = int(distance / along[-1]) + 1 if closed else 0
                way = np.concatenate([[place], ahead, *[outline[1:]] * laps])
        if settings.walk == "cross":
            way = np.array([place, _across(place, middle, places[free], spacing)])
        elif settings.walk == "wander":
            way = _stroll(place, places[free], distance, spacing, rng)
        path = None if way is None else world.lift(way) + (points[index] @ world.up) * world.up
        spots.append(
            Spot(points[index], complex(facing if way is None else np.exp(1j * np.angle(way[1] - way[0]))), path)
        )
    return spots, plan


def _over(area: Terrain, square: Square, count: int, rng: np.random.Generator) -> Floats:
    """Points that are evenly likely over a mesh as it is seen from above, on its top."""
    world, corners = square.world, square.world.flatten(area.points)[area.triangles]
    areas = np.abs(((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag)
    if not areas.any():
        raise LoomError(f"{area.name} has no face that looks up. Give a mesh that can be stood on.")
    places = (corners[rng.choice(len(areas), count, p=areas / areas.sum())] * rng.dirichlet(np.ones(3), count)).sum(1)
    return world.lift(places) + np.nan_to_num(area.tops(places, world))[:, None] * world.up


def _block_edges(plan: FloorPlan, area: Terrain, square: Square) -> None:
    """Whatever lies off the mesh, or is too steep, is in the way too."""
    stride = 1 + max(plan.blocked.shape) // _SURVEYED
    places = plan.places[::stride, ::stride]
    tops = area.tops(places.ravel(), square.world).reshape(places.shape)
    step = max(_STEEPEST * stride * plan.cell, 0.5 * square.spacing)
    bad = np.isnan(tops)
    for axis in (0, 1):
        bad |= np.abs(tops - np.roll(tops, 1, axis)) > step
    plan.blocked[:] |= bad.repeat(stride, 0).repeat(stride, 1)[: plan.blocked.shape[0], : plan.blocked.shape[1]]


def _is_free(points: Floats, plan: FloorPlan, square: Square) -> Flags:
    places, world = square.world.flatten(points), square.world
    free = plan.clearance(places) > _CLEAR * square.spacing
    if square.obstacles:  # the plan holds only their outlines, and a place with a floor and a roof of one is inside it
        rows, heights, _ = square.obstacles.layers(places, world)
        heights = (heights - square.levels(places)[rows]) / square.spacing
        roofed, floored = (np.isin(np.arange(len(places)), rows[each]) for each in (heights > 0.2, heights < 2.2))
        free &= ~(roofed & floored)
    return free


def _apart(places: Complexes, count: int, distance: float) -> list[int]:
    """The first so many that keep their distance from those before them."""
    chosen: list[int] = []
    cells: dict[tuple[int, int], list[complex]] = {}
    for index, place in enumerate((places / distance).tolist()):
        x, y = int(place.real // 1), int(place.imag // 1)
        near = (other for i in (-1, 0, 1) for j in (-1, 0, 1) for other in cells.get((x + i, y + j), ()))
        if len(chosen) < count and all(abs(place - other) >= 1 for other in near):
            chosen.append(index)
            cells.setdefault((x, y), []).append(place)
    return chosen


def _across(place: complex, middle: complex, free: Complexes, spacing: float) -> complex:
    """The free place that is most nearly opposite. One that is in the middle already goes to the farthest."""
    goal = free[np.abs(free - (2 * middle - place)).argmin()]
    return complex(goal if abs(goal - place) > 2 * spacing else free[np.abs(free - place).argmax()])


def _stroll(place: complex, free: Complexes, distance: float, spacing: float, rng: np.random.Generator) -> Complexes:
    """From one free place to another, with rounded corners, and seldom straight back."""
    way = [place]
    while np.abs(np.diff(way)).sum() < distance:
        legs = rng.choice(free, 8) - way[-1]
        onwards = np.cos(np.angle(legs / (way[-1] - way[-2]))) if len(way) > 1 else 0
        if np.abs(legs).max() < spacing:
            raise LoomError("the area is too small to wander in. Give a larger one, or less spacing.")
        way.append(way[-1] + legs[(onwards + 3 * np.minimum(np.abs(legs) / (_SHORTEST_LEG * spacing), 1)).argmax()])
    line = np.array(way)
    for _ in range(3):  # Chaikin's corner cutting
        cut = np.column_stack([0.75 * line[:-1] + 0.25 * line[1:], 0.25 * line[:-1] + 0.75 * line[1:]]).ravel()
        line = np.concatenate([line[:1], cut, line[-1:]])
    return np.asarray(line, complex)
