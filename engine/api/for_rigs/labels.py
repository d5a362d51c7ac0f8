"""Labels and key poses."""

from dataclasses import asdict, dataclass

from ...models.settings import AnnotateSettings, KeyPoseSettings, LabelSettings
from ...motion.clip import Clip
from ...motion.labels import Label
from ...motion.object_motion import has_object_motion
from ...motion.spaces import on_own_feet
from ...reporting import Progress
from .. import Labeller, key_poses, learn_labels, recent
from .results import Learned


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
        found += labeller.annotate(
            clip if body and has_object_motion(body.skeleton) else on_own_feet(clip), settings.unfamiliar
        )
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Keyed:
    clip: Clip  # the spline, at every frame
    frames: tuple[int, ...]
    summary: str


def find_key_poses(clips: tuple[Clip, ...], settings: KeyPoseSettings, progress: Progress) -> Keyed:
    keys = key_poses(clips, progress=progress, **asdict(settings))
    return Keyed(keys.clip, keys.frames, keys.summary())
