"""Learn."""

from dataclasses import replace

import bpy

from ...engine import api
from ...engine.api.settings import METHODS, LearnSettings
from ..blender.refs import Ref
from ..jobs import Job, Steps
from ..labels.properties import ranges_of
from ..rigs import armatures
from ..rigs.skins import with_skin
from ..settings import chosen_settings
from ..takes.properties import read_sources, source_fps_property, sources_of, takes_of
from .model_operators import mark_sources
from .properties import LearnProperties, models_of


class Learn(Job, LearnProperties, bpy.types.Operator):
    """Learn how the rig moves in the listed takes, or in its current action if none are listed"""

    bl_idname = "motionloom.learn"
    bl_label = "Learn"
    bl_options = {"UNDO"}  # a redo panel would learn again at every touch

    source_fps: source_fps_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.unreadable(armatures.active_subject(context))

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, scene = Ref(armatures.the_subject(context)), Ref(context.scene)
        settings = chosen_settings(self, LearnSettings, up_axis=armatures.up_axis(rig.get()))
        takes = sources_of(rig.get(), self.source_fps or armatures.scene_fps(context.scene))
        scale = armatures.world_scale(rig.get())
        clips, timings = zip(*(yield from read_sources(rig, takes, (0.0, 0.2))), strict=True)
        if clips[0].skeleton:  # the mesh tells which bones are the body's own
            clips = (replace(clips[0], skeleton=with_skin(clips[0].skeleton, rig.get())), *clips[1:])
        # Two ranges of one action are two takes, which labels must tell apart.
        given = [clip.name for clip in clips]
        names = [
            f"{name} ({given[:n].count(name) + 1})" if given.count(name) > 1 else name for n, name in enumerate(given)
        ]
        labels = (
            ranges_of(t.action.get()).as_labels(name, timing, proposals=True)
            for t, name, timing in zip(takes, names, timings, strict=True)
        )
        learned = yield from self.compute(
            api.learn_model,
            (0.2, 1.0),
            clips=tuple(replace(clip, name=name) for clip, name in zip(clips, names, strict=True)),
            settings=settings,
            labels=tuple(label for own in labels for label in own),
            speeds=tuple(take.speed and take.speed / scale for take in takes),
        )

        name = clips[0].name + (f" +{len(clips) - 1}" if len(clips) > 1 else "")
        model = models_of(scene.get()).add(name, learned)
        for take, timing in zip(takes, timings, strict=True):
            source = model.sources.add()
            source.action, source.first_frame, source.rate = take.action.find(), timing.first, timing.rate
        if owner := rig.find():
            takes_of(owner).show_findings(takes, learned.clips, scale)
        if self.mark and METHODS[settings.method].movements:
            mark_sources(model, learned.bouts, () if settings.method == "structured" else learned.spans)
        return f"Learned {learned.summary}"
