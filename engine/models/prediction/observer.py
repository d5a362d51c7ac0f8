"""What has been seen so far, as a model sees it."""

import numpy as np

from ...arrays import Floats
from ...body.stream import Stream
from ...maths.vlmm import EMPTY_STATE
from ...motion.clip import Clip
from ..database import MotionDatabase
from .forecaster import Forecaster, Moment
from .histories import HISTORY_SECONDS
from .near.inputs import views, views_of_poses
from .own_past import OwnPast, Seen
from .recognition import Recogniser

_KEPT_SECONDS = HISTORY_SECONDS + 0.3


class Observer:
    """Its memory and its work for a frame are fixed, however long it runs."""

    def __init__(
        self, database: MotionDatabase, forecaster: Forecaster, recogniser: Recogniser | None, first: Clip
    ) -> None:
        """With no `recogniser`, it follows neither the moves nor the beat."""
        self._database, self._recogniser, self._back = database, recogniser, forecaster.back
        self._histories, self._past = forecaster.histories, OwnPast(database, forecaster.histories)
        self._moves, self._beat = (forecaster.bouts, forecaster.pulse) if recogniser else (None, None)
        self._bouts, self._pulse = self._moves and self._moves.begin(), self._beat and self._beat.begin()
        self.stream = Stream(database.layout.body, first)
        self._stride = first.fps / database.fps
        self._rows: dict[float, Seen] = {}  # by time, so that a live step measures only what is new
        self._next_tick = 1  # at the model's rate; the very first frame shows no velocity

    def push(self, frames: Clip) -> None:
        self.stream.push(frames)
        keep = round(_KEPT_SECONDS * self.stream.fps) + 4
        if len(self.stream) > 2 * keep:
            self._recognise()
            self.stream.keep(keep)
            self._rows = {time: row for time, row in self._rows.items() if time > self.stream.pushed - keep}

    def moment(self) -> Moment:
        now, database, back = self.stream.pushed - 1, self._database, self._back
        count = min(max(int(now / self._stride + 1e-6), 1), database.frames_in(HISTORY_SECONDS) + 1)
        rows = self._measured(now - self._stride * np.arange(count)[::-1])
        self._recognise()
        poses = self._extended([row.pose for row in rows], back + 1)
        history = self._histories.vector(np.array([row.features for row in rows]))
        return Moment(
            history=history,
            seconds=count / database.fps,
            poses=poses,
            views=np.array([row.views for row in rows[-back - 1 :]])
            if count > back
            else views_of_poses(database, poses),
            unexplained=rows[-1].unexplained,
            repeat=self._past.repeat(history, back, rows[-1] if now / self._stride > self._next_tick - 0.5 else None),
            state=self._recogniser.state if self._recogniser else EMPTY_STATE,
            bouts=self._bouts,
            pulse=self._pulse,
        )

    def _recognise(self) -> None:
        # A tick between two frames waits for the frame after those, so that it reads the same whenever it is read.
        settled = self.stream.pushed - 1 - (abs(self._stride - round(self._stride)) > 1e-9)
        ticks = np.arange(self._next_tick, int(settled / self._stride + 1e-6) + 1)
        for seen in self._measured(self._stride * ticks):
            self._past.observe(seen)
            if self._recogniser:
                self._recogniser.observe(seen.features)
            if self._moves and self._bouts:
                self._bouts = self._moves.observe(self._bouts, seen.features)
            if self._beat and self._pulse is not None:
                self._pulse = self._beat.observe(self._pulse, seen.features)
        self._next_tick += len(ticks)

    def _measured(self, times: Floats) -> list[Seen]:
        """`times` are one of the model's frames apart."""
        keys, database = times.round(6).tolist(), self._database
        known = next((index for index, key in enumerate(keys) if key not in self._rows), len(keys))
        rows = [self._rows[key] for key in keys[:known]]
        if known < len(keys):
            clip, seen = self.stream.read(np.append(times[known] - self._stride, times[known:]), database.fps)
            space = database.space
            configurations, derivatives = space.measure(database.layout.body, clip, seen)
            features = space.project(configurations, derivatives)
            left_out = configurations - space.configurations.rebuild(space.configuration(features))
            new = (
                features[1:],
                database.layout.encode(clip, seen, contacts=False)[1:],
                views(database, clip.channels, seen)[1:],
                np.linalg.norm(left_out[1:], axis=1).tolist(),
                zip(seen[1][1:], seen[2][1:], strict=True) if seen else [()] * (len(clip) - 1),
            )
            rows += [Seen(*row) for row in zip(*new, strict=True)]
            if self._stride == round(self._stride):  # other times seldom come round again
                self._rows.update(zip(keys, rows, strict=True))
        return rows

    def _extended(self, poses: list[Floats], count: int) -> Floats:
        """The last `count` poses. Before a take began, it is taken to have been moving as it began."""
        if len(poses) >= count:
            return np.array(poses[-count:])
        earlier = self.stream.read(
            self.stream.pushed - 1 - self._stride * np.arange(len(poses) + 1)[::-1], self._database.fps
        )
        change = np.diff(self._database.layout.encode(*earlier)[:2], axis=0)
        change[:, self._database.layout.rates] = 0
        return np.concatenate([poses[0] - np.arange(count - len(poses), 0, -1)[:, None] * change, poses])
