"""Putting a finished result on its rig: as its action, or on NLA tracks."""

import bpy

from ..blender import compat
from ..rigs import armatures
from ..rigs.choices import choices_of


def base_for(rig: bpy.types.Object) -> bpy.types.Action | None:
    """The action whose curves a result keeps: the bones that do not take part go on as they did."""
    return armatures.active_action(rig) if rig.type != "ARMATURE" or choices_of(rig).bones else None


def place(rig: compat.Animated, actions: list[bpy.types.Action], to_nla: bool) -> None:
    if to_nla:
        _put_on_tracks(rig, actions)
    else:
        compat.assign(rig, actions[0])


def _put_on_tracks(rig: compat.Animated, actions: list[bpy.types.Action]) -> None:
    """A new top track for each, with all but the first muted. The rig's action would hide them, so it goes below."""
    animation = rig.animation_data or rig.animation_data_create()
    if current := animation.action:
        strip = _add_track(rig, current)
        strip.blend_type, strip.extrapolation = animation.action_blend_type, animation.action_extrapolation
        if animation.action_influence < 1:
            strip.use_animated_influence, strip.influence = True, animation.action_influence
        animation.action = None
    for action in reversed(actions):
        _add_track(rig, action).extrapolation = "NOTHING"  # the tracks below play before and after it
        animation.nla_tracks[-1].mute = action != actions[0]
    animation.use_nla = True
    compat.warn_if_soloed(rig, actions[0])


def _add_track(rig: compat.Animated, action: bpy.types.Action) -> bpy.types.NlaStrip:
    track = rig.animation_data.nla_tracks.new()
    track.name = action.name
    return compat.new_strip(track, action, rig)
