"""Load Tracks, Lift to Rig and Load as Texture."""

from math import degrees
from pathlib import Path

import bpy
from bpy.props import FloatProperty, IntProperty, StringProperty

from ...engine import api
from ...engine.api.settings import LiftSettings
from ...engine.reporting import notice
from ..actions import placing
from ..actions.writing import write_action
from ..blender.curves import Timing
from ..blender.refs import Additions, Ref
from ..jobs import FileJob, Job, Steps, staged
from ..learn.lessons import LearnsFirst
from ..learn.properties import models_of
from ..results.naming import result_name
from ..results.properties import present_one
from ..rigs import armatures
from ..settings import chosen_settings
from ..takes.properties import target_with_takes
from .footage import add_camera, add_screen
from .properties import LiftProperties, video_of


def load_tracks(job: Job, scene: Ref[bpy.types.Scene], path: Path, fps: float | None, footage: str = "") -> Steps[str]:
    cast = yield from job.compute(api.list_people, (0.9, 1.0), path=str(path), fps=fps)
    video = video_of(scene.get())
    video.tracks, video.fps, video.size, video.active_index = str(path), cast.fps, cast.size or (0, 0), 0
    video.footage = footage
    video.entries.clear()
    for number, description in enumerate(cast.descriptions, 1):
        video.entries.add().name = f"{number}: {description}"
    return f"Found {len(cast.descriptions)} in {path.name}"


class LoadTracks(FileJob, bpy.types.Operator):
    """Load people's 2D tracks: Motion Loom's, AlphaPose's or MMPose's JSON, or any file of an OpenPose folder"""

    bl_idname = "motionloom.load_tracks"
    bl_label = "Load Tracks"

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})
    source_fps: FloatProperty(name="Video Rate", description="The video's rate. 0 trusts the file", min=0, max=1000)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return (yield from load_tracks(self, Ref(context.scene), self.path, self.source_fps or None))


class Lift(LearnsFirst, LiftProperties, bpy.types.Operator):
    """Key the chosen person's motion on the rig, in 3D, drawing on the poses that the model has learned"""

    bl_idname = "motionloom.lift"
    bl_label = "Lift to Rig"
    bl_options = {"UNDO"}

    person: IntProperty(name="Person", description="From 1. 0 is the one selected", min=0, options={"SKIP_SAVE"})

    @staticmethod
    def usual_model(context: bpy.types.Context) -> str:
        chosen = (models_of(context.scene).chosen(kind) for kind in ("behaviour", "labeller", "duet"))
        return next((model.name for model in chosen if model), "")

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        if not video_of(context.scene).entries:
            return "Load the tracks of a video's people first"
        return armatures.keying_obstacle(context) or cls.learning_obstacle(context)

    @classmethod
    def lacks_model(cls, context: bpy.types.Context) -> bool:
        return not cls.usual_model(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, rig, video = Ref(context.scene), Ref(armatures.the_rig(context)), video_of(context.scene)
        footage, size, rate = bpy.path.abspath(video.footage), tuple(video.size), armatures.scene_fps(context.scene)
        model_name, person = self.model or self.usual_model(context), self.person or video.active_index + 1
        shot = yield from self.compute(
            api.lift_for_rig,
            (0.0, 0.8),
            model=models_of(context.scene).named(model_name).contents(),
            path=bpy.path.abspath(video.tracks),
            fps=float(video.fps),
            rig=target_with_takes(rig.get()),
            settings=chosen_settings(
                self, LiftSettings, person=person, tilt=None if self.find_tilt else round(degrees(self.tilt), 3)
            ),
        )
        clip = shot.take.clip
        if footage and self.camera and abs(rate - clip.fps) > 0.01:
            notice(f"Blender plays footage at the scene's rate. Set that to {clip.fps:g}, and lift again, to match.")
        timing = Timing(scene.get().frame_start + shot.first * rate / clip.fps, rate / clip.fps, len(clip), rate)
        with Additions() as additions:
            name, base = result_name(clip.name, "lifted"), placing.base_for(rig.get())
            work = write_action(
                rig.get(),
                clip,
                name,
                additions,
                first_frame=timing.first,
                rate=rate,
                joints=shot.take.joints,
                base=base,
                only_chosen=True,
            )
            action = yield from staged(work, (0.8, 1.0), 0, 1, "Keying")
            if self.camera:
                add_camera(scene.get(), rig.get(), shot, timing, footage, size, additions)
            present_one(self, model_name, rig, action.get(), person=person)
        return f"Made {action.get().name}"


class LoadTexture(FileJob, bpy.types.Operator):
    """Add a plane that plays a video or numbered pictures, such as a face that motionloom render drew"""

    bl_idname = "motionloom.load_texture"
    bl_label = "Load as Texture"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        yield from ()
        with Additions() as additions:
            return f"Made {add_screen(Ref(context.scene).get(), self.path, additions).name}"
