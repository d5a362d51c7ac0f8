"""The T-pose that many converters put in front of a take."""

import numpy as np

from ..reporting import notice
from .clip import Clip
from .kinematics import world_points
from .rotations import length

_LONGEST_HOLD_SECONDS = 0.1  # a pose held for longer is part of the performance
_FRAMES_COMPARED = 8


def calibration_frames(clip: Clip) -> int:
    """How many leading frames hold one pose and then jump, as no body can, into the performance."""
    if clip.skeleton is None or len(clip) < 3:
        return 0
    longest = max(1, round(_LONGEST_HOLD_SECONDS * clip.fps))
    points = world_points(clip[: longest + 1 + _FRAMES_COMPARED])
    radius = length(points[-1] - points[-1].mean(0)).mean()
    moves = length(np.diff(points, axis=0)).mean(1)
    jump = int(moves[:longest].argmax())
    after = moves[jump + 1 :]
    held = (moves[:jump] < 1e-3 * radius).all()
    sudden = len(after) > 0 and moves[jump] > max(0.15 * radius, 4 * after.max())
    return jump + 1 if held and sudden else 0


def drop_calibration(clip: Clip) -> Clip:
    count = calibration_frames(clip)
    if count:
        which = "the first frame is" if count == 1 else f"the first {count} frames are"
        notice(f"{clip.name}: {which} a calibration pose, which was left out.")
    return clip[count:]
