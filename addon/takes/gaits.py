"""A character's own idle, walk and run, which are enough to send it along a path."""

import re

import bpy

from ...engine import api
from ..rigs.neutral import is_result, own_actions

_WORDS = "idle", "walk", "run"


def gait_candidates(rig: bpy.types.Object) -> list[bpy.types.Action]:
    """Quick enough for drawing a panel."""
    named = (each for each in bpy.data.actions if re.search("|".join(_WORDS), each.name, re.I) and not is_result(each))
    return own_actions(rig, named)


def gaits_of(rig: bpy.types.Object) -> list[bpy.types.Action]:
    """For each word, the action with the plainest name that holds it."""
    actions = {action.name: action for action in gait_candidates(rig)}
    return list(dict.fromkeys(actions[name] for word in _WORDS for name in api.matching(word, list(actions))[:1]))
