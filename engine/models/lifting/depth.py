"""Depth for the seen points: all frames at once, by damped Gauss-Newton steps from the matched poses.

The points keep to the picture, the bones keep their lengths, the poses stay like the database's, the motion is smooth,
and a foot that is still in the picture is still in depth. The filmed person's proportions are solved for as well: a
short forearm would otherwise be read as one that points at the camera.

Points are the twelve of the limbs, on a level camera's axes. Each term is a miss over its usual size, in body sizes.
"""

from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...maths.neighbours import squared_distances
from ...motion.rotations import length
from ...reporting import Progress
from .medoids import Medoids, project
from .observations import Observations

_NOISE, _STRETCH, _PROPORTIONS = 0.017, 0.006, 0.3
_ACCELERATION, _SPIN_ACCELERATION, _SLIDE = 6.0, 36.0, 0.02  # by the second
_LIKENESS = 0.2  # under 1, because neighbouring frames are the same evidence over again
_SHARE, _NOVELTY = (
    0.03,
    0.012,
)  # a medoid stands for this share of the takes' covariance, and this much in any direction
_STRANGE = 10.0  # a pose that costs more than this is one that the database lacks, and is pulled less
_SHRINKING = 0.8  # longer bones can explain any picture, by pointing along the view, so they must pay for that
_STEP, _ROUNDS = 0.12, 24
_WINDOW_SECONDS, _OVERLAP_SECONDS = 30.0, 2.0

# The bones, as differences of the points: the trunk, half of the shoulders and of the hips, and the limbs in pairs.
_EACH = np.eye(12)
_SHOULDERS, _HIPS = _EACH[:2].mean(0), _EACH[6:8].mean(0)
_STARTS = np.array([0, 1, 2, 3, 6, 7, 8, 9])
_TO_BONES = np.vstack(
    [_SHOULDERS - _HIPS, _EACH[0] - _SHOULDERS, _EACH[6] - _HIPS, _EACH[_STARTS + 2] - _EACH[_STARTS]]
)
_TO_POINTS = np.linalg.inv(np.vstack([_TO_BONES, (_SHOULDERS + _HIPS) / 2]))[:, :-1]  # about the torso's middle
_BONES, _WIDTH = 11, 37  # a frame's unknowns are its points and its heading
_TWINS = np.array([0, 1, 2, 4, 3, 6, 5, 8, 7, 10, 9])
_ANKLE_DEPTHS = [31, 34]


class PosePrior:
    """A Gaussian around each medoid and each one's mirror image, on their bones at heading zero."""

    def __init__(self, medoids: Medoids) -> None:
        bones = _TO_BONES @ medoids.around[:, 2, 1:]
        self.lengths, self.stretches = np.median(length(bones), 0), length(bones).std(0) + _STRETCH
        left = bones[:, 2].mean(0) * [1, 1, 0]
        mirrored = bones[:, _TWINS] @ (np.eye(3) - 2 * np.outer(left, left) / (left @ left))
        mirrored *= (np.r_[1, -1, -1, np.ones(8)] * self.lengths / self.lengths[_TWINS])[:, None]
        points = (_TO_POINTS @ np.vstack([bones, mirrored])).reshape(-1, 36)
        variances, axes = np.linalg.eigh(_SHARE * np.cov(points.T) + _NOVELTY**2 * np.eye(36))
        whitening, mean = axes / np.sqrt(variances), points.mean(0)
        self._whitening = np.kron(_TO_POINTS.T, np.eye(3)) @ whitening
        self._centres = (mean + np.sqrt(1 - _SHARE) * (points - mean)) @ whitening  # so the whole spread is the takes'
        self.precision = self._whitening @ self._whitening.T

    def pull(self, bones: Floats) -> tuple[Floats, Floats]:
        """For (frames, bones, 3): the slope of the cost, and each frame's weight."""
        whitened = bones.reshape(len(bones), -1) @ self._whitening
        means, costs = np.zeros(whitened.shape), np.zeros(len(bones))
        for rows, squares in squared_distances(whitened, self._centres):
            least = squares.min(1)
            odds = np.exp((least[:, None] - squares) / 2)
            means[rows], costs[rows] = odds @ self._centres / odds.sum(1)[:, None], least / 2 - np.log(odds.mean(1))
        return (whitened - means) @ self._whitening.T, _LIKENESS / (1 + costs / _STRANGE)


