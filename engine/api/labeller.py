"""Labellers: learning a vocabulary from labelled takes, and labelling others."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ..errors import LoomError
from ..formats.files import PathLike
from ..formats.records import from_record
from ..maths import curves
from ..models.database import build_database
from ..models.labelling.feature_extraction import extract_features
from ..models.labelling.frames import FrameLabeller, learn_frames
from ..models.labelling.gestures import GestureLabeller, learn_gestures
from ..models.settings import AnnotateSettings, LabelSettings, LearnSettings
from ..motion.clip import Clip
from ..motion.labels import Label, sort_by_take, vocabulary
from ..reporting import Progress, no_progress
from .stored import Facts, Stored, Takes, as_clips, as_labels

_METHODS = {"frames": (FrameLabeller, learn_frames), "gestures": (GestureLabeller, learn_gestures)}


@dataclass(frozen=True, eq=False)
class Labeller(Stored):
    """What some labels mean. `learn_labels` makes one, and `load` reads one."""

    kind: ClassVar[str] = "labeller"
    purpose: ClassVar[str] = "a labeller, from Learn Labels, which annotates"
    settings: LabelSettings
    learned: FrameLabeller | GestureLabeller

    @property
    def labels(self) -> tuple[str, ...]:
        """The words that it was taught."""
        return self.learned.words

    def annotate(self, take: Clip, unfamiliar: str = "none", *, progress: Progress = no_progress) -> list[Label]:
        """The take's labels, in order of their starts. Unfamiliar motion gets "none", or the "closest"."""
        closest, database = AnnotateSettings(unfamiliar=unfamiliar).unfamiliar == "closest", self.learned.database
        if len(take) < 2:
            raise LoomError(f"{take.name}: one frame shows no motion to label. Give a longer take.")
        table, certainty = self.learned.label(extract_features(database, take, progress), closest)
        found = []
        for word, column in zip(self.labels, table.T, strict=True):
            for start, stop in curves.runs(column):
                end = take.seconds if stop == len(table) else stop / database.fps
                found.append(Label(take.name, word, start / database.fps, end, float(certainty[start:stop].mean())))
        return sorted(found, key=lambda label: label.start)

    def describe(self) -> Facts:
        """What it found, by name."""
        database = self.learned.database
        facts: Facts = {"method": self.settings.method, "labels": ", ".join(self.labels), "takes": len(database.takes)}
        return facts | {"seconds": len(database) / database.fps, "fps": database.fps} | self.learned.findings()

    def summary(self) -> str:
        """What it found, in one line."""
        facts, count = self.describe(), len(self.labels)
        takes = "1 take" if facts["takes"] == 1 else f"{facts['takes']} takes"
        return f"{count} {'label' if count == 1 else 'labels'}, from {facts['seconds']:.0f} s in {takes}"

    @classmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self:
        chosen = from_record(LabelSettings, settings)
        return cls(chosen, from_record(_METHODS[chosen.method][0], learned))


def learn_labels(
    takes: Takes,
    labels: Iterable[Label] | PathLike,
    method: str = "frames",
    *,
    source_fps: float | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> Labeller:
    """Learn from takes and their labels, as a list or a CSV file. `settings` are LabelSettings' fields."""
    chosen = LabelSettings(method=method, **settings)
    progress(0.0, "Studying the takes")
    given, clips = as_labels(labels), as_clips(takes, source_fps, keep_calibration=True)
    if not vocabulary(by_take := sort_by_take(given, [(clip.name, clip.seconds) for clip in clips])):
        raise LoomError("there are no labels to learn. Mark at least one range.")
    database = build_database(clips, LearnSettings(up_axis=chosen.up_axis), as_given=True)
    seen = [extract_features(database, clip) for clip in clips]
    learned = _METHODS[method][1](database, seen, by_take, progress)
    progress(1.0, "Done")
    return Labeller(chosen, learned)
