"""Feature extraction for a duet's leader."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats
from ...body.stream import Stream
from ...motion.clip import Clip
from ..adaptation import Adapter
from .roles import Role


@dataclass(frozen=True, eq=False)
class Moments:
    """The leader at some *ticks*: frames at the model's rate."""

    features: Floats
    places: Complexes
    headings: Floats


class FeatureExtractor:
    def __init__(self, leader: Role, first: Clip) -> None:
        self._role, self._adapter = leader, Adapter(leader.database, first)
        self.stream = Stream(leader.body, self._adapter.to_model(first))
        self.stride = first.fps / leader.database.fps  # the caller's frames to a tick
        self.fit = self._adapter.fit

    def check(self, frames: Clip) -> None:
        self._adapter.check(frames)

    def push(self, frames: Clip) -> None:
        self.stream.push(self._adapter.to_model(frames))

    @property
    def ticks(self) -> int:
        """How many have been seen."""
        return int((self.stream.pushed - 1) / self.stride + 1e-6) + 1

    def moments(self, first: int, stop: int) -> Moments:
        database, times = self._role.database, self.stride * np.arange(first - 1, stop)
        clip, seen = self.stream.read(times, database.fps)
        features = database.space.project(*database.space.measure(self._role.body, clip, seen))
        return Moments(features[1:], *self.stream.track(times[1:]))
