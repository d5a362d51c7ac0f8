"""Blender's properties come from the engine's settings, and a model's labels are data."""

from dataclasses import dataclass

import bpy
from blender import module

ops = bpy.ops.motionloom


def test_a_new_setting_gets_a_property_and_a_place_in_the_panel():
    rules, settings = module("engine.models.setting_rules"), module("addon.settings")

    @dataclass(frozen=True, kw_only=True)
    class Wider(module("engine.models.settings").GenerateSettings):
        stride_count: int | None = rules.number(None, int, 2, 9, "how many strides")

    @settings.with_settings(Wider)
    class Options(bpy.types.PropertyGroup):
        pass

    with_options = module("addon.feature").Feature(
        (Options,), {(bpy.types.Scene, "wider"): bpy.props.PointerProperty(type=Options)}
    )
    with_options.register()
    try:
        options = bpy.context.scene.wider
        assert options.bl_rna.properties["stride_count"].name == "Stride Count"
        assert settings.chosen_settings(options, Wider).stride_count is None
        options.stride_count, options.mode = 40, "likely"
        assert settings.chosen_settings(options, Wider, fps=24) == Wider(
            seconds=10, mode="likely", fps=24, stride_count=9
        )
        assert settings.advanced_names(Wider)[-1] == "stride_count"
    finally:
        with_options.unregister()


def test_a_label_with_a_comma_stays_one_label(rig):
    entry = rig.animation_data.action.motionloom_labels.entries.add()
    entry.label, entry.start, entry.end = "bend, slowly", 10, 90
    ops.learn()
    labels = module("addon.direct.properties").model_labels
    assert labels(None, bpy.context) == ["bend, slowly"]
    bpy.context.scene.motionloom_models.active.labels.clear()  # as version 1 stored it
    assert labels(None, bpy.context) == ["bend, slowly"]
