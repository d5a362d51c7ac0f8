"""Retarget: one rig's action on another."""

import bpy
from bpy.props import BoolProperty, StringProperty

from ...engine import api
from ...engine.errors import LoomError
from ..actions import placing
from ..actions.reading import read_action
from ..actions.writing import write_action
from ..blender.refs import Additions, Ref
from ..jobs import Job, Steps, staged
from ..results.naming import result_name
from ..results.properties import present_one
from ..rigs import armatures
from ..rigs.choices import setup_of
from ..rigs.neutral import neutral_values
from ..takes.properties import takes_of, target_if_rig, target_with_takes


def source_property() -> object:
    about = (
        "The name of the rig that has the motion. With none, it is the one in the sidebar, or else the other selected"
    )
    return StringProperty(name="From", description=about, options={"SKIP_SAVE"})


def source_rig(context: bpy.types.Context, name: str) -> bpy.types.Object | None:
    rig = armatures.the_rig(context)
    if not name:
        others = [other for other in armatures.selected_rigs(context) if other != rig]
        source = setup_of(rig).source_rig or (others[0] if len(others) == 1 else None)
    elif (source := armatures.rig_of(bpy.data.objects.get(name))) is None:
        raise LoomError(f"There is no armature called {name!r}. Check its name.")
    if source == rig:
        raise LoomError(f"{rig.name} is itself the source. Select the character that is to get the motion.")
    if source and (reason := armatures.unreadable(source)):
        raise LoomError(reason)
    return source


class Retarget(Job, bpy.types.Operator):
    """Put another rig's action on this character, as a new action"""

    bl_idname = "motionloom.retarget"
    bl_label = "Retarget"
    bl_options = {"UNDO"}

    source: source_property()
    action: StringProperty(name="Action", description="Another of the source's actions", options={"SKIP_SAVE"})
    to_nla: BoolProperty(name="On NLA Track", description="Put the result on a new NLA track", options={"SKIP_SAVE"})

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return [rig for rig in (armatures.the_rig(context), source_rig(context, self.source)) if rig]

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if (other := source_rig(context, self.source)) is None:
            raise LoomError("There is no rig to take motion from. Choose one, or select it too.")
        if self.action and self.action not in bpy.data.actions:
            raise LoomError(f"There is no action called {self.action!r}. Check its name.")
        if (action := bpy.data.actions[self.action] if self.action else armatures.active_action(other)) is None:
            raise LoomError(f"{other.name} plays no action. Give it one, or name one.")
        rig, fps = Ref(armatures.the_rig(context)), armatures.scene_fps(context.scene)
        recipe = {"source": other.name, "action": action.name}
        source, onto = target_with_takes(other), target_if_rig(rig.get(), self.interactive)
        reading = read_action(other, action, takes_of(other).rate_of(action) or fps, neutral=neutral_values(other))
        clip, timing = yield from staged(reading, (0.0, 0.3), 0, 1, f"Reading {action.name}")
        result = yield from self.compute(api.retarget_take, (0.3, 0.6), clip=clip, source=source, onto=onto)
        with Additions() as additions:
            name, base = result_name(clip.name, f"on {rig.get().name}"), placing.base_for(rig.get())
            keying = {"first_frame": timing.first, "rate": fps, "joints": result.joints, "only_chosen": True}
            work = write_action(rig.get(), result.clip, name, additions, base=base, **keying)
            made = (yield from staged(work, (0.6, 1.0), 0, 1, "Keying")).get()
            present_one(self, "", rig, made, **recipe)
        return f"Made {made.name}"
