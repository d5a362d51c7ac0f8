"""Putting takes on rigs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...body.body import study_body
from ...body.figure import Stand
from ...body.survey import spread_over
from ...capture.markers import METRES, as_body
from ...errors import LoomError, blaming
from ...formats.takes import read
from ...motion.clip import Clip, concatenate
from ...motion.extra_channels import without_channels
from ...motion.ground import AXES
from ...motion.hierarchy import same_joints
from ...motion.object_motion import has_object_motion
from ...motion.spaces import axes_to_z_up, move_roots, on_own_feet, reorient
from ...reporting import Progress, no_progress
from ...retarget.fitting import Fit
from ...retarget.planning import body_parts
from ...retarget.target import Target
from .. import Duet, Stored, recent
from .results import Keyable, body_of

_PERSON_SIZE = 1.3  # metres
_USUAL_UNITS = (*METRES.values(), METRES["in"] / 0.45)  # the last is that of CMU's and HDM05's skeletons
_SAMPLE_FRAMES = 400


def read_takes(paths: tuple[str, ...], fps: float | None, progress: Progress) -> tuple[Clip, ...]:
    return tuple(read(path, fps) for path in paths)


def import_takes(
    paths: tuple[str, ...], fps: float | None, scale: float | None, onto: Target | None, progress: Progress
) -> tuple[Keyable, ...]:
    """Read takes onto a rig, or else onto the first one's skeleton with Z up. No `scale` gives a person's size."""
    takes = []
    for index, path in enumerate(paths):
        progress(index / len(paths), f"Reading {Path(path).name}")
        clip = as_body(read(path, fps))
        if onto is None:
            clip = stood_up(clip, scale)
            onto = Target(clip[:1], clip, "Z")
        with blaming(path):
            takes.append(fit_take(clip, onto))
    return tuple(takes)


def stood_up(clip: Clip, scale: float | None) -> Clip:
    """With Z up and in metres. With no `scale` and no unit, it is as large as a person."""
    body = study_body([clip])
    sized = _likely_unit(body.size) if scale is None and not clip.unit else (scale or 1) * METRES.get(clip.unit, 1)
    return reorient(clip, axes_to_z_up(body.ground.up_axis), sized)


def _likely_unit(size: float) -> float:
    """In metres. A usual unit is preferred, so that two who were recorded together keep their heights and places."""
    exact = _PERSON_SIZE / size
    nearest = min(_USUAL_UNITS, key=lambda unit: abs(np.log(unit / exact)))
    return nearest if 0.77 < nearest / exact < 1.3 else exact


def fit_take(clip: Clip, onto: Target, up_axis: str | None = None) -> Keyable:
    clip = without_channels(on_own_feet(clip))
    fit = onto.plan(clip, up_axis)
    return Keyable(fit.apply(clip), fit.keyed)


def retarget_take(clip: Clip, source: Target, onto: Target, progress: Progress = no_progress) -> Keyable:
    """One rig's motion on another."""
    clip, fit = _plan_between(clip, source, onto)
    return Keyable(fit.apply(clip if same_joints(fit.source, fit.target) else without_channels(clip)), fit.keyed)


def _plan_between(clip: Clip, source: Target, onto: Target) -> tuple[Clip, Fit]:
    """Root motion on the source's object goes onto its bones, from where it starts."""
    stand, carried = source.stand, has_object_motion(clip.skeleton)
    if carried and stand:
        up, start = AXES[source.up_axis], clip.translations[0, 0]
        clip = move_roots(on_own_feet(clip), np.eye(3), up * (start @ up) - start)
        stand = replace(stand, up=up, levels=np.zeros(1), carried=True)
    clip = replace(clip, skeleton=source.sample.skeleton)
    sample = without_channels(clip[spread_over(len(clip), _SAMPLE_FRAMES)])
    sample = sample if carried else concatenate([sample, source.sample])
    return clip, onto.plan(sample, source.up_axis, source.standing.name, stand)


@dataclass(frozen=True, eq=False)
class Matches:
    joints: tuple[str, ...]  # the source's
    sources: tuple[str, ...]  # for each of the rig's bones, its joint or ""
    parts: tuple[tuple[str, ...], ...] = ()  # each part of the source's body, and its joint
    doubts: tuple[str, ...] = ()


def match_bones(model: bytes, onto: Target, progress: Progress) -> Matches:
    """What is matched automatically, which may be nothing."""
    loaded = recent.loaded(Stored, model)
    database = loaded.learned.partner.database if isinstance(loaded, Duet) else loaded.learned.database
    up_axis = body_of(database).ground.up_axis
    return _matches(database.sample, up_axis, None, onto)


def match_rigs(source: Target, onto: Target, progress: Progress) -> Matches:
    """The same, between two rigs."""
    return _matches(source.sample, source.up_axis, source.stand, onto)


def _matches(sample: Clip, up_axis: str, stand: Stand | None, onto: Target) -> Matches:
    assert sample.skeleton is not None and onto.sample.skeleton is not None
    names, matched, doubts = sample.skeleton.names, {}, ("no bone could be matched",)
    with suppress(LoomError):
        fit = replace(onto, bone_map=()).plan(sample, up_axis, stand=stand)
        matched, doubts = fit.matched, fit.doubts
    sources = tuple(names[matched[bone]] if bone in matched else "" for bone in range(len(onto.sample.skeleton)))
    return Matches(names, sources, tuple(body_parts(sample).items()), doubts)
