"""Duets: learning from two rigs, and making one answer the other."""

import bpy
from bpy.props import PointerProperty

from ..feature import Feature
from . import live, live_operators, operators, pair_operators, properties, scene_operators

FEATURE = Feature(
    classes=(
        properties.Pair,
        properties.ReactOptions,
        properties.SceneOptions,
        properties.DuetSetup,
        pair_operators.AddPair,
        pair_operators.RemovePair,
        pair_operators.ShowPair,
        operators.LearnDuet,
        operators.React,
        scene_operators.GenerateBoth,
        live_operators.ToggleLive,
        live_operators.ToggleRecord,
        live_operators.PutOffAutosave,
    ),
    properties={(bpy.types.Scene, properties.OWNER_PROPERTY): PointerProperty(type=properties.DuetSetup)},
    detach=live.stop,
)
