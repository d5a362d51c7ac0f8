"""In-between, Fit Parts, and the script's buttons. Paths and scripts are given to Generate."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import IntProperty, StringProperty

from ...engine import api
from ...engine.api.settings import GenerateSettings
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip, concatenate
from ...engine.motion.object_motion import has_object_motion
from ...engine.motion.resampling import resample
from ..actions import markers
from ..actions.reading import read_action, timing_of
from ..actions.writing import write_action
from ..blender.curves import Timing
from ..blender.refs import Additions, Ref
from ..generate.properties import options_of as generate_options
from ..jobs import Job, Steps, staged
from ..learn.lessons import LearnsFirst
from ..learn.properties import models_of
from ..results.naming import result_name
from ..results.properties import present_one
from ..results.reworking import Rework
from ..rigs import armatures
from ..rigs.bodies import object_space, rest_pose_of, taking_part
from ..rigs.choices import choices_of
from ..rigs.skins import with_skin
from ..settings import advance_seed_property, with_settings
from ..takes.properties import takes_of, target_with_takes
from .blocking import SETTINGS, notice_poses_within
from .properties import DirectionProperties, model_labels, options_of

_CONTEXT_SECONDS = 1.0


class AddStep(Job, bpy.types.Operator):
    """Add a step to the script, after the selected one"""

    bl_idname = "motionloom.add_step"
    bl_label = "Add Step"

    def act(self, context: bpy.types.Context) -> None:
        options, labels = options_of(context.scene), model_labels(None, context)
        options.entries.add().label = labels[len(options.entries) % len(labels)] if labels else ""
        options.active_index = min(options.active_index + 1, len(options.entries) - 1)
        options.entries.move(len(options.entries) - 1, options.active_index)


class RemoveStep(Job, bpy.types.Operator):
    """Remove the selected step from the script"""

    bl_idname = "motionloom.remove_step"
    bl_label = "Remove Step"

    def act(self, context: bpy.types.Context) -> None:
        options = options_of(context.scene)
        options.entries.remove(options.active_index)
        options.active_index = max(min(options.active_index, len(options.entries) - 1), 0)


class MoveStep(Job, bpy.types.Operator):
    """Move the selected step of the script up or down"""

    bl_idname = "motionloom.move_step"
    bl_label = "Move Step"

    step: IntProperty(name="Step", description="1 for later, and -1 for earlier", default=1)

    def act(self, context: bpy.types.Context) -> None:
        options = options_of(context.scene)
        if 0 <= (index := options.active_index + self.step) < len(options.entries):
            options.entries.move(options.active_index, index)
            options.active_index = index


@with_settings(GenerateSettings, *SETTINGS)
class _Remake(Rework, LearnsFirst, DirectionProperties):
    """Makes a copy of the rig's action, with some of it new."""

    advance_seed: advance_seed_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return super().obstacle(context) or cls.learning_obstacle(context)

    def remake(
        self, context: bpy.types.Context, span: tuple[int, int] | None, then: bpy.types.Action | None
    ) -> Steps[str]:
        owner, scene = armatures.the_rig(context), Ref(context.scene)
        rig, source, following = Ref(owner), Ref(armatures.active_action(owner)), then and Ref(then)
        rate = takes_of(owner).rate_of(source.get()) or armatures.scene_fps(context.scene)
        rest, asked = rest_pose_of(owner), self.asked(context, owner)
        joints = [rest.skeleton.names[joint] for joint in taking_part(owner, rest)] if choices_of(owner).bones else []
        model = models_of(context.scene).named(self.model)
        model_name, contents, target = model.name, model.contents(), target_with_takes(owner)
        edits = model.edits()
        take, timing, kept = yield from _read(rig, source, following, rate, span)
        take = replace(take, skeleton=take.skeleton and with_skin(take.skeleton, rig.get()))
        if asked.path is not None and has_object_motion(take.skeleton):
            matrix = np.linalg.inv(object_space(rig.get())[1]) @ np.array(rig.get().matrix_world)
            asked = replace(asked, path=asked.path @ matrix[:3, :3].T + matrix[:3, 3])
        settings = GenerateSettings(**{name: getattr(self, name) for name in SETTINGS})
        given = {"take": take, "kept": kept, "joints": tuple(joints), "rig": target, "asked": asked, "edits": edits}
        result = yield from self.compute(api.redo_range, (0.2, 0.8), model=contents, settings=settings, **given)

        clip, keying = result.clip, {"joints": result.joints, "splice": "range" if span else ""}
        if following:
            clip, keying = concatenate([clip, take[kept[1] + 1 :]]), {"splice": "onwards"}
        name = result_name(source.get().name, f"redone {settings.seed}")
        with Additions() as additions:
            placed: dict[str, Any] = {
                "first_frame": timing.frames[kept[0] if kept else 0],
                "base": source.get(),
                **keying,
            }
            work = write_action(rig.get(), clip, name, additions, rate=rate, only_chosen=not following, **placed)
            made = (yield from staged(work, (0.8, 1.0), 0, 1, "Keying")).get()
            markers.clear_markers(made)
            present_one(self, model_name, rig, made)
        if self.advance_seed:
            generate_options(scene.get()).seed = settings.seed + 1
        return f"Made {made.name}"


