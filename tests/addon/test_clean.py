"""Clean Up."""

import bpy
import numpy as np
import pytest
from blender import curves, heads, keys, module, refused
from characters import build, vertices
from humanoids import humanoid

ops = bpy.ops.motionloom
FRAMES = range(1, 151)


@pytest.fixture
def walking(engine, tmp_path):
    rig = build(humanoid(extras=("root",)))
    engine.write(engine.read(module("engine.samples").ROUTINE.with_name("walk.bvh"))[:150], tmp_path / "walk.bvh")
    ops.import_takes(filepath=str(tmp_path / "walk.bvh"), use_active=True)
    return rig


def curve_of(rig, path, index):
    return next(
        each for each in curves(rig.animation_data.action) if path in each.data_path and each.array_index == index
    )


def test_a_spike_is_mended_in_a_copy_and_marked(walking, window):
    truth, source = heads(walking, FRAMES), walking.animation_data.action
    curve_of(walking, 'upperarm_l"].rotation', 1).keyframe_points[69].co.y += 0.6
    kept = keys(source)
    window.press(ops.clean)
    assert window.finish() == {"FINISHED"} and keys(source) == kept
    assert np.abs(heads(walking, FRAMES) - truth).max() < 0.01
    assert [(each.name, each.frame) for each in walking.animation_data.action.pose_markers] == [
        ("Loom: spike in upperarm_l", 70)
    ]
    refused(ops.clean, "turn off Remake Broken Parts", remake=True)


def test_after_the_hips_are_lowered_by_hand_the_soles_are_on_the_floor_again(walking):
    for key in curve_of(walking, 'pelvis"].location', 1).keyframe_points:
        key.co.y -= 0.1
    lowered = heads(walking, FRAMES, ["pelvis"])
    assert vertices(walking, [40])[..., 2].min() < -0.08
    ops.clean()
    assert np.abs(vertices(walking, FRAMES[::7])[..., 2].min(1)).max() < 0.015
    assert np.abs(heads(walking, FRAMES, ["pelvis"]) - lowered).max() < 0.01


def test_an_action_is_made_to_loop_and_walks_on(walking):
    ops.clean(loop=True)
    last = int(walking.animation_data.action.frame_range[1])
    played = heads(walking, range(last - 20, last + 20), ["pelvis", "foot_l"])
    assert walking.animation_data.action.use_cyclic and np.abs(np.diff(played, 2, axis=0)).max() < 0.04
    assert np.ptp(played[:, 0], axis=0).max() > 0.8
