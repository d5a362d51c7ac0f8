"""What every behaviour model offers, and generating with one that makes up its own motion."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Ints
from ..maths.vlmm import EMPTY_STATE, Vlmm
from ..maths.walk import Routes, Transitions, Walk, plan_routes
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..postprocess.inertialization import Piece, join
from ..postprocess.loops import LOOP_SEARCH_SECONDS, choose_loop
from ..postprocess.pipeline import postprocess
from ..postprocess.steering import Route, Steering
from ..reporting import Progress
from .database import MotionDatabase
from .moves.repertoire import Repertoire
from .settings import USUAL_SECONDS, GenerateSettings

_SEAT_WEIGHT = 0.2  # light enough to leave the body its sway
_RUN_OUT_SECONDS = 1.0  # performed past the end, so that the last frames have something to blend into


@dataclass(frozen=True, eq=False)
class Stretches:
    """The parts that the takes were cut into, in order. Each shares its last frame with the next one's first."""

    starts: Ints  # database frames
    stops: Ints
    kinds: Ints  # the atomic behaviour, group or prototype that each one is

    def __post_init__(self) -> None:
        if not self.starts.shape == self.stops.shape == self.kinds.shape or (self.stops <= self.starts).any():
            raise ValueError("the stretches' tables disagree")

    def __len__(self) -> int:
        return len(self.starts)


@dataclass(frozen=True, eq=False)
class BehaviourModel(ABC):
    database: MotionDatabase

    @abstractmethod
    def findings(self) -> dict[str, int | float]:
        """What this kind of model found, by name, the most telling first."""

    @abstractmethod
    def perform(
        self, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None, state: int | None = None
    ) -> Iterator[Piece]:
        """Motion without end. `after` is a database frame just played, and `state` the grammar's there, if any."""

    @property
    def repertoire(self) -> Repertoire | None:
        """Its moves, if it finds any."""
        return None

    @property
    def parts(self) -> Stretches:
        """How the takes were cut up. Unless a model cuts them, each is one part, and all are of one kind."""
        starts, stops = np.array([(take.start, take.stop - 1) for take in self.database.takes]).T
        return Stretches(starts, stops, 0 * starts)


@dataclass(frozen=True, eq=False)
class GrammarModel(BehaviourModel):
    """A model that cuts the takes into stretches, and learns their order as a VLMM."""

    stretches: Stretches
    vlmm: Vlmm
    transitions: Transitions

    @property
    def end_tokens(self) -> Ints:
        """(stretches,) the token that the grammar has emitted once each stretch has been played."""
        return self.stretches.kinds

    @cached_property
    def states(self) -> tuple[Ints, Ints]:
        """The grammar's state before and after each stretch, as its own take led up to it."""
        before, after, takes = [], [], self.database.take_indices[self.stretches.starts]
        for index, token in enumerate(self.end_tokens.tolist()):
            before.append(after[-1] if index and takes[index] == takes[index - 1] else self._opening_state(index))
            after.append(self.vlmm.after(before[-1], token))
        return np.array(before), np.array(after)

    def _opening_state(self, stretch: int) -> int:
        return EMPTY_STATE

    @property
    def parts(self) -> Stretches:
        return self.stretches


@dataclass(frozen=True, eq=False)
class WalkedModel(GrammarModel):
    """A model that makes up the motion for each step of a walk over its grammar. Its transitions join every token."""

    @cached_property
    def routes(self) -> Routes:
        return plan_routes(self.vlmm, self.transitions)

    def perform(
        self, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None, state: int | None = None
    ) -> Iterator[Piece]:
        how = {"explore": settings.explore, "from_take_start": settings.from_take_start}
        walk = Walk(self.routes, rng, likely=settings.mode == "likely", state=state, **how)
        return self.follow(walk, rng, settings, after)

    @abstractmethod
    def follow(
        self, walk: Walk, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None
    ) -> Iterator[Piece]:
        """The motion for each step of the walk, without end. `after` is a database frame just played."""


def generate(model: BehaviourModel, settings: GenerateSettings, start: Placement | None, progress: Progress) -> Clip:
    database, loop = model.database, settings.loop
    layout, fps = database.layout, settings.fps or database.fps
    frames = max(round((settings.seconds or USUAL_SECONDS) * fps), 3)
    length = frames * database.fps / fps  # in the database's frames
    wanted = length + database.fps * (LOOP_SEARCH_SECONDS if loop else _RUN_OUT_SECONDS)

    rng = np.random.default_rng(settings.seed)
    pieces, performed = [], 0
    for piece in model.perform(rng, settings):
        pieces.append(piece)
        performed += piece.frames
        progress(0.6 * min(performed / wanted, 1), "Performing")
        if performed >= wanted:
            break
    if loop:
        pieces = choose_loop(
            pieces,
            length,
            layout,
            database.fps,
            travels=database.drift_limits is None,
            from_first=settings.from_take_start,
        )

    progress(0.6, "Joining and planting the feet")
    poses = join(pieces, database.blending if settings.residuals else None, loop)
    poses = layout.retime(poses, np.arange(frames) * ((len(poses) if loop else length) / frames), loop)
    travelling = settings.root_motion not in ("takes", "none")
    clip = postprocess(
        poses,
        layout,
        fps,
        start or database.start,
        drift_limits=None if settings.wander or (travelling and layout.has_treadmill) else database.drift_limits,
        steering=None
        if loop or settings.wander or settings.scenery != "use"
        else _to_the_seat(database, start, frames, fps),
        plant_feet=settings.plant_feet,
        in_place=settings.stays_in_place,
        travelling=travelling,
        periodic=loop,
    )
    progress(1.0, "Done")
    clip = clip[:-1] if loop and not settings.closing_frame else clip
    return replace(clip, name=f"seed {settings.seed}", unit=database.unit)


def _to_the_seat(database: MotionDatabase, start: Placement | None, frames: int, fps: float) -> Steering | None:
    """For a performer who never leaves one place."""
    if not (len(database.scenery) and database.scenery.all() and (body := database.layout.body)):
        return None
    start, ones = start or database.start, np.ones(frames)
    places = body.ground.flatten(np.array(start.position)) * ones
    return Steering(body, Route.along(places, start.heading * ones, _SEAT_WEIGHT * ones), fps)
