"""Generate Both."""

import bpy

from ...engine import api
from ...engine.api.settings import BothSettings, ReactSettings
from ...engine.errors import LoomError
from ..actions import placing
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref
from ..jobs import Steps, staged
from ..learn.properties import models_of
from ..results.naming import result_name
from ..results.properties import Origin, present
from ..rigs import armatures
from ..rigs.world import SharedWorld
from ..settings import advance_seed_property, chosen_settings, to_nla_property, with_settings
from ..takes.properties import target_with_takes
from .operators import DuetJob
from .properties import cast, setup_of


@with_settings(BothSettings)
class GenerateBoth(DuetJob, bpy.types.Operator):
    """Key a new scene on both rigs from the duet alone, as new actions. It starts where the leader stands"""

    bl_idname = "motionloom.generate_both"
    bl_label = "Generate Both"
    bl_options = {"UNDO"}

    to_nla: to_nla_property()
    advance_seed: advance_seed_property()

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        both, scene = cast(context, self.leader, self.partner), Ref(context.scene)
        if reason := next(filter(None, map(armatures.unkeyable, both)), None):
            raise LoomError(reason)
        model = models_of(context.scene).named(self.model, "duet")
        name, contents, fps = model.name, model.contents(), armatures.scene_fps(context.scene)
        world, refs, first = SharedWorld(*both), [Ref(rig) for rig in both], context.scene.frame_start
        settings, targets = chosen_settings(self, BothSettings, fps=fps), [target_with_takes(rig) for rig in both]
        leading = yield from self.compute(
            api.lead_for_rig, (0, 0.2), model=contents, leader=targets[0], settings=settings
        )
        (answer,) = yield from self.compute(
            api.react_for_rig,
            (0.2, 0.7),
            model=contents,
            leader=world.enter(0, leading.clip, refs[0].get()),
            partner=world.target(1, targets[1]),
            settings=ReactSettings(**settings.for_the_partner),
            count=1,
        )
        results = (leading.clip, leading.joints), (world.leave(1, answer.clip, refs[1].get()), answer.joints)
        with Additions() as additions:
            made = []
            for rig, (clip, joints) in zip(refs, results, strict=True):
                keying = {"first_frame": first, "rate": fps, "joints": joints, "base": placing.base_for(rig.get())}
                title = result_name(rig.get().name, f"scene {settings.seed}")
                work = write_action(rig.get(), clip, title, additions, only_chosen=True, **keying)
                action = yield from staged(work, (0.7, 1.0), len(made), 2, "Keying")
                made.append((rig, [(rig, action)]))
            present(Origin.of(self, name), made)
        if self.advance_seed:
            setup_of(scene.get()).scene_options.seed = settings.seed + 1
        return "Made " + " and ".join(result[0][1].get().name for _, result in made)
