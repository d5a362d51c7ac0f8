"""Performing a real instance anew: varied in pose and timing as its group varies."""

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ...maths.neighbours import squared_distances
from ..behaviour import Stretches
from ..database import MotionDatabase
from ..groups import Group, Trace, fit_group, thin_out, trace

_POINTS = 6  # few, so that the broad shape varies and the instance keeps all its fine detail
_LEAST_MEMBERS = 5
# The most that Variation 1 may change an instance, as root mean squares.
_POSE_LIMIT = 0.05  # sizes
_POSE_LIMIT_IN_SPREADS = 0.4
_TIMING_LIMIT = 0.16  # in the log of the speed
_LIVELY_SPEED = 0.35  # sizes a second: slower movements are varied less, so that a pause does not wobble


class Variations:
    """Groups are fitted when they are first needed."""

    def __init__(self, database: MotionDatabase, instances: Stretches, templates: Ints) -> None:
        self._database, self._instances, self._templates = database, instances, templates
        self._traces: dict[int, Trace] = {}
        self._groups: dict[int, Group] = {}
        shares = np.linspace(0, 1, 4)
        frames = instances.starts[:, None] + shares * (instances.stops - instances.starts)[:, None]
        self._outlines = database.features[frames.round().astype(int)].reshape(len(instances), -1)
        self._speeds = database.space.speed(database.features)
        # No moment may be hurried into a sharper jolt than the performer's own sharpest. Each may be slowed only as
        # much as it may be hurried, or the result would drag.
        jolts = curves.dilate(database.accelerations, 2)
        self._quickest = np.sqrt(np.clip(jolts / max(np.quantile(database.accelerations, 0.98), 1e-9), 0.01, 1))

    def draw(self, frames: Ints, variation: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """For some successive frames of one instance: what to add to their poses, and how long each is to last."""
        database, instances = self._database, self._instances
        instance = int(np.searchsorted(instances.starts, frames[0], "right")) - 1
        start, stop = int(instances.starts[instance]), int(instances.stops[instance])
        if not start <= frames[0] < stop:  # a model of release 0.1.0 leaves out the loose ends of its takes
            return np.zeros((len(frames), database.layout.width)), np.ones(len(frames))

        own, group = self._trace(instance), self._group(int(self._templates[instance]))
        drawn, eccentricity = group.unpack(group.draw(rng)), group.unpack(own.vector - group.pca.mean)
        liveliness = min(float(self._speeds[start : stop + 1].mean()) / _LIVELY_SPEED, 1)
        limit = variation * liveliness * min(_POSE_LIMIT, _POSE_LIMIT_IN_SPREADS * database.space.spread)
        size = _size(drawn.configurations, eccentricity.configurations)
        pose_change = _step(drawn.poses, eccentricity.poses, variation, limit / size)
        share = variation * _TIMING_LIMIT / _size(drawn.log_intervals, eccentricity.log_intervals)
        slowing = _step(drawn.log_intervals, eccentricity.log_intervals, variation, share)

        knots, times, quickest = own.times, frames - start, self._quickest[np.clip(frames, start, stop)]
        lengths = np.exp(np.interp(times + 0.5, (knots[:-1] + knots[1:]) / 2, slowing))
        along = np.interp(times, knots, np.arange(_POINTS))
        shares = np.maximum(1 - np.abs(along[:, None] - np.arange(_POINTS)), 0)  # corners are smoothed later
        return shares @ (pose_change * database.layout.freedom), np.clip(lengths, quickest, 1 / quickest)

    def _trace(self, instance: int) -> Trace:
        if instance not in self._traces:
            span = self._instances.starts[instance], self._instances.stops[instance]
            self._traces[instance] = trace(self._database, *span, _POINTS)
        return self._traces[instance]

    def _group(self, template: int) -> Group:
        """A template seen too seldom to show how it varies is joined by the instances most like it."""
        if template not in self._groups:
            members = np.flatnonzero(self._templates == template)
            if len(members) < _LEAST_MEMBERS:
                outline = self._outlines[members].mean(0, keepdims=True)
                distances = next(squared_distances(outline, self._outlines))[1][0]
                distances[members] = -1
                members = np.argsort(distances, kind="stable")[:_LEAST_MEMBERS]
            self._groups[template] = fit_group([self._trace(member) for member in thin_out(members.tolist())])
        return self._groups[template]


def _size(drawn: Floats, eccentricity: Floats) -> float:
    """The root mean square of whichever of a step's two parts is the larger."""
    return float(max(np.linalg.norm(drawn), 0.5 * np.linalg.norm(eccentricity), 1e-9) / np.sqrt(len(drawn)))


def _step(drawn: Floats, eccentricity: Floats, variation: float, greatest_share: float) -> Floats:
    """A step from an instance towards a fresh draw that leaves the group's Gaussian as it is.

    A share of 0 keeps the instance, and a share of 1 replaces its broad shape with the draw.
    """
    share = min(2 * variation, greatest_share, 1.0)
    return share * drawn - (1 - np.sqrt(1 - share**2)) * eccentricity
