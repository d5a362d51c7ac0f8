"""Sample mean shift (Bettinger and Cootes 2004, section 3.3)."""

import numpy as np

from ..arrays import Floats, Ints

_MOST_ROUNDS = 30


def find_modes(points: Floats, neighbours: int, stride: int = 1) -> tuple[Floats, Ints]:
    """The density's maxima, and each one's nearest points, nearest first.

    From every `stride`-th point, move to the mean of the `neighbours` closest points until nothing changes.
    """
    from scipy.spatial import KDTree

    tree = KDTree(points)

    def closest(places: Floats) -> Ints:
        return np.reshape(tree.query(places, min(neighbours, len(points)))[1], (len(places), -1))

    moving, settled = points[::stride], []
    for _ in range(_MOST_ROUNDS):
        around = np.sort(closest(moving), axis=1)
        moved = points[around].mean(1)
        still = (moved == moving).all(1)
        settled.append(moved[still])
        moving = np.unique(moved[~still], axis=0)  # climbers that have met go on as one
        if not len(moving):
            break
    modes = np.unique(np.concatenate([*settled, moving]), axis=0)
    return modes, closest(modes)
