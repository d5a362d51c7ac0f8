"""How a made partner meets a leader, beside how the real partner did."""

import numpy as np

from motionloom.arrays import Flags, Floats
from motionloom.maths.curves import dilate
from motionloom.motion.line_segments import nearest_points

from .joints import ANKLES, ELBOWS, HEAD, HIPS, KNEES, PELVIS, SHOULDERS, WRISTS

_HELD, _KEPT, _COLLIDING, _DEEP = 15.0, 20.0, 25.0, 5.0  # centimetres
_HOLD_REACH = 4  # frames each way: hands that meet for under 0.3 s only pass one another
# A body as capsules: the trunk, and then each side's thigh, shin, upper arm and forearm.
_STARTS, _ENDS = [PELVIS, *HIPS, *KNEES, *SHOULDERS, *ELBOWS], [HEAD, *KNEES, *ANKLES, *ELBOWS, *WRISTS]
_RADII = np.array([11.0, *np.repeat([7.0, 5.0, 4.0, 3.5], 2)])


def holds_kept(leader: Floats, made: Floats, real: Floats) -> Flags:
    """From (frames, 2, 3) palms. For each frame of each real hold: whether the same two palms are near."""
    ours, theirs = (np.linalg.norm(leader[:, :, None] - each[:, None], axis=-1) for each in (made, real))
    held = dilate(dilate(theirs, _HOLD_REACH) < _HELD, _HOLD_REACH)
    return ours[held] < _KEPT


def _overlapping(first: Floats, second: Floats) -> Flags:
    own, other = ((body[:, _STARTS], body[:, _ENDS] - body[:, _STARTS]) for body in (first, second))
    gaps = np.linalg.norm(nearest_points(own, other)[1], axis=-1)
    return (_RADII[:, None] + _RADII - gaps).max((1, 2)) > _DEEP


def through(leader: Floats, made: Floats, real: Floats) -> Flags:
    """The frames in which the bodies pass into each other, and the real pair's did not."""
    return _overlapping(leader, made) & ~_overlapping(leader, real)


def colliding(leader: Floats, made: Floats) -> Flags:
    return np.linalg.norm((leader - made)[:, PELVIS, :2], axis=-1) < _COLLIDING
