"""Made-up sets, with Z up, as points and faces. Their heights are formulas, so no test asks the engine for them."""

import numpy as np

TREAD, RISER = 0.3, 0.17
Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0.0]])  # a point of theirs, times this, has Y up


def slope_height(x, y):
    return 0.15 * x + 0.05 * np.sin(3 * x) * np.cos(2.3 * y + 1)


def stair_height(x, y=0):
    """Five steps up from x = 2, and down again from x = 4.5."""
    return RISER * (np.clip(np.floor((x - 2) / TREAD) + 1, 0, 5) - np.clip(np.floor((x - 4.5) / TREAD) + 1, 0, 5))


def _strips(points):
    cells, row = np.arange(points[..., 0].size).reshape(points.shape[:2])[:-1, :-1].reshape(-1, 1), points.shape[1]
    return points.reshape(-1, 3), cells + np.array([0, row, row + 1, 1])


def slope():
    x, y = np.meshgrid(np.arange(-2, 10, 0.05), np.arange(-2, 2, 0.1), indexing="ij")
    return _strips(np.stack([x, y, slope_height(x, y)], -1))


def profile(corners):
    """The same (x, height) corners all the way across."""
    return _strips(np.array([[(x, y, z) for y in (-2, 2)] for x, z in corners], float))


def stairs():
    edges = [first + TREAD * step for first in (2, 4.5) for step in range(5)]
    return profile([(-2, 0), *((x, stair_height(x + side)) for x in edges for side in (-0.01, 0.01)), (10, 0)])


def box(low, high):
    points = np.array([(x, y, z) for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])])
    return points * 1.0, np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])


def together(*meshes):
    firsts = np.cumsum([0, *(len(points) for points, _ in meshes)])
    faces = [own + first for (_, own), first in zip(meshes, firsts, strict=False)]
    return np.concatenate([points for points, _ in meshes]), np.concatenate(faces)


def footing(soles, height, fps=30):
    """From (frames, feet, points, 3): how far still feet are off the ground, how deep any goes, and how they slide."""
    gaps = (soles[..., 2] - height(soles[..., 0], soles[..., 1])).min(-1)
    speeds = np.linalg.norm(np.diff(soles, axis=0), axis=-1).min(-1) * fps
    still, down = speeds < 0.15, np.maximum(gaps[1:], gaps[:-1]) < 0.015
    assert still.mean() > 0.4 and down.mean() > 0.4
    return np.abs(gaps[1:][still]).max(), -gaps.min(), speeds[down].mean()


def nearest_two(places):
    """The least distance between any two of (walkers, frames) complex places."""
    return (np.abs(places[:, None] - places) + 99 * np.eye(len(places))[..., None]).min()
