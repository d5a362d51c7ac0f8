"""Kernel ridge regression, with a kernel between the Laplacian and the Gaussian. Points are in the kernel's widths."""

import numpy as np

from ..arrays import Floats
from .neighbours import squared_distances

POWER = 1.3  # the kernel is exp(-distance ^ power)


class KernelRidge:
    """The fit is exact, and cubic in the examples, so callers thin theirs to a few thousand."""

    def __init__(self, points: Floats, weights: Floats) -> None:
        """`weights` are `inverse_kernel` times the targets."""
        self.points, self.weights, self._norms = points, weights, np.einsum("ij,ij->i", points, points)

    def __call__(self, point: Floats) -> Floats:
        return _likeness(np.maximum(self._norms - 2 * (self.points @ point) + point @ point, 0)) @ self.weights


def inverse_kernel(points: Floats, ridge: float) -> Floats:
    from scipy.linalg import get_lapack_funcs

    kernel = np.empty((len(points), len(points)), np.float32)
    for rows, squares in squared_distances(points, points):
        kernel[rows] = _likeness(squares)
    kernel[np.diag_indices(len(kernel))] = 1 + ridge
    factorise, invert = get_lapack_funcs(("potrf", "potri"), (kernel,))
    inverse = invert(factorise(kernel.T, overwrite_a=True)[0], overwrite_c=True)[0]
    inverse += np.triu(inverse, 1).T
    return inverse


def _likeness(squares: Floats) -> Floats:
    return np.exp(-(squares ** np.float32(POWER / 2)))
