"""Key Poses."""

from dataclasses import replace

import bpy

from ...engine import api
from ...engine.api.settings import KeyPoseSettings
from ...engine.errors import LoomError
from ...engine.motion.resampling import resample
from ..actions import placing
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps, staged
from ..results.naming import result_name
from ..results.properties import present_one
from ..rigs import armatures
from ..settings import chosen_settings
from ..takes.properties import Source, read_sources, sources_of, takes_of
from .properties import KeyPoseProperties


class KeyPoses(Job, KeyPoseProperties, bpy.types.Operator):
    """Make a new action with only a few keys, which plays almost the same and is easy to edit"""

    bl_idname = "motionloom.keyposes"
    bl_label = "Key Poses"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, rate = Ref(armatures.the_rig(context)), armatures.scene_fps(context.scene)
        if self.source != "action":
            sources = sources_of(rig.get(), rate)
        elif action := armatures.active_action(rig.get()):
            sources = [Source(Ref(action), takes_of(rig.get()).rate_of(action) or rate, None)]
        else:
            raise LoomError(f"{rig.get().name} has no action to reduce. Give it one.")
        settings = chosen_settings(
            self, KeyPoseSettings, split=self.source == "repeats", up_axis=armatures.up_axis(rig.get())
        )
        settings = replace(settings, error=None) if settings.count else settings
        read = yield from read_sources(rig, sources, (0.0, 0.2))
        timing = read[0][1]
        clips = tuple(resample(clip, timing.rate) for clip, _ in read)  # so that every key is on a whole frame
        result = yield from self.compute(api.find_key_poses, (0.2, 0.8), clips=clips, settings=settings)
        with Additions() as additions:
            keying = {"first_frame": round(timing.first), "rate": timing.rate, "base": placing.base_for(rig.get())}
            name = result_name(clips[0].name, "keys")
            work = write_action(rig.get(), result.clip, name, additions, only_chosen=True, keys=result.frames, **keying)
            made = (yield from staged(work, (0.8, 1.0), 0, 1, "Keying")).get()
            present_one(self, "", rig, made)
        return f"Made {made.name}: {result.summary}"
