"""A rig's own actions, and its pose while none of them plays.

Blender leaves a channel as the last action left it. So a channel that some action keys says nothing by its present
value, and one that none keys is the user's own pose.
"""

from collections import Counter

import bpy
import numpy as np

from . import compat
from .channels import Tracks, data_path, present_value, rest_value, transform_properties
from .curves import keys_of

_SAME = 1e-4


def own_actions(rig: bpy.types.Object) -> list[bpy.types.Action]:
    """Those that pose its bones, less any that only another armature lists, plays or is named for."""
    others = [each for each in bpy.data.objects if each.type == "ARMATURE" and each != rig]
    own, theirs = _tied_to(rig), {action for other in others for action in _tied_to(other)}
    names = {other.name for other in others}

    def is_own(action: bpy.types.Action) -> bool:
        named = {action.name.partition("|")[0], *compat.slot_names(action)}
        return action in own or (action not in theirs and (rig.name in named or not named & names))

    return [action for action in bpy.data.actions if is_own(action) and compat.moves_bones(action, rig)]


def is_result(action: bpy.types.Action) -> bool:
    return action.is_property_set("motionloom_recipe") and bool(action.motionloom_recipe.operator)  # pyright: ignore


def _tied_to(rig: bpy.types.Object) -> set[bpy.types.Action | None]:
    actions = {take.action for take in rig.motionloom_takes.entries}  # pyright: ignore
    actions |= {action for each in rig.motionloom_results for action in (each.action, each.displaced)}  # pyright: ignore
    if animation := rig.animation_data:
        actions |= {animation.action, *(strip.action for track in animation.nla_tracks for strip in track.strips)}
    return actions


def neutral_values(rig: bpy.types.Object) -> Tracks:
    """One frame for each property that the rig's actions key: at rest, or where every one of them holds it.

    The object has no rest, and is where its first key has it. What only results hold still was posed by the user.
    """
    actions = sorted(own_actions(rig), key=is_result)
    authored, firsts, changing = sum(not is_result(action) for action in actions), {}, set()
    holding: Counter[tuple[str, int]] = Counter()
    for number, action in enumerate(actions):
        for curve in compat.curves_of(action, rig):
            key = curve.data_path, curve.array_index
            if key in changing or (number >= authored and key in firsts) or curve.mute:
                continue
            if not len(values := keys_of(curve)[:, 1]):
                continue
            if np.abs(values - firsts.get(key, values[0])).max() > _SAME:
                changing.add(key)
            elif number >= authored:
                continue
            firsts.setdefault(key, values[0])
            holding[key] += 1
    paths, tracks = {path for path, _ in firsts}, {}
    for name, owner in (("", rig), *rig.pose.bones.items()):
        for prop in (prop for prop in transform_properties(owner) if data_path(name, prop) in paths):
            path, values = data_path(name, prop), present_value(rig, name, prop)
            keys = [(path, index) for index in range(len(values)) if (path, index) in firsts]
            held = not name or all(key not in changing and holding[key] == authored for key in keys)
            for key in keys:
                values[key[1]] = firsts[key] if held else rest_value(rig, name, prop)[key[1]]
            tracks[name, prop] = values[None]
    return tracks


def left_behind(rig: bpy.types.Object, neutral: Tracks) -> Tracks:
    """Those of the neutral values that nothing would set, were a new action not to. The NLA may go on playing some."""
    animation = rig.animation_data
    tracks = [track for track in animation.nla_tracks if not track.mute] if animation and animation.use_nla else []
    strips = [strip for track in tracks for strip in track.strips if strip.action and not strip.mute]
    playing = {curve.data_path for strip in strips for curve in compat.curves_of(strip.action, rig)}
    return {
        (bone, prop): values if bone else present_value(rig, bone, prop)[None]  # the object stays where it stands
        for (bone, prop), values in neutral.items()
        if data_path(bone, prop) not in playing
    }
