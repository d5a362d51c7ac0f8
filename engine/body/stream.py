"""Frames that arrive one by one, kept for a while and read back at a model's rate."""

import numpy as np

from ..arrays import Complexes, Floats
from ..motion.clip import Clip, concatenate
from ..motion.ground import Placement
from ..motion.kinematics import joint_transforms
from ..motion.resampling import sample
from .body import Body
from .poses import PoseParts, in_ground_frame


class Stream:
    """Times count pushed frames from the first. What is read never depends on how the pushes were divided."""

    def __init__(self, body: Body | None, first: Clip) -> None:
        self._body, self._kept = body, first[:0]
        self._places, self._headings = np.zeros(0, complex), np.zeros(0)
        self.fps, self.pushed = first.fps, 0
        self.placement = Placement()  # of the latest frame
        self.push(first)

    def __len__(self) -> int:
        """How many frames are still kept."""
        return len(self._kept)

    @property
    def latest(self) -> Clip:
        return self._kept[-1:]

    def push(self, frames: Clip) -> None:
        self._kept, self.pushed = concatenate([self._kept, frames]), self.pushed + len(frames)
        if body := self._body:
            turns, points = joint_transforms(frames, body.pelvis)
            places, headings = body.track(turns, points, *self._headings[-1:])
            self._places = np.concatenate([self._places, places])
            self._headings = np.concatenate([self._headings, headings])
            self.placement = Placement(tuple(points[-1].tolist()), float(headings[-1]))

    def keep(self, count: int) -> None:
        """Forget all but the latest frames."""
        self._kept = self._kept[np.arange(-min(count, len(self)), 0)]
        self._places, self._headings = self._places[-count:].copy(), self._headings[-count:].copy()

    def track(self, times: Floats) -> tuple[Complexes, Floats]:
        """The body's places and headings at these times."""
        frames = np.arange(self.pushed - len(self), self.pushed)
        return np.asarray(np.interp(times, frames, self._places), complex), np.interp(times, frames, self._headings)

    def read(self, times: Floats, fps: float) -> tuple[Clip, PoseParts | None]:
        """The frames at these times, as a clip of the rate `fps`, and as `in_ground_frame` sees them."""
        times = times - (self.pushed - len(self))
        clip = sample(self._kept, times, fps)
        return clip, in_ground_frame(
            self._body, clip, np.interp(times, np.arange(len(self)), self._headings)
        ) if self._body else None
