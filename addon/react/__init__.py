"""Duets: learning from two rigs, and making one answer the other."""

import bpy

from . import live, live_operators, operators, pair_operators, panel, properties

CLASSES = (
    properties.Pair,
    properties.ReactOptions,
    properties.DuetSetup,
    pair_operators.LoadSampleDuet,
    pair_operators.AddPair,
    pair_operators.RemovePair,
    pair_operators.ShowPair,
    operators.LearnDuet,
    operators.React,
    live_operators.ToggleLive,
    live_operators.ToggleRecord,
    panel.PairList,
    panel.ReactPanel,
    panel.ReactAdvancedPanel,
)


def attach() -> None:
    setattr(bpy.types.Scene, properties.OWNER_PROPERTY, bpy.props.PointerProperty(type=properties.DuetSetup))


def detach() -> None:
    live.stop()
    delattr(bpy.types.Scene, properties.OWNER_PROPERTY)
