"""Cubic Hermite pieces between knots, as Bezier keys are, with the slopes that follow a sampled curve best."""

import numpy as np

from ..arrays import Floats, Ints

_PULL = 1e-3  # between knots with few samples the slopes are left open, and this draws them to the curve's own


class Pieces:
    """Every sample from the first knot, which is 0, to the last."""

    def __init__(self, knots: Ints) -> None:
        self.knots, times = knots, np.arange(knots[-1] + 1)
        self.spans = np.minimum(np.searchsorted(knots, times, "right") - 1, len(knots) - 2)
        lengths = np.diff(knots)[self.spans]
        t = (times - knots[self.spans]) / lengths
        self._ease, self._leaving, self._arriving = (
            t * t * (3 - 2 * t),
            lengths * t * (1 - t) ** 2,
            -lengths * t * t * (1 - t),
        )

    def through(self, values: Floats, slopes: Floats | None = None) -> Floats:
        """(samples, columns), from the knots' values and slopes. With no slopes, it is level at each."""
        curve = values[self.spans] + self._ease[:, None] * np.diff(values, axis=0)[self.spans]
        return curve if slopes is None else curve + self._bulges(slopes)

    def fit(self, curve: Floats) -> Floats:
        """The slopes with the least squared error from a (samples, columns) curve, which it meets at the knots."""
        from scipy.linalg import solveh_banded

        leaving, arriving = self._leaving, self._arriving
        bands = np.array([self._at_knots(leaving**2, arriving**2) + _PULL, np.append(self.sums(leaving * arriving), 0)])
        misses = curve - self.through(curve[self.knots])
        wanted = self._at_knots(leaving[:, None] * misses, arriving[:, None] * misses)
        own = (curve[np.minimum(self.knots + 1, len(curve) - 1)] - curve[np.maximum(self.knots - 1, 0)]) / 2
        own[[0, -1]] *= 2
        return solveh_banded(bands, wanted + _PULL * own, lower=True, check_finite=False)

    def refit(self, misses: Floats, weights: Floats, jacobians: Floats) -> Floats:
        """The change of slopes with the least squares of the weighted misses, and of what `jacobians` make of them.

        `misses` are (samples, columns), `weights` (columns,) and `jacobians` (samples, rows, columns).
        """
        from scipy.linalg import solveh_banded

        width, blocks = len(weights), np.zeros((len(self.knots), 2, len(weights), len(weights)))
        rows, leaving, arriving = jacobians.shape[1], self._leaving, self._arriving
        for knot, (start, stop) in enumerate(zip(self.knots.tolist(), self.knots[1:].tolist(), strict=False)):
            flat = jacobians[start:stop].reshape(-1, width)
            first, second = (flat * np.repeat(each[start:stop], rows)[:, None] for each in (leaving, arriving))
            blocks[knot, 0] += first.T @ first
            blocks[knot + 1, 0] += second.T @ second
            blocks[knot, 1] = second.T @ first
        each = np.arange(width)
        blocks[:, 0, each, each] += (self._at_knots(leaving**2, arriving**2) + _PULL)[:, None] * weights**2
        blocks[:-1, 1, each, each] += self.sums(leaving * arriving)[:, None] * weights**2
        # Each knot's columns are tied to its own and the next knot's, so the normal equations are a band.
        below = np.concatenate(
            [blocks.reshape(len(blocks), 2 * width, width), np.zeros((len(blocks), width, width))], 1
        )
        bands = below[:, np.arange(2 * width)[:, None] + each, each].swapaxes(0, 1).reshape(2 * width, -1)
        pulls = weights**2 * misses + np.einsum("src,sr->sc", jacobians, np.einsum("src,sc->sr", jacobians, misses))
        wanted = -self._at_knots(leaving[:, None] * pulls, arriving[:, None] * pulls)
        return solveh_banded(bands, wanted.ravel(), lower=True, check_finite=False).reshape(-1, width)

    def sums(self, values: Floats) -> Floats:
        """Over each piece's samples."""
        return np.add.reduceat(values, self.knots[:-1])

    def greatest(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.knots[:-1])

    def _bulges(self, slopes: Floats) -> Floats:
        return self._leaving[:, None] * slopes[self.spans] + self._arriving[:, None] * slopes[self.spans + 1]

    def _at_knots(self, leaving: Floats, arriving: Floats) -> Floats:
        total = np.zeros((len(self.knots), *leaving.shape[1:]))
        total[:-1] += self.sums(leaving)
        total[1:] += self.sums(arriving)
        return total


def fitted_slopes(knots: Ints, curve: Floats) -> Floats:
    return Pieces(knots).fit(curve)
