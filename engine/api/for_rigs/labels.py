"""Labels and key poses."""

from dataclasses import asdict, dataclass

from ...models.settings import AnnotateSettings, KeyPoseSettings, LabelSettings
from ...motion.clip import Clip
from ...motion.labels import Label
from ...reporting import Progress
from .. import Labeller, key_poses, learn_labels, recent
from .results import Learned
from .root_motion import as_model_sees


@dataclass(frozen=True, eq=False)
class Labelled:
    learned: Learned
    labels: tuple[Label, ...]


def learn_labeller(
    clips: tuple[Clip, ...],
    labels: tuple[Label, ...],
    settings: LabelSettings,
    annotating: AnnotateSettings,
    progress: Progress,
) -> Labelled:
    """A labeller, and what it makes of the same takes."""
    labeller = learn_labels(clips, labels, progress=progress, **asdict(settings))
    found = (label for clip in clips for label in labeller.annotate(clip, annotating.unfamiliar))
    return Labelled(Learned.of(labeller), tuple(found))


def annotate_takes(
    model: bytes, clips: tuple[Clip, ...], settings: AnnotateSettings, progress: Progress
) -> tuple[Label, ...]:
    labeller, found = recent.loaded(Labeller, model), []
    for index, clip in enumerate(clips):
        progress(index / len(clips), f"Labelling {clip.name}")
        body = labeller.learned.database.layout.body
        found += labeller.annotate(as_model_sees(clip, body and body.skeleton), settings.unfamiliar)
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Keyed:
    clip: Clip  # the spline, at every frame
    frames: tuple[int, ...]
    summary: str


def find_key_poses(clips: tuple[Clip, ...], settings: KeyPoseSettings, progress: Progress) -> Keyed:
    keys = key_poses(clips, progress=progress, **asdict(settings))
    return Keyed(keys.clip, keys.frames, keys.summary())
