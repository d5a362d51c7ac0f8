"""Directing within a caller's own take, on its skeleton and at its rate: gaps, and body parts."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ...errors import LoomError, blaming
from ...motion.clip import Clip
from ...motion.hierarchy import reparent
from ...reporting import Progress
from ..behaviour import BehaviourModel
from ..conforming import Conformer
from ..settings import GenerateSettings
from .director import Direction, direct
from .pins import CONTEXT_SECONDS


def fill_gap(
    model: BehaviourModel,
    asked: Direction,
    settings: GenerateSettings,
    bone_map: Mapping[str, str] | None,
    progress: Progress,
) -> Clip:
    """The frames between `asked.before` and `asked.after`. All of `asked` is in the caller's terms.

    A guide runs from the last frame before to the first one after.
    """
    before, after = asked.before, asked.after
    if before is None or after is None or not len(before) or not len(after):
        raise LoomError("an in-between needs a frame on either side. Give both.")
    conformer, context = Conformer(model.library, before, bone_map), round(2 * CONTEXT_SECONDS * before.fps) + 3
    conformer.check(after)
    ends = conformer.to_model(before[-context:]), conformer.to_model(after[:context])
    direction = replace(_conformed(asked, conformer), before=ends[0], after=ends[1])
    made = direct(model, direction, replace(settings, fps=before.fps), None, progress)
    made = conformer.from_model(made, before[-1:], ends[0][-1:], arriving=after[:1])
    return (_only(made, asked.guide, asked.joints, conformer) if asked.guide else made)[1:-1]


def fit_parts(
    model: BehaviourModel,
    asked: Direction,
    settings: GenerateSettings,
    bone_map: Mapping[str, str] | None,
    progress: Progress,
) -> Clip:
    """`asked.guide`, with `asked.joints` made anew."""
    assert asked.guide is not None
    if len(asked.guide) < 4:
        raise LoomError(f"{asked.guide.name}: it is too short to go by. Give a longer take.")
    conformer = Conformer(model.library, asked.guide, bone_map)
    made = direct(model, _conformed(asked, conformer), settings, None, progress)
    return _only(conformer.fit.transfer(made) if conformer.fit else made, asked.guide, asked.joints, conformer)


def _conformed(asked: Direction, conformer: Conformer) -> Direction:
    path = None if asked.path is None else conformer.to_model_points(asked.path)
    if asked.guide is None:
        return replace(asked, path=path)
    matched = conformer.fit.matched if conformer.fit else {joint: joint for joint in asked.joints}
    joints = tuple({matched[joint] for joint in asked.joints if joint in matched})
    with blaming(asked.guide.name):
        if not joints:
            raise LoomError("the model has none of the chosen bones. Choose others.")
        if path is not None:
            raise LoomError("its other bones already say where it goes. Leave out the path.")
    return replace(asked, guide=conformer.to_model(asked.guide), joints=joints)


def _only(made: Clip, guide: Clip, joints: Collection[int], conformer: Conformer) -> Clip:
    given, made, whole = guide.skeleton, conformer.attached(made), conformer.attached(guide)[np.arange(len(guide))]
    assert given is not None and whole.skeleton is not None
    own = [whole.skeleton.names.index(given.names[joint]) for joint in joints]
    whole.rotations[:, own], whole.translations[:, own] = made.rotations[:, own], made.translations[:, own]
    return reparent(whole, given)
