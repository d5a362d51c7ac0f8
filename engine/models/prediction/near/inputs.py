"""What the regression sees of the present: the pose from the pelvis, and how it has just changed."""

from functools import lru_cache

import numpy as np

from ....arrays import Floats, Ints
from ....body.body import Body
from ....body.poses import PoseParts
from ....maths.pca import fit_pca
from ....motion.kinematics import forward
from ...database import MotionDatabase

_DIMENSIONS = 128
_WIDTH = 1.5  # of the kernel, in mean distances
_STEP, _WHOLE, _BEND, _TRAVEL = 5.0, 1.0, 1.2, 3.0  # the weights of the changes, beside the pose's 1
_TILT = 0.15  # sizes: the up axis counts as a point this far away
_SPEED_DAMPING = 0.5  # a power under 1, so that a faster repeat of a movement is not far from it


@lru_cache(maxsize=8)
def _points(body: Body) -> Ints:
    """The watched points and the joints on the way to them, whose places are worked out anyway."""
    joints = {joint for point in body.watched for joint in body.skeleton.ancestors(point)}
    return np.array(sorted(body.watched | (joints - set(body.skeleton.ancestors(body.pelvis)))))


def views(database: MotionDatabase, channels: Floats, seen: PoseParts | None) -> Floats:
    """(frames, 2, points, 3): a body's points from its pelvis and in its ground frame, and then any channels."""
    table = np.zeros((len(channels), 2, channels.shape[1], 3), np.float32)
    table[..., 0] = (channels * database.space.channel_scales)[:, None]
    if (body := database.layout.body) is None or seen is None:
        return table
    watched, (_, turns, points) = _points(body), seen
    scale, up = body.size * len(watched) ** 0.5, np.broadcast_to(_TILT * body.ground.up, (len(points), 1, 3))
    own = np.concatenate([(points[:, watched] - points[:, body.pelvis, None]) / scale, up], axis=1)
    both = own @ turns[:, body.pelvis], np.concatenate([points[:, watched] / scale, up], axis=1)
    return np.concatenate([np.stack(both, axis=1), table], axis=2, dtype=np.float32)


def views_of_poses(database: MotionDatabase, poses: Floats) -> Floats:
    layout, seen = database.layout, None
    if body := layout.body:
        posture = layout.posture(poses)
        seen = layout.root_motion(poses), *forward(body.skeleton, posture.turns, posture.translations, body.watched)
    return views(database, poses[:, layout.columns["channels"]], seen)


def describe(database: MotionDatabase, seen: Floats, pasts: Floats, lags: Ints) -> Floats:
    """(moments, 5, points, 3), from the views and the courses that lead up to each moment."""
    now, last, middle, first = (seen[:, -1 - lag, 0] for lag in (0, *lags[[0, 1, 3]]))
    before = seen[:, -1 - lags[0], 1].copy()
    if body := database.layout.body:  # as it lies in the present's ground frame
        count, then = len(_points(body)), pasts[:, -1 - lags[0]]
        place = body.ground.lift(then[:, 0] + 1j * then[:, 1])[:, None] / (body.size * count**0.5)
        before[:, :count] = before[:, :count] @ body.ground.turn(-then[:, 2]) + place
    changes = _STEP * (now - last), _WHOLE * (now - first), _BEND * (now - 2 * middle + first)
    return np.stack([now, *changes, _TRAVEL * (seen[:, -1, 1] - before)], axis=1)


class Inputs:
    """Descriptions as short vectors, in the kernel's widths. Quiet joints count nearly as much as lively ones."""

    def __init__(self, described: Floats) -> None:
        self._usual_speed = float(_speeds(described).mean()) + 1e-9
        damped = self._damped(described)
        spreads = np.sqrt(damped.var(0).sum(-1, keepdims=True))
        weights = (1 / (spreads / (spreads.mean(1, keepdims=True) + 1e-12) + 0.2)).repeat(3, -1)
        pca = fit_pca((damped * weights).reshape(len(damped), -1))
        width = _WIDTH * np.sqrt(2 * (pca.spreads**2).sum()) + 1e-9
        self._centre = damped.mean(0)
        self._axes = (pca.axes[:_DIMENSIONS] * weights.ravel() / width).T.astype(np.float32)

    def reduce(self, described: Floats) -> Floats:
        return (self._damped(described) - self._centre).reshape(len(described), -1) @ self._axes

    def _damped(self, described: Floats) -> Floats:
        damped = described.copy()
        damped[:, 1:] /= (_speeds(described) / self._usual_speed + 0.1) ** _SPEED_DAMPING
        return damped


def _speeds(described: Floats) -> Floats:
    return np.sqrt((described[:, 1:] ** 2).sum((1, 2, 3), keepdims=True))
