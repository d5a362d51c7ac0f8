"""A rig's own actions, and its pose while none of them plays.

Blender leaves a channel as the last action left it. So a channel that some action keys says nothing by its present
value, and one that none keys is the user's own pose.
"""

from collections.abc import Iterable

import bpy
import numpy as np

from ...engine.arrays import Floats
from ..blender import compat
from ..blender.channels import ChannelValues, data_path, present_value, rest_value, transform_properties
from ..blender.curves import varies

_SAME = 1e-3
_MOST_ACTIONS = 24  # that are asked for a usual value


def own_actions(rig: bpy.types.Object, among: Iterable[bpy.types.Action] | None = None) -> list[bpy.types.Action]:
    """Those that pose its bones, less any that only another armature lists, plays or is named for."""
    others = [each for each in bpy.data.objects if each.type == "ARMATURE" and each != rig]
    own, theirs = _tied_to(rig), {action for other in others for action in _tied_to(other)}
    names = {other.name for other in others}

    def is_own(action: bpy.types.Action) -> bool:
        named = {action.name.partition("|")[0], *compat.slot_names(action)}
        return action in own or (action not in theirs and (rig.name in named or not named & names))

    return [
        action
        for action in (bpy.data.actions if among is None else among)
        if is_own(action) and compat.moves_bones(action, rig)
    ]


def is_result(action: bpy.types.Action) -> bool:
    return action.is_property_set("motionloom_recipe") and bool(action.motionloom_recipe.operator)  # pyright: ignore


def _tied_to(rig: bpy.types.Object) -> set[bpy.types.Action | None]:
    actions = {take.action for take in rig.motionloom_takes.entries}  # pyright: ignore
    results = *rig.motionloom_results, *rig.motionloom_kept  # pyright: ignore
    actions |= {action for each in results for action in (each.action, each.displaced)}
    if animation := rig.animation_data:
        actions |= {animation.action, *(strip.action for track in animation.nla_tracks for strip in track.strips)}
    return actions


def neutral_values(rig: bpy.types.Object) -> ChannelValues:
    """One frame for each property that the rig's actions key. What only results hold still was posed by the user."""
    actions = own_actions(rig)
    authored = [action for action in actions if not is_result(action)]
    starts: dict[str, dict[int, dict[int, float]]] = {}  # first keys, by path, action and component
    for number, action in enumerate(authored[:: len(authored) // _MOST_ACTIONS + 1]):
        for curve in compat.curves_of(action, rig):
            if len(keys := curve.keyframe_points):
                starts.setdefault(curve.data_path, {}).setdefault(number, {})[curve.array_index] = keys[0].co[1]
    keyed = {(path, index) for path, each in starts.items() for own in each.values() for index in own}
    for action in actions:
        made = is_result(action)
        for curve in compat.curves_of(action, rig) if made or len(authored) >= _MOST_ACTIONS else ():
            if (key := (curve.data_path, curve.array_index)) not in keyed and (not made or varies(curve)):
                keyed.add(key)
    count, tracks = len(authored[:: len(authored) // _MOST_ACTIONS + 1]), {}
    for name, owner in (("", rig), *rig.pose.bones.items()):
        for prop in transform_properties(owner):
            path = data_path(name, prop)
            if indices := [index for index in range(4) if (path, index) in keyed]:
                values = present_value(rig, name, prop)
                usual = _usual_value(rig, name, prop, list(starts.get(path, {}).values()), count)
                tracks[name, prop] = np.where(np.isin(np.arange(len(values)), indices), usual, values)[None]
    return tracks


def _usual_value(rig: bpy.types.Object, bone: str, prop: str, starts: list[dict[int, float]], actions: int) -> Floats:
    """The rest value, unless most actions say otherwise: an imported bind pose can be far from any that is played.

    One action alone is believed only of a root bone. The object has no rest.
    """
    rest = rest_value(rig, bone, prop) if bone else present_value(rig, bone, prop)
    if not starts:
        return rest
    if bone and not (2 * len(starts) > actions and (actions > 1 or _is_root(rig.pose.bones[bone]))):
        return rest
    values = np.array([[own.get(index, value) for index, value in enumerate(rest)] for own in starts])
    apart = np.abs(values - np.median(values, axis=0)).max(1)
    return rest if bone and prop == "scale" and np.median(apart) > _SAME else values[apart.argmin()]


def _is_root(bone: bpy.types.PoseBone) -> bool:
    return (
        len(bone.children) < 2
        and all(len(above.children) < 2 for above in bone.parent_recursive)
        and (
            2 * len(bone.children_recursive) > len(bone.id_data.pose.bones)  # pyright: ignore
        )
    )


def left_behind(rig: bpy.types.Object, neutral: ChannelValues) -> ChannelValues:
    """Those of the neutral values that nothing would set, were a new action not to. The NLA may go on playing some."""
    animation = rig.animation_data
    tracks = [track for track in animation.nla_tracks if not track.mute] if animation and animation.use_nla else []
    actions = [strip.action for track in tracks for strip in track.strips if strip.action and not strip.mute]
    playing = {curve.data_path for action in actions for curve in compat.curves_of(action, rig)}
    return {
        (bone, prop): values if bone else present_value(rig, bone, prop)[None]  # the object stays where it stands
        for (bone, prop), values in neutral.items()
        if data_path(bone, prop) not in playing
    }
