"""Generate."""

from dataclasses import replace

import bpy
from bpy.props import BoolProperty

from ...engine import api
from ...engine.api.settings import GenerateSettings
from ...engine.errors import LoomError
from .. import ui
from ..actions.reading import read_pose
from ..actions.writing import engine_carrier
from ..blender.refs import Additions, Ref
from ..direct.properties import DirectionProperties
from ..jobs import Job, Steps, is_playing
from ..learn.lessons import LearnsFirst
from ..learn.properties import models_of
from ..music.properties import MusicProperties
from ..results.properties import Origin, recipe_of
from ..rigs import armatures, marks
from ..settings import advance_seed_property, chosen_settings
from ..shot.properties import SetProperties
from ..takes.properties import target_if_rig
from ..translation import translated
from .keying import key_performances
from .properties import FROM_MARK, GenerateProperties, options_of


class Generate(
    LearnsFirst, GenerateProperties, DirectionProperties, MusicProperties, SetProperties, bpy.types.Operator
):
    """Key a new performance on the rig, as a new action that starts where the rig stands"""

    bl_idname = "motionloom.generate"
    bl_label = "Generate"
    bl_options = {"UNDO"}  # the panel holds the settings

    crowd: BoolProperty(
        name="Crowd",
        description="Give each selected rig a variation of its own, in which walkers keep clear",
        options={"SKIP_SAVE"},
    )
    from_mark: BoolProperty(name="From the Mark", description=FROM_MARK, options={"SKIP_SAVE"})
    advance_seed: advance_seed_property()
    play: BoolProperty(
        name="Play", description="Play the result, where there is a window", options={"HIDDEN", "SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return translated("Give each selected rig a new performance of its own") if properties.crowd else ""

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or cls.learning_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, model = Ref(context.scene), models_of(context.scene).named(self.model)
        cast = self._cast(context, model.facts())
        name, fps, first = model.name, armatures.scene_fps(context.scene), context.scene.frame_start
        settings = chosen_settings(
            self, GenerateSettings, fps=fps, closing_frame=getattr(self.properties, "loop", False)
        )
        carrier = settings.root_motion
        if len(carriers := {engine_carrier(rig, carrier) for rig in cast}) > 1:
            raise LoomError("Only some of these rigs have a root control. Generate for those by themselves.")
        settings = replace(settings, root_motion=carriers.pop())
        targets = {rig: (self._target(rig), self.asked(context, rig)) for rig in set(cast)}
        marked = [marks.mark_of(rig, own.standing) for rig in cast if self.from_mark and (own := targets[rig][0])]
        set_ = self.the_set(context.scene, cast)
        listening = self.listening(scene.get())
        if not self.properties.is_property_set("seconds") and (self.script or self.path or listening):
            settings = replace(settings, seconds=None)
        refs, targets = [Ref(rig) for rig in cast], [targets[rig] for rig in cast]
        contents, edits = model.contents(), model.edits()
        music = (yield from listening.hear(self, (0.0, 0.1))) if listening else None
        results = yield from self.compute(
            api.generate_for_rigs,
            (0.1 * bool(music), 0.5),
            model=contents,
            settings=settings,
            edits=edits,
            music=music,
            set_=set_,
            together=self.crowd,
            rigs=tuple(target for target, _ in targets),
            asked=tuple(asked for _, asked in targets),
        )
        with Additions() as additions:
            made = yield from key_performances(Origin.of(self, name), refs, results, settings, first, additions, 0.5)
        for rig, mark in zip(refs, marked, strict=False):
            setattr(rig.get(), marks.PROPERTY, mark)
        if listening:
            listening.make_heard(scene.get())
        if self.set_range:
            scene.get().frame_end = first + len(results[0].clip) - 1 - settings.loop
        if self.advance_seed:
            options_of(scene.get()).seed = settings.seed + len(results)
        pace = recipe_of(made[0][0][1].get()).speed
        speed = f". Its speed is {ui.speed_in_words(pace)}" if pace else ""
        return f"Made {made[0][0][1].get().name}" + (f" and {len(made) - 1} more" if len(made) > 1 else "") + speed

    def afterwards(self, context: bpy.types.Context) -> None:
        if self.play and self.interactive and context.screen:
            context.scene.frame_current = context.scene.frame_start
            if not is_playing():
                bpy.ops.screen.animation_play()

    def _target(self, rig: bpy.types.Object) -> "api.Target | None":
        if not (self.from_mark and rig.type == "ARMATURE"):
            return target_if_rig(rig, self.interactive)
        marks.return_object(rig)
        target = target_if_rig(rig, self.interactive)
        return target and marks.on_mark(rig, target)

    def _cast(self, context: bpy.types.Context, facts: dict[str, str]) -> list[bpy.types.Object]:
        """The rig for each result. For a character's mesh with shape keys, the model decides between body and face."""
        if not self.crowd:
            subject = armatures.the_subject(context)
            if "channels" not in facts:
                subject = armatures.active_rig(context) or subject
            elif "up axis" not in facts:
                subject = armatures.active_face(context) or subject
            if reason := armatures.unkeyable(subject):
                raise LoomError(reason)
            return [subject] * self.count
        selected = armatures.selected_rigs(context)
        if reason := next(
            filter(None, map(armatures.unkeyable, selected)), None if selected else "Select the crowd's rigs"
        ):
            raise LoomError(reason)
        return selected


class SetMark(Job, bpy.types.Operator):
    """Let the character's results start from where it stands now"""

    bl_idname = "motionloom.set_mark"
    bl_label = "Set Mark"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def act(self, context: bpy.types.Context) -> str:
        rig = armatures.the_rig(context)
        setattr(rig, marks.PROPERTY, marks.mark_of(rig, read_pose(rig)))
        return f"{rig.name} will start from here"
