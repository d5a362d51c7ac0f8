"""Learning from one performer, and generating, directing and predicting for rigs."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import LoomError
from ...models.directing.script import Step
from ...models.settings import GenerateSettings, LearnSettings, PredictSettings
from ...motion.clip import Clip, concatenate
from ...motion.extra_channels import without_extra_channels
from ...motion.hierarchy import given_skeleton
from ...motion.kinematics import joint_transforms, world_points
from ...motion.labels import Label
from ...motion.object_motion import has_object_motion, split_object_motion, with_object_motion
from ...motion.rotations import dot
from ...motion.skeleton import Skeleton
from ...motion.spaces import move_roots, on_own_feet
from ...reporting import Progress
from ...retarget.mapping import by_name, is_whole
from ...retarget.target import Target
from .. import Model, learn, recent
from .results import Keyable, Learned, body_of


def learn_model(
    clips: tuple[Clip, ...], settings: LearnSettings, progress: Progress, labels: tuple[Label, ...] = ()
) -> Learned:
    return Learned.of(learn(clips, labels=labels, progress=progress, **asdict(settings)))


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
    # A model that never moved an object continues on the bones, and the object stops where it is.
    stops = has_object_motion(past.skeleton) and not has_object_motion(body.skeleton)
    seen = on_own_feet(past) if stops else past
    predictor = loaded.predictor(bone_map=rig.chosen_map(body.skeleton))
    predictor.push(seen)
    fit = predictor.fit
    matched = fit.matched if fit else {joint: joint for joint in range(len(body.skeleton))}
    tips = [joint for joint, other in matched.items() if other in body.extremities]
    last = split_object_motion(past[-1:])[1][0] if has_object_motion(past.skeleton) else np.eye(4)
    back, futures, paths = np.linalg.inv(last), [], []
    for index in range(count):
        progress(0.5 + 0.5 * index / count, "Predicting")
        future = predictor.predict(**_alternative(settings, index))
        paths.append(world_points(concatenate([seen[-1:], future]))[:, tips].swapaxes(0, 1))
        joints = fit.keyed if fit else tuple(matched)
        if stops:
            future = with_object_motion(
                move_roots(future, back[:3, :3], back[:3, 3]), np.tile(last, (len(future), 1, 1))
            )
            joints = (0, *(joint + 1 for joint in joints))
        futures.append(Keyable(future, joints))
    predictor.warn_if_unfamiliar()
    return Continued(tuple(futures), predictor.familiarity, tuple(paths))


def _continue_channels(model: Model, past: Clip, settings: PredictSettings, count: int) -> Continued:
    predictor = model.predictor()
    predictor.push(past)
    futures = tuple(Keyable(predictor.predict(**_alternative(settings, index)), ()) for index in range(count))
    predictor.warn_if_unfamiliar()
    return Continued(futures, predictor.familiarity, (np.zeros((0, 0, 3)),) * count)


def _alternative(settings: PredictSettings, index: int) -> dict[str, Any]:
    return asdict(settings) | ({"mode": "sample", "seed": settings.seed + index} if index else {})


@dataclass(frozen=True, eq=False)
class Asked:
    """What a director asks for, in a rig's own space."""

    path: Floats | None = None
    script: tuple[Step, ...] = ()


def generate_for_rigs(
    model: bytes,
    settings: GenerateSettings,
    rigs: tuple[Target | None, ...],
    asked: tuple[Asked, ...],
    progress: Progress,
) -> tuple[Keyable, ...]:
    """A variation for each rig, on successive seeds, which starts where it stands. A rig may be given many times."""
    loaded, clips = recent.loaded(Model, model), []
    database = loaded.learned.database
    body = database.layout.body

    def show(share: float, step: str) -> None:
        progress((len(clips) + share) / len(rigs), step)

    for seed, (rig, own) in enumerate(zip(rigs, asked, strict=True), settings.seed):
        chosen = asdict(settings) | {"seed": seed, "script": own.script, "progress": show}
        if body is None or rig is None:  # a face, or only the face of a model that also has a body
            if not database.layout.channel_names:
                raise LoomError("this model animates bones, not channels. Select an armature.")
            clip = loaded.generate(path=own.path, **chosen)
            clips.append(
                Keyable(Clip(clip.fps, channel_names=clip.channel_names, channels=clip.channels, name=clip.name), ())
            )
            continue
        if has_object_motion(body.skeleton) and rig.carried and _same_bones(body.skeleton, rig.carried.skeleton):
            rig = replace(rig, standing=rig.carried, sample=rig.carried, stand=None)
        fit = rig.plan(database.sample, body.ground.up_axis, "the model")
        start, path = body.placement(fit.transfer_back(rig.standing)), own.path
        if path is not None and rig.standing is rig.carried:  # the path is in the armature's space
            turns, places = joint_transforms(rig.standing, 0)
            path = path @ turns[0].T + places[0]
        clip = loaded.generate(start=start, path=None if path is None else path @ fit.axes / fit.scale, **chosen)
        clips.append(
            Keyable(fit.apply(clip if _same_bones(fit.source, fit.target) else without_extra_channels(clip)), fit.keyed)
        )
    return tuple(clips)


def redo_range(
    model: bytes,
    take: Clip,
    kept: tuple[int, ...],
    joints: tuple[str, ...],
    rig: Target,
    asked: Asked,
    settings: GenerateSettings,
    progress: Progress,
) -> Keyable:
    """From the first `kept` frame to the second, or the whole take with none."""
    loaded = recent.loaded(Model, model)
    body = body_of(loaded.learned.database)
    on_bones = has_object_motion(take.skeleton) and not has_object_motion(body.skeleton)
    seen, (start, end) = on_own_feet(take) if on_bones else take, [frame / take.fps for frame in kept] or (None, None)
    how = {name: getattr(settings, name) for name in ("seed", "variation", "plant_feet")} | asdict(asked)
    how |= {"script": asked.script, "joints": joints, "bone_map": rig.chosen_map(body.skeleton)}
    made = loaded.redo(seen, start, end, progress=progress, **how)
    if on_bones:  # the object goes on as it did, and the bones make up the difference
        matrices = split_object_motion(take)[1]
        back = np.linalg.inv(matrices)
        made = with_object_motion(move_roots(made, back[:, :3, :3], back[:, :3, 3]), matrices)
    changes = (
        np.abs(np.abs(dot(made.rotations, take.rotations)) - 1)
        + np.abs(made.translations - take.translations).sum(-1) / body.size
    )
    return Keyable(made[kept[0] : kept[1] + 1] if kept else made, tuple(np.flatnonzero(changes.max(0) > 1e-9).tolist()))


def _same_bones(source: Skeleton, target: Skeleton | None) -> bool:
    source = given_skeleton(source)
    return target is not None and is_whole(source, target, by_name(source, target))
