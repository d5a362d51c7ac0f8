"""Learning from one performer, and generating, directing and predicting for rigs."""

from dataclasses import asdict, dataclass

import numpy as np

from ...arrays import Floats
from ...errors import LoomError
from ...models.directing.script import Step
from ...models.settings import GenerateSettings, LearnSettings, PredictSettings
from ...motion.clip import Clip, concatenate
from ...motion.kinematics import world_points
from ...motion.labels import Label
from ...motion.object_motion import split_object_motion
from ...motion.rotations import dot
from ...music.music import Music
from ...postprocess.root_carrier import put_root_motion
from ...reporting import Progress, part_of
from ...retarget.target import Target
from .. import Model, learn, recent
from .results import Keyable, Learned, MoveEdit, body_of, edited_model
from .root_motion import CARRIERS, as_keyed, as_model_drives, as_model_sees, under_object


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


@dataclass(frozen=True, eq=False)
class Asked:
    """What a director asks for, in a rig's own space."""

    path: Floats | None = None
    script: tuple[Step, ...] = ()
    scale: float = 1.0  # the world's units to one of the rig's


def generate_for_rigs(
    model: bytes,
    settings: GenerateSettings,
    rigs: tuple[Target | None, ...],
    asked: tuple[Asked, ...],
    progress: Progress,
    edits: tuple[MoveEdit, ...] = (),
    music: Music | None = None,
) -> tuple[Keyable, ...]:
    """A variation for each rig, on successive seeds, which starts where it stands. A rig may be given many times."""
    loaded, clips = edited_model(model, edits), []
    database = loaded.learned.database
    body = database.layout.body

    for seed, (rig, own) in enumerate(zip(rigs, asked, strict=True), settings.seed):
        show = part_of(progress, len(clips) / len(rigs), (len(clips) + 1) / len(rigs))
        chosen = asdict(settings) | {"seed": seed, "script": own.script, "music": music, "progress": show}
        chosen["speed"] = settings.speed and settings.speed / own.scale
        if body is None or rig is None:  # a face, or only the face of a model that also has a body
            if not database.layout.channel_names:
                raise LoomError("this model animates bones, not channels. Select an armature.")
            clip = loaded.generate(path=own.path, **chosen)
            clips.append(
                Keyable(
                    Clip(
                        clip.fps,
                        channel_names=clip.channel_names,
                        channels=clip.channels,
                        name=clip.name,
                        moves=clip.moves,
                        beats=clip.beats,
                    ),
                    (),
                )
            )
            continue
        rig, path = as_model_drives(rig, own.path, body.skeleton)
        fit = rig.plan(database.sample, body.ground.up_axis, "the model")
        start = body.placement(fit.transfer_back(rig.standing))
        made = loaded.generate(start=start, path=path, onto=fit, **chosen)
        clips.append(
            as_keyed(Keyable(made, fit.keyed), fit.target, rig)
            if settings.root_motion in CARRIERS
            else Keyable(made, fit.keyed)
        )
    return tuple(clips)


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
    if seen is not take:  # the object goes on as it did
        made = under_object(made, split_object_motion(take)[1])
    changes = (
        np.abs(np.abs(dot(made.rotations, take.rotations)) - 1)
        + np.abs(made.translations - take.translations).sum(-1) / body.size
    )
    return Keyable(made[kept[0] : kept[1] + 1] if kept else made, tuple(np.flatnonzero(changes.max(0) > 1e-9).tolist()))
