"""From the frames that a search chose to one table of poses."""

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths import curves
from ...motion.rotations import length
from ...postprocess.inertialization import Piece, join
from ...postprocess.stride_warping import warp_strides
from .graph import MotionGraph

_NEUTRAL_SECONDS = 0.4  # smoothing over this leaves a capture's posture, and none of its steps


def perform(graph: MotionGraph, frames: Ints, strides: Floats, stepping: Floats, periodic: bool) -> Floats:
    """`frames` are those played at each time, and the other two say how their steps are warped."""
    database, pieces = graph.database, []
    for start, stop in _runs(np.diff(frames, prepend=-9) != 1):
        first, last, take = frames[start], frames[stop - 1] + 1, database.take_at(frames[start])
        table, rows = graph.poses[take.frames], np.arange(first - 1.0, last + 2) - take.start
        poses = curves.sample(table, rows + take.period * (rows < 1))
        times = np.clip(np.arange(start - 1, stop + 2), start, stop - 1)
        if (strides[times] != 1).any():
            if take.period:
                neutral = table[1 : take.period + 1].mean(0, keepdims=True)
            else:
                margin = round(4 * _NEUTRAL_SECONDS * database.fps)
                begin = max(int(rows[0]) - margin, 0)
                near = curves.smooth(table[begin : int(rows[-1]) + margin], _NEUTRAL_SECONDS * database.fps)
                neutral = curves.sample(near, rows - begin)
            poses = warp_strides(poses, neutral, strides[times], stepping[times], database.layout)
        pieces.append(Piece(poses, database.features[first], database.features[last], 0))
    poses = join(pieces, database.blending, periodic)
    if graph.on_course:
        _keep_lengths(poses, graph)
    return poses


def _keep_lengths(poses: Floats, graph: MotionGraph) -> None:
    """Stretchy bones stay within the lengths that the clips give them, which a blend of unlike clips would not."""
    layout = graph.database.layout
    for index, joint in enumerate(layout.sliding):
        if layout.body and joint not in layout.body.carriers:
            first = layout.columns["translations"].start + 3 * index
            own, seen = (length(table[:, first : first + 3]) for table in (poses, graph.poses))
            poses[:, first : first + 3] *= (np.clip(own, seen.min(), seen.max()) / np.maximum(own, 1e-12))[:, None]


def _runs(begins: Flags) -> list[tuple[int, int]]:
    starts = np.flatnonzero(begins).tolist()
    return list(zip(starts, [*starts[1:], len(begins)], strict=True))
