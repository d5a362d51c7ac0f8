"""Between a caller's frames and a model's: another skeleton, other axes and units, and another channel order."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..capture.markers import as_body, as_markers, keep_markers, marker_names, marker_points
from ..errors import LoomError, blaming
from ..maths.curves import ease
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.faces import match_names
from ..motion.hierarchy import reparent
from ..motion.skeleton import is_marker_body
from ..retarget.planning import plan_fit
from ..retarget.reattached import Reattached
from .database import MotionDatabase

_SETTLING_SECONDS = 0.5


class Adapter:
    """Made for the first frames of a stream. Later frames must be like them."""

    def __init__(self, database: MotionDatabase, first: Clip, bone_map: Mapping[str, str] | None = None) -> None:
        layout, body = database.layout, database.layout.body
        self._layout, self._first, self._markers, self.fit = layout, first[:0], None, None
        with blaming(first.name):
            if body and is_marker_body(body.skeleton) and (names := marker_names(first)):
                if missing := [name for name in body.skeleton.names[1:] if name not in names]:
                    raise LoomError(f"it lacks the model's marker {missing[0]!r}. Give a take with the same markers.")
                first = as_body(keep_markers(first[:1], list(body.skeleton.names[1:])))
                self._markers = first.skeleton
            matched = match_names(layout.channel_names, first.channel_names)
            if (first.skeleton is None) != (body is None) or not (body or matched):
                raise LoomError("it does not animate what the model does. Give a take like those that it learned from.")
            if body and first.skeleton and (bone_map or not first.skeleton.same_as(body.skeleton)):
                with blaming("the model does not fit it"):
                    up_axes = body.ground.up_axis, None
                    self.fit = plan_fit(database.sample, first[:1], up_axes=up_axes, bone_map=bone_map)
        self._given = [column for column, name in enumerate(layout.channel_names) if name in matched]
        self._columns = [first.channel_names.index(matched[layout.channel_names[column]]) for column in self._given]
        self._usual = database.poses[:: max(1, len(database) // 500), layout.columns["channels"]].mean(0, dtype=float)
        joints = np.arange(len(layout.still_rotations))[:, None]
        self._unturned, self._unmoved = ~np.isin(joints, layout.animated), ~np.isin(joints, layout.sliding)

    def check(self, frames: Clip) -> None:
        first = self._first
        if not all(np.isfinite(part).all() for part in (frames.rotations, frames.translations, frames.channels)):
            raise LoomError(f"{frames.name}: it holds values that are not finite. Fill or cut those frames.")
        alike = (
            first.skeleton.same_as(frames.skeleton)
            if first.skeleton and frames.skeleton
            else first.skeleton is frames.skeleton
        )
        if not alike or frames.fps != first.fps or frames.channel_names != first.channel_names:
            raise LoomError(f"{frames.name}: its rate, skeleton or channels differ from the frames before. Start anew.")

    def to_model(self, frames: Clip) -> Clip:
        self.check(frames)
        layout = self._layout
        frames = as_body(frames, self._markers) if self._markers else frames
        frames = self.fit.transfer_back(frames) if self.fit else frames
        skeleton = layout.body.skeleton if layout.body else None
        channels = np.tile(self._usual, (len(frames), 1))
        channels[:, self._given] = frames.channels[:, self._columns]
        return replace(frames, skeleton=skeleton, channel_names=layout.channel_names, channels=channels)

    def to_model_points(self, points: Floats) -> Floats:
        return points @ self.fit.axes / self.fit.scale if self.fit else points

    def from_model(self, made: Clip, last_given: Clip, last_adapted: Clip, arriving: Clip | None = None) -> Clip:
        """On the caller's skeleton. Whatever the model never saw move is held as it last was.

        With the caller's frame that it is `arriving` at, `made` has both that one and the last as its ends.
        """
        np.copyto(made.rotations, last_adapted.rotations, where=self._unturned)
        np.copyto(made.translations, last_adapted.translations, where=self._unmoved)
        last = as_body(last_given, self._markers) if self._markers else last_given
        if self.fit:
            made = self.fit.transfer(made, last)
        if self.fit and arriving is None:
            made = self._drawn_to(made, self.fit.transfer(last_adapted, last), last, np.arange(1, len(made) + 1))
        channels = last.channels.repeat(len(made), 0)
        channels[:, self._columns] = made.channels[:, self._given]
        made = replace(last, rotations=made.rotations, translations=made.translations, channels=channels)
        if arriving is not None:
            arriving, frames = as_body(arriving, self._markers) if self._markers else arriving, np.arange(len(made))
            made = self._drawn_to(made, made[:1], last, frames, len(made) - 1)
            made = self._drawn_to(made, made[-1:], arriving, frames[::-1], len(made) - 1)
        return _among_markers(made, last_given) if self._markers else made

    def meeting(self, made: Clip, take: Clip, frames: list[int]) -> Clip:
        """`made`, drawn to be just as a take of the same length is in some frames. Each leaves the others alone."""
        made, bounds = made[np.arange(len(made))], [frames[0], *frames, frames[-1]]
        for first, frame, last in zip(bounds, frames, bounds[2:], strict=False):
            as_made = made[np.array([frame])]
            for end in (each for each in (first, last) if each != frame):
                rows = np.arange(frame + (end > frame and first < frame), end, 1 if end > frame else -1)
                drawn = self._drawn_to(
                    made[rows], as_made, take[frame : frame + 1], abs(rows - frame), abs(end - frame)
                )
                made.rotations[rows], made.translations[rows] = drawn.rotations, drawn.translations
                made.channels[rows] = drawn.channels
        return made

    def _drawn_to(self, made: Clip, as_made: Clip, wanted: Clip, frames_away: Ints, reach: float = np.inf) -> Clip:
        drawn = _drawn_to(self.attached(made), self.attached(as_made), self.attached(wanted), frames_away, reach)
        return reparent(drawn, made.skeleton) if made.skeleton else drawn

    def attached(self, frames: Clip) -> Clip:
        """The caller's frames with any loose bones attached, so that they stay together whatever is changed."""
        return reparent(frames, self.fit.inner.target) if isinstance(self.fit, Reattached) else frames


def _drawn_to(made: Clip, as_made: Clip, wanted: Clip, frames_away: Ints, reach: float = np.inf) -> Clip:
    """The way to the model's skeleton and back loses a little of a frame. That is put back, and fades."""
    shares = ease(frames_away, min(_SETTLING_SECONDS * made.fps, reach), 0)[:, None, None]
    lost = rotations.continuous(rotations.multiply(wanted.rotations, rotations.inverse(as_made.rotations)))
    turns = rotations.multiply(rotations.normalise(shares * lost + (1 - shares) * rotations.IDENTITY), made.rotations)
    translations = made.translations + shares * (wanted.translations - as_made.translations)
    channels = made.channels + shares[:, 0] * (wanted.channels - as_made.channels) if reach < np.inf else made.channels
    return replace(made, rotations=turns, translations=translations, channels=channels)


def _among_markers(made: Clip, last_given: Clip) -> Clip:
    """In the caller's order. A marker that the model does not know stays where it was."""
    markers, whole = as_markers(made), last_given[np.zeros(len(made), int)]
    order = [marker_names(whole).index(name) for name in marker_names(markers)]
    marker_points(whole)[:, order] = marker_points(markers)
    return whole
