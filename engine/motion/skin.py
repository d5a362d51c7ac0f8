"""The surface of a character, as far as finding and posing its body needs it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Skin:
    """Some of the mesh's vertices at rest, each with the joint that moves it most."""

    points: Floats  # (points, 3), in the skeleton's space
    joints: Ints  # (points,)
    weighted: Flags  # (joints,) whether a joint moves any vertex at all, however little

    def of(self, joints: Iterable[int]) -> Floats:
        """(points, 3): those that belong to any of these joints."""
        return self.points[np.isin(self.joints, list(joints))]

    def renumbered(self, places: Ints, count: int) -> "Skin":
        """For a skeleton of `count` joints. `places` gives each old joint's new number, or -1 to leave its skin out."""
        weighted, kept = np.zeros(count, bool), places[self.joints] >= 0
        weighted[places[self.weighted & (places >= 0)]] = True
        return Skin(self.points[kept], places[self.joints[kept]], weighted)
