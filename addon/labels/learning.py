"""Learn Labels and Annotate. Both leave proposals on the rig's takes."""

from collections.abc import Iterable

import bpy

from ...engine import api
from ...engine.api.settings import AnnotateSettings, LabelSettings
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip
from ...engine.motion.labels import Label
from ..blender.curves import Timing
from ..blender.refs import Ref
from ..jobs import Job, Steps
from ..learn.properties import model_obstacle, models_of
from ..rigs import armatures
from ..settings import chosen_settings, model_property
from ..takes.properties import Source, read_sources, sources_of, takes_of
from .properties import AnnotateProperties, LabellingProperties, ranges_of


def _sources(context: bpy.types.Context) -> list[Source]:
    """The ticked takes and the rig's own action, whole: labels belong to an action, not to a range of one."""
    rig, rate = armatures.the_rig(context), armatures.scene_fps(context.scene)
    listed, current = [source.action.get() for source in sources_of(rig, rate)], armatures.active_action(rig)
    actions = [*dict.fromkeys(listed), *([current] if current and current not in listed else [])]
    return [Source(Ref(action), takes_of(rig).rate_of(action) or rate, None) for action in actions]


def _propose(sources: list[Source], read: list[tuple[Clip, Timing]], labels: Iterable[Label]) -> str:
    count, labels = 0, list(labels)
    for source, (clip, timing) in zip(sources, read, strict=True):
        if (action := source.action.find()) and not action.library:
            ranges_of(action).drop_proposals()
            count += ranges_of(action).propose([label for label in labels if label.take == clip.name], timing)
    return f"{count} {'range' if count == 1 else 'ranges'}"


class LearnLabels(Job, LabellingProperties, bpy.types.Operator):
    """Learn from the ranges that you have marked or accepted, and propose labels for the rest of the takes"""

    bl_idname = "motionloom.learn_labels"
    bl_label = "Learn Labels"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.rig_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, scene, sources = Ref(armatures.the_rig(context)), Ref(context.scene), _sources(context)
        if all(entry.proposed for source in sources for entry in ranges_of(source.action.get()).entries):
            raise LoomError("There are no labels to learn. Mark a range or two of each.")
        read = yield from read_sources(rig, sources, (0.0, 0.2))
        own = [
            ranges_of(s.action.get()).as_labels(clip.name, timing)
            for s, (clip, timing) in zip(sources, read, strict=True)
        ]
        result = yield from self.compute(
            api.learn_labeller,
            (0.2, 1.0),
            clips=tuple(clip for clip, _ in read),
            labels=tuple(label for each in own for label in each),
            settings=chosen_settings(self, LabelSettings, up_axis=armatures.up_axis(rig.get())),
            annotating=chosen_settings(self, AnnotateSettings),
        )
        models, name = models_of(scene.get()), f"{rig.get().name} labels"
        if name in models.entries and models.entries[name].kind == result.learned.kind:
            models.discard(models.entries.find(name))  # each round of review would otherwise leave one behind
        models.add(name, result.learned)
        return f"Learned {result.learned.summary}, and proposed {_propose(sources, read, result.labels)}"


class Annotate(Job, AnnotateProperties, bpy.types.Operator):
    """Propose labels for the rig's takes, with labels that were learned before, from any rig"""

    bl_idname = "motionloom.annotate"
    bl_label = "Annotate"
    bl_options = {"UNDO"}

    model: model_property("labeller")

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.rig_obstacle(context) or model_obstacle(context, "labeller")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        contents, sources = models_of(context.scene).named(self.model, "labeller").contents(), _sources(context)
        read = yield from read_sources(Ref(armatures.the_rig(context)), sources, (0.0, 0.3))
        clips, settings = tuple(clip for clip, _ in read), chosen_settings(self, AnnotateSettings)
        labels = yield from self.compute(api.annotate_takes, (0.3, 1.0), model=contents, clips=clips, settings=settings)
        return f"Proposed {_propose(sources, read, labels)}"
