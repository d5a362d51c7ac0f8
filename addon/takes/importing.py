"""Files of any kind onto one rig, as its takes."""

from dataclasses import replace
from math import ceil
from pathlib import Path

import bpy

from ...engine import api
from ...engine.api import NAMES, is_contour
from ...engine.errors import blaming
from ..actions.reading import read_action
from ..actions.subjects import place_results, write_subject
from ..actions.targets import target_of
from ..actions.writing import write_action
from ..assets.importers import IMPORTERS, import_scene
from ..assets.silhouettes import new_silhouette
from ..blender import compat
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps, staged
from ..rigs import armatures
from ..rigs.faces import Face
from ..rigs.neutral import neutral_values
from .properties import takes_of, target_with_takes


def import_steps(
    job: Job,
    scene: Ref[bpy.types.Scene],
    paths: list[str],
    additions: Additions,
    *,
    fps: float | None = None,
    scale: float | None = 1.0,
    onto: bpy.types.Object | None = None,
    name: str = "",
) -> Steps[bpy.types.Object]:
    """With no rig to go `onto`, the first file gives one. An FBX or glTF comes first, since it brings a character."""
    rig, rate = onto and Ref(onto), armatures.scene_fps(scene.get())
    target, actions, takes = onto and target_with_takes(onto), [], []
    scenes = [Path(path) for path in paths if Path(path).suffix.lower() in IMPORTERS]
    for index, path in enumerate(scenes):
        yield 0.7 * index / len(paths), f"Reading {path.name}"
        if target is None:
            first, own = import_scene(path, fps, additions, human_size=scale is None)
            rig, actions, target = Ref(first), [Ref(action) for action in own], target_of(first, *own)
            continue
        span = 0.7 * index / len(paths), 0.7 * (index + 1) / len(paths)
        takes += yield from _retargeted(job, path, fps, rate, target, span)
    if plain := tuple(path for path in paths if Path(path) not in scenes):
        span = 0.7 * len(scenes) / len(paths), 0.7
        takes += yield from job.compute(api.import_takes, span, paths=plain, fps=fps, scale=scale, onto=target)

    if rig is None:
        assert takes[0].clip.skeleton is not None
        made, names = armatures.new_rig(name or takes[0].clip.name, takes[0].clip.skeleton, additions)
        rig, skeleton = Ref(made), replace(takes[0].clip.skeleton, names=tuple(names))
        takes = [replace(take, clip=replace(take.clip, skeleton=skeleton)) for take in takes]
    neutral = neutral_values(rig.get())
    for index, take in enumerate(takes):
        placing = {"neutral": neutral, "first_frame": scene.get().frame_start, "rate": rate, "joints": take.joints}
        work = write_action(rig.get(), take.clip, take.clip.name, additions, **placing)
        actions.append((yield from staged(work, (0.7, 1.0), index, len(takes), f"Keying {take.clip.name}")))
    for action in [action.get() for action in actions]:
        takes_of(rig.get()).add(action)
    takes_of(rig.get()).active_index -= len(actions) - 1
    compat.assign(rig.get(), actions[0].get())
    if scenes:  # Blender's importers choose an active object of their own
        rig.get().select_set(True)
        bpy.context.view_layer.objects.active = rig.get()
    return rig.get()


def _retargeted(
    job: Job, path: Path, fps: float | None, rate: float, onto: "api.Target", span: tuple[float, float]
) -> Steps[list["api.Keyable"]]:
    """The takes of an FBX or glTF file. Its own character is in the scene only while they are read."""
    middle, step, clips, takes = (span[0] + span[1]) / 2, f"Reading {path.name}", [], []
    with Additions() as borrowed:
        other, own = import_scene(path, fps, borrowed)
        rig, actions = Ref(other), [Ref(action) for action in own]
        yield span[0], step
        neutral, source = neutral_values(rig.get()), target_of(rig.get(), *(action.get() for action in actions))
        for index, action in enumerate(actions):
            work = read_action(rig.get(), action.get(), rate, neutral=neutral)
            clips.append((yield from staged(work, (span[0], middle), index, len(actions), step))[0])
        borrowed.remove()
    each = (span[1] - middle) / len(clips)
    for index, clip in enumerate(clips):
        share = middle + index * each, middle + (index + 1) * each
        with blaming(path):
            takes.append((yield from job.compute(api.retarget_take, share, clip=clip, source=source, onto=onto)))
    return takes


def import_faces(
    job: Job,
    scene: Ref[bpy.types.Scene],
    paths: list[str],
    additions: Additions,
    onto: bpy.types.Object | None,
    fps: float | None = None,
) -> Steps[bpy.types.Object]:
    """With no face to go `onto`, a new empty gets a custom property for each channel. A silhouette gets a curve."""
    subject = Ref(onto) if onto and (Face(onto).slots or Face(onto).turning) else None
    clips = yield from job.compute(api.read_takes, (0.0, 0.7), paths=tuple(paths), fps=fps)
    if is_contour(clips[0]) and not (subject and NAMES[0] in Face(subject.get()).slots):
        subject = new_silhouette(clips[0].name, additions)
        scene.get().collection.objects.link(subject.get())
        bpy.context.view_layer.objects.active = subject.get()
    if subject is None:
        subject = additions.add(bpy.data.objects.new(clips[0].name, None))
        for name in clips[0].channel_names:
            subject.get()[name.encode()[:63].decode(errors="ignore")] = 0.0  # the longest name that Blender takes
        scene.get().collection.objects.link(subject.get())
        bpy.context.view_layer.objects.active = subject.get()
    first, rate, results = scene.get().frame_start, armatures.scene_fps(scene.get()), []
    for index, clip in enumerate(clips):
        work = write_subject(subject.get(), clip, clip.name, additions, first_frame=first, rate=rate)
        results.append((yield from staged(work, (0.7, 1.0), index, len(clips), f"Keying {clip.name}")))
    takes, owners = takes_of(subject.get()), Face(subject.get()).owners
    for clip, result in zip(clips, results, strict=True):
        actions = {owner.get(): action.get() for owner, action in result}
        ends = [first + frame * rate / clip.fps for frame in (0, *(f for gap in clip.lost for f in gap), len(clip))]
        for start, stop in (span for span in zip(ends[::2], ends[1::2], strict=True) if span[1] - span[0] > rate / 2):
            takes.add(*(actions.get(owner) for owner in owners))
            if clip.lost:  # each tracked stretch is a take of its own
                takes.active.use_range, takes.active.frame_start, takes.active.frame_end = (
                    True,
                    ceil(start),
                    int(stop) - 1,
                )
    place_results(results)
    return subject.get()
