"""What a director asks for."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import LoomError
from ...motion.clip import Clip
from ...music.music import Music
from .plan import Stage
from .script import Step


@dataclass(frozen=True, eq=False)
class Schedule:
    """A walk that a crowd has settled: its stages, and how far along its path it is at even times from end to end."""

    stages: list[Stage]
    along: Floats


@dataclass(frozen=True, eq=False)
class Direction:
    """Any of these together, on the model's skeleton and in its world."""

    path: Floats | None = None  # (points, 3), of which the heights are ignored unless it is `draped` over the ground
    script: tuple[Step, ...] = ()
    before: Clip | None = None  # the result runs from this one's last frame to `after`'s first, both included
    after: Clip | None = None
    guide: Clip | None = None  # the result is this clip, with `joints` made anew
    joints: tuple[int, ...] = ()
    music: Music | None = None
    draped: bool = False
    poses: tuple[tuple[int, Clip], ...] = ()  # between `before` and `after`: some frames, and the pose in each
    names: tuple[str, ...] = ("the first pose", "the second")  # of those two and these, in order, for messages
    schedule: Schedule | None = None
    in_a_crowd: bool = False  # it is one of many, and is searched for more quickly

    def __post_init__(self) -> None:
        if (path := self.path) is not None and (path.shape[1:] != (3,) or len(path) < 2 or not np.isfinite(path).all()):
            raise LoomError("the path is not a list of points. Give two or more, each with its x, y and z.")
