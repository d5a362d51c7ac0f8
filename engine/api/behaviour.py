"""Behaviour models: learning from one performer, generating and predicting."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import LoomError, blaming
from ..formats.files import PathLike
from ..formats.paths import read_path
from ..formats.records import from_record
from ..formats.sounds import read_music
from ..models.beat.rhythm import keeps_time, rhythm_of
from ..models.behaviour import BehaviourModel, GrammarModel
from ..models.database import build_database
from ..models.directing.blocking import fill_keys
from ..models.directing.direction import Direction
from ..models.directing.editing import fill_gap, fit_parts
from ..models.directing.script import Step, as_steps, script_labels
from ..models.methods import METHODS
from ..models.prediction.forecaster import Forecaster
from ..models.prediction.predictor import Predictor
from ..models.prediction.recognition import DEFAULT_THRESHOLD
from ..models.settings import CrowdSettings, GenerateSettings, LearnSettings
from ..models.structured.model import StructuredModel
from ..motion.clip import Clip, concatenate
from ..motion.ground import Placement
from ..motion.hierarchy import given_skeleton
from ..motion.labels import Label
from ..motion.skeleton import Skeleton, is_marker_body
from ..motion.terrain import Terrain
from ..music.music import Music
from ..reporting import Numbering, Progress, no_progress
from ..retarget.fitting import Fit
from ..retarget.planning import plan_fit
from .actors import Actor, Part
from .crowds import Square, spacing_of
from .moves import Bout, Move, advice, list_bouts, list_moves
from .scattering import perform_scattered
from .shots import as_terrain
from .stored import Facts, Stored, Takes, as_clips, as_labels

Script = str | Iterable[tuple[str, float | str] | Step]


@dataclass(frozen=True)
class Span:
    """One occurrence, in a take, of an atomic behaviour, a group or a prototype."""

    take: int  # the take's index among those given to `learn`
    start: float  # seconds into that take
    end: float
    kind: int  # from 1


@dataclass(frozen=True)
class ClipFacts:
    take: int  # its index among those given to `learn`
    name: str
    cycle: float  # the seconds of one round, or 0
    speed: float  # in its units a second
    turn_rate: float  # radians a second
    on_the_spot: bool

    def __str__(self) -> str:
        parts = [f"a cycle of {self.cycle:.2f} s"] * bool(self.cycle) + ["on the spot"] * self.on_the_spot
        parts += [f"speed {self.speed:.3g}"] * bool(self.speed)
        return ", ".join(
            parts + [f"turning {np.degrees(self.turn_rate):.0f} degrees a second"] * (abs(self.turn_rate) > 0.1)
        )


@dataclass(frozen=True, eq=False)
class Model(Stored):
    """What was learned from one performer's takes. `learn` makes one, and `load` reads one."""

    kind: ClassVar[str] = "behaviour"
    purpose: ClassVar[str] = "a model of one performer, from Learn, which generates and predicts"
    settings: LearnSettings
    learned: BehaviourModel

    @property
    def method(self) -> str:
        """The kind of model, such as "structured"."""
        return self.settings.method

    @property
    def fps(self) -> float:
        """The frames a second at which it works, which its results have unless they are given another rate."""
        return self.learned.database.fps

    @property
    def skeleton(self) -> Skeleton | None:
        """The skeleton of its results, or None for a model of channels or markers."""
        body = self.learned.database.layout.body
        return given_skeleton(body.skeleton) if body and not is_marker_body(body.skeleton) else None

    @property
    def labels(self) -> tuple[str, ...]:
        """The names that a script can use: its moves, its labels and its takes."""
        return script_labels(self.learned.database, self.learned.repertoire)

    @property
    def moves(self) -> tuple[Move, ...]:
        """The moves that it found. There are none where the takes flow on, or the method looks for none."""
        return list_moves(self.learned)

    @property
    def advice(self) -> str:
        """What the takes are short of, and what to record next, or nothing."""
        return advice(self.learned, self.method == "structured" and self.settings.moves != 1)

    @property
    def tempo(self) -> float:
        """The takes' beats a minute, or 0 where they keep no steady beat."""
        return rhythm_of(self.learned.database).tempo if keeps_time(self.learned.database) else 0.0

    def with_tempo(self, tempo: float | None) -> "Model":
        """A copy that counts about this many beats a minute in its takes, as `learn(tempo=...)` would."""
        settings, database = replace(self.settings, tempo=tempo), replace(self.learned.database, tempo=tempo or 0.0)
        return Model(settings, replace(self.learned, database=database))

    def bouts(self) -> tuple[Bout, ...]:
        """Where each move is performed in the takes."""
        return list_bouts(self.learned)

    def move_labels(self) -> list[Label]:
        """The bouts as labels. With no moves, each take is one span."""
        takes = [take for take in self.learned.database.takes if not take.mirrored]
        if bouts := self.bouts():
            names = {take.source: take.name for take in takes}
            return [Label(names[bout.take], bout.move, bout.start, bout.end) for bout in bouts]
        return [
            Label(take.name, "motion", take.lead_seconds, take.lead_seconds + take.length / self.fps) for take in takes
        ]

    def with_moves(self, names: Mapping[str, str] | None = None, weights: Mapping[str, float] | None = None) -> "Model":
        """A copy with moves renamed, and then weighed by their new names. Two that are given one name are merged."""
        if not (names or weights):
            return self
        if not isinstance(self.learned, StructuredModel) or self.learned.moves is None:
            raise LoomError("this model has no moves to name or weigh. Label its takes, and learn them as structured.")
        return replace(self, learned=replace(self.learned, moves=self.learned.moves.edited(names or {}, weights or {})))

    @property
    def clips(self) -> tuple[ClipFacts, ...]:
        """What was found of each take that is a cycle, or was made on the spot."""
        takes = (take for take in self.learned.database.takes if not take.mirrored and (take.period or take.speed))
        return tuple(
            ClipFacts(take.source, take.name, take.period / self.fps, take.speed, take.turn_rate, take.on_the_spot)
            for take in takes
        )

    def generate(
        self,
        seconds: float | None = None,
        seed: int = 0,
        *,
        start: Placement | None = None,
        path: ArrayLike | PathLike | None = None,
        script: Script = (),
        weights: Mapping[str, float] | None = None,
        music: Music | PathLike | None = None,
        ground: Terrain | PathLike | None = None,
        onto: Clip | Skeleton | Fit | None = None,
        bone_map: Mapping[str, str] | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """A new performance. `settings` are GenerateSettings' fields. It starts where the first take does.

        `path` is (points, 3), or a CSV file. `script` is such as "jog 4 s, squat 3 s", or pairs of those.
        `weights` make moves rarer or commoner, by name: 0 bans one, and 1 is as in the takes.
        `music`, a sound file or what `read_music` gives, sets the beat and, unless something else does, the length.
        With `onto`, the result is on that skeleton, as `retarget` would put it, and the path is in its world.
        `ground`, a Terrain or an OBJ file in that same world, is what it stands on in place of a level floor.
        """
        actor = self.actor(self.plan(onto, bone_map), weights)
        direction, chosen = (
            self._direction(path, script, actor, music),
            GenerateSettings(seconds=seconds, seed=seed, **settings),
        )
        return Part(actor, direction, chosen, start, actor.surface(as_terrain(ground))).play(progress)

    def crowd(
        self,
        area: Terrain | ArrayLike | PathLike,
        count: int = 12,
        walk: str = "stay",
        seconds: float | None = None,
        seed: int = 0,
        *,
        spacing: float | None = None,
        obstacles: Terrain | PathLike | None = None,
        ground: Terrain | PathLike | None = None,
        script: Script = (),
        onto: Clip | Skeleton | Fit | None = None,
        bone_map: Mapping[str, str] | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> list[Clip]:
        """Performances on successive seeds, scattered over a mesh or along a curve, whose walkers keep clear.

        `area` is a Terrain or an OBJ file, which is then the ground too, or else a curve, given as a path is.
        `walk` is "stay", "wander", "cross" or "follow". The rest is as for `generate`.
        """
        actor, how = self.actor(self.plan(onto, bone_map)), CrowdSettings(count=count, walk=walk, spacing=spacing)
        is_mesh = isinstance(area, Terrain) or str(area).lower().endswith(".obj")
        own: Any = as_terrain(area) if is_mesh else self._direction(area, (), actor).path  # pyright: ignore[reportArgumentType]
        terrain = as_terrain(ground) or (own if is_mesh else None)
        square = Square(actor.ground, how.spacing or spacing_of(actor), as_terrain(obstacles), terrain)
        part = Part(
            actor, self._direction(None, script, actor), GenerateSettings(seconds=seconds, seed=seed, **settings)
        )
        return perform_scattered(replace(part, surface=actor.surface(terrain)), own, square, how, None, progress)[0]

    def actor(self, fit: Fit | None = None, weights: Mapping[str, float] | None = None) -> Actor:
        return Actor(self.with_moves(weights=weights).learned if weights else self.learned, self.method, fit)

    def plan(self, onto: Clip | Skeleton | Fit | None, bone_map: Mapping[str, str] | None = None) -> Fit | None:
        """How its motion goes onto a skeleton. Given as `onto`, this saves matching the bones for every variation."""
        if isinstance(onto, Clip | Skeleton):
            return plan_fit(self.learned.database.sample, onto, bone_map=bone_map)
        if bone_map:
            raise LoomError("a bone map says how to retarget. Give a take or a skeleton to go onto too.")
        return onto

    def inbetween(
        self,
        before: Clip,
        after: Clip,
        seconds: float = 1.0,
        seed: int = 0,
        *,
        path: ArrayLike | PathLike | None = None,
        script: Script = (),
        bone_map: Mapping[str, str] | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """The frames that lead from the end of `before` to the start of `after`. Either may be a single pose."""
        asked = replace(self._direction(path, script), before=before, after=after)
        how = GenerateSettings(seconds=seconds, seed=seed, **settings)
        how.notice_what_is_unused(self.method, True, path is not None, within_a_take=True)
        return fill_gap(self.learned, asked, how, bone_map, progress)

    def redo(
        self,
        take: Clip,
        start: float | None = None,
        end: float | None = None,
        seed: int = 0,
        *,
        joints: Iterable[str] = (),
        path: ArrayLike | PathLike | None = None,
        script: Script = (),
        bone_map: Mapping[str, str] | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """The take with the frames between two times made anew, or only some `joints`, to go with the others."""
        with blaming(take.name):
            chosen = tuple(take.skeleton.index(name) for name in joints) if take.skeleton else ()
            first, last = round((start or 0) * take.fps), len(take) - 1 if end is None else round(end * take.fps)
            if not 0 <= first < last - 1 < len(take) - 1:
                raise LoomError(f"there is no such range in its {take.seconds:.2f} s. Give a start, and a later end.")
        asked = replace(self._direction(path, script), guide=take[first : last + 1] if chosen else None, joints=chosen)
        how = GenerateSettings(seconds=(last - first - 1) / take.fps, seed=seed, **settings)
        how.notice_what_is_unused(self.method, True, path is not None, within_a_take=True)
        if chosen and start is None and end is None:
            return fit_parts(self.learned, asked, how, bone_map, progress)
        before, after = take[: first + 1], take[last:]
        gap = fill_gap(self.learned, replace(asked, before=before, after=after), how, bone_map, progress)
        return concatenate([before, gap, after])

    def fill_keys(
        self,
        take: Clip,
        keys: Iterable[int],
        seed: int = 0,
        *,
        ground: Terrain | PathLike | None = None,
        bone_map: Mapping[str, str] | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """The take with new motion in every gap between its blocked poses, which are its frames `keys`, from 0."""
        how, frames, terrain = GenerateSettings(seed=seed, **settings), sorted(set(map(int, keys))), as_terrain(ground)
        how.notice_what_is_unused(self.method, True, False, within_a_take=True)
        with blaming(take.name):
            if frames and not 0 <= frames[0] <= frames[-1] < len(take):
                raise LoomError(f"a key lies outside its {len(take)} frames. Give frames that it has.")
            return fill_keys(
                self.learned, take, frames, how, bone_map, terrain and (terrain, None, None), Numbering(), progress
            )

    def _direction(
        self,
        path: ArrayLike | PathLike | None,
        script: Script,
        actor: Actor | None = None,
        music: Music | PathLike | None = None,
    ) -> Direction:
        if isinstance(path, str | os.PathLike):
            path = read_path(path, (actor or self.actor()).ground.up_axis)
        heard = read_music(music) if isinstance(music, str | os.PathLike) else music
        return Direction(None if path is None else np.asarray(path, float), as_steps(script), music=heard)

    def predictor(
        self, threshold: float = DEFAULT_THRESHOLD, *, bone_map: Mapping[str, str] | None = None, recognise: bool = True
    ) -> Predictor:
        """A streaming predictor. Where no template is `threshold` probable, recognition drops its history.

        With no `recognise`, the grammar, the moves and the beat have no say.
        """
        return Predictor(self.learned, self._forecaster, threshold, bone_map, recognise=recognise)

    def predict(
        self,
        take: Clip,
        seconds: float = 2.0,
        mode: str = "likely",
        seed: int = 0,
        *,
        plant_feet: bool = True,
        **settings: Any,
    ) -> Clip:
        """What comes after a take: the future only, at the take's rate and in its world space."""
        predictor = self.predictor()
        predictor.push(take)
        future = predictor.predict(seconds, mode, seed, plant_feet=plant_feet, **settings)
        predictor.warn_if_unfamiliar()
        return future

    @cached_property
    def _forecaster(self) -> Forecaster:
        return Forecaster(self.learned)

    def describe(self) -> Facts:
        """What it found, by name."""
        database = self.learned.database
        facts: Facts = {
            "method": self.method,
            "takes": len(database.takes),
            "seconds": sum(take.length for take in database.takes) / database.fps,
            "fps": database.fps,
        }
        if body := database.layout.body:
            joints = len(body.skeleton)
            facts |= {"joints": joints, "legs": len(body.legs)} if self.skeleton else {"markers": joints - 1}
            facts |= {"up axis": body.ground.up_axis, "size": body.size}
        if database.layout.channel_names:
            facts["channels"] = len(database.layout.channel_names)
        facts["labels"] = ", ".join(self.labels)
        facts |= {f"take {clip.name}": str(clip) for clip in self.clips}
        facts |= self.learned.findings() | ({"moves": len(self.moves)} if self.method == "structured" else {})
        facts |= {"tempo": tempo} if (tempo := self.tempo) else {}
        facts |= {"states": 0, "longest memory": 0, "epsilon": 0.0}
        if database.scenery.any():
            facts["seconds tied to a place"] = float(database.scenery.sum() / database.fps)
        if isinstance(self.learned, GrammarModel):
            vlmm = self.learned.vlmm
            facts |= {
                "states": len(vlmm.contexts),
                "longest memory": int(vlmm.memory_lengths.max()),
                "epsilon": vlmm.epsilon,
            }
        return facts | {"derivative weight": database.space.derivative_weight}

    def summary(self) -> str:
        """What it found, in one line."""
        facts = self.describe()
        if self.learned.database.is_clips:
            gaits = sum(clip.speed > 0 for clip in self.clips)
            clips = "1 clip" if facts["takes"] == 1 else f"{facts['takes']} clips"
            return f"{clips}, of which {gaits} can travel"
        name, count = next(iter(self.learned.findings().items()))
        if self.moves:
            name, count = "move" if len(self.moves) == 1 else "moves", len(self.moves)
        elif self.method == "structured":
            name, count = "flowing performance", "one"
        takes = "1 take" if facts["takes"] == 1 else f"{facts['takes']} takes"
        memory = (
            f" and a memory of {facts['longest memory']}" if facts["states"] and self.method != "structured" else ""
        )
        beat = f", at {facts['tempo']:.0f} beats a minute" if "tempo" in facts else ""
        return f"{count} {name}{memory}, from {facts['seconds']:.0f} s in {takes}{beat}"

    def spans(self) -> list[Span]:
        """How the takes were cut up."""
        database, stretches = self.learned.database, self.learned.parts
        found = []
        for start, stop, kind in zip(stretches.starts, stretches.stops, stretches.kinds, strict=True):
            if (take := database.take_at(start)).mirrored:
                break
            if start - take.start >= take.length:  # a later round of a cycle
                continue
            stop = min(stop, take.start + take.length)
            begin, end = (float(take.lead_seconds + (f - take.start) / database.fps) for f in (start, stop))
            found.append(Span(take.source, begin, end, int(kind) + 1))
        return found

    @classmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self:
        chosen = from_record(LearnSettings, settings)
        return cls(chosen, from_record(METHODS[chosen.method].model_class(), learned))


def learn(
    takes: Takes,
    method: str = "structured",
    *,
    labels: Iterable[Label] | PathLike = (),
    speeds: Mapping[str, float] | None = None,
    source_fps: float | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> Model:
    """Learn from one take or many, as clips or files. `settings` are LearnSettings' fields.

    `source_fps` overrides the rate of takes that are given as files. `labels`, a list or a CSV file, are for scripts.
    `speeds` are the takes' own over the ground, by name and in their units a second, where the found ones are wrong.
    """
    chosen = LearnSettings(method=method, **settings)
    chosen.notice_what_is_unused()
    progress(0.0, "Studying the takes")
    given = as_labels(labels)
    clips = as_clips(takes, source_fps, keep_calibration=bool(given))  # labels count from a file's very first frame
    learned = METHODS[method].learn(build_database(clips, chosen, given, speeds), chosen, progress)
    progress(1.0, "Done")
    return Model(chosen, learned)
