"""The one form in which motion passes between files, rigs and models."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import LoomError, blaming
from .labels import Label
from .skeleton import Skeleton

_PARTS = ("rotations", "translations", "channels")


@dataclass(frozen=True, eq=False)
class Clip:
    """Evenly timed frames of a skeleton, of named channels, or of both. `clip[10:50]` is a range of its frames."""

    fps: float
    skeleton: Skeleton | None = None
    # (frames, joints, 4) unit quaternions (x, y, z, w), relative to the parent
    rotations: Floats = field(default_factory=lambda: np.zeros((0, 0, 4)))
    # (frames, joints, 3) positions in the parent's frame, the rest offset included
    translations: Floats = field(default_factory=lambda: np.zeros((0, 0, 3)))
    channel_names: tuple[str, ...] = ()
    channels: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # (frames, channels)
    name: str = "take"
    unit: str = ""  # of length, such as "mm", where the file says
    lost: tuple[tuple[int, ...], ...] = ()  # ranges of frames in which tracking was lost, and values are made up
    speed: float = 0.0  # of a loop that travels, even in place: how fast its steps go, in its units a second
    moves: tuple[Label, ...] = ()  # of a result: which of its model's moves it performs, and when
    beats: tuple[float, ...] = ()  # of a result that keeps time: the seconds of its beats
    changes: tuple[Label, ...] = ()  # of a take that was cleaned: what was mended, and when
    up_axis: str = ""  # of markers, where the file says

    def __post_init__(self) -> None:
        frames = len(self.channels if self.skeleton is None else self.rotations)
        joints = 0 if self.skeleton is None else len(self.skeleton)
        shapes = (frames, joints, 4), (frames, joints, 3), (frames, len(self.channel_names))
        if (self.rotations.shape, self.translations.shape, self.channels.shape) != shapes:
            for part, shape in zip(_PARTS, shapes, strict=True):
                values = getattr(self, part)
                if shape[1] == 0 and values.size == 0:  # the absent part still has a row for every frame
                    object.__setattr__(self, part, np.zeros(shape))
                elif values.shape != shape:
                    raise LoomError(f"{self.name}: {part} have the shape {values.shape}. Give them as {shape}.")
        check_rate(self.fps)

    def __len__(self) -> int:
        return len(self.rotations)

    def __getitem__(self, frames: slice | Ints) -> "Clip":
        """Some of the frames, at the same rate."""
        turns, places, channels = self.rotations[frames], self.translations[frames], self.channels[frames]
        parts = self.fps, self.skeleton, turns, places, self.channel_names, channels, self.name, self.unit
        return Clip(*parts, speed=self.speed, up_axis=self.up_axis)

    @property
    def seconds(self) -> float:
        """Its length."""
        return len(self) / self.fps

    def marked(self, root: str | None = None, feet: Iterable[str] = (), hands: Iterable[str] = ()) -> "Clip":
        """The same clip with its pelvis, ankles or wrists named, for a body in which they are found wrongly."""
        with blaming(self.name):
            if self.skeleton is None:
                raise LoomError("it has no skeleton, so no root, feet or hands. Leave those out.")
            return replace(self, skeleton=self.skeleton.marked(root, feet, hands))


def check_rate(fps: float) -> None:
    if not 1 <= fps <= 10_000:
        raise LoomError(f"{fps:g} frames a second is no usable rate. Give one from 1 to 10000.")


def concatenate(clips: list[Clip]) -> Clip:
    """Clips of one skeleton and rate, end to end, with nothing blended."""
    if len(clips) == 1:
        return clips[0]
    return replace(clips[0], **{part: np.concatenate([getattr(c, part) for c in clips]) for part in _PARTS})
