"""The moments that the regression learns from, and their mirror images."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats, Ints
from ....errors import LoomError
from ....motion.ground import Placement
from ....postprocess.pipeline import postprocess
from ....reporting import collect_notices
from ....retarget.mirroring import mirror
from ...database import MotionDatabase
from ...futures import Futures
from ..courses import to_courses
from .inputs import views_of_poses

_LEAST_FUTURE_SECONDS = 0.4  # of an example's own take
# The fit is exact, and cubic in the examples. Longer takes are thinned to this many, and matching recalls the rest.
_MOST = 2700
_CLOSEST_SECONDS, _WIDEST_MIRRORED_SECONDS = 0.06, 0.2  # between examples
_AT_ONCE = 250


@dataclass(frozen=True, eq=False)
class Examples:
    database: MotionDatabase
    frames: Ints

    def courses(self, back: int, ahead: int, every: int = 1) -> Iterator[Floats]:
        """A few at a time."""
        futures = Futures(self.database)
        for frames in self._parts(every):
            yield to_courses(self.database.layout, futures.around(frames, back, ahead), back)

    def views(self, back: int) -> Iterator[Floats]:
        """Of the frames that lead up to each, in the same parts."""
        firsts = Futures(self.database).firsts
        for frames in self._parts(1):
            rows = np.maximum(frames[:, None] + np.arange(-back, 1), firsts[frames, None])
            needed, places = np.unique(rows, return_inverse=True)
            yield views_of_poses(self.database, self.database.poses[needed])[places.reshape(rows.shape)]

    def _parts(self, every: int) -> list[Ints]:
        return np.array_split(self.frames[::every], -(-len(self.frames[::every]) // _AT_ONCE))


def choose_examples(database: MotionDatabase, futures: Futures, back: int) -> list[Examples]:
    """The takes' own, and then mirrored ones, which fall between those, if there is room for them."""
    frames = np.arange(len(database))
    behind, left = frames - futures.firsts, futures.lasts - frames
    usable = behind >= min(back, behind.max() // 2)
    frames = frames[usable & (left >= min(database.frames_in(_LEAST_FUTURE_SECONDS), left[usable].max()))]
    room = 2 < len(frames) <= _MOST * _WIDEST_MIRRORED_SECONDS * database.fps / 2
    sides = [database, other] if room and (other := _mirrored(database)) else [database]
    step = max(len(sides) * len(frames) / _MOST, min(_CLOSEST_SECONDS * database.fps, len(frames) / 300), 1)
    return [
        Examples(side, frames[np.arange(n * step / 2, len(frames), step).astype(int)]) for n, side in enumerate(sides)
    ]


def _mirrored(database: MotionDatabase) -> MotionDatabase | None:
    """With the poses as a mirror shows them, if its body has two like sides."""
    layout = database.layout
    if layout.body is None or layout.has_treadmill or layout.channel_names or database.takes[-1].mirrored:
        return None
    tables = (database.poses[take.frames].astype(float) for take in database.takes)
    clips = [postprocess(poses, layout, database.fps, Placement(), plant_feet=False) for poses in tables]
    try:
        with collect_notices():
            clips = mirror(clips, layout.body.ground.up_axis)
    except LoomError:
        return None
    return replace(database, poses=np.concatenate([layout.encode(clip) for clip in clips], dtype=np.float32))
