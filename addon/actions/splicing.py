"""New keys for a range of an action, with the animator's own keys outside it left as they play."""

from typing import Any

import bpy
import numpy as np

from ...engine.arrays import Floats
from ..blender.channels import ChannelValues, data_path
from ..blender.curves import ALIGNED, CONSTANT, LINEAR, SAME_FRAME, STILL, fill, group_of, keys_of

_AUTOMATIC = 1, 4  # kinds of handle


def splice_tracks(holder: Any, tracks: ChannelValues, frames: Floats, present: ChannelValues, open_end: bool) -> None:
    """Key the frames between the first and the last, which stay as they play, with all that lies outside them.

    With an `open_end` the tracks replace all that follows the first. `present` gives what has no curve yet.
    """
    existing = {(curve.data_path, curve.array_index): curve for curve in holder.fcurves if not curve.is_empty}
    for (bone, prop), values in tracks.items():
        title, values = group_of(bone, prop), np.broadcast_to(values, (len(frames), values.shape[1]))
        curves: list[Any] = [existing.get((data_path(bone, prop), index)) for index in range(values.shape[1])]
        for index in (index for index, curve in enumerate(curves) if curve is None):
            curves[index] = holder.fcurves.find(data_path(bone, prop), index=index) or holder.fcurves.new(
                data_path(bone, prop), index=index
            )
            curves[index].group = holder.groups.get(title) or holder.groups.new(title)
            fill(curves[index], frames[:1], present[bone, prop][:, index], LINEAR)
        ends = np.array([[curve.evaluate(frame) for curve in curves] for frame in frames[[0, -1]]])
        # One rotation has many sets of values. The new ones go on from those at the start.
        if prop == "rotation_quaternion" and values[0] @ ends[0] < 0:
            values = -values
        elif prop == "rotation_euler":
            values = _same_angles(values, ends[0])
        jumps = prop.startswith("rotation") and np.abs(values[-1] - ends[1]).max() > 1
        for curve, column, own in zip(curves, values.T, ends.T, strict=True):
            if np.ptp([*column, *own, *keys_of(curve)[:, 1]]) > STILL:
                _splice(curve, frames, column, open_end, hold_last=jumps)


def _same_angles(values: Floats, start: Floats) -> Floats:
    """Of the Euler angles that give the same rotations, those that begin nearest to `start`."""
    others = [values, *((values + np.pi) * np.where(np.arange(3) == middle, -1, 1) for middle in range(3))]
    shifted = [each + 2 * np.pi * np.round((start - each[0]) / (2 * np.pi)) for each in others]
    return next((each for each in shifted if np.abs(each[0] - start).max() < 0.01), shifted[0])


def _splice(curve: bpy.types.FCurve, frames: Floats, values: Floats, open_end: bool, hold_last: bool) -> None:
    points, step, times = curve.keyframe_points, frames[1] - frames[0], keys_of(curve)[:, 0]
    before, after = (
        times[times <= frames[0] + SAME_FRAME],
        times[times >= frames[-1] - SAME_FRAME][: None if not open_end else 0],
    )
    # Where the range cuts a curve between two keys, the rest of that piece is kept as a key a frame.
    lead = (
        frames[0] - step * np.arange(np.ceil((frames[0] - before[-1] - SAME_FRAME) / step) if len(before) else 1)[::-1]
    )
    tail = frames[-1] + step * np.arange(
        np.ceil((after[0] - frames[-1] - SAME_FRAME) / step) if len(after) else not open_end
    )
    inner = slice(1, None if open_end else -1)
    new = np.column_stack(
        [
            np.concatenate([lead, frames[inner], tail]),
            [*map(curve.evaluate, lead), *values[inner], *map(curve.evaluate, tail)],
        ]
    )
    kinds = np.full(len(new), LINEAR)
    if hold_last and not open_end and len(values) > 2:
        kinds[len(lead) + len(values) - 3] = CONSTANT
    kept = np.r_[: len(before), len(times) - len(after) : len(times)]
    columns = {}
    for name, width, kind, added in (
        *((part, 2, np.float32, new) for part in ("co", "handle_left", "handle_right")),
        ("interpolation", 1, np.int32, kinds),
        *((name, 1, np.int32, 0 * kinds) for name in ("easing", "type", "handle_left_type", "handle_right_type")),
    ):
        points.foreach_get(name, old := np.empty(width * len(times), kind))
        old = old.reshape(-1, width)[kept]
        if name.startswith("handle") and width == 1:  # automatic handles would answer to the new neighbours
            old[np.isin(old, _AUTOMATIC)] = ALIGNED
        if name == "interpolation" and len(before):
            old[len(before) - 1] = LINEAR
        columns[name] = np.insert(old, len(before), added.reshape(-1, width), axis=0).astype(kind).ravel()
    points.clear()
    points.add(len(kept) + len(new))
    for name, column in columns.items():
        points.foreach_set(name, column)
