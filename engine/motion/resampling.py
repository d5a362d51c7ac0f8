"""Changing a clip's rate while keeping its speed."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..maths import curves
from . import rotations
from .clip import Clip, check_rate

_PREFERRED_FPS = 30


def working_rate(fps: float) -> float:
    """The rate near 30 that keeps every n-th frame, so that learning needs no interpolation."""
    return fps / max(1, round(fps / _PREFERRED_FPS))


def resample(clip: Clip, fps: float) -> Clip:
    """The same motion at another rate, starting on the same first frame.

    Where that is every n-th frame, it shares the clip's arrays, as a slice does.
    """
    check_rate(fps)
    stride = clip.fps / fps
    if stride >= 1 and abs(stride - round(stride)) * len(clip) < 1e-6:
        return replace(clip[:: round(stride)], fps=fps)
    return sample(clip, np.arange(int((len(clip) - 1) / stride + 1e-6) + 1) * stride, fps)


def sample(clip: Clip, times: Floats, fps: float) -> Clip:
    """The clip at fractional frame times, as a clip of the rate `fps`."""
    whole = np.round(times).astype(int)
    if np.abs(times - whole).max() < 1e-6 and whole.min() >= 0:
        return clip[whole] if fps == clip.fps else replace(clip[whole], fps=fps)
    return replace(
        clip,
        fps=fps,
        lost=(),
        rotations=rotations.normalise(curves.sample(rotations.continuous(clip.rotations), times)),
        translations=curves.sample(clip.translations, times),
        channels=curves.sample(clip.channels, times),
    )
