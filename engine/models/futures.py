"""What followed each moment of the takes."""

import numpy as np

from ..arrays import Floats, Ints
from ..maths import curves
from ..maths.neighbours import nearest
from ..postprocess.inertialization import Piece, join
from .database import MotionDatabase

_LEAST_FUTURE_SECONDS = 1.0


class Futures:
    """Where a take ends, its future goes on from the moment most like its last."""

    def __init__(self, database: MotionDatabase, table: Floats | None = None) -> None:
        """`table` is the database's poses with more columns after them, which pieces then carry along."""
        self._database, self._table = database, database.poses if table is None else table
        self.lasts = np.array([take.stop - 1 for take in database.takes])[database.take_indices]
        self.firsts = np.array([take.start for take in database.takes])[database.take_indices]
        left = self.lasts - np.arange(len(database))
        open_ended = np.flatnonzero(left >= min(database.frames_in(_LEAST_FUTURE_SECONDS), left.max() // 2 + 1))
        ends = np.unique(self.lasts)
        resumes = open_ended[nearest(database.features[ends], database.features[open_ended])[0]]
        self._resumes = dict(zip(ends.tolist(), resumes.tolist(), strict=True))

    def runs(self, frame: int, count: int) -> list[tuple[int, int]]:
        """The first and last frames of each unbroken run that makes up the next `count` frames."""
        found = []
        while count > 0:
            last = min(int(self.lasts[frame]), frame + count)
            found += [(frame, last)] if last > frame else []
            count -= last - frame
            frame = self._resumes.get(last, last)
        return found

    def pieces(self, runs: list[tuple[int, int]]) -> list[Piece]:
        database, made = self._database, []
        for first, last in runs:
            take = database.take_at(first)
            poses = curves.sample(self._table[take.frames], np.arange(first - 1.0, last + 2) - take.start)
            made.append(Piece(poses, database.features[first], database.features[last], 0))
        return made

    def around(self, frames: Ints, back: int, ahead: int) -> Floats:
        """(frames, back + 1 + ahead, width) poses from before each frame to after it."""
        database = self._database
        rows = frames[:, None] + np.arange(-back, ahead + 1)
        poses = database.poses.take(
            np.minimum(np.maximum(rows, self.firsts[frames, None]), self.lasts[frames, None]), 0
        )
        for index in np.flatnonzero(frames + ahead > self.lasts[frames]):
            poses[index, back:] = join(self.pieces(self.runs(int(frames[index]), ahead)), database.blending)
        return poses
