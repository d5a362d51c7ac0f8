"""The T-pose that many converters put in front of a take."""

import numpy as np

from ..arrays import Floats
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.rotations import length
from ..reporting import Routine, notice

_LONGEST_HOLD_SECONDS = 0.1  # a pose held for longer is part of the performance
_LONGEST_SETTLING_SECONDS = 0.2
_FRAMES_COMPARED = 12


def calibration_frames(clip: Clip) -> int:
    """How many leading frames hold one pose and then jump, as no body can, into the performance."""
    if clip.skeleton is None or len(clip) < 3:
        return 0
    longest = max(1, round(_LONGEST_HOLD_SECONDS * clip.fps))
    moves = _moves(clip[: longest + 1 + _FRAMES_COMPARED])
    jump = int(moves[:longest].argmax())
    after = moves[jump + 1 : jump + 1 + _FRAMES_COMPARED]
    if not len(after) or (moves[:jump] > 1e-3).any():
        return 0
    return jump + 1 if moves[jump] > max(0.15, 2.5 * after.max(), 6 * np.median(after)) else 0


def settling_frames(clip: Clip) -> int:
    """How many leading frames still ring, where a take was filtered with its calibration pose in front."""
    longest = round(_LONGEST_SETTLING_SECONDS * clip.fps)
    if clip.skeleton is None or longest < 2 or len(clip) < 5 * longest:
        return 0
    moves = _moves(clip[: 5 * longest])
    usual = float(moves[longest:].max())
    if moves[:2].max() < max(0.1, 3 * usual):
        return 0
    return min(2 * (int(np.flatnonzero(moves > 2 * usual)[-1]) + 1), longest)  # the ripples outlast the splash


def _moves(clip: Clip) -> Floats:
    """How far the joints move from each frame to the next, over the body's radius."""
    points = world_points(clip)
    radius = length(points[-1] - points[-1].mean(0)).mean()
    return length(np.diff(points, axis=0)).mean(1) / max(radius, 1e-12)


def lead_frames(clip: Clip) -> int:
    """The frames before the performance: a calibration pose, and the ringing after it."""
    performance = drop_calibration(clip)
    return len(clip) - len(performance) + settling_frames(performance)


def hold_over_calibration(clip: Clip) -> Clip:
    """The first real pose in place of the frames before it, so that the clip keeps its clock."""
    skipped = lead_frames(clip)
    return clip[np.maximum(np.arange(len(clip)), skipped)] if skipped else clip


def drop_calibration(clip: Clip) -> Clip:
    count = calibration_frames(clip)
    if count:
        which = "the first frame is" if count == 1 else f"the first {count} frames are"
        notice(Routine(f"{clip.name}: {which} a calibration pose, which was left out."))
    return clip[count:] if count else clip
