"""Learn Duet and React."""

import bpy
from bpy.props import BoolProperty, IntProperty

from ...engine import api
from ...engine.api.settings import DuetSettings, ReactSettings
from ...engine.errors import LoomError
from ...engine.reporting import notice
from ..actions import placing
from ..actions.reading import read_action
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps, staged
from ..learn.lessons import LearnsFirst, Lesson
from ..learn.properties import models_of
from ..results.naming import result_name
from ..results.properties import Origin, present
from ..rigs import armatures
from ..rigs.neutral import neutral_values
from ..rigs.world import SharedWorld
from ..settings import chosen_settings, count_property, model_property, to_nla_property, with_settings
from ..takes.properties import Source, source_fps_property, sources_of, takes_of, target_with_takes
from .properties import AnswerProperties, CastProperties, cast, cast_obstacle, setup_of


@with_settings(DuetSettings)
class LearnDuet(Job, CastProperties, bpy.types.Operator):
    """Learn how the partner answers the leader: from the listed pairs, or else from the two rigs' takes in order"""

    bl_idname = "motionloom.learn_duet"
    bl_label = "Learn Duet"
    bl_options = {"UNDO"}

    source_fps: source_fps_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return cast_obstacle(context)

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return list(cast(context, self.leader, self.partner))

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        both, settings = cast(context, self.leader, self.partner), chosen_settings(self, DuetSettings, up_axis="Z")
        lesson = yield from _learn_duet(self, context, both, settings, self.source_fps)
        lesson.conclude()
        return f"Learned {lesson.summary}"


def _learn_duet(
    job: Job,
    context: bpy.types.Context,
    both: tuple[bpy.types.Object, bpy.types.Object],
    settings: DuetSettings,
    rate: float = 0.0,
) -> Steps[Lesson]:
    scene = Ref(context.scene)
    sources = _sources(context, both, rate or armatures.scene_fps(context.scene))
    api.check_counts(*([source.action.get().name for source in role] for role in sources))
    world, refs, clips = SharedWorld(*both), [Ref(rig) for rig in both], ([], [])
    for index, pair in enumerate(zip(*sources, strict=True)):
        starts = []
        for role, source in enumerate(pair):
            work = read_action(
                refs[role].get(),
                source.action.get(),
                source.rate,
                source.frames,
                neutral=neutral_values(refs[role].get()),
            )
            step = f"Reading {source.action.get().name}"
            clip, timing = yield from staged(work, (0, 0.3), 2 * index + role, 2 * len(sources[0]), step)
            clips[role].append(world.enter(role, clip, refs[role].get()))
            starts.append(timing.first)
        if abs(starts[0] - starts[1]) > 1:
            notice(
                f"{clips[0][-1].name} and {clips[1][-1].name} begin on different frames. "
                "They were learned as beginning together."
            )
    learned = yield from job.compute(
        api.learn_duet_model,
        (0.3, 1.0),
        leaders=tuple(clips[0]),
        partners=tuple(clips[1]),
        settings=settings,
    )

    def conclude() -> None:
        setup_of(scene.get()).leader, setup_of(scene.get()).partner = (rig.get() for rig in refs)

    name = " and ".join(rig.get().name for rig in refs)
    return Lesson(models_of(scene.get()).add(name, learned).name, learned.summary, conclude)


def _sources(
    context: bpy.types.Context, both: tuple[bpy.types.Object, bpy.types.Object], rate: float
) -> list[list[Source]]:
    setup = setup_of(context.scene)
    if not setup.entries or {setup.leader, setup.partner} != set(both):
        return [sources_of(rig, rate) for rig in both]
    pairs = [(pair.leader, pair.partner) for pair in setup.entries if pair.use]
    if not pairs or not all(map(all, pairs)):
        raise LoomError("Tick at least one pair, and give each ticked pair an action for both rigs.")
    roles = list(zip(*pairs, strict=True))[:: 1 if setup.leader == both[0] else -1]
    return [
        [Source(Ref(action), takes_of(rig).rate_of(action) or rate, None) for action in actions]
        for rig, actions in zip(both, roles, strict=True)
    ]


class DuetJob(LearnsFirst, CastProperties):
    """A job that needs the two rigs and a duet."""

    kind = "duet"

    model: model_property("duet")

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return cast_obstacle(context)

    def lesson(self, context: bpy.types.Context) -> Steps[Lesson]:
        settings = chosen_settings(
            setup_of(context.scene).options, DuetSettings, None if self.learn_first else [], up_axis="Z"
        )
        return _learn_duet(self, context, cast(context, self.leader, self.partner), settings)

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return list(cast(context, self.leader, self.partner))


class React(DuetJob, AnswerProperties, bpy.types.Operator):
    """Key the partner's answer to the leader's current action, as a new action"""

    bl_idname = "motionloom.react"
    bl_label = "React"
    bl_options = {"UNDO"}

    window: IntProperty(
        name="Window",
        description="Answer as if live, looking only this many of the action's samples ahead. -1 reads it all",
        default=-1,
        min=-1,
        options={"SKIP_SAVE"},
    )
    count: count_property()
    to_nla: to_nla_property()
    adaptive: BoolProperty(
        name="Adaptive", description="Has no effect. Accepted for older scripts", options={"SKIP_SAVE"}
    )
    cancel_delay: BoolProperty(name="Cancel Delay", description="Do not wait for the window", options={"SKIP_SAVE"})

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        leader, answering = cast(context, self.leader, self.partner)
        if reason := armatures.unkeyable(answering):
            raise LoomError(reason)
        if (action := armatures.active_action(leader)) is None:
            raise LoomError(f"{leader.name} has no action to react to. Animate it, or use Live.")
        world, partner = SharedWorld(leader, answering), Ref(answering)
        rate = takes_of(leader).rate_of(action) or armatures.scene_fps(context.scene)
        model = models_of(context.scene).named(self.model, "duet")
        model_name, contents, leading = model.name, model.contents(), Ref(leader)
        clip, timing = yield from staged(read_action(leader, action, rate), (0, 0.1), 0, 1, f"Reading {action.name}")
        live = {
            "window": None if self.window < 0 else self.window,
            "adaptive": self.adaptive,
            "cancel_delay": self.cancel_delay,
        }
        settings = chosen_settings(self, ReactSettings, **live)
        results = yield from self.compute(
            api.react_for_rig,
            (0.1, 0.8),
            model=contents,
            leader=world.enter(0, clip, leading.get()),
            partner=world.target(1, target_with_takes(partner.get())),
            settings=settings,
            count=self.count,
        )
        with Additions() as additions:
            made, seeds = [], [settings.seed + index for index in range(len(results))]
            for seed, result in zip(seeds, results, strict=True):
                keying = {"first_frame": timing.first, "rate": rate, "joints": result.joints}
                keying |= {"base": placing.base_for(partner.get()), "only_chosen": True}
                answer = world.leave(1, result.clip, partner.get())
                title = result_name(clip.name, f"reaction {seed}" if seed else "reaction")
                work = write_action(partner.get(), answer, title, additions, **keying)
                made.append((yield from staged(work, (0.8, 1.0), len(made), len(results), "Keying")))
            listed = [(partner, [(partner, action)]) for action in made]
            present(Origin.of(self, model_name), listed, seed=seeds, count=[1] * len(made))
        return f"Made {made[0].get().name}" + (f" and {len(made) - 1} more" if len(made) > 1 else "")
