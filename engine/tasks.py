"""The long jobs that a front end may run in another process. Their annotations say how values travel."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from .api import Duet, Labeller, Model, Span, Stored, key_poses, learn, learn_duet, learn_labels
from .arrays import Floats
from .errors import LoomError, blaming
from .finish.fitting import Fit, axes_to_z_up, lay_on, move_roots, on_own_feet, reorient
from .finish.mapping import by_name, is_whole
from .finish.target import Target
from .formats.takes import read
from .models.settings import (
    AnnotateSettings,
    DuetSettings,
    GenerateSettings,
    KeyPoseSettings,
    LabelSettings,
    LearnSettings,
    PredictSettings,
    ReactSettings,
)
from .motion.body import study_body
from .motion.carriage import carried, is_carried, uncarried
from .motion.clip import Clip, concatenate
from .motion.kinematics import world_points
from .motion.labels import Label
from .motion.markers import METRES, as_body
from .motion.passengers import without_channels
from .motion.rotations import IDENTITY
from .motion.skeleton import Skeleton
from .reporting import Progress

_PERSON_SIZE = 1.3  # metres


@dataclass(frozen=True, eq=False)
class Learned:
    data: bytes  # a .loom file's contents
    kind: str
    summary: str
    details: tuple[str, ...]
    spans: tuple[Span, ...]

    @classmethod
    def of(cls, model: Stored) -> "Learned":
        facts = model.describe().items()
        details = (f"{name}: {value:.3g}" if isinstance(value, float) else f"{name}: {value}" for name, value in facts)
        spans = model.spans() if isinstance(model, Model) else ()
        return cls(model.to_bytes(), model.kind, model.summary(), tuple(details), tuple(spans))


@dataclass(frozen=True, eq=False)
class Keyable:
    """A clip, and the joints of its skeleton that it animates."""

    clip: Clip
    joints: tuple[int, ...]


def import_takes(
    paths: tuple[str, ...], fps: float | None, scale: float | None, onto: Target | None, progress: Progress
) -> tuple[Keyable, ...]:
    """Read takes onto a rig, or else onto the first one's skeleton with Z up. No `scale` gives a person's size."""
    takes = []
    for index, path in enumerate(paths):
        progress(index / len(paths), f"Reading {Path(path).name}")
        clip = as_body(read(path, fps))
        if onto is None:
            body = study_body([clip])
            sized = (
                _PERSON_SIZE / body.size if scale is None and not clip.unit else (scale or 1) * METRES.get(clip.unit, 1)
            )
            clip = reorient(clip, axes_to_z_up(body.ground.up_axis), sized)
            onto = Target(clip[:1], clip, "Z")
        with blaming(path):
            takes.append(fit_take(clip, onto))
    return tuple(takes)


def fit_take(clip: Clip, onto: Target, up_axis: str | None = None) -> Keyable:
    clip = without_channels(on_own_feet(clip))
    fit = onto.plan(clip, up_axis)
    return Keyable(fit.apply(clip), fit.keyed)


@dataclass(frozen=True, eq=False)
class Matches:
    joints: tuple[str, ...]  # the model's
    sources: tuple[str, ...]  # for each of the rig's bones, its joint or ""


def match_bones(model: bytes, onto: Target, progress: Progress) -> Matches:
    """What is matched automatically, which may be nothing."""
    loaded = Stored.from_bytes(model)
    library = loaded.learned.partner.library if isinstance(loaded, Duet) else loaded.learned.library
    if library.layout.body is None or onto.sample.skeleton is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    source, matched = library.layout.body.skeleton, {}
    with suppress(LoomError):
        matched = replace(onto, bone_map=()).plan(library.sample, library.layout.body.ground.up_axis).matched
    bones = range(len(onto.sample.skeleton))
    return Matches(source.names, tuple(source.names[matched[bone]] if bone in matched else "" for bone in bones))


def learn_model(clips: tuple[Clip, ...], settings: LearnSettings, progress: Progress) -> Learned:
    return Learned.of(learn(clips, progress=progress, **asdict(settings)))


@dataclass(frozen=True, eq=False)
class Continued:
    futures: tuple[Keyable, ...]
    familiarity: float
    paths: tuple[Floats, ...]  # for each future, (hands and feet, frames, 3) from the present on


def continue_take(
    model: bytes, past: Clip, rig: Target, settings: PredictSettings, count: int, progress: Progress
) -> Continued:
    """The first future is in the chosen mode. Any others are alternatives, on successive seeds."""
    progress(0.0, "Studying the model")
    loaded = Model.from_bytes(model)
    library = loaded.learned.library
    if (body := library.layout.body) is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    # A model that never moved an object continues on the bones, and the object stops where it is.
    stops = is_carried(past.skeleton) and not is_carried(body.skeleton)
    seen = on_own_feet(past) if stops else past
    predictor = loaded.predictor(bone_map=rig.chosen_map(body.skeleton))
    predictor.push(seen)
    fit = predictor.fit
    matched = fit.matched if fit else {joint: joint for joint in range(len(body.skeleton))}
    tips = [joint for joint, other in matched.items() if other in body.extremities]
    last = uncarried(past[-1:])[1][0] if is_carried(past.skeleton) else np.eye(4)
    back, futures, paths = np.linalg.inv(last), [], []
    for index in range(count):
        progress(0.5 + 0.5 * index / count, "Predicting")
        chosen = asdict(settings) | ({"mode": "sample", "seed": settings.seed + index} if index else {})
        future = predictor.predict(**chosen)
        paths.append(world_points(concatenate([seen[-1:], future]))[:, tips].swapaxes(0, 1))
        joints = fit.keyed if fit else tuple(matched)
        if stops:
            future = carried(move_roots(future, back[:3, :3], back[:3, 3]), np.tile(last, (len(future), 1, 1)))
            joints = (0, *(joint + 1 for joint in joints))
        futures.append(Keyable(future, joints))
    predictor.warn_if_unfamiliar()
    return Continued(tuple(futures), predictor.familiarity, tuple(paths))


def generate_for_rig(
    model: bytes, settings: GenerateSettings, count: int, rig: Target, progress: Progress
) -> tuple[Keyable, ...]:
    """`count` variations on successive seeds, on the rig and starting where it stands."""
    loaded = Model.from_bytes(model)
    library = loaded.learned.library
    if (body := library.layout.body) is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    if is_carried(body.skeleton) and rig.carried and _same_bones(body.skeleton, rig.carried.skeleton):
        rig = replace(rig, standing=rig.carried, sample=rig.carried)
    fit = rig.plan(library.sample, body.ground.up_axis, "the model")
    # A posed root bone above the hips stays, and carries the result.
    standing, above = rig.standing[np.array([0])], sorted({*fit.target.ancestors(fit.keyed[0])})
    standing.rotations[:, above], standing.translations[:, above] = IDENTITY, fit.target.offsets[above]
    start, clips = body.placement(fit.transfer_back(standing)), []

    def show(share: float, step: str) -> None:
        progress((len(clips) + share) / count, step)

    for seed in range(settings.seed, settings.seed + count):
        clip = fit.apply(loaded.generate(start=start, progress=show, **asdict(settings) | {"seed": seed}))
        clips.append(Keyable(clip if _same_bones(fit.source, fit.target) else without_channels(clip), fit.keyed))
    return tuple(clips)


def _same_bones(source: Skeleton, target: Skeleton | None) -> bool:
    return target is not None and is_whole(source, target, by_name(source, target))


def learn_duet_model(
    leaders: tuple[Clip, ...], partners: tuple[Clip, ...], settings: DuetSettings, progress: Progress
) -> Learned:
    return Learned.of(learn_duet(leaders, partners, progress=progress, **asdict(settings)))


def react_for_rig(model: bytes, leader: Clip, partner: Target, settings: ReactSettings, progress: Progress) -> Keyable:
    """The leader, the partner and the result are in one world, in which Z is up."""
    duet = Duet.from_bytes(model)
    answer = duet.react(leader, progress=progress, **asdict(settings))
    fit = plan_partner(duet, settings.swap, answer, partner)
    return Keyable(fit.transfer_in_place(answer, partner.standing), fit.keyed)


def plan_partner(duet: Duet, swap: bool, answer: Clip, partner: Target) -> Fit:
    """An answer is in its leader's axes and unit, which the duet's own sample is brought to."""
    sample = (duet.learned.leader if swap else duet.learned.partner).library.sample
    assert sample.skeleton is not None and answer.skeleton is not None
    laid = lay_on(sample.skeleton, answer.skeleton, by_name(sample.skeleton, answer.skeleton))
    sample = replace(reorient(sample, laid.axes, laid.scale), skeleton=answer.skeleton)
    return partner.plan(sample, "Z", "the duet's partner")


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
    labeller, found = Labeller.from_bytes(model), []
    for index, clip in enumerate(clips):
        progress(index / len(clips), f"Labelling {clip.name}")
        body = labeller.learned.library.layout.body
        found += labeller.annotate(
            clip if body and is_carried(body.skeleton) else on_own_feet(clip), settings.unfamiliar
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
