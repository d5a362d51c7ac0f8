"""The evidence on a skeleton's body, gathered once: names, skin, hierarchy, and where its joints are in some poses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..motion.rotations import length
from ..motion.skeleton import Skeleton
from .names import BoneName, read_names

_POSES = 24
_TIP = BoneName("", "", 0, twist=False, control=False, end=False)
_FEWEST_SKINNED = 6


@dataclass(frozen=True, eq=False)
class Survey:
    """Arrays have a row for each point: the joints, and then the tips."""

    skeleton: Skeleton
    points: Floats  # (poses, points, 3)

    @classmethod
    def of(cls, skeleton: Skeleton, points: Floats) -> "Survey":
        return cls(skeleton, points[spread_over(len(points), _POSES)])

    @cached_property
    def names(self) -> tuple[BoneName, ...]:
        return (*read_names(self.skeleton.names), *[_TIP] * len(self.skeleton.tip_parents))

    @cached_property
    def parents(self) -> Ints:
        return self.skeleton.point_parents

    @cached_property
    def is_tip(self) -> Flags:
        return np.arange(len(self.parents)) >= len(self.skeleton)

    @cached_property
    def lines(self) -> Flags:
        """(points, points): whether the second is the first, or is above it."""
        lines = np.eye(len(self.parents), dtype=bool)
        for point, parent in enumerate(self.parents.tolist()):
            if parent >= 0:
                lines[point] |= lines[parent]
        return lines

    @cached_property
    def depths(self) -> Ints:
        return self.lines.sum(1) - 1

    @cached_property
    def links(self) -> Floats:
        """Each point's usual distance from its parent. The poses say, since some files keep a collapsed rest pose."""
        return self.apart(np.arange(len(self.parents)), self.parents) * (self.parents >= 0)

    @cached_property
    def in_body(self) -> Flags:
        """It is a joint, and no helper."""
        return ~self.is_tip & ~np.isin(np.arange(len(self.parents)), self.skeleton.helpers)

    @cached_property
    def reaches(self) -> Floats:
        """How far the body's joints go on beyond each point. A tip does not count, as an importer may make it up."""
        reaches = np.zeros(len(self.parents))
        for joint in np.flatnonzero(self.in_body)[::-1].tolist():
            if (parent := self.parents[joint]) >= 0:
                reaches[parent] = max(reaches[parent], reaches[joint] + self.links[joint])
        return reaches

    @cached_property
    def skinned(self) -> Flags | None:
        """Which points move the mesh. None where there is none, or it covers too little of the skeleton to tell."""
        skeleton, skin = self.skeleton, self.skeleton.skin
        if skin is None:  # Rigify says so in its names
            weighted = np.array([name.words.startswith("def ") for name in self.names[: len(skeleton)]])
        else:
            weighted = skin.weighted
        rest = skeleton.rest_points[: len(skeleton)]
        whole = np.ptp(np.quantile(rest, [0.05, 0.95], axis=0), axis=0).max()
        if weighted.sum() < _FEWEST_SKINNED or np.ptp(rest[weighted], axis=0).max() < 0.4 * whole:
            return None
        return np.append(weighted, np.zeros(len(skeleton.tip_parents), bool))

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the body: about 2 m for a person. Roots, which may be far off, are left out."""
        own = self.in_body if self.skinned is None else self.in_body & self.skinned
        own = own & (self.lines[own].mean(0) < 0.9)
        points = self.points[:, own] if own.sum() > 3 else self.points
        return float(np.quantile(length(np.ptp(points, axis=1)), 0.25)) or 1.0

    def apart(self, first: Ints, second: Ints) -> Floats:
        return np.median(length(self.points[:, first] - self.points[:, second]), axis=0)

    def forks(self, first: Ints, second: Ints) -> Ints:
        """For each pair of points, the lowest joint that both are or hang from, or -1."""
        shared = self.lines[first] & self.lines[second]
        return np.where(shared.any(-1), len(self.parents) - 1 - shared[..., ::-1].argmax(-1), -1)

    def between(self, above: int, below: int) -> list[int]:
        """The joints on the way down from one to another, less both."""
        line = self.skeleton.ancestors(below)
        return line[: line.index(above)][::-1]

    def under(self, joint: int) -> list[int]:
        """The body's joints that are this one or hang from it."""
        return np.flatnonzero(self.lines[:, joint] & self.in_body).tolist()

    def children(self, joint: int) -> list[int]:
        """Those that are joints of the body."""
        return np.flatnonzero((self.parents == joint) & self.in_body).tolist()


def spread_over(frames: int, most: int) -> Ints:
    """At most so many frames, evenly from the first to the last."""
    return np.linspace(0, frames - 1, min(frames, most)).round().astype(int)
