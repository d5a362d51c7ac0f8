"""Between a caller's frames and a model's: other axes, units, joint order and channel order."""

from dataclasses import replace

import numpy as np

from ..errors import LoomError, blaming
from ..finish.fitting import plan_fit
from ..motion.clip import Clip
from ..motion.poses import PoseLayout


class Conformer:
    """Made for the first frames of a stream. Later frames must be like them."""

    def __init__(self, layout: PoseLayout, first: Clip) -> None:
        self._layout, self._first, self.fit = layout, first[:0], None
        with blaming(first.name):
            if (first.skeleton is None) != (layout.body is None) or set(layout.channel_names) - set(
                first.channel_names
            ):
                raise LoomError("it does not animate what the model does. Give a take like those that it learned from.")
            if layout.body and first.skeleton and not first.skeleton.same_as(layout.body.skeleton):
                with blaming("the model does not fit it"):
                    self.fit = plan_fit(layout.body.skeleton, first.skeleton)
        self._columns = [first.channel_names.index(name) for name in layout.channel_names]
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
        frames = self.fit.transfer_back(frames) if self.fit else frames
        skeleton = layout.body.skeleton if layout.body else None
        return replace(
            frames, skeleton=skeleton, channel_names=layout.channel_names, channels=frames.channels[:, self._columns]
        )

    def from_model(self, made: Clip, last_given: Clip, last_conformed: Clip) -> Clip:
        """On the caller's skeleton. Whatever the model never saw move is held as it last was."""
        np.copyto(made.rotations, last_conformed.rotations, where=self._unturned)
        np.copyto(made.translations, last_conformed.translations, where=self._unmoved)
        if self.fit:
            made, others = self.fit.transfer(made), sorted(set(range(len(self.fit.target))) - set(self.fit.matched))
            made.rotations[:, others] = last_given.rotations[:, others]
            made.translations[:, others] = last_given.translations[:, others]
        channels = last_given.channels.repeat(len(made), 0)
        channels[:, self._columns] = made.channels
        return replace(last_given, rotations=made.rotations, translations=made.translations, channels=channels)
