"""Key poses of takes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..body.body import study_body
from ..capture.markers import as_body
from ..errors import LoomError, blaming
from ..models.database import adapt_clips
from ..models.gestures.key_poses import Gesture, KeyPoses, only_joints, split
from ..models.settings import KeyPoseSettings
from ..motion.clip import Clip
from ..reporting import Progress, no_progress, notice
from .stored import Takes, as_clips

_USUAL_ERROR = 2.0


def split_gestures(take: Clip, threshold: float | None = None) -> list[Clip]:
    """The stretches between rests. `threshold` is the least speed of a gesture, in body sizes a second."""
    body = as_body(take)
    spans = split(body, study_body([body]) if body.skeleton else None, threshold)
    return [replace(take[start:stop], name=f"{take.name} {number}") for number, (start, stop) in enumerate(spans, 1)]


def study_gesture(
    clips: list[Clip], settings: KeyPoseSettings, joints: Iterable[str] = (), as_published: bool = False
) -> Gesture:
    if not clips:
        raise LoomError("there is nothing to find key poses in. Give at least one take.")
    clips, names = adapt_clips(clips, clips[0].fps, settings.up_axis), list(joints)
    body = study_body(clips, settings.up_axis) if clips[0].skeleton else None
    if names and body:
        with blaming(clips[0].name):
            chosen = [body.skeleton.index(name) for name in names]
        clips = [only_joints(clip, chosen) for clip in clips]
    if settings.split:
        clips = [clip[start:stop] for clip in clips for start, stop in split(clip, body, settings.threshold)]
        if not clips:
            raise LoomError("no gesture was found: nothing moves faster than the threshold. Lower it.")
    return Gesture(clips, body, as_published)


def key_poses(
    takes: Takes,
    count: int | None = None,
    *,
    joints: Iterable[str] = (),
    source_fps: float | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> KeyPoses:
    """The key poses of one take, or of the mean of several repeats. `settings` are KeyPoseSettings' fields.

    With `joints`, only those move.
    """
    chosen = KeyPoseSettings(count=count, **settings)
    gesture = study_gesture(as_clips(takes, source_fps), chosen, joints)
    error = chosen.error if chosen.error or count else _USUAL_ERROR
    if count and count > len(gesture.mean):
        notice(f"{gesture.mean.name} has only {len(gesture.mean)} frames, so it cannot have {count} key poses.")
    if gesture.is_one_take:
        chosen.notice_unused("one take has no repeats to be dense", "density")
        return gesture.with_keys(*gesture.thinner.thin(count, error, chosen.optimise, progress))
    choices = gesture.choices(chosen.density, chosen.optimise)
    keys = next(choices)
    while len(keys.frames) < min(count or len(gesture.mean), len(gesture.mean)):
        if error and gesture.with_handles(keys).error <= error:
            break
        progress(len(keys.frames) / (count or len(gesture.mean)), "Choosing poses")
        keys = next(choices)
    return gesture.with_handles(gesture.polished(keys, chosen.density) if chosen.optimise and not error else keys)
