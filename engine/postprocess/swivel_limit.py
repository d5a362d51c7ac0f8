"""Keeping an elbow from whirling round its arm's line.

IK turns a limb the shortest way to its target. As a target passes behind the shoulder of a folded arm, that way goes
right round within a few frames. Any rule that sees one frame at a time has such a place, so this remembers the last.
"""

import numpy as np

from ..arrays import Floats
from ..motion import rotations
from ..motion.rotations import cross, dot, length, normalise
from .two_bone_ik import Limbs

_FASTEST = 2.5  # limb's lengths a second, beyond the speed that the elbow had before IK


class SwivelLimit:
    """Give it the frames in order."""

    def __init__(self, fps: float) -> None:
        self._fps = fps
        self._last: Floats | None = None  # the upper bones before and after IK, and the limbs' lines
        self._lag: Floats = np.zeros(1)

    @property
    def is_behind(self) -> bool:
        return bool(self._lag.any())

    def lags(self, limbs: Limbs, aims: Floats, uppers: Floats) -> Floats:
        """(frames, limbs) radians by which to swivel each limb, whose upper bone IK has moved to `uppers`."""
        rows = np.stack([limbs.thighs, uppers, normalise(aims)], 1)
        before, self._last = np.concatenate([rows[:1] if self._last is None else self._last, rows[:-1]]), rows[-1:]
        lines = rows[:, 2]
        was, now = (each - dot(each, lines)[..., None] * lines for each in (before[:, 1], uppers))
        steps = np.arctan2(dot(cross(was, now), lines), dot(was, now))
        most = (length(limbs.thighs - before[:, 0]) + _FASTEST * limbs.full / self._fps) / (length(now) + 1e-12)
        lags = np.zeros_like(steps)
        if self.is_behind or (np.abs(steps) > most).any():
            for frame, (step, limit) in enumerate(zip(steps, most, strict=True)):
                wanted = rotations.wrap(step - self._lag)
                self._lag = lags[frame] = np.clip(wanted, -limit, limit) - wanted
        return lags
