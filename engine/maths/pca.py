"""Principal component analysis, and the Gaussian that it describes."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Pca:
    mean: Floats  # (dimensions,)
    axes: Floats  # (components, dimensions), orthonormal
    spreads: Floats  # (components,) standard deviations, largest first

    def project(self, points: Floats) -> Floats:
        return (points - self.mean) @ self.axes.T

    def rebuild(self, coordinates: Floats) -> Floats:
        return coordinates @ self.axes + self.mean

    def deviation(self, rng: np.random.Generator, limit: float = np.inf) -> Floats:
        """A draw from the Gaussian, less its mean, within `limit` standard deviations along each axis."""
        return (np.clip(rng.standard_normal(len(self.spreads)), -limit, limit) * self.spreads) @ self.axes


def fit_pca(points: Floats, energy: float = 1.0) -> Pca:
    """The fewest components that keep the share `energy` of the variance of (points, dimensions)."""
    mean = points.mean(0, dtype=float)
    centred = points - mean
    few_points = len(points) < points.shape[1]  # decompose whichever of the two products is smaller
    squares, vectors = np.linalg.eigh(centred @ centred.T if few_points else centred.T @ centred)
    squares, vectors = np.maximum(squares[::-1], 0), vectors[:, ::-1].T
    needed = int(np.searchsorted(np.cumsum(squares), energy * squares.sum())) + 1
    kept = min(needed, int((squares > max(1e-10 * squares[0], 1e-20)).sum()))
    axes = vectors[:kept] @ centred / np.sqrt(squares[:kept, None]) if few_points else vectors[:kept]
    # An axis's sign is the solver's whim. Fixing it lets a seed draw the same on every machine.
    axes = axes * np.sign(axes @ np.cos(np.arange(points.shape[1])) + 1e-30)[:, None]
    return Pca(mean, axes, np.sqrt(squares[:kept] / max(len(points) - 1, 1)))