def solve_depth(
    prior: PosePrior, seen: Observations, pitch: float, points: Floats, headings: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """Better (frames, 12, 3) points, at heading zero and in the database's proportions, and their headings."""
    places, weights, stillness = (
        seen.points[:, 1:] + seen.root_motion[:, None],
        seen.weights[:, 1:],
        seen.stillness[:, -2:],
    )
    bones, turned, shares = np.zeros((len(seen), _BONES, 3)), np.zeros(len(seen)), np.zeros(len(seen))
    overlap = round(_OVERLAP_SECONDS * seen.fps)
    ends = np.linspace(0, len(seen), int(np.ceil(len(seen) / (_WINDOW_SECONDS * seen.fps))) + 1).astype(int)
    for start, stop in pairwise(ends):
        rows = np.arange(max(start - overlap, 0), min(stop + overlap, len(seen)))
        fit = _Fit(prior, places[rows], weights[rows], stillness[rows], pitch, seen.fps, points[rows], headings[rows])
        for done in range(_ROUNDS):
            progress((start + (stop - start) * done / _ROUNDS) / len(seen), "Finding the depth")
            fit.step()
        share = curves.ease(np.minimum(rows - rows[0], rows[-1] - rows) + 1, 0, 2 * overlap)
        bones[rows] += share[:, None, None] * fit.bones
        turned[rows] += share * fit.unknowns[:, -1]
        shares[rows] += share
    return project(_TO_POINTS @ bones / shares[:, None, None], -turned / shares, 0), turned / shares


class _Fit:
    """One window. The frames make a banded system, and the proportions, which all share, a border to it."""

    def __init__(
        self,
        prior: PosePrior,
        places: Floats,
        weights: Floats,
        standing: Floats,
        pitch: float,
        fps: float,
        points: Floats,
        headings: Floats,
    ) -> None:
        self._prior, self._places, self._weights, self._fps = prior, places, weights, fps
        self._camera = np.array([[1, 0, 0], [0, np.sin(pitch), np.cos(pitch)]])
        middles = ((_SHOULDERS + _HIPS) / 2 @ places) @ self._camera
        points = project(_TO_POINTS @ _TO_BONES @ points, headings, 0) + middles[:, None]
        self.unknowns = np.column_stack([points.reshape(len(points), -1), headings])
        self._proportions = np.zeros(_BONES)  # logs of the person's bones over the database's
        self._standing = standing[1:] ** 16  # only where there is no doubt
        uneven = np.eye(_BONES) - np.eye(_BONES)[_TWINS]
        self._usual = (np.eye(_BONES) - 1 / _BONES + uneven.T @ uneven) / _PROPORTIONS**2 + 1e-3 * np.eye(_BONES)

    @property
    def _points(self) -> Floats:
        return self.unknowns[:, :-1].reshape(-1, 12, 3)

    @property
    def bones(self) -> Floats:
        return _TO_BONES @ self._points / np.exp(self._proportions)[:, None]

    def step(self) -> None:
        from scipy.linalg import solveh_banded

        frames, (slopes, curvatures) = len(self.unknowns), self._pose_terms()
        own, shared = slice(0, _WIDTH), slice(_WIDTH, None)
        bands = np.zeros((2 * _WIDTH + 1, frames, _WIDTH))
        for below in range(_WIDTH):
            bands[below, :, : _WIDTH - below] = np.diagonal(curvatures[:, own, own], below, 1, 2)
        self._add_picture(slopes[:, own], bands)
        self._add_motion(slopes[:, own], bands)
        bands[0] += np.r_[np.ones(36), 1 / 16] / _STEP**2
        border = np.dstack([curvatures[:, own, shared], slopes[:, own]]).reshape(frames * _WIDTH, -1)
        solved = solveh_banded(bands.reshape(len(bands), -1), border, overwrite_ab=True, lower=True, check_finite=False)
        reduced = border[:, :-1].T @ solved
        change = np.linalg.solve(
            curvatures[:, shared, shared].sum(0) + frames * self._usual - reduced[:, :-1],
            reduced[:, -1] - slopes[:, shared].sum(0) - frames * (self._usual @ self._proportions + self._shrinking),
        )
        self.unknowns -= (solved @ np.r_[change, 1]).reshape(frames, _WIDTH)
        self._proportions += change

    @property
    def _shrinking(self) -> Floats:
        """Only a bone that is seen has anything to hold its length."""
        return _SHRINKING * np.where(_TO_BONES != 0, self._weights[:, None], 1).min(-1).mean(0)

    def _pose_terms(self) -> tuple[Floats, Floats]:
        """Each frame's slopes and curvatures of the lengths and the prior, by its unknowns and the proportions."""
        prior, frames, headings = self._prior, len(self.unknowns), self.unknowns[:, -1]
        bones, each = project(self.bones, -headings, 0), np.arange(_BONES)
        slopes, weights = prior.pull(bones)
        slopes, curvatures = weights[:, None] * slopes, weights[:, None, None] * prior.precision
        lengths = length(bones) + 1e-9
        along = bones / (lengths * prior.stretches)[..., None]
        slopes += (along * ((lengths - prior.lengths) / prior.stretches)[..., None]).reshape(frames, -1)
        curvatures.reshape(frames, _BONES, 3, _BONES, 3)[:, each, :, each] += np.einsum("fbi,fbj->bfij", along, along)

        # How the bones at heading zero change with the points, the heading and the proportions.
        back = project(np.eye(3), -headings, 0).swapaxes(1, 2)
        by_points = np.einsum("bp,fij->fbipj", _TO_BONES / np.exp(self._proportions)[:, None], back)
        by_heading = bones[..., [1, 0, 2]] * [1, -1, 0]
        parts = (
            by_points.reshape(frames, _BONES, 3, -1),
            by_heading[..., None],
            -bones[..., None] * np.eye(_BONES)[:, None],
        )
        jacobians = np.concatenate(parts, axis=-1).reshape(frames, 3 * _BONES, -1)
        return (slopes[:, None] @ jacobians)[:, 0], jacobians.swapaxes(1, 2) @ curvatures @ jacobians

    def _add_picture(self, slopes: Floats, bands: Floats) -> None:
        misses = (self._points @ self._camera.T - self._places) / _NOISE
        weights = self._weights / (1 + (misses**2).sum(-1) / 25) / _NOISE  # a detector's blunder counts for little
        slopes[:, :-1] += (weights[..., None] * misses @ self._camera).reshape(len(misses), -1)
        for below in (0, 1):
            diagonal = np.r_[np.diagonal(self._camera.T @ self._camera, below), [0] * below]
            bands[below, :, :-1] += (weights[..., None] * diagonal / _NOISE).reshape(len(misses), -1)

    def _add_motion(self, slopes: Floats, bands: Floats) -> None:
        usual, bends = _ACCELERATION / self._fps**2, np.diff(self.unknowns, 2, axis=0)
        # Weighed down where it is large, so that a hit or a landing stays sharp.
        sharpness = np.hypot(1, length(np.diff(self._points, 2, axis=0)) / usual).repeat(3, 1)
        stiffness = np.column_stack(
            [1 / (sharpness * usual**2), np.full(len(bends), (self._fps**2 / _SPIN_ACCELERATION) ** 2)]
        )
        holds = np.zeros((len(self.unknowns) - 1, _WIDTH))
        holds[:, _ANKLE_DEPTHS] = self._standing * (self._fps / _SLIDE) ** 2
        for stencil, weights, misses in (
            ((1, -2, 1), stiffness, bends),
            ((-1, 1), holds, np.diff(self.unknowns, axis=0)),
        ):
            for first, factor in enumerate(stencil):
                rows = slice(first, first + len(weights))
                slopes[rows] += factor * weights * misses
                for later, other in enumerate(stencil[first:]):
                    bands[later * _WIDTH, rows] += factor * other * weights
