"""The model of a group of sub-trajectories: a PCA Gaussian over shape and timing.

Bettinger and Cootes 2004, section 3.4.1. The segment model samples from it; the structured model varies
real instances within it.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..maths import curves
from ..maths.pca import Pca, fit_pca
from .database import MotionDatabase

_MOST_MEMBERS = 24  # more than this tells little more of how a group varies
_GREATEST_DRAW = 2.0  # standard deviations: a Gaussian's tails are poses that no body takes
_CLOCK_SHARE = 0.5  # spacing by distance alone would give a pause no points at all


@dataclass(frozen=True, eq=False)
class Trace:
    """A sub-trajectory at a fixed number of points, or the difference between two."""

    poses: Floats  # (points, width)
    configurations: Floats  # (points, dimensions), which tell how large a difference is on the body
    # (points - 1,) the log of the frames between points. The paper keeps the times themselves, but a
    # Gaussian over those can make time run backwards.
    log_intervals: Floats

    @property
    def vector(self) -> Floats:
        return np.concatenate([np.hstack([self.poses, self.configurations]).ravel(), self.log_intervals])

    @property
    def times(self) -> Floats:
        """The frames from the first point to each one."""
        return np.concatenate([[0], np.cumsum(np.exp(self.log_intervals))])


def even_times(database: MotionDatabase, start: int, stop: int, points: int) -> Floats:
    """The times, from `start`, of points spread evenly along a stretch."""
    configurations = database.space.configuration(database.features[start : stop + 1])
    moves = np.linalg.norm(np.diff(configurations, axis=0), axis=1) + 1e-9
    along = np.concatenate([[0], np.cumsum((1 - _CLOCK_SHARE) * moves / moves.mean() + _CLOCK_SHARE)])
    return np.interp(np.linspace(0, along[-1], points), along, np.arange(len(along)))


def trace(database: MotionDatabase, start: int, stop: int, points: int) -> Trace:
    times = even_times(database, start, stop, points)
    frames = slice(start, stop + 1)
    table = np.hstack([database.poses[frames], database.space.configuration(database.features[frames])])
    poses, configurations = np.hsplit(curves.sample(table, times), [database.layout.width])
    return Trace(poses, configurations, np.log(np.diff(times)))


@dataclass(frozen=True, eq=False)
class Group:
    pca: Pca
    points: int
    width: int

    def draw(self, rng: np.random.Generator) -> Floats:
        """A deviation from the mean, as a vector."""
        return self.pca.deviation(rng, _GREATEST_DRAW)

    def unpack(self, vector: Floats) -> Trace:
        table = vector[: 1 - self.points].reshape(self.points, -1)
        return Trace(table[:, : self.width], table[:, self.width :], vector[1 - self.points :])


def thin_out(members: list[int]) -> list[int]:
    """An even choice among a large group's members."""
    return members[:: -(-len(members) // _MOST_MEMBERS)]


def fit_group(members: list[Trace]) -> Group:
    """Groups have far fewer members than dimensions, so every component is kept."""
    return Group(fit_pca(np.array([member.vector for member in members])), *members[0].poses.shape)
