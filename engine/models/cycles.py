"""Cycles: short clips that end as they begin. The database holds each a few times over, and they never run out."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..body.body import Body
from ..body.poses import lay_out_poses
from ..body.survey import spread_over
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..postprocess.pipeline import postprocess

SHORTEST_CYCLE_SECONDS, LONGEST_CLIP_SECONDS = 0.25, 12.0
LONGEST_ACTION_SECONDS = 5.0  # of a clip that is neither an idle nor a gait
LEAST_SHARE_OF_CLIPS = 0.33
_AHEAD_SECONDS = 2.5  # what follows every frame of the first round
_GAP_IN_STEPS, _GAP_IN_RADII = 1.6, 0.025  # both are allowed together
_BOUNCING = 0.7  # of the fastest step
_JOINTS, _FRAMES = 32, 40
_GREATEST_RISE, _GREATEST_TILT = 0.1, 0.5  # sizes and radians, over one round


def find_periods(clips: list[Clip]) -> list[int]:
    """Among many short captures a few close by chance, so where most do not, only an exact cycle counts."""
    periods = [find_period(clip) for clip in clips]
    if np.count_nonzero(periods) >= LEAST_SHARE_OF_CLIPS * len(clips):
        return periods
    return [period and find_period(clip, exactly=True) for clip, period in zip(clips, periods, strict=True)]


def find_period(clip: Clip, exactly: bool = False) -> int:
    """The frames of one round, or 0 for a clip that is no cycle. Its last frame may repeat its first, or lead to it."""
    if clip.skeleton is None or clip.lost or len(clip) < 5 or clip.seconds > LONGEST_CLIP_SECONDS:
        return 0
    points = world_points(clip[np.concatenate([[0, 1, -2, -1], spread_over(len(clip), _FRAMES)])])
    points = points[:, : len(clip.skeleton)]
    ranges = rotations.length(np.ptp(points, axis=0))
    if len(moving := np.flatnonzero(ranges > 1e-3 * ranges.max())) < 3:
        return 0
    shapes = _aligned(points[:, moving[spread_over(len(moving), _JOINTS)]]).reshape(len(points), -1)
    first, second, before, last = shapes[:4]
    gap, step = rotations.length(first - last), max(rotations.length(second - first), rotations.length(last - before))
    # A gap along the motion is only a matter of timing. What is left of it tells a cycle from a capture of a walk.
    ways = np.column_stack([second - first, last - before])
    aside = rotations.length(first - last - ways @ np.linalg.lstsq(ways, first - last, rcond=None)[0])
    slack = _GAP_IN_RADII * rotations.length(first)
    if clip.seconds > LONGEST_ACTION_SECONDS:  # a capture, too, may end at rest as it began, but never exactly so
        slack *= 0.1
    if exactly and aside > 0.1 * (step + slack):
        return 0
    if (
        gap > min(_GAP_IN_STEPS * step + slack, 0.75 * rotations.length(shapes - first).max())
        or aside > 0.7 * step + slack
    ):
        return 0
    # A scrap of a longer movement, cut at either side of its turning point, would have to bounce back at full speed.
    # A cycle may turn back at its seam too, as a swing does, but it slows down to do so.
    if clip.seconds < 2 * SHORTEST_CYCLE_SECONDS and (second - first) @ (last - before) < 0:
        strides = rotations.length(np.diff(shapes[4:], axis=0)) * (len(shapes) - 5) / (len(clip) - 1)
        if step > _BOUNCING * strides.max():
            return 0
    leads_on = 0.5 * step < gap < _GAP_IN_STEPS * step and (first - last) @ (last - before + second - first) > 0
    period = len(clip) - 1 + bool(leads_on)
    return period if period + 0.5 >= SHORTEST_CYCLE_SECONDS * clip.fps else 0


def _aligned(points: Floats) -> Floats:
    """Each frame's joints laid on the first frame's, wherever the clip has travelled or turned to (Kabsch's method)."""
    points = points - points.mean(1, keepdims=True)
    left, _, right = np.linalg.svd(points.swapaxes(1, 2) @ points[0])
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[:, None]
    return points @ left @ right


def unroll(clip: Clip, period: int, body: Body, fps: float) -> tuple[Clip, int] | None:
    """A cycle at another rate, closed exactly and repeated, and its new period. None if it climbs or topples."""
    layout = lay_out_poses([clip], body)
    poses, posed = layout.encode(clip, contacts=False), slice(layout.rates.stop, None)
    ends = layout.posture(poses[[0, -1]])
    tilt = np.linalg.norm(np.diff(ends.turns[:, body.pelvis], axis=0))
    rise = np.linalg.norm(np.diff(ends.translations[:, body.pelvis], axis=0))
    if tilt > np.sqrt(2) * _GREATEST_TILT or rise > _GREATEST_RISE * body.size:
        return None
    if period < len(poses):
        poses[:, posed] -= np.linspace(0, 1, len(poses))[:, None] * (poses[-1, posed] - poses[0, posed])
        poses[0, layout.rates] = poses[-1, layout.rates]
    else:
        poses[0, layout.rates] = (poses[1, layout.rates] + poses[-1, layout.rates]) / 2
    frames = max(round(period * fps / clip.fps), 4)
    poses = layout.retime(poses[:period], np.arange(frames) * period / frames, periodic=True)

    # What is nearly no travel or no turn is none, or it would add up without end.
    if abs(turn := poses[:, 2].sum()) < 0.12:
        poses[:, 2] -= turn / frames
        facing = np.exp(1j * (np.cumsum(poses[:, 2]) - poses[:, 2] / 2))
        if abs(drift := (layout.root_motion(poses).steps * facing).mean()) * frames < 0.06 * body.stature:
            poses[:, :2] -= np.column_stack([(drift / facing).real, (drift / facing).imag])
    rounds = 1 + int(np.ceil(_AHEAD_SECONDS * fps / frames))
    made = postprocess(
        poses[np.arange(rounds * frames + 1) % frames], layout, fps, body.placement(clip), plant_feet=False
    )
    return replace(made, name=clip.name, unit=clip.unit), frames
