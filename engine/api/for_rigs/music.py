"""Music as it lies in a scene, whose time counts from the result's first frame."""

from dataclasses import dataclass, replace

from ...arrays import Floats
from ...errors import LoomError, blaming
from ...music.music import Music
from ...music.tracking import hear, levels_of
from ...reporting import Progress
from .results import Learned, MoveEdit, edited_model


@dataclass(frozen=True, eq=False)
class Recording:
    name: str
    samples: Floats
    rate: float
    start: float  # seconds

    @property
    def end(self) -> float:
        return self.start + len(self.samples) / self.rate


@dataclass(frozen=True)
class Marks:
    """Beats that stand on whole frames."""

    beats: tuple[float, ...]  # seconds
    downbeats: tuple[float, ...]  # those of them that are known to begin a bar
    frame: float  # its seconds


def hear_in_scene(recording: Recording | None, marks: Marks | None, progress: Progress) -> Music:
    """With both, the marks are the beats, and the recording gives the length and the loudness."""
    progress(0.0, "Listening")
    marked = marks and Music.of_beats(marks.beats, downbeats=marks.downbeats, precision=marks.frame)
    if recording is None:
        assert marked is not None
        return marked
    with blaming(recording.name):
        if recording.end <= 0:
            raise LoomError("it is over before the scene starts. Move its strip later.")
        if marked is None:
            return hear(recording.samples, recording.rate).later(recording.start)
        heard = replace(marked, levels=levels_of(recording.samples, recording.rate)).later(recording.start)
    return replace(marked, seconds=recording.end, levels=heard.levels)


def scale_tempo(model: bytes, edits: tuple[MoveEdit, ...], factor: float, progress: Progress) -> Learned:
    loaded = edited_model(model, edits)
    if not loaded.tempo:
        raise LoomError(
            "no steady beat was found in its takes. Give their Tempo under Advanced Learning, and learn again."
        )
    scaled = loaded.with_tempo(factor * loaded.tempo)
    if abs(scaled.tempo / loaded.tempo / factor - 1) > 0.15:
        raise LoomError(
            f"its takes show no beat near {factor * loaded.tempo:.0f} a minute. Keep the tempo that it has."
        )
    return Learned.of(scaled)
