"""Support vector machines with a radial basis kernel, several on one set of examples.

Trained by sequential minimal optimisation, with the second-order choice of Fan, Chen and Lin (2005).
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .neighbours import squared_distances

_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Svms:
    vectors: Floats  # (support vectors, dimensions)
    weights: Floats  # (support vectors, machines)
    biases: Floats
    gamma: float

    def __post_init__(self) -> None:
        if self.vectors.ndim != 2 or self.weights.shape != (len(self.vectors), len(self.biases)):
            raise ValueError("the machines' tables disagree")

    def decide(self, points: Floats) -> tuple[Floats, Floats]:
        """(points, machines) values, which are above 0 for yes; and each point's distance to the nearest vector."""
        values, nearest = np.empty((len(points), len(self.biases))), np.empty(len(points))
        for rows, squares in squared_distances(points, self.vectors):
            values[rows], nearest[rows] = np.exp(-self.gamma * squares) @ self.weights + self.biases, squares.min(1)
        return values, np.sqrt(nearest)


def train_svms(points: Floats, answers: Floats, gamma: float, cost: float) -> Svms:
    """`answers` is (points, machines): 1 for yes, -1 for no, and 0 to leave a point out. It holds a table of pairs."""
    kernel = np.concatenate([np.exp(-gamma * squares) for _, squares in squared_distances(points, points)])
    solved = [_solve(kernel, column, cost) for column in answers.T]
    weights = np.column_stack([weights for weights, _ in solved])
    used = weights.any(1) | (np.arange(len(points)) == 0)
    return Svms(points[used], weights[used], np.array([bias for _, bias in solved]), gamma)


def _solve(kernel: Floats, answers: Floats, cost: float) -> tuple[Floats, float]:
    """Each point's signed weight, and the bias."""
    least, most = np.minimum(cost * answers, 0), np.maximum(cost * answers, 0)
    weights, lacking = np.zeros(len(answers)), answers.astype(float)  # each answer, less the value with no bias
    if not least.any() or not most.any():
        return weights, 1.0 if most.any() else -1.0
    for _ in range(200 * len(answers)):
        rising = int(np.where(weights < most, lacking, -np.inf).argmax())
        gaps = np.where(weights > least, lacking[rising] - lacking, 0)
        if gaps.max() < _TOLERANCE:
            break
        curvatures = np.maximum(2 - 2 * kernel[rising], 1e-12)
        falling = int((np.maximum(gaps, 0) ** 2 / curvatures).argmax())
        step = min(
            gaps[falling] / curvatures[falling], most[rising] - weights[rising], weights[falling] - least[falling]
        )
        weights[rising] += step
        weights[falling] -= step
        lacking -= step * (kernel[rising] - kernel[falling])
    if (free := (weights > least) & (weights < most)).any():
        return weights, float(lacking[free].mean())
    return weights, float(lacking[weights < most].max() + lacking[weights > least].min()) / 2
