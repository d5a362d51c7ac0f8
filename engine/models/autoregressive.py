"""A second-order autoregressive process: the rival in Bettinger and Cootes 2004, section 4."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..maths.pca import Pca, fit_pca
from ..postprocess.inertialization import Piece
from ..reporting import Progress
from .behaviour import BehaviourModel
from .database import MotionDatabase
from .settings import GenerateSettings, LearnSettings

_ENERGY, _FRAMES_A_COMPONENT = 0.995, 10
_PIECE_SECONDS = 0.5
_STEADIEST = 0.998  # the largest root that is allowed: any more, and the process would wander off


@dataclass(frozen=True, eq=False)
class AutoregressiveModel(BehaviourModel):
    """It has no grammar."""

    axes: Pca  # of the features, which the process runs in
    dynamics: Floats  # equation 3's A2 over A1, for row vectors
    noise: Floats  # B0
    to_poses: Floats  # from a point, with a 1 after it

    def __post_init__(self) -> None:
        count = len(self.axes.axes)
        shapes = self.dynamics.shape, self.noise.shape, self.to_poses.shape
        if shapes != ((2 * count, count), (count, count), (count + 1, self.database.layout.width)):
            raise ValueError("the process's tables disagree")

    def findings(self) -> dict[str, int | float]:
        return {"components": len(self.noise)}

    def perform(
        self, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None, state: int | None = None
    ) -> Iterator[Piece]:
        database, frames = self.database, self.database.frames_in(_PIECE_SECONDS)
        if after is None and settings.mode != "likely":
            rng.random()  # release 0.1.0 spent a draw here, and a seed must keep its performance
        take = database.takes[int(rng.integers(len(database.takes)))]
        first, last = take.start + 1, take.stop - 1
        now = after if after is not None else first if settings.from_take_start else int(rng.integers(first, last + 1))
        points = list(self.axes.project(_points(database, np.array([max(now - 1, 0), now]))))
        spread = 0.0 if settings.mode == "likely" else np.sqrt(2 * settings.variation)
        while True:
            while len(points) < frames + 3:
                points.append(
                    np.concatenate(points[-2:]) @ self.dynamics
                    + spread * rng.standard_normal(len(self.noise)) @ self.noise
                )
            configurations = self.axes.rebuild(np.array(points))
            derivatives = np.gradient(configurations, axis=0)[[1, -2]] * database.fps
            space = database.space
            whole = (space.configurations.rebuild(configurations[[1, -2]]), derivatives @ space.configurations.axes)
            first, last = space.project(*whole)
            yield Piece(np.column_stack([points, np.ones(len(points))]) @ self.to_poses, first, last, 0)
            points = points[-3:]


def learn_autoregressive(database: MotionDatabase, settings: LearnSettings, progress: Progress) -> AutoregressiveModel:
    """By maximum likelihood, which for this process is least squares."""
    progress(0.5, "Fitting the process")
    configurations = _points(database, np.arange(len(database)))
    axes, most = fit_pca(configurations, _ENERGY), max(1, len(database) // _FRAMES_A_COMPONENT)
    axes = Pca(axes.mean, axes.axes[:most], axes.spreads[:most])
    points, count = axes.project(configurations), len(axes.axes)
    now = np.concatenate([np.arange(take.start + 2, take.stop) for take in database.takes])
    before = np.hstack([points[now - 2], points[now - 1]])
    dynamics = np.linalg.lstsq(before, points[now], rcond=1e-8)[0]
    companion = np.hstack([np.eye(2 * count)[:, count:], dynamics])
    shrink = min(_STEADIEST / max(np.abs(np.linalg.eigvals(companion)).max(), 1e-9), 1.0)
    dynamics *= np.repeat([shrink**2, shrink], count)[:, None]
    residuals = fit_pca(points[now] - before @ dynamics)
    noise = np.zeros((count, count))
    noise[: len(residuals.axes)] = residuals.spreads[:, None] * residuals.axes
    to_poses = np.linalg.lstsq(np.column_stack([points, np.ones(len(points))]), database.poses, rcond=None)[0]
    return AutoregressiveModel(database, axes, dynamics, noise, to_poses)


def _points(database: MotionDatabase, frames: np.ndarray) -> Floats:
    return database.space.configuration(database.features[frames]).astype(float)
