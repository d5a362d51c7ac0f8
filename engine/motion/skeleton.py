"""A hierarchy of joints at rest."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..errors import LoomError
from .names import folded
from .skin import Skin


@dataclass(frozen=True, eq=False)
class Skeleton:
    """At rest every joint's axes are the world's, as in BVH, so bone roll plays no part.

    A *point* is a joint or a tip (an End Site, a last bone's tail). Tips are numbered after the joints.
    """

    names: tuple[str, ...]
    parents: tuple[int, ...]  # -1 for a root; a parent comes before its children
    offsets: Floats  # (joints, 3), from the parent
    tip_parents: tuple[int, ...] = ()
    tip_offsets: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    # How the source file laid out each joint's channels, so that a result can be written alike.
    rotation_orders: tuple[str, ...] = ()
    position_channels: tuple[bool, ...] = ()
    # Joints that the user has pointed out. Where none is, they are found.
    root: int | None = None
    feet: tuple[int, ...] = ()
    hands: tuple[int, ...] = ()
    skin: Skin | None = None
    helpers: tuple[int, ...] = ()  # joints that go along with the body but are no part of it, such as old IK targets
    # Where loose bones have been put under other parents: each joint and its parent, as and in the order first given.
    given: tuple[tuple[int, ...], ...] = ()

    def __post_init__(self) -> None:
        joints = len(self.names)
        sound = (
            0 < joints == len(self.parents) == len(set(self.names))
            and all(-1 <= parent < joint for joint, parent in enumerate(self.parents))
            and all(0 <= parent < joints for parent in self.tip_parents)
            and self.offsets.shape == (joints, 3)
            and self.tip_offsets.shape == (len(self.tip_parents), 3)
            and {len(self.rotation_orders), len(self.position_channels)} <= {0, joints}
            and all(0 <= joint < joints for joint in (self.root or 0, *self.feet, *self.hands, *self.helpers))
            and (not self.given or sorted(joint for joint, _ in self.given) == list(range(joints)))
            and (self.skin is None or self.skin.weighted.shape == (joints,))
        )
        if not sound:
            raise LoomError(
                "the skeleton is inconsistent. Give each joint its own name, an offset and an earlier parent."
            )

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def point_parents(self) -> Ints:
        return np.array(self.parents + self.tip_parents, dtype=int)

    @cached_property
    def levels(self) -> list[Ints]:
        """The joints at each depth, roots first."""
        depths = np.zeros(len(self), int)
        for joint, parent in enumerate(self.parents):
            depths[joint] = depths[parent] + 1 if parent >= 0 else 0
        return [np.flatnonzero(depths == depth) for depth in range(depths.max() + 1)]

    @cached_property
    def rest_points(self) -> Floats:
        """(points, 3) world positions."""
        points = np.concatenate([self.offsets, self.tip_offsets]).astype(float)
        for point, parent in enumerate(self.point_parents):
            if parent >= 0:
                points[point] += points[parent]
        return points

    def same_as(self, other: "Skeleton") -> bool:
        """The same joints, in the same order and places."""
        alike = self.names == other.names and self.parents == other.parents
        return self is other or (alike and np.allclose(self.offsets, other.offsets))

    def index(self, name: str) -> int:
        """The joint of this name or, with none, of this name in other letter case."""
        found = [j for j, each in enumerate(self.names) if folded(each) == folded(name)]
        if not found:
            raise LoomError(f"it has no joint called {name!r}. Its first are {', '.join(self.names[:4])}.")
        return self.names.index(name) if name in self.names else found[0]

    def marked(self, root: str | None = None, feet: Iterable[str] = (), hands: Iterable[str] = ()) -> "Skeleton":
        """A copy that names its hips, its ankles or its wrists, for a body in which they are not found rightly."""
        ends = [tuple(dict.fromkeys(map(self.index, names))) for names in (feet, hands)]
        for end in (*ends[0], *ends[1]):
            if len(self.ancestors(end)) < 3:
                raise LoomError(f"{self.names[end]!r} does not end a limb of two bones. Name the ankle or the wrist.")
        return replace(self, root=self.index(root) if root else None, feet=ends[0], hands=ends[1])

    def common_ancestor(self, points: Iterable[int]) -> int:
        """The lowest joint that all of these are or hang from, or -1."""
        lines = [[point, *self.ancestors(point)] for point in points]
        return next((joint for joint in lines[0] if all(joint in line for line in lines)), -1)

    def ancestors(self, point: int) -> list[int]:
        """From the point's parent up to its root."""
        found = []
        while (point := int(self.point_parents[point])) >= 0:
            found.append(point)
        return found

    def children(self, joint: int) -> list[int]:
        """The points directly under a joint, or the roots for -1."""
        return np.flatnonzero(self.point_parents == joint).tolist()

    def subtree(self, joint: int) -> list[int]:
        """A joint and every point under it."""
        inside = {joint}
        for point, parent in enumerate(self.point_parents.tolist()):
            if parent in inside:
                inside.add(point)
        return sorted(inside)

    def own_points(self, joint: int) -> list[int]:
        """The same, less the helpers and their tips."""
        helpers, parents = set(self.helpers), self.point_parents.tolist()
        return [point for point in self.subtree(joint) if point == joint or not helpers & {point, parents[point]}]


MARKER_ROOT = "Marker Set"


def is_marker_body(skeleton: Skeleton | None) -> bool:
    """Whether it stands for a cloud of markers, with a sliding joint for each."""
    return skeleton is not None and skeleton.names[0] == MARKER_ROOT and set(skeleton.parents[1:]) == {0}