def _read(
    rig: Ref[bpy.types.Object],
    source: Ref[bpy.types.Action],
    following: Ref[bpy.types.Action] | None,
    rate: float,
    span: tuple[int, int] | None,
) -> Steps[tuple[Clip, Timing, tuple[int, ...]]]:
    """The motion around a span of frames, and which of its own frames those two are."""
    timing, among = timing_of(rig.get(), source.get(), rate), [following.get()] if following else []
    if span:
        step = 1 / round(1 / timing.step)
        margin = round(_CONTEXT_SECONDS * rate / step)
        count = round((span[1] - span[0]) / step)
        timing = Timing(span[0] - margin * step, step, count + 1 + 2 * margin, rate)
    take, _ = yield from staged(read_action(rig.get(), source.get(), rate, timing, among), (0, 0.2), 0, 2, "Reading")
    kept = tuple(round((frame - timing.first) / timing.step) for frame in span or ())
    if following:
        work = read_action(
            rig.get(), following.get(), takes_of(rig.get()).rate_of(following.get()) or rate, None, [source.get()]
        )
        after, _ = yield from staged(work, (0, 0.2), 1, 2, "Reading")
        take = concatenate([take[: kept[1]], resample(after, take.fps)])
    return take, timing, kept


class Inbetween(_Remake, bpy.types.Operator):
    """Make a copy of the action with new motion between two frames, which leaves the first and arrives at the second
    exactly. Use it between two keyed poses, or to redo a range"""

    bl_idname = "motionloom.inbetween"
    bl_label = "Fill Range"

    frame_start: IntProperty(name="From", description="The last frame that is kept before the new ones", default=1)
    frame_end: IntProperty(name="To", description="The first frame that is kept after them", default=48)
    action: StringProperty(name="Then", description="Another action to arrive at, and play", options={"SKIP_SAVE"})

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if self.frame_end < self.frame_start + 2:
            raise LoomError("There is no frame between From and To. Give a later end.")
        if self.action and self.action not in bpy.data.actions:
            raise LoomError(f"There is no action called {self.action!r}. Check its name.")
        notice_poses_within(context, self.frame_start, self.frame_end)
        return (yield from self.remake(context, (self.frame_start, self.frame_end), bpy.data.actions.get(self.action)))


class FitParts(_Remake, bpy.types.Operator):
    """Make a copy of the action with new motion for the chosen bones, which goes with what the others do"""

    bl_idname = "motionloom.fit_parts"
    bl_label = "Fit Chosen Bones"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        reason = super().obstacle(context)
        return reason or (
            None if choices_of(armatures.the_rig(context)).bones else "Choose some bones under Rig and Face"
        )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return (yield from self.remake(context, None, None))
