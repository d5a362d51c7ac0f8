"""Directing within a caller's own take, on its skeleton and at its rate: gaps, and body parts."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ...errors import LoomError, blaming
from ...motion.clip import Clip
from ...motion.hierarchy import reparent
from ...reporting import Progress
from ..adaptation import Adapter
from ..behaviour import BehaviourModel
from ..settings import GenerateSettings
from .direction import Direction
from .director import direct
from .pins import CONTEXT_SECONDS


def fill_gap(
    model: BehaviourModel,
    asked: Direction,
    settings: GenerateSettings,
    bone_map: Mapping[str, str] | None,
    progress: Progress,
    adapter: Adapter | None = None,
) -> Clip:
    """The frames between `asked.before` and `asked.after`. All of `asked` is in the caller's terms.

    A guide runs from the last frame before to the first one after.
    """
    before, after = asked.before, asked.after
    if before is None or after is None or not len(before) or not len(after):
        raise LoomError("an in-between needs a frame on either side. Give both.")
    adapter = adapter or Adapter(model.database, before, bone_map)
    context = round(2 * CONTEXT_SECONDS * before.fps) + 3
    adapter.check(after)
    ends = adapter.to_model(before[-context:]), adapter.to_model(after[:context])
    poses = tuple((frame, adapter.to_model(pose)) for frame, pose in asked.poses)
    direction = replace(_adapted(asked, adapter), before=ends[0], after=ends[1], poses=poses)
    made = direct(model, direction, replace(settings, fps=before.fps), None, progress)
    made = adapter.from_model(made, before[-1:], ends[0][-1:], arriving=after[:1])
    return (only(made, asked.guide, asked.joints, adapter) if asked.guide else made)[1:-1]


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
    adapter = Adapter(model.database, asked.guide, bone_map)
    made = direct(model, _adapted(asked, adapter), settings, None, progress)
    return only(adapter.fit.transfer(made) if adapter.fit else made, asked.guide, asked.joints, adapter)


def _adapted(asked: Direction, adapter: Adapter) -> Direction:
    path = None if asked.path is None else adapter.to_model_points(asked.path)
    if asked.guide is None:
        return replace(asked, path=path)
    matched = adapter.fit.matched if adapter.fit else {joint: joint for joint in asked.joints}
    joints = tuple({matched[joint] for joint in asked.joints if joint in matched})
    with blaming(asked.guide.name):
        if not joints:
            raise LoomError("the model has none of the chosen bones. Choose others.")
        if path is not None:
            raise LoomError("its other bones already say where it goes. Leave out the path.")
    return replace(asked, guide=adapter.to_model(asked.guide), joints=joints)


def only(made: Clip, guide: Clip, joints: Collection[int], adapter: Adapter) -> Clip:
    """The guide, with some joints as in `made`."""
    given, made, whole = guide.skeleton, adapter.attached(made), adapter.attached(guide)[np.arange(len(guide))]
    assert given is not None and whole.skeleton is not None
    own = [whole.skeleton.names.index(given.names[joint]) for joint in joints]
    whole.rotations[:, own], whole.translations[:, own] = made.rotations[:, own], made.translations[:, own]
    return reparent(whole, given)
