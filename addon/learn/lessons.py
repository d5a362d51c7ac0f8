"""Learning a model from a character's takes, for Learn and for the buttons that learn first."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty

from ...engine import api
from ...engine.api.settings import METHODS, LearnSettings
from ..blender.refs import Ref
from ..jobs import Job, Steps, selection_of, within
from ..labels.properties import ranges_of
from ..rigs import armatures
from ..rigs.skins import with_skin
from ..settings import advanced_names, chosen_settings, model_property
from ..takes.gaits import gaits_of
from ..takes.properties import Source, read_sources, sources_of, takes_of
from .model_operators import mark_sources
from .properties import models_of

_GENERIC = re.compile(r"(rig|root|hips|skeleton|armature|mesh|body|object|cube)([.]\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Lesson:
    """A model that is now in the scene's list. Nothing else is changed until it is concluded."""

    name: str
    summary: str
    conclude: Callable[[], None]


def learn_takes(
    job: Job,
    scene: Ref[bpy.types.Scene],
    rig: Ref[bpy.types.Object],
    settings: LearnSettings,
    mark: bool,
    name: str = "",
    rate: float = 0.0,
    instead: Sequence[bpy.types.Action] = (),
) -> Steps[Lesson]:
    """From its takes, or from some actions `instead`. `rate` is for takes that state none."""
    rate = rate or armatures.scene_fps(scene.get())
    takes = [Source(Ref(action), rate, None) for action in instead] or sources_of(rig.get(), rate)
    settings, scale = replace(settings, up_axis=armatures.up_axis(rig.get())), armatures.world_scale(rig.get())
    clips, timings = zip(*(yield from read_sources(rig, takes, (0.0, 0.2))), strict=True)
    if clips[0].skeleton:  # the mesh tells which bones are the body's own
        clips = (replace(clips[0], skeleton=with_skin(clips[0].skeleton, rig.get())), *clips[1:])
    # Two ranges of one action are two takes, which labels must tell apart.
    given = [clip.name for clip in clips]
    names = [f"{each} ({given[:n].count(each) + 1})" if given.count(each) > 1 else each for n, each in enumerate(given)]
    labels = (
        ranges_of(take.action.get()).as_labels(each, timing, proposals=True)
        for take, each, timing in zip(takes, names, timings, strict=True)
    )
    learned = yield from job.compute(
        api.learn_model,
        (0.2, 1.0),
        clips=tuple(replace(clip, name=each) for clip, each in zip(clips, names, strict=True)),
        settings=settings,
        labels=tuple(label for own in labels for label in own),
        speeds=tuple(take.speed and take.speed / scale for take in takes),
    )
    model = models_of(scene.get()).add(name or clips[0].name + f" +{len(clips) - 1}" * (len(clips) > 1), learned)
    for take, timing in zip(takes, timings, strict=True):
        source = model.sources.add()
        source.action, source.first_frame, source.rate = take.action.find(), timing.first, timing.rate
    name = model.name

    def conclude() -> None:
        if owner := rig.find():
            if job.interactive and not takes_of(owner).entries and not owner.library:
                # Or the next press of Learn would learn from whichever result is playing by then.
                for take in takes:
                    takes_of(owner).add(take.action.find(), take.companion and take.companion.find())
            takes_of(owner).show_findings(takes, learned.clips, scale)
            takes_of(owner).choose_model(name)
        if mark and METHODS[settings.method].movements and (own := models_of(scene.get()).entries.get(name)):
            mark_sources(own, learned.bouts, () if settings.method == "structured" else learned.spans)

    return Lesson(name, learned.summary, conclude)


def model_name_for(subject: bpy.types.Object | None) -> str:
    """What the sidebar calls a model: after the character where it has several takes, and else after the one take."""
    return _character_name(subject) if subject and sum(take.use for take in takes_of(subject).entries) > 1 else ""


def _character_name(subject: bpy.types.Object) -> str:
    """Importers call many rigs Armature or Rig, and their meshes then say more."""
    if not _GENERIC.fullmatch(subject.name):
        return subject.name
    skins = (each for each in subject.children if each.type == "MESH" and each.parent_type != "BONE")  # not its props
    words = Counter(re.split(r"[\W_]+", each.name.strip("_"))[0] for each in skins)
    return next(
        (word for word, _ in words.most_common() if len(word) > 2 and not _GENERIC.fullmatch(word)), subject.name
    )


def shown_settings(options: Any) -> list[str]:
    """Those of Learn's settings that bear on the chosen method."""
    return ["clean", *advanced_names(LearnSettings, options.method)]


class LearnsFirst(Job):
    """A mix-in for operators that need a model. Where there is none, they learn one."""

    kind: ClassVar[str] = "behaviour"

    model: model_property()
    learn_first: BoolProperty(
        name="Learn First",
        description="Learn a new model with the sidebar's settings, even if the scene has one",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def lacks_model(cls, context: bpy.types.Context) -> bool:
        return models_of(context.scene).chosen(cls.kind) is None

    @classmethod
    def learning_obstacle(cls, context: bpy.types.Context) -> str | None:
        subject = armatures.active_subject(context)
        if not cls.lacks_model(context) or (
            subject and (takes_of(subject).entries or armatures.active_action(subject))
        ):
            return None
        return "It has no motion to learn from. Import some takes, or try the sample"

    def lesson(self, context: bpy.types.Context) -> Steps[Lesson]:
        options, subject = models_of(context.scene).options, armatures.the_subject(context)
        settings = chosen_settings(options, LearnSettings, only=shown_settings(options) if self.learn_first else [])
        mark = options.mark or not self.learn_first
        # A path needs a walk, and a character that was just imported plays whichever action comes first.
        gaits = (
            gaits_of(subject)
            if getattr(self, "path", "") and subject.type == "ARMATURE" and not takes_of(subject).entries
            else []
        )
        name = _character_name(subject) if len(gaits) > 1 else model_name_for(subject)
        return learn_takes(self, Ref(context.scene), Ref(subject), settings, mark, name, instead=gaits)

    def whole_work(self, context: bpy.types.Context) -> Steps[str]:
        if self.model or not (self.learn_first or self.lacks_model(context)):
            return (yield from self.steps(context))
        scene, selection = Ref(context.scene), selection_of(context)
        lesson = yield from within(self.lesson(context), (0.0, 0.5))
        try:
            self.check_nothing_changed(selection)
            said = yield from within(self.steps(bpy.context), (0.5, 1.0))
        except BaseException:  # a refusal or Esc changes nothing, so takes that are then added are learned too
            if (home := scene.find()) and (index := models_of(home).entries.find(lesson.name)) >= 0:
                models_of(home).discard(index)
            raise
        lesson.conclude()
        return said
