"""2D observations: one person's track at a model's rate, and the scale and tilt of the camera that it shows."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...capture.tracks import BONES, TORSO, Person
from ...errors import LoomError
from ...maths import curves

_SCALE_SECONDS = 1.0
_JITTER_SECONDS, _REST_SECONDS = 0.08, 1.1
_SPEEDS = 0.14, 0.35  # sizes a second: surely still, and surely moving
_STEADY = 0.06  # a scale that varies less than this, in its log, is one scale


@dataclass(frozen=True, eq=False)
class Observations:
    """Each array is (frames, ...)."""

    offsets: Floats  # (frames, POINTS, 2) pixels from the middle of the torso, rightwards and upwards
    weights: Floats  # 0 for a point that is unseen
    middles: Floats  # of the torso, in the picture
    scales: Floats  # pixels to a body size
    fps: float

    def __len__(self) -> int:
        return len(self.offsets)

    @property
    def points(self) -> Floats:
        return self.offsets / self.scales[:, None, None]

    @property
    def root_motion(self) -> Floats:
        """(frames, 2): how far the torso's middle has gone across the picture and up it, in body sizes."""
        return np.cumsum(curves.steps(self.middles) / self.scales[:, None], axis=0)

    @property
    def stillness(self) -> Floats:
        """(frames, POINTS): how surely each point stays where it is. An unseen one is not known to."""
        # Only a long rest counts: a foot that steps towards the camera is hardly seen to move, except as it rises.
        reach, margin = round(_REST_SECONDS * self.fps / 2), round(_JITTER_SECONDS * self.fps)
        resting = curves.dilate(1 - curves.dilate(self.movement, reach), reach - margin)
        return curves.smooth(resting, _JITTER_SECONDS * self.fps) * (self.weights > 0)

    @property
    def movement(self) -> Floats:
        """(frames, POINTS): how surely each point moves."""
        places = curves.smooth(self.points + self.root_motion[:, None], _JITTER_SECONDS * self.fps)
        return curves.ease(np.linalg.norm(curves.steps(places), axis=-1) * self.fps, *_SPEEDS) * (self.weights > 0)

    @classmethod
    def of(cls, person: Person, fps: float, wanted_fps: float, lengths: Floats) -> "Observations":
        frames, seen = np.arange(len(person.points)), person.points[..., 2] > 0
        if not seen[:, TORSO].any(0).reshape(2, 2).any(1).all() or len(frames) < 0.3 * fps + 1:
            raise LoomError("this person's shoulders and hips are not in view for long enough. Choose another.")
        times, places = np.arange(0, len(frames) - 1 + 1e-6, fps / wanted_fps), person.points[..., :2] * [1, -1]
        # An unseen point is bridged as an offset from the others, so that the torso's middle does not jump.
        anchors = _bridged((places * seen[..., None]).sum(1) / np.maximum(seen.sum(1), 1)[:, None], seen.any(1))
        anchors = (
            _bridged(places[:, TORSO].mean(1), seen[:, TORSO].all(1)) if seen[:, TORSO].all(1).mean() > 0.5 else anchors
        )
        places = anchors[:, None] + np.stack(
            [_bridged(own - anchors, flags) for own, flags in zip(places.swapaxes(0, 1), seen.T, strict=True)], 1
        )
        for point, twin in ((1, 2), (2, 1), (7, 8), (8, 7)):
            if not seen[:, point].any():  # from the side, one hides the other
                places[:, point] = places[:, twin]
        places = curves.sample(places, times)
        weights = np.minimum(person.points[times.round().astype(int), :, 2] / 0.6, 1) * np.r_[0.2, np.ones(12)]
        middles, ends = places[:, TORSO].mean(1), np.array(BONES).T
        # A limb is at its true length when it is seen from the side, and shorter otherwise.
        shares = np.linalg.norm(places[:, ends[0]] - places[:, ends[1]], axis=-1) / lengths
        shares = np.sort((shares * (weights[:, ends].min(1) > 0))[:, [2, 3, 8, 9, 10, 11]], axis=1)
        scales = np.where(shares[:, -4] > 0, shares[:, -3:].mean(1), shares[:, -1])
        if not (scales > 0).any():
            raise LoomError("too little of this person is in view to tell their size. Choose another.")
        scales = _steadied(_bridged(scales[:, None], scales > 0)[:, 0], wanted_fps)
        return cls(places - middles[:, None], weights, middles, scales, wanted_fps)

    def fitted_to(self, shown: Floats) -> "Observations":
        """Scaled as a whole, so that (frames, POINTS, 2) matched points best fit the seen ones.

        Not frame by frame: a poor match would then be read as a step towards the camera.
        """
        products, squares = (np.einsum("fp,fpi,fpi->f", self.weights, shown, other) for other in (self.points, shown))
        usable = (self.weights.sum(1) > 3) & (products > 0)
        return (
            replace(self, scales=self.scales * np.median(products[usable] / squares[usable])) if usable.any() else self
        )


def _bridged(values: Floats, flags: np.ndarray | np.bool_) -> Floats:
    frames, known = np.arange(len(values)), np.asarray(flags)
    return (
        np.column_stack([np.interp(frames, frames[known], each) for each in values[known].T])
        if known.any()
        else 0 * values
    )


def _steadied(scales: Floats, fps: float) -> Floats:
    from scipy.ndimage import median_filter

    logs = median_filter(np.log(scales), int(_SCALE_SECONDS * fps) | 1, mode="nearest")
    logs = curves.smooth(logs, _SCALE_SECONDS * fps / 2)
    return np.exp(logs if logs.std() > _STEADY else 0 * logs + np.median(logs))
