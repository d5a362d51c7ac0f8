"""The long jobs that a front end may run in another process. Their annotations say how values travel."""

from dataclasses import asdict, dataclass
from pathlib import Path

from .api import Duet, Model, Span, Stored, learn, learn_duet
from .arrays import Floats
from .errors import LoomError, blaming
from .finish.fitting import fit_clip, plan_fit, reorient
from .finish.mounting import axes_to_z_up
from .formats.takes import read
from .models.settings import DuetSettings, GenerateSettings, LearnSettings, PredictSettings, ReactSettings
from .motion.body import study_body
from .motion.clip import Clip, concatenate
from .motion.kinematics import world_points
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
    paths: tuple[str, ...], fps: float | None, scale: float | None, onto: Skeleton | None, progress: Progress
) -> tuple[Keyable, ...]:
    """Read takes onto a skeleton, or else onto the first one's with Z up. No `scale` gives a person's size."""
    takes = []
    for index, path in enumerate(paths):
        progress(index / len(paths), f"Reading {Path(path).name}")
        clip = read(path, fps)
        if onto is None:
            body = study_body([clip])
            clip = reorient(clip, axes_to_z_up(body.ground.up_axis), scale or _PERSON_SIZE / body.size)
        assert clip.skeleton is not None
        onto = onto or clip.skeleton
        with blaming(path):
            takes.append(Keyable(fit_clip(clip, onto), tuple(plan_fit(clip.skeleton, onto).matched)))
    return tuple(takes)


def learn_model(clips: tuple[Clip, ...], settings: LearnSettings, progress: Progress) -> Learned:
    return Learned.of(learn(clips, progress=progress, **asdict(settings)))


@dataclass(frozen=True, eq=False)
class Continued:
    futures: tuple[Keyable, ...]
    familiarity: float
    paths: tuple[Floats, ...]  # for each future, (hands and feet, frames, 3) from the present on


def continue_take(model: bytes, past: Clip, settings: PredictSettings, count: int, progress: Progress) -> Continued:
    """The first future is in the chosen mode. Any others are alternatives, on successive seeds."""
    progress(0.0, "Studying the model")
    loaded = Model.from_bytes(model)
    predictor, body = loaded.predictor(), loaded.learned.library.layout.body
    predictor.push(past)
    assert body is not None and past.skeleton is not None
    matched = plan_fit(body.skeleton, past.skeleton).matched
    futures = []
    for index in range(count):
        progress(0.5 + 0.5 * index / count, "Predicting")
        chosen = asdict(settings) | ({"mode": "sample", "seed": settings.seed + index} if index else {})
        futures.append(Keyable(predictor.predict(**chosen), tuple(matched)))
    predictor.warn_if_unfamiliar()
    tips = [joint for joint, other in matched.items() if other in body.extremities]
    paths = (world_points(concatenate([past[-1:], future.clip]))[:, tips].swapaxes(0, 1) for future in futures)
    return Continued(tuple(futures), predictor.familiarity, tuple(paths))


def generate_for_rig(
    model: bytes, settings: GenerateSettings, count: int, standing: Clip, progress: Progress
) -> tuple[Keyable, ...]:
    """`count` variations on successive seeds, on the skeleton of `standing` and starting where it stands."""
    loaded = Model.from_bytes(model)
    body = loaded.learned.library.layout.body
    if body is None or standing.skeleton is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    with blaming(f"the model does not fit {standing.name}"):
        fit = plan_fit(body.skeleton, standing.skeleton)
    start = body.placement(fit.transfer_back(standing))  # a posed root bone above the hips stays, and carries it
    clips = []

    def show(share: float, step: str) -> None:
        progress((len(clips) + share) / count, step)

    for seed in range(settings.seed, settings.seed + count):
        clip = loaded.generate(start=start, progress=show, **asdict(settings) | {"seed": seed})
        clips.append(Keyable(fit.apply(clip, body.ground.up_axis), tuple(fit.matched)))
    return tuple(clips)


def learn_duet_model(
    leaders: tuple[Clip, ...], partners: tuple[Clip, ...], settings: DuetSettings, progress: Progress
) -> Learned:
    return Learned.of(learn_duet(leaders, partners, progress=progress, **asdict(settings)))


def react_for_rig(
    model: bytes, leader: Clip, partner: Skeleton, settings: ReactSettings, progress: Progress
) -> Keyable:
    """The leader and the result are in one world, in which Z is up."""
    answer = Duet.from_bytes(model).react(leader, progress=progress, **asdict(settings))
    assert answer.skeleton is not None
    with blaming("the duet's partner does not fit the rig"):
        fit = plan_fit(answer.skeleton, partner)
    return Keyable(fit.transfer_in_place(answer), tuple(fit.matched))
