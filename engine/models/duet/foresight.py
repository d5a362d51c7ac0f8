"""Foreseeing the two performers from the leader's last two seconds, by the predictor's kernel regression."""

from collections import deque

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths.kernel_ridge import KernelRidge, inverse_kernel
from ...maths.pca import fit_pca
from ..futures import Futures
from .model import DualHmm

_LAG_SECONDS = np.array([0, 0.13, 0.27, 0.43, 0.6, 0.8, 1, 1.27, 1.53, 1.8, 2.07])
_FORGETTING_SECONDS, _TRAVEL = 1.0, 0.4
_DIMENSIONS, _MOST, _WIDTH, _RIDGE = 64, 1800, 0.7, 0.1
_BEHIND_SECONDS, _AHEAD_SECONDS = np.array([0.6, 0.3, 0]), np.array([0, 0.15, 0.35, 0.6])


class Foresight:
    def __init__(self, model: DualHmm, futures: Futures, points: Floats, relations: Floats) -> None:
        leader, fps = model.leader, model.leader.database.fps
        self.lags, weights = np.round(_LAG_SECONDS * fps).astype(int), np.exp(-_LAG_SECONDS / _FORGETTING_SECONDS)
        self._weights, self._size = np.sqrt(weights / weights.sum())[:, None], leader.body.size
        frames = np.arange(len(points))[:: max(-(-len(points) // _MOST), 2)]

        def around(offsets: Ints) -> Ints:
            return np.clip(frames[:, None] + offsets, futures.firsts[frames, None], futures.lasts[frames, None])

        past = around(-self.lags)
        self._travel_weight = _TRAVEL / (_spread(self._travel(leader.places[past], leader.headings[past])) + 0.05)
        described = self._describe(points[past], leader.places[past], leader.headings[past])
        pca = fit_pca(described)
        self._mean, self._axes = pca.mean, pca.axes[:_DIMENSIONS].T / (_WIDTH * 2**0.5 * _spread(described) + 1e-9)
        self._axes = self._axes.astype(np.float32)

        behind, ahead = (np.round(each * fps).astype(int) for each in (-_BEHIND_SECONDS, _AHEAD_SECONDS))
        self._behind, self._ahead = _between(behind), _between(ahead)
        coming = np.stack([role.places[around(ahead)] for role in (leader, model.partner)], -1)
        coming = (coming - coming[:, :1]) * np.exp(-1j * leader.headings[frames])[:, None, None]
        parts = relations[around(behind)], coming.view(float)
        targets = np.hstack([part.reshape(len(frames), -1) for part in parts])
        self._usual, inputs = targets.mean(0), (described - self._mean).astype(np.float32) @ self._axes
        self._regress = KernelRidge(inputs, inverse_kernel(inputs, _RIDGE) @ (targets - self._usual).astype(np.float32))

    def __call__(self, history: deque[tuple[Floats, complex, float]]) -> tuple[Floats, Complexes]:
        """From the leader's points, places and headings: the relations of the ticks up to the present one, and
        (ticks, 2) how far the leader and the partner will have gone from the present on, in the world."""
        lagged = (history[max(len(history) - 1 - lag, 0)] for lag in self.lags.tolist())
        described = self._describe(*(np.array(part)[None] for part in zip(*lagged, strict=True)))[0]
        found = self._regress((described - self._mean).astype(np.float32) @ self._axes) + self._usual
        relations, coming = np.split(found, [-4 * len(_AHEAD_SECONDS)])
        travel = self._ahead @ coming.view(complex).reshape(-1, 2) * np.exp(1j * history[-1][2])
        return self._behind @ relations.reshape(len(_BEHIND_SECONDS), -1), travel

    def _travel(self, places: Complexes, headings: Floats) -> Floats:
        moved = (places - places[:, :1]) * np.exp(-1j * headings[:, :1]) / self._size
        return np.hstack([moved, 0.3 * np.exp(1j * (headings - headings[:, :1]))]).view(float)

    def _describe(self, points: Floats, places: Complexes, headings: Floats) -> Floats:
        poses = (points * self._weights).reshape(len(points), -1)
        return np.hstack([poses, self._travel_weight * self._travel(places, headings)])


def _spread(table: Floats) -> float:
    return float(np.sqrt(table.var(0).sum()))


def _between(knots: Ints) -> Floats:
    """The matrix that interpolates from these ticks to every one between them."""
    return np.column_stack([np.interp(np.arange(knots[0], knots[-1] + 1), knots, unit) for unit in np.eye(len(knots))])
