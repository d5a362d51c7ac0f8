"""A VLMM over groups of sub-trajectories (Bettinger and Cootes 2004, sections 3.3 to 3.6)."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..maths import curves
from ..maths.grouping import group_by_least_variance
from ..maths.mean_shift import find_modes
from ..maths.neighbours import squared_distances
from ..maths.pca import fit_pca
from ..maths.quantise import group_means
from ..maths.vlmm import learn_vlmm
from ..maths.walk import Transitions, Walk, connected, count_transitions
from ..postprocess.inertialization import Piece
from ..reporting import Progress
from .behaviour import Stretches, WalkedModel
from .database import MotionDatabase
from .groups import Group, even_times, fit_group, thin_out, trace
from .settings import GenerateSettings, LearnSettings

_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.3, 2.0
_NEIGHBOUR_SECONDS = 0.5
_SEARCH_DIMENSIONS = 10  # a tree finds neighbours quickly only in few dimensions
_MANY_SHAPES, _GROUPING_DIMENSIONS = 2000, 32
_GROUPING_POINTS = 8
_MEMBERS_A_GROUP = 4  # on average, where the takes repeat enough
_WIDEST_GROUP = 0.36  # in spreads: the mean of less alike members is like none of them
_FREEST_DRAW = 0.1  # in spreads
_JOIN, _WORST_JOIN = 0.3, 6.0  # in spreads: a join this wide is e times less likely; and the most that one costs
_WEAR = 3.0  # each use makes a member exp(_WEAR) times less likely than its fellows


@dataclass(frozen=True, eq=False)
class SegmentModel(WalkedModel):
    """Its stretches are the sub-trajectories, each with its group."""

    points: Ints  # (groups,) how many points each group's members are resampled to

    @cached_property
    def _groups(self) -> dict[int, Group]:
        return {}

    @cached_property
    def _members(self) -> list[Ints]:
        kinds = self.stretches.kinds
        return np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])

    @cached_property
    def _ends(self) -> tuple[Floats, Floats]:
        return _mean_ends(self.database, self.stretches)

    def findings(self) -> dict[str, int | float]:
        return {"sub-trajectories": len(self.stretches), "groups": len(self.points)}

    def group(self, index: int) -> Group:
        if index not in self._groups:
            members = thin_out(self._members[index].tolist())
            spans = zip(self.stretches.starts[members], self.stretches.stops[members], strict=True)
            self._groups[index] = fit_group([trace(self.database, *span, self.points[index]) for span in spans])
        return self._groups[index]

    def follow(
        self, walk: Walk, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None
    ) -> Iterator[Piece]:
        from scipy.interpolate import CubicSpline

        layout = self.database.layout
        spread = 0.0 if settings.mode == "likely" else np.sqrt(2 * settings.variation)  # the paper's, at 0.5
        entries, exits = self._ends
        features, plays, last, at = self.database.features, np.zeros(len(self.stretches)), None, None
        wear = _WEAR * (settings.explore and settings.mode != "likely")

        def fitness(group: int) -> Floats:
            """How well each of its members would follow what has just been played."""
            members = self._members[group]
            gaps = 0 if at is None else np.linalg.norm(features[self.stretches.starts[members]] - at, axis=1)
            joins = np.minimum((gaps / (_JOIN * self.database.space.spread)) ** 2, _WORST_JOIN)
            return np.exp(-joins - wear * (plays[members] - plays[members].min()))

        while True:
            walk.step(lambda group: float(fitness(group).max()))
            group, members = self.group(walk.token), self._members[walk.token]
            entry, exit_, shape = entries[walk.token], exits[walk.token], spread * group.draw(rng)
            # The mean of a wide group is like none of its members. So the draw is made about one of them, by a step
            # that leaves the group's Gaussian as it is.
            if (freedom := self._freedom(group)) < 1:
                member = members[walk.choose(fitness(walk.token))]
                span = int(self.stretches.starts[member]), int(self.stretches.stops[member])
                own = trace(self.database, *span, group.points).vector - group.pca.mean
                shape, (entry, exit_) = np.sqrt(1 - freedom**2) * own + freedom * shape, features[list(span)]
                plays[member] += 1
            drawn, at = group.unpack(group.pca.mean + shape), exit_
            frames = max(2, round(drawn.times[-1]))
            curve = CubicSpline(drawn.times, drawn.poses, bc_type="natural")
            poses = curves.sample(curve(np.linspace(0, drawn.times[-1], frames + 1)), np.arange(-1, frames + 2))
            if last is not None and settings.residuals:
                # The linear residual of section 3.6: begin where the last one ended, and end as drawn.
                residual = last - poses[1]
                residual[layout.contacts] = 0
                poses += np.outer(1 - np.arange(-1, frames + 2) / frames, residual)
            last = poses[-2]
            yield Piece(poses, entry, exit_, walk.state)

    def _freedom(self, group: Group) -> float:
        """The share of a group's spread that a draw may have, from 0 to 1."""
        width = np.linalg.norm(
            [group.unpack(axis).configurations for axis in group.pca.axes * group.pca.spreads[:, None]]
        )
        return min(_FREEST_DRAW * self.database.space.spread * np.sqrt(group.points) / max(float(width), 1e-12), 1.0)


