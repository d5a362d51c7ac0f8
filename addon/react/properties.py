"""The scene's two performers, their pairs of actions, and React's settings."""

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, PointerProperty, StringProperty

from ...engine.api.settings import BothSettings, DuetSettings, ReactSettings
from ...engine.errors import LoomError
from ..rigs import armatures
from ..settings import count_property, to_nla_property, with_settings

OWNER_PROPERTY = "motionloom_duet"


class Pair(bpy.types.PropertyGroup):
    leader: PointerProperty(type=bpy.types.Action, name="Leader's", description="What the leader did")
    partner: PointerProperty(type=bpy.types.Action, name="Partner's", description="What the partner did meanwhile")
    use: BoolProperty(name="Use", description="Learn from this pair", default=True)


class CastProperties:
    """For scripts. With no names, the partner is the active rig and the leader is the other one."""

    leader: StringProperty(name="Leader", description="The name of the rig that is answered", options={"SKIP_SAVE"})
    partner: StringProperty(name="Partner", description="The name of the rig that answers", options={"SKIP_SAVE"})


@with_settings(ReactSettings)
class AnswerProperties:
    """Shared by the panel, React and Live."""


@with_settings(DuetSettings)
class ReactOptions(AnswerProperties, bpy.types.PropertyGroup):
    count: count_property()
    to_nla: to_nla_property()


@with_settings(BothSettings, "seconds", "seed")
class SceneOptions(bpy.types.PropertyGroup):
    """Generate Both's own. It shares the rest with React."""


def _is_rig(setup: Any, candidate: bpy.types.Object) -> bool:
    return candidate.type == "ARMATURE"


class DuetSetup(bpy.types.PropertyGroup):
    leader: PointerProperty(type=bpy.types.Object, poll=_is_rig, name="Leader", description="The rig that you animate")
    partner: PointerProperty(type=bpy.types.Object, poll=_is_rig, name="Partner", description="The rig that answers it")
    entries: CollectionProperty(type=Pair)
    active_index: IntProperty(name="Pair", description="The selected pair of actions")
    options: PointerProperty(type=ReactOptions)
    scene_options: PointerProperty(type=SceneOptions)

    @property
    def active(self) -> Any:
        return self.entries[self.active_index] if 0 <= self.active_index < len(self.entries) else None

    def add(self, leader: bpy.types.Action | None, partner: bpy.types.Action | None) -> None:
        pair = self.entries.add()
        pair.leader, pair.partner, self.active_index = leader, partner, len(self.entries) - 1


def setup_of(scene: bpy.types.Scene | None) -> DuetSetup:
    return getattr(scene, OWNER_PROPERTY)


def cast(context: bpy.types.Context, leader: str = "", partner: str = "") -> tuple[bpy.types.Object, bpy.types.Object]:
    """The leader and the partner: those named, or else the panel's, or else the selection's."""
    setup, present = setup_of(context.scene), [each for each in context.scene.objects if each.type == "ARMATURE"]
    named = {each.name: each for each in present}
    if missing := next((name for name in (leader, partner) if name and name not in named), None):
        raise LoomError(f"There is no armature called {missing!r} in this scene. Check its name.")
    leading = named.get(leader) or (setup.leader if setup.leader in present else None)
    candidates = (named.get(partner), setup.partner, armatures.active_rig(context))
    answering = next((each for each in candidates if each in present and each != leading), None)
    for among in ([each for each in present if each.select_get()], present):
        if len(others := [each for each in among if each not in (leading, answering)]) == 1:
            leading, answering = leading or others[0], answering or (others[0] if leading else None)
    if leading is None or answering is None:
        raise LoomError("A duet needs two armatures. Choose a Leader and a Partner, or try the sample duet.")
    if reason := armatures.unreadable(leading) or armatures.unreadable(answering):
        raise LoomError(reason)
    return leading, answering


def cast_obstacle(context: bpy.types.Context) -> str | None:
    two = sum(each.type == "ARMATURE" for each in context.scene.objects) > 1
    return (
        None if two else "A duet needs two armatures. Import each performer's takes separately, or try the sample duet"
    )
