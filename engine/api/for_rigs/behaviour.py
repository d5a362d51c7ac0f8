"""Learning from one performer, and directing and predicting for rigs."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from ...arrays import Floats
from ...models.settings import GenerateSettings, LearnSettings, PredictSettings
from ...motion.clip import Clip, concatenate
from ...motion.kinematics import world_points
from ...motion.labels import Label
from ...motion.object_motion import split_object_motion
from ...postprocess.root_carrier import put_root_motion
from ...reporting import Progress
from ...retarget.target import Target
from .. import Model, learn, recent
from .generating import Asked
from .results import Keyable, Learned, MoveEdit, body_of, edited_model
from .root_motion import as_keyed, as_model_sees, changed_from, under_object


def learn_model(
    clips: tuple[Clip, ...],
    settings: LearnSettings,
    progress: Progress,
    labels: tuple[Label, ...] = (),
    speeds: tuple[float | None, ...] = (),
) -> Learned:
    chosen = {clip.name: speed for clip, speed in zip(clips, speeds, strict=False) if speed is not None}
    return Learned.of(learn(clips, labels=labels, speeds=chosen, progress=progress, **asdict(settings)))


@dataclass(frozen=True, eq=False)
class Continued:
    futures: tuple[Keyable, ...]
    familiarity: float
    paths: tuple[Floats, ...]  # for each future, (hands and feet, frames, 3) from the present on


def continue_take(
    model: bytes, past: Clip, rig: Target | None, settings: PredictSettings, count: int, progress: Progress
) -> Continued:
    """The first future is in the chosen mode. Any others are alternatives, on successive seeds."""
    progress(0.0, "Studying the model")
    loaded = recent.loaded(Model, model)
    database = loaded.learned.database
    if (body := database.layout.body) is None or rig is None or past.skeleton is None:
        return _continue_channels(loaded, past, settings, count)
    seen = as_model_sees(past, body.skeleton)
    predictor = loaded.predictor(bone_map=rig.chosen_map(body.skeleton))
    predictor.push(seen)
    fit = predictor.fit
    matched = fit.matched if fit else {joint: joint for joint in range(len(body.skeleton))}
    tips = [joint for joint, other in matched.items() if other in body.extremities]
    futures, paths = [], []
    for future in predictor.alternatives(count, **asdict(settings)):
        progress(0.5 + 0.5 * len(futures) / count, "Predicting")
        paths.append(world_points(concatenate([seen[-1:], future]))[:, tips].swapaxes(0, 1))
        joints = fit.keyed if fit else tuple(matched)
        if seen is not past:  # the object stops where it is
            future = under_object(future, split_object_motion(past[-1:])[1].repeat(len(future), 0))
            joints = (0, *(joint + 1 for joint in joints))
        futures.append(Keyable(future, joints))
    predictor.warn_if_unfamiliar()
    return Continued(tuple(futures), predictor.familiarity, tuple(paths))


def _continue_channels(model: Model, past: Clip, settings: PredictSettings, count: int) -> Continued:
    predictor = model.predictor()
    predictor.push(past)
    futures = tuple(Keyable(future, ()) for future in predictor.alternatives(count, **asdict(settings)))
    predictor.warn_if_unfamiliar()
    return Continued(futures, predictor.familiarity, (np.zeros((0, 0, 3)),) * count)


def move_root_motion(take: Clip, rig: Target, carrier: str, loops: bool, progress: Progress) -> Keyable:
    """Any action of a rig's, with its root motion somewhere else."""
    assert take.skeleton is not None
    made = put_root_motion(take, carrier, rig.up_axis, loops)
    return as_keyed(Keyable(made, tuple(range(len(take.skeleton)))), take.skeleton, rig)


def redo_range(
    model: bytes,
    take: Clip,
    kept: tuple[int, ...],
    joints: tuple[str, ...],
    rig: Target,
    asked: Asked,
    settings: GenerateSettings,
    progress: Progress,
    edits: tuple[MoveEdit, ...] = (),
) -> Keyable:
    """From the first `kept` frame to the second, or the whole take with none."""
    loaded = edited_model(model, edits)
    body = body_of(loaded.learned.database)
    seen, (start, end) = as_model_sees(take, body.skeleton), [frame / take.fps for frame in kept] or (None, None)
    how = {name: getattr(settings, name) for name in ("seed", "variation", "plant_feet")}
    how |= {"path": asked.path, "script": asked.script, "joints": joints, "bone_map": rig.chosen_map(body.skeleton)}
    made = loaded.redo(seen, start, end, progress=progress, **how)
    made = changed_from(take, made)
    return replace(made, clip=made.clip[kept[0] : kept[1] + 1]) if kept else made