def learn_segments(database: MotionDatabase, settings: LearnSettings, progress: Progress) -> SegmentModel:
    progress(0.3, "Finding nodes")
    nodes = find_nodes(database, settings)
    within = database.take_indices[nodes[:-1]] == database.take_indices[nodes[1:]]
    starts, stops = nodes[:-1][within], nodes[1:][within]

    progress(0.6, "Grouping sub-trajectories")
    shapes = [
        curves.sample(database.features[start : stop + 1], even_times(database, start, stop, _GROUPING_POINTS))
        for start, stop in zip(starts, stops, strict=True)
    ]
    count = settings.groups or round(len(starts) / _MEMBERS_A_GROUP)
    limit = np.inf if settings.groups else _GROUPING_POINTS * (_WIDEST_GROUP * database.space.spread) ** 2
    rows = np.reshape(shapes, (len(starts), -1))
    if len(rows) > _MANY_SHAPES:  # grouping compares every pair, so on long takes it sees only the main components
        main = fit_pca(rows[:: len(rows) // 1000])
        rows = rows @ main.axes[:_GROUPING_DIMENSIONS].T
    groups = group_by_least_variance(rows, count, limit)
    stretches = Stretches(starts, stops, groups if settings.groups else _without_loners(rows, groups))

    progress(0.9, "Learning the grammar")
    takes = database.take_indices[starts]
    sequences = [stretches.kinds[takes == take].tolist() for take in range(len(database.takes))]
    pairs, counts = count_transitions(sequences)
    entries, exits = _mean_ends(database, stretches)
    pairs, counts = connected(pairs, counts, exits, entries)
    lengths = group_means((stops - starts)[:, None].astype(float), stretches.kinds)[:, 0]
    # A point a frame keeps quick detail, such as a blink, which fewer points would round off.
    points = np.full(len(lengths), settings.points) if settings.points else np.maximum(lengths + 1, 6).astype(int)
    transitions = Transitions(pairs, counts, lengths[pairs[:, 1]] / database.fps)
    return SegmentModel(
        database, stretches, learn_vlmm(sequences, settings.memory, settings.epsilon), transitions, points
    )


def _without_loners(shapes: Floats, groups: Ints) -> Ints:
    """A group of one has no variance and no grammar. Each joins the group of the sub-trajectory most like it."""
    groups = groups.copy()
    loners = np.flatnonzero(np.bincount(groups)[groups] == 1)
    for rows, squares in squared_distances(shapes[loners], shapes):
        squares[np.arange(len(squares)), loners[rows]] = np.inf
        for loner, other in zip(loners[rows].tolist(), squares.argmin(1).tolist(), strict=True):
            if np.count_nonzero(groups == groups[loner]) == 1:
                groups[loner] = groups[other]
    return np.unique(groups, return_inverse=True)[1]


def find_nodes(database: MotionDatabase, settings: LearnSettings) -> Ints:
    """The frames at which the takes pass nearest to a maximum of density, and the takes' ends."""
    points = fit_pca(database.features).project(database.features)[:, :_SEARCH_DIMENSIONS]
    neighbours = settings.neighbours or max(2, database.frames_in(_NEIGHBOUR_SECONDS))
    modes, around = find_modes(points, neighbours, settings.node_stride or max(2, len(database) // 5000))
    radii = np.linalg.norm(points[around[:, -1]] - modes, axis=1)

    gap = database.frames_in(_SHORTEST_SECONDS)
    nodes = [end for take in database.takes for end in (take.start, take.stop - 1)]
    blocked = np.zeros(len(database), bool)
    for node in nodes:
        blocked[max(node - gap + 1, 0) : node + gap] = True
    # Densest first. Every pass by a maximum gets a node, so that like movements begin and end alike.
    for frame in around[np.argsort(radii, kind="stable")].ravel().tolist():
        if not blocked[frame]:
            nodes.append(frame)
            blocked[max(frame - gap + 1, 0) : frame + gap] = True
    found = np.unique(nodes)
    longest = database.frames_in(_LONGEST_SECONDS)
    between = [np.linspace(a, b, (b - a) // longest + 2) for a, b in itertools.pairwise(found)]
    return np.unique(np.concatenate(between).round().astype(int))


def _mean_ends(database: MotionDatabase, stretches: Stretches) -> tuple[Floats, Floats]:
    """Each group's mean features where it begins, and where it ends."""
    begin, end = database.features[stretches.starts], database.features[stretches.stops]
    return group_means(begin, stretches.kinds), group_means(end, stretches.kinds)
