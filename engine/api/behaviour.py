"""Behaviour models: learning from one performer, generating and predicting."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

from ..formats.records import from_record
from ..models import behaviour
from ..models.behaviour import BehaviourModel
from ..models.library import Library, build_library
from ..models.prediction.forecaster import Forecaster
from ..models.prediction.predictor import Predictor
from ..models.prediction.recognition import DEFAULT_THRESHOLD
from ..models.prototypes import PrototypeModel, learn_prototypes
from ..models.segments import SegmentModel, learn_segments
from ..models.settings import GenerateSettings, LearnSettings
from ..models.structured.learning import learn_structured
from ..models.structured.model import StructuredModel
from ..motion.clip import Clip
from ..motion.ground import Placement
from ..motion.markers import as_markers, is_marker_body
from ..motion.skeleton import Skeleton
from ..reporting import Progress, no_progress
from .stored import Facts, Stored, Takes, as_clips

_METHODS: dict[str, tuple[type, Callable[[Library, LearnSettings, Progress], BehaviourModel]]] = {
    "structured": (StructuredModel, learn_structured),
    "prototypes": (PrototypeModel, learn_prototypes),
    "segments": (SegmentModel, learn_segments),
}


@dataclass(frozen=True)
class Span:
    """One occurrence, in a take, of an atomic behaviour, a group or a prototype."""

    take: int  # the take's index among those given to `learn`
    start: float  # seconds into that take
    end: float
    kind: int  # from 1


@dataclass(frozen=True, eq=False)
class Model(Stored):
    """What was learned from some takes."""

    kind: ClassVar[str] = "behaviour"
    purpose: ClassVar[str] = "a model of one performer, from Learn, which generates and predicts"
    settings: LearnSettings
    learned: BehaviourModel

    @property
    def method(self) -> str:
        return self.settings.method

    @property
    def fps(self) -> float:
        return self.learned.library.fps

    @property
    def skeleton(self) -> Skeleton | None:
        body = self.learned.library.layout.body
        return body.skeleton if body and not is_marker_body(body.skeleton) else None

    def generate(
        self,
        seconds: float = 10.0,
        seed: int = 0,
        *,
        start: Placement | None = None,
        progress: Progress = no_progress,
        **settings: Any,
    ) -> Clip:
        """A new performance. `settings` are GenerateSettings' fields. It starts where the first take does."""
        chosen = GenerateSettings(seconds=seconds, seed=seed, **settings)
        return as_markers(behaviour.generate(self.learned, chosen, start, progress))

    def predictor(
        self, threshold: float = DEFAULT_THRESHOLD, *, bone_map: Mapping[str, str] | None = None
    ) -> Predictor:
        """A streaming predictor. Where no template is `threshold` probable, recognition drops its history."""
        return Predictor(self.learned, self._forecaster, threshold, bone_map)

    def predict(
        self, take: Clip, seconds: float = 2.0, mode: str = "likely", seed: int = 0, *, plant_feet: bool = True
    ) -> Clip:
        """What comes after a take: the future only, at the take's rate and in its world space."""
        predictor = self.predictor()
        predictor.push(take)
        future = predictor.predict(seconds, mode, seed, plant_feet=plant_feet)
        predictor.warn_if_unfamiliar()
        return future

    @cached_property
    def _forecaster(self) -> Forecaster:
        return Forecaster(self.learned)

    def describe(self) -> Facts:
        library, vlmm = self.learned.library, self.learned.vlmm
        facts: Facts = {
            "method": self.method,
            "takes": len(library.takes),
            "seconds": len(library) / library.fps,
            "fps": library.fps,
        }
        if body := library.layout.body:
            joints = len(body.skeleton)
            facts |= {"joints": joints, "legs": len(body.legs)} if self.skeleton else {"markers": joints - 1}
            facts |= {"up axis": body.ground.up_axis, "size": body.size}
        if library.layout.channel_names:
            facts["channels"] = len(library.layout.channel_names)
        facts |= self.learned.findings()
        facts |= {"states": len(vlmm.contexts), "longest memory": int(vlmm.memory_lengths.max())}
        return facts | {"epsilon": vlmm.epsilon, "derivative weight": library.space.derivative_weight}

    def summary(self) -> str:
        facts = self.describe()
        name, count = next(iter(self.learned.findings().items()))
        takes = "1 take" if facts["takes"] == 1 else f"{facts['takes']} takes"
        return f"{count} {name} and a memory of {facts['longest memory']}, from {facts['seconds']:.0f} s in {takes}"

    def spans(self) -> list[Span]:
        """How the takes were cut up."""
        library, stretches = self.learned.library, self.learned.stretches
        found = []
        for start, stop, kind in zip(stretches.starts, stretches.stops, stretches.kinds, strict=True):
            take = library.take_at(start)
            begin, end = (float(take.lead_seconds + (f - take.start) / library.fps) for f in (start, stop))
            found.append(Span(take.source, begin, end, int(kind) + 1))
        return found

    @classmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self:
        chosen = from_record(LearnSettings, settings)
        return cls(chosen, from_record(_METHODS[chosen.method][0], learned))


def learn(
    takes: Takes,
    method: str = "structured",
    *,
    source_fps: float | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> Model:
    """Learn from one take or many, as clips or files. `settings` are LearnSettings' fields.

    `source_fps` overrides the rate of takes that are given as files.
    """
    chosen = LearnSettings(method=method, **settings)
    progress(0.0, "Studying the takes")
    clips = as_clips(takes, source_fps)
    learned = _METHODS[method][1](build_library(clips, chosen), chosen, progress)
    progress(1.0, "Done")
    return Model(chosen, learned)
