"""A subject's whole motion, in and out: its body, its face, or both."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...engine.errors import LoomError
from ...engine.motion.clip import Clip
from ..blender import compat
from ..blender.channels import ChannelValues
from ..blender.curves import Timing
from ..blender.refs import Additions, Ref, Work
from ..rigs import armatures
from ..rigs.faces import Actions, Face, with_channels
from . import placing
from .reading import read_action, timing_of
from .writing import action_of, write_action

Result = list[tuple[Ref[Any], Ref[bpy.types.Action]]]  # each new action, with what is to play it


def read_subject(
    subject: bpy.types.Object,
    actions: Actions,
    rate: float,
    frames: tuple[float, float] | None,
    among: Sequence[Actions] = (),
    only_chosen: bool = False,
    neutral: ChannelValues | None = None,
) -> Work[tuple[Clip, Timing]]:
    main, face = actions[0], Face(subject)
    assert main is not None
    if subject.type == "ARMATURE" and (compat.moves_bones(main, subject) or not face.slots):
        work = read_action(subject, main, rate, frames, [each[0] for each in among if each[0]], only_chosen, neutral)
        timing = timing_of(subject, main, rate, frames)
        channels = face.read(actions, among, timing.frames, turning=False)
        return with_channels((yield from work)[0], channels), timing
    timing = face.timing(actions, rate, frames)
    if not (channels := face.read(actions, among, timing.frames, turning=True)):
        raise LoomError(f"nothing changes in {main.name}. Choose an action with motion.")
    return with_channels(
        Clip(rate / timing.step, channels=np.zeros((timing.count, 0)), name=main.name), channels
    ), timing


def write_subject(
    subject: bpy.types.Object, clip: Clip, name: str, additions: Additions, **keying: Any
) -> Work[Result]:
    """`keying` is as for `write_action`. Whatever else a face's shape keys and rig were playing, they go on with."""
    timing = Timing(keying["first_frame"], keying["rate"] / clip.fps, len(clip), keying["rate"])
    by_owner, made = Face(subject).tracks(clip) if clip.channel_names else {}, []
    extra = by_owner.pop(subject, {}) if clip.skeleton else {}
    how = {key: keying[key] for key in ("cyclic", "splice") if key in keying}
    for owner, tracks in sorted(by_owner.items(), key=lambda each: each[0] != armatures.main_owner(subject)):
        title = (
            name
            if owner == armatures.main_owner(subject)
            else f"{name[:55]} {'head' if owner.id_type == 'OBJECT' else 'face'}"
        )
        base = armatures.active_action(owner) if keying.get("base") or owner.id_type == "OBJECT" else None
        made.append((Ref(owner), action_of(owner, tracks, timing, title, additions, base, **how)))
    if clip.skeleton:
        made.insert(0, (Ref(subject), (yield from write_action(subject, clip, name, additions, extra=extra, **keying))))
    return made


def place_results(results: list[Result], to_nla: bool = False) -> None:
    """Whatever has several plays the first."""
    pairs = [(owner.get(), action.get()) for result in results for owner, action in result]
    for owner in dict.fromkeys(owner for owner, _ in pairs):
        placing.place(owner, [action for other, action in pairs if other == owner], to_nla)


def play_actions(subject: bpy.types.Object, actions: Actions, instead_of: Actions = (None, None)) -> None:
    """The subject's own action and its companion's. Where there is none, only `instead_of` is taken off."""
    for owner, action, old in zip(Face(subject).owners, actions, instead_of, strict=False):
        if action:
            compat.assign(owner, action)
        elif old and armatures.active_action(owner) == old:
            owner.animation_data.action = None
