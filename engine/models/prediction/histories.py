"""Finding the moments in the takes that were led up to as the present one was."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints
from ...maths.neighbours import best_matches, squared_distances
from ...maths.pca import fit_pca
from ..database import MotionDatabase

HISTORY_SECONDS = 1.5
_LAG_SECONDS = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.95, 1.2, HISTORY_SECONDS])
_FORGETTING_SECONDS = 0.5
_DIMENSIONS = 40
_MOST_STUDIED = 3000
_SAME_MOMENT_SECONDS = 0.1  # matches nearer each other than this are one
_SHARPNESS = 0.4  # a match whose squared distance is this share worse than the best weighs e times less
_AS_GOOD, _DOUBTFUL = 0.1, 0.7  # distances, in spreads
_MATCHES, _OWN_HANDICAP = 16, 1.2


class Histories:
    """Each frame of the takes, with the 1.5 s before it, as one short vector."""

    def __init__(self, database: MotionDatabase) -> None:
        self._lags = np.round(_LAG_SECONDS * database.fps).astype(int)
        weights = np.exp(-_LAG_SECONDS / _FORGETTING_SECONDS)
        self._weights = np.sqrt(weights / weights.sum())[:, None].astype(np.float32)
        self._reach = database.frames_in(_SAME_MOMENT_SECONDS)
        self._spread, frames = database.space.spread, np.arange(len(database))
        firsts = np.array([take.start for take in database.takes])[database.take_indices]

        def stacked(chosen: Ints) -> Floats:
            return self._stack(database.features[np.maximum(chosen[:, None] - self._lags, firsts[chosen, None])])

        pca = fit_pca(stacked(frames[:: -(-len(frames) // _MOST_STUDIED)]), 0.995)
        self._mean, self._axes = pca.mean.astype(np.float32), pca.axes[:_DIMENSIONS].T.astype(np.float32)
        parts = np.array_split(frames, -(-len(frames) // _MOST_STUDIED))
        self.vectors = np.concatenate([(stacked(part) - self._mean) @ self._axes for part in parts])
        self._norms = np.einsum("ij,ij->i", self.vectors, self.vectors)

    def vector(self, features: Floats) -> Floats:
        """Of the last of some frames. A shorter history is taken to have stood at its first frame."""
        lagged = features[np.maximum(len(features) - 1 - self._lags, 0)].astype(np.float32)
        return (self._stack(lagged[None])[0] - self._mean) @ self._axes

    def weighed(self, vector: Floats, surprises: Floats | None = None) -> tuple[Ints, Floats, float]:
        """The frames most like it, best first; their weights, from 1 down; and the least squared distance of any.

        `surprises` count against each frame, in nats.
        """
        squares = self._norms - 2 * (self.vectors @ vector) + vector @ vector
        least = max(float(squares.min()), 0)
        costs = (squares - least) / self._temperature(least) + (0 if surprises is None else surprises - surprises.min())
        best, costs = self._best(costs)
        return best, np.exp(costs[0] - costs), least

    def matches_elsewhere(self, frames: Ints, apart: int) -> Iterator[tuple[Ints, Floats]]:
        """For frames of the takes, the best matches at least `apart` from each, and their squared distances."""
        for rows, table in squared_distances(self.vectors[frames], self.vectors):
            for frame, squares in zip(frames[rows].tolist(), table, strict=True):
                squares[max(frame - apart + 1, 0) : frame + apart] = np.inf
                yield self._best(squares)

    def weights(self, squares: Floats) -> Floats:
        """For matches' squared distances, best first."""
        weights = np.exp(-(squares - squares[0]) / self._temperature(squares[0]))
        return weights / weights.sum()

    def odds(self, own: float, least: float) -> float:
        """Of a performance's own past against the takes' best match, from their squared distances.

        It must be clearly nearer, since only the takes can tell when a movement will end.
        """
        own = _OWN_HANDICAP * own + (_AS_GOOD * self._spread) ** 2
        return float(np.exp(min((least - own) / self._temperature(min(least, own)), 20)))

    def doubt(self, squares: Floats) -> Floats:
        """From 0 for a perfect match, towards 1 for one no better than chance."""
        return squares / (squares + (_DOUBTFUL * self._spread) ** 2)

    def _temperature(self, least: float) -> float:
        return _SHARPNESS * (least + (_AS_GOOD * self._spread) ** 2)

    def _best(self, squares: Floats) -> tuple[Ints, Floats]:
        best, true = best_matches(squares, _MATCHES, self._reach)
        return best[true], np.maximum(squares[best[true]], 0)

    def _stack(self, lagged: Floats) -> Floats:
        return (lagged * self._weights).reshape(len(lagged), -1)
