"""Generate."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty

from ...engine import api
from ...engine.api.settings import GenerateSettings
from ...engine.errors import LoomError
from .. import ui
from ..actions import markers, placing
from ..actions.subjects import write_subject
from ..actions.writing import engine_carrier
from ..blender.refs import Additions, Ref
from ..direct.properties import DirectionProperties
from ..jobs import Job, Steps, staged
from ..learn.properties import model_obstacle, models_of
from ..music.properties import MusicProperties
from ..results.properties import Origin, present, recipe_of
from ..rigs import armatures
from ..settings import advance_seed_property, chosen_settings, model_property
from ..takes.properties import target_if_rig
from .properties import GenerateProperties, options_of


class Generate(Job, GenerateProperties, DirectionProperties, MusicProperties, bpy.types.Operator):
    """Key a new performance on the rig, as a new action that starts where the rig stands"""

    bl_idname = "motionloom.generate"
    bl_label = "Generate"
    bl_options = {"UNDO"}  # the panel holds the settings

    model: model_property()
    crowd: BoolProperty(
        name="Crowd", description="Give each selected rig a variation of its own", options={"SKIP_SAVE"}
    )
    advance_seed: advance_seed_property()

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return "Give each selected rig a new performance of its own" if properties.crowd else ""

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or model_obstacle(context)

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
        targets = {rig: (target_if_rig(rig, self.interactive), self.asked(context, rig)) for rig in set(cast)}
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
            rigs=tuple(target for target, _ in targets),
            asked=tuple(asked for _, asked in targets),
        )
        with Additions() as additions:
            made = []
            for rig, result in zip(refs, results, strict=True):
                title = f"{name[:40]} {result.clip.name}"  # Blender cuts long names, and the seed must stay
                keying = {"first_frame": first, "rate": fps, "joints": result.joints, "cyclic": settings.loop}
                keying["on_master"] = settings.root_motion != carrier
                base = placing.base_for(rig.get())
                work = write_subject(rig.get(), result.clip, title, additions, base=base, only_chosen=True, **keying)
                made.append((yield from staged(work, (0.5, 1.0), len(made), len(results), "Keying")))
            own: dict[str, list[Any]] = {
                "seed": [settings.seed + n for n in range(len(made))],
                "count": [1] * len(made),
            }
            own["seconds"] = [settings.seconds] * len(made)
            present(Origin.of(self, name), list(zip(refs, made, strict=True)), **own)
            for actions, result, (_, asked) in zip(made, results, targets, strict=True):
                markers.clear_markers(actions[0][1].get())
                for move in result.clip.moves:
                    markers.add_marker(actions[0][1].get(), first + move.start * fps, move.label)
                recipe_of(actions[0][1].get()).speed = result.clip.speed * asked.scale
        if listening:
            listening.make_heard(scene.get())
        if self.set_range:
            scene.get().frame_end = first + len(results[0].clip) - 1 - settings.loop
        if self.advance_seed:
            options_of(scene.get()).seed = settings.seed + len(results)
        pace = recipe_of(made[0][0][1].get()).speed
        speed = f". Its speed is {ui.speed_in_words(pace)}" if pace else ""
        return f"Made {made[0][0][1].get().name}" + (f" and {len(made) - 1} more" if len(made) > 1 else "") + speed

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
