"""Continue From Here, and stepping through its alternatives."""

import math
from dataclasses import replace

import bpy

from ...engine import api
from ...engine.api.settings import PredictSettings
from ...engine.motion.clip import concatenate
from ...engine.motion.object_motion import has_object_motion
from ..actions import markers
from ..actions.reading import first_key
from ..actions.subjects import read_subject, write_subject
from ..blender.curves import SAME_FRAME
from ..blender.refs import Additions, Ref
from ..jobs import Steps, staged
from ..learn.lessons import LearnsFirst
from ..learn.properties import models_of
from ..results.naming import result_name
from ..results.operators import Stepping
from ..results.properties import Origin, present
from ..rigs import armatures
from ..rigs.bodies import object_space
from ..rigs.skins import with_skin
from ..settings import advance_seed_property, chosen_settings
from ..takes.properties import current_source, takes_of, target_if_rig
from .properties import PredictProperties, count_property, on_show, options_of, prediction_of


class Predict(LearnsFirst, PredictProperties, bpy.types.Operator):
    """Make a new action that is the current one up to this frame, and then carries on as the model expects"""

    bl_idname = "motionloom.predict"
    bl_label = "Continue From Here"
    bl_options = {"UNDO"}

    count: count_property(1)
    advance_seed: advance_seed_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or (
            None if armatures.active_action(armatures.the_subject(context)) else "Give it an action to continue"
        )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, scene = Ref(armatures.the_subject(context)), context.scene
        home, action = Ref(scene), armatures.active_action(rig.get())
        assert action is not None
        source = current_source(rig.get(), takes_of(rig.get()).rate_of(action) or armatures.scene_fps(scene))
        model = models_of(scene).named(self.model)
        model_name, contents, target = model.name, model.contents(), target_if_rig(rig.get())
        span = first_key(armatures.main_owner(rig.get()), action, scene.frame_current), scene.frame_current
        past, timing = yield from staged(
            read_subject(rig.get(), source.actions, source.rate, span), (0, 0.2), 0, 1, "Reading"
        )
        past = replace(past, skeleton=with_skin(past.skeleton, rig.get())) if past.skeleton else past
        settings = chosen_settings(self, PredictSettings)
        result = yield from self.compute(
            api.continue_take,
            (0.2, 0.8),
            model=contents,
            rig=target,
            past=past,
            settings=settings,
            count=self.count,
        )
        with Additions() as additions:
            made, keying = (
                [],
                {"first_frame": timing.frames[-1], "rate": source.rate, "only_chosen": True, "splice": "onwards"},
            )
            for number, future in enumerate(result.futures, 1):
                title = result_name(past.name, f"continued {number}" if self.count > 1 else "continued")
                whole = concatenate([past[-1:], future.clip])
                work = write_subject(
                    rig.get(), whole, title, additions, joints=future.joints, base=source.action.get(), **keying
                )
                made.append((yield from staged(work, (0.8, 1.0), len(made), self.count, "Keying")))
                markers.clear_markers(made[-1][0][1].get())
            present(Origin.of(self, model_name), [(rig, each) for each in made])
        space = object_space(rig.get())[1] if has_object_motion(past.skeleton) else None
        for own, paths in zip(made, result.paths, strict=True):
            prediction = prediction_of(own[0][1].get())
            prediction.familiarity = result.familiarity
            prediction.set_paths(paths, space)
        if self.advance_seed:
            options_of(home.get()).seed = settings.seed + self.count
        # Where the take's rate is not the scene's, its last key before the playhead lies between two frames.
        return f"Continued {past.name} from frame {min(math.ceil(timing.frames[-1] - SAME_FRAME), span[1])}"


class StepPrediction(Stepping, bpy.types.Operator):
    """Put another of the alternatives on the rig"""

    bl_idname = "motionloom.step_prediction"
    bl_label = "Step Through Alternatives"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.subject_obstacle(context) or (
            None if on_show(armatures.active_subject(context)) else "Continue an action first"
        )

    def act(self, context: bpy.types.Context) -> None:
        if shown := on_show(rig := armatures.the_subject(context)):
            self.step_through(rig, *shown)
