"""A second-order autoregressive process: the rival in Bettinger and Cootes 2004, section 4."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..finish.joins import Piece
from ..reporting import Progress
from ..sequence.pca import Pca, fit_pca
from ..sequence.vlmm import learn_vlmm
from ..sequence.walk import Moves, Walk
from .behaviour import BehaviourModel, Stretches
from .library import Library
from .settings import GenerateSettings, LearnSettings

_ENERGY, _FRAMES_A_COMPONENT = 0.995, 10
_PIECE_SECONDS = 0.5
_STEADIEST = 0.998  # the largest root that is allowed: any more, and the process would wander off


@dataclass(frozen=True, eq=False)
class AutoregressiveModel(BehaviourModel):
    """It has no grammar: each take is one stretch, and all are of one kind."""

    axes: Pca  # of the features, which the process runs in
    dynamics: Floats  # equation 3's A2 over A1, for row vectors
    noise: Floats  # B0
    to_poses: Floats  # from a point, with a 1 after it

    def __post_init__(self) -> None:
        count = len(self.axes.axes)
        shapes = self.dynamics.shape, self.noise.shape, self.to_poses.shape
        if shapes != ((2 * count, count), (count, count), (count + 1, self.library.layout.width)):
            raise ValueError("the process's tables disagree")

    def findings(self) -> dict[str, int | float]:
        return {"components": len(self.noise)}

    def perform(
        self, walk: Walk, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None
    ) -> Iterator[Piece]:
        library, frames = self.library, self.library.frames_in(_PIECE_SECONDS)
        stretch = int(rng.integers(len(self.stretches)))
        first, last = int(self.stretches.starts[stretch]) + 1, int(self.stretches.stops[stretch])
        now = after if after is not None else first if settings.from_take_start else int(rng.integers(first, last + 1))
        points = list(self.axes.project(_points(library, np.array([max(now - 1, 0), now]))))
        spread = 0.0 if settings.mode == "likely" else np.sqrt(2 * settings.variation)
        while True:
            while len(points) < frames + 3:
                points.append(
                    np.concatenate(points[-2:]) @ self.dynamics
                    + spread * rng.standard_normal(len(self.noise)) @ self.noise
                )
            configurations = self.axes.rebuild(np.array(points))
            derivatives = np.gradient(configurations, axis=0)[[1, -2]] * library.fps
            space = library.space
            whole = (space.configurations.rebuild(configurations[[1, -2]]), derivatives @ space.configurations.axes)
            first, last = space.project(*whole)
            yield Piece(np.column_stack([points, np.ones(len(points))]) @ self.to_poses, first, last, walk.state)
            points = points[-3:]


def learn_autoregressive(library: Library, settings: LearnSettings, progress: Progress) -> AutoregressiveModel:
    """By maximum likelihood, which for this process is least squares."""
    progress(0.5, "Fitting the process")
    configurations = _points(library, np.arange(len(library)))
    axes, most = fit_pca(configurations, _ENERGY), max(1, len(library) // _FRAMES_A_COMPONENT)
    axes = Pca(axes.mean, axes.axes[:most], axes.spreads[:most])
    points, count = axes.project(configurations), len(axes.axes)
    now = np.concatenate([np.arange(take.start + 2, take.stop) for take in library.takes])
    before = np.hstack([points[now - 2], points[now - 1]])
    dynamics = np.linalg.lstsq(before, points[now], rcond=1e-8)[0]
    companion = np.hstack([np.eye(2 * count)[:, count:], dynamics])
    shrink = min(_STEADIEST / max(np.abs(np.linalg.eigvals(companion)).max(), 1e-9), 1.0)
    dynamics *= np.repeat([shrink**2, shrink], count)[:, None]
    residuals = fit_pca(points[now] - before @ dynamics)
    noise = np.zeros((count, count))
    noise[: len(residuals.axes)] = residuals.spreads[:, None] * residuals.axes
    to_poses = np.linalg.lstsq(np.column_stack([points, np.ones(len(points))]), library.poses, rcond=None)[0]

    starts, stops = np.array([(take.start, take.stop - 1) for take in library.takes]).T
    moves = Moves(np.zeros((1, 2), int), np.ones(1), np.full(1, _PIECE_SECONDS))
    stretches = Stretches(starts, stops, 0 * starts)
    return AutoregressiveModel(library, stretches, learn_vlmm([[0, 0]], 1), moves, axes, dynamics, noise, to_poses)


def _points(library: Library, frames: np.ndarray) -> Floats:
    return library.space.configuration(library.features[frames]).astype(float)
