"""Generate."""

from dataclasses import fields

import bpy
from bpy.props import BoolProperty, StringProperty

from ...engine import tasks
from ...engine.models.settings import GenerateSettings
from ..jobs import Job, Steps, staged
from ..learn.properties import model_obstacle, models_of
from ..scene import placing, rigs
from ..scene.refs import Additions, Ref
from ..scene.writing import write_action
from ..takes.properties import target_with_takes
from .properties import GenerateProperties, options_of


class Generate(Job, GenerateProperties, bpy.types.Operator):
    """Key a new performance on the rig, as a new action that starts where the rig stands"""

    bl_idname = "motionloom.generate"
    bl_label = "Generate"
    bl_options = {"UNDO"}  # the panel holds the settings

    model: StringProperty(name="Model", description="A model's name, if not the selected one", options={"SKIP_SAVE"})
    advance_seed: BoolProperty(
        name="Advance Seed", description="Leave the panel on the next unused seed", options={"HIDDEN", "SKIP_SAVE"}
    )

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return rigs.keying_obstacle(context) or model_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, scene, models = Ref(rigs.the_rig(context)), Ref(context.scene), models_of(context.scene)
        model = models.named(self.model)
        name, fps, first = model.name, rigs.scene_fps(context.scene), context.scene.frame_start
        chosen = {f.name: getattr(self, f.name) for f in fields(GenerateSettings) if hasattr(self, f.name)}
        results = yield from self.compute(
            tasks.generate_for_rig,
            (0.0, 0.5),
            model=model.contents(),
            settings=GenerateSettings(fps=fps, closing_frame=True, **chosen),
            count=self.count,
            rig=target_with_takes(rig.get()),
        )
        with Additions() as additions:
            actions = []
            for result in results:
                title = f"{name[:40]} {result.clip.name}"  # Blender cuts long names, and the seed must stay
                keying = {"first_frame": first, "rate": fps, "joints": result.joints, "cyclic": self.loop}
                base = placing.base_for(rig.get())
                work = write_action(rig.get(), result.clip, title, additions, base=base, only_chosen=True, **keying)
                actions.append((yield from staged(work, (0.5, 1.0), len(actions), len(results), "Keying")))
            placing.place(rig.get(), [action.get() for action in actions], self.to_nla)
        if self.set_range:
            scene.get().frame_end = first + len(results[0].clip) - 1 - self.loop
        if self.advance_seed:
            options_of(scene.get()).seed = self.seed + self.count
        return f"Made {actions[0].get().name}" + (f" and {len(actions) - 1} more" if len(actions) > 1 else "")
