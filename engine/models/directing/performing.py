"""From the frames that a search chose to pieces of motion."""

from collections.abc import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths import curves
from ...motion.rotations import length
from ...postprocess.inertialization import Piece
from ...postprocess.stride_warping import warp_strides
from ..database import Take
from .graph import MotionGraph

_NEUTRAL_SECONDS = 0.4  # smoothing over this leaves a capture's posture, and none of its steps
_VARYING_SECONDS = 0.15
_SHORT_TAKE = 400  # frames: such a take is played many times over, so it is smoothed once, whole
Vary = Callable[[Ints], tuple[Floats, Floats]]  # as `Variations.draw`


def perform(
    graph: MotionGraph,
    frames: Ints,
    strides: Floats,
    stepping: Floats,
    vary: Vary | None = None,
    cuts: Ints | None = None,
) -> tuple[list[Piece], Floats]:
    """The pieces to join, and how long each frame is to last. `frames` are those played at each time.

    `strides` and `stepping` say how their steps are warped. Each stretch between two `cuts` is varied by itself.
    """
    database, pieces = graph.database, []
    begins = np.diff(frames, prepend=-9) != 1
    runs = _runs(begins if cuts is None else begins | (np.isin(frames, cuts) & ~graph.cyclic[frames]))
    changes, lengths = _variation(graph, frames, runs, vary) if vary else (None, np.ones(len(frames)))
    for start, stop in runs:
        first, last, take = frames[start], frames[stop - 1] + 1, database.take_at(frames[start])
        table, rows = graph.poses[take.frames], np.arange(first - 1, last + 2) - take.start
        inside = rows[0] >= 0 and rows[-1] < len(table)
        poses = table[rows].astype(float) if inside else curves.sample(table, rows + take.period * (rows < 1.0))
        if changes is not None:
            poses += changes[np.clip(np.arange(start - 1, stop + 2), 0, len(frames) - 1)]
        times = np.clip(np.arange(start - 1, stop + 2), start, stop - 1)
        if (strides[times] != 1).any():
            poses = warp_strides(poses, _neutral(graph, take, rows), strides[times], stepping[times], database.layout)
        pieces.append(Piece(poses, database.features[first], database.features[last], 0))
    return pieces, lengths


def _variation(graph: MotionGraph, frames: Ints, runs: list[tuple[int, int]], vary: Vary) -> tuple[Floats, Floats]:
    """Each run has a draw of its own. They are smoothed together, or a seam in mid-movement would show the change."""
    changes, lengths = np.zeros((len(frames), graph.database.layout.width), np.float32), np.ones(len(frames))
    for start, stop in runs:
        if not graph.cyclic[frames[start]]:  # a cycle was authored, and shows nothing of how it might vary
            changes[start:stop], lengths[start:stop] = vary(frames[start:stop])
    sigma = _VARYING_SECONDS * graph.database.fps
    return curves.smooth(changes, sigma), curves.smooth(lengths, sigma / 2)


def _neutral(graph: MotionGraph, take: Take, rows: Ints) -> Floats:
    table, sigma = graph.poses[take.frames], _NEUTRAL_SECONDS * graph.database.fps
    if take.period:
        return table[1 : take.period + 1].mean(0, keepdims=True)
    if len(table) < _SHORT_TAKE:
        if take not in graph.postures:
            graph.postures[take] = curves.smooth(table, sigma)
        return curves.sample(graph.postures[take], rows.astype(float))
    begin = max(int(rows[0] - 4 * sigma), 0)
    return curves.sample(curves.smooth(table[begin : int(rows[-1] + 4 * sigma)], sigma), rows - float(begin))


def keep_lengths(poses: Floats, graph: MotionGraph) -> None:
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
