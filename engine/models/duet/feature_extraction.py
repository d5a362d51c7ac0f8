"""Feature extraction for a duet's leader, and the way from the model's world back to the caller's."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats
from ...body.stream import Stream
from ...capture.markers import as_given
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_transforms
from ...motion.spaces import reorient
from ..adaptation import Adapter
from .model import Role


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
        self._hands, self._palms = leader.arms.hands, leader.arms.palms
        if fit := self._adapter.fit:  # palms are found on the caller's own skeleton, whose arms may be longer
            theirs = {ours: joint for joint, ours in fit.matched.items()}
            lines = ([hand, *fit.source.ancestors(hand), *theirs] for hand in self._hands.tolist())
            nearest = [next(joint for joint in line if joint in theirs) for line in lines]
            self._hands = np.array([theirs[joint] for joint in nearest], int)
            self._palms = np.array(list(map(fit.local, self._hands.tolist(), self._palms))).reshape(-1, 3)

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

    def palms(self, frames: Clip) -> Floats:
        """(frames, arms, 3) for some of the caller's frames, in the model's world."""
        turns, points = world_transforms(frames, self._hands.tolist())
        palms, fit = points[:, self._hands] + rotations.apply(turns[:, self._hands], self._palms), self._adapter.fit
        return palms @ fit.axes / fit.scale if fit else palms

    def to_caller(self, partner: Clip) -> Clip:
        fit, partner = self._adapter.fit, as_given(partner)
        return reorient(partner, fit.axes, fit.scale) if fit else partner
