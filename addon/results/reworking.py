"""What the operators share that make a changed copy of a rig's action."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import bpy

from ...engine import api
from ...engine.motion.clip import Clip
from ...engine.motion.object_motion import has_object_motion
from ...engine.reporting import Numbering
from ..actions.reading import read_action, timing_of
from ..actions.writing import write_action
from ..blender.curves import Timing
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps, staged
from ..rigs import armatures
from ..rigs.bodies import space_of
from ..rigs.skins import with_skin
from ..takes.properties import takes_of, target_with_takes
from .naming import result_name
from .properties import present_one, recipe_of


@dataclass
class Draft:
    """A rig's action, and the frames of it that are read."""

    rig: Ref[bpy.types.Object]
    source: Ref[bpy.types.Action]
    timing: Timing

    @classmethod
    def of(cls, context: bpy.types.Context) -> "Draft":
        rig = armatures.the_rig(context)
        action = armatures.active_action(rig)
        assert action is not None
        rate = takes_of(rig).rate_of(action) or armatures.scene_fps(context.scene)
        return cls(Ref(rig), Ref(action), timing_of(rig, action, rate))

    def index(self, frame: float) -> int:
        return round((frame - self.timing.first) / self.timing.step)

    def cover(self, first: float, last: float) -> None:
        """Read these frames too, in which the action may only hold its first or its last pose."""
        timing, before = self.timing, max(-self.index(first), 0)
        count = max(timing.count, self.index(last) + 1) + before
        self.timing = replace(timing, first=timing.first - before * timing.step, count=count)


class Rework(Job):
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        reason = armatures.keying_obstacle(context)
        return reason or (
            None if armatures.active_action(armatures.the_rig(context)) else "Give the rig an action, or key a pose"
        )

    def rework(self, draft: Draft, task: Callable[..., Any], **arguments: Any) -> Steps[tuple[Clip, Any]]:
        """The take, and what one of the engine's requests makes of it."""
        target, timing = target_with_takes(draft.rig.get()), draft.timing
        work = read_action(draft.rig.get(), draft.source.get(), timing.rate, timing)
        take, _ = yield from staged(work, (0, 0.2), 0, 1, "Reading")
        take = replace(take, skeleton=take.skeleton and with_skin(take.skeleton, draft.rig.get()))
        matrix, numbering = (
            space_of(draft.rig.get(), has_object_motion(take.skeleton)),
            Numbering(timing.first, timing.step),
        )
        given = {"take": take, "rig": target, "matrix": matrix, "numbering": numbering}
        return take, (yield from self.compute(task, (0.2, 0.8), **given, **arguments))

    def key_copy(
        self,
        draft: Draft,
        result: "api.Keyable",
        word: str,
        span: tuple[int, int] | None = None,
        model: str = "",
        **keying: Any,
    ) -> Steps[bpy.types.Action]:
        """Named with a `word` more. Given a `span` of the frames that were read, it keeps the keys outside that."""
        source, (first, last) = draft.source.get(), span or (0, 0)
        name = result_name(source.name, word)
        keying = {
            "first_frame": draft.timing.frames[first],
            "rate": draft.timing.rate,
            "joints": result.joints,
        } | keying
        keying = ({"splice": "range"} if span else {"cyclic": source.use_cyclic}) | keying
        model, clip = model or recipe_of(source).model, result.clip[first : last + 1] if span else result.clip
        with Additions() as additions:
            work = write_action(draft.rig.get(), clip, name, additions, base=source, only_chosen=True, **keying)
            made = (yield from staged(work, (0.8, 1.0), 0, 1, "Keying")).get()
            present_one(self, model, draft.rig, made)
        return made
