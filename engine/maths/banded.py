"""The smoothest curves that come near some values and slopes: one banded least squares problem."""

import numpy as np

from ..arrays import Floats

FIXED = 1e12  # a weight that holds a value exactly
_ROUNDS = 12


def smoothest(weights: Floats, values: Floats, stiffness: Floats, slopes: Floats | None, easing: float) -> Floats:
    """The (curves, frames, columns) x with the least sum of

        weights (x - values)^2  +  stiffness (x's steps - slopes)^2  +  easing (x's second differences)^2

    `weights` is (curves, frames). `stiffness` and `slopes` have one frame fewer. There are at least three frames.
    """
    from scipy.linalg import get_lapack_funcs

    frames = weights.shape[1]
    # The normal equations, by diagonals. The curves follow one another along them, with nothing to couple them.
    bands = np.zeros((3, *weights.shape))
    bands[0], bands[1, :, :-1], bands[2, :, :-2] = weights, -stiffness, easing
    bands[0, :, 1:] += stiffness
    bands[0, :, :-1] += stiffness
    bands[0] += easing * np.convolve(np.ones(frames - 2), [1, 4, 1])
    bands[1, :, :-1] -= easing * np.convolve(np.ones(frames - 2), [2, 2])
    wanted = weights[..., None] * values
    if slopes is not None:
        pulls = stiffness[..., None] * slopes
        wanted[:, 1:] += pulls
        wanted[:, :-1] -= pulls
    (solve,) = get_lapack_funcs(("pbsv",), dtype=float)  # solveh_banded takes longer to check than to solve
    return solve(bands.reshape(3, -1), wanted.reshape(-1, values.shape[2]), lower=True)[1].reshape(values.shape)


def smoothest_above(weights: Floats, values: Floats, least: Floats, stiffness: float, easing: float) -> Floats:
    """As `smoothest`, for (frames, curves) that must also stay at or above `least`, except where they are FIXED."""
    free, held, steps = weights.T < FIXED, np.zeros(weights.T.shape, bool), np.full(weights[1:].T.shape, stiffness)
    firmness, found = 100 * (1 + stiffness + easing), values.T
    for _ in range(_ROUNDS):
        wanted = np.where(held, least.T, values.T)[..., None]
        found = smoothest(weights.T + firmness * held, wanted, steps, None, easing)[..., 0]
        if np.array_equal(held, held := free & (found < least.T)):
            break
    return np.where(free, np.maximum(found, least.T), found).T
