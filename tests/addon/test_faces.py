"""Shape keys, custom properties, and the bones of a head and its eyes."""

import bpy
import numpy as np
import pytest
from blender import inventory, keys, module, refused
from mathutils import Vector

ops = bpy.ops.motionloom


@pytest.fixture
def head():
    ops.load_sample_face()
    return bpy.context.object


def play(frames, *values):
    return np.array([(bpy.context.scene.frame_set(frame), [value() for value in values])[1] for frame in frames])


def weight(face, name):
    return lambda: face.data.shape_keys.key_blocks[name].value


def looking(rig, bone, axis):
    """A component of the way that a bone makes the face look."""
    own = rig.pose.bones[bone]
    return lambda: ((own.matrix @ own.bone.matrix_local.inverted()).to_3x3() @ Vector((0, -1, 0)))[axis]


def test_a_take_plays_on_shape_keys_of_another_style_and_on_the_head(head, engine):
    take = engine.read(module("engine.samples").FACE)[:300]
    columns = [take.channel_names.index(name) for name in ("EyeBlinkLeft", "MouthSmileRight", "HeadYaw", "HeadPitch")]
    watched = (
        weight(head, "eyeBlink_L"),
        weight(head, "mouthSmile_R"),
        *(looking(head.parent, "Head", a) for a in (0, 2)),
    )
    assert np.allclose(play(range(1, 301), *watched), take.channels[:, columns] * [1, 1, -1, -1], atol=0.002)


def test_a_face_learns_generates_loops_and_is_continued(head, scene):
    source = head.data.shape_keys.animation_data.action
    before, past = keys(source), play(range(1, 101), weight(head, "eyeBlink_L"), looking(head.parent, "Eye.L", 0))
    ops.learn()
    assert "channels: 15" in scene.motionloom_models.active.details
    ops.predict(seconds=4, count=2)
    ops.step_prediction()
    assert np.allclose(
        play(range(1, 101), weight(head, "eyeBlink_L"), looking(head.parent, "Eye.L", 0)), past, atol=1e-6
    )
    assert head.parent.animation_data.action.name == "face continued 2 head"
    ops.generate(seconds=10, loop=True)
    eyes = [looking(head.parent, bone, 0) for bone in ("Eye.L", "Eye.R")]
    lid, left, right = play(range(1, 601), weight(head, "eyeBlink_R"), *eyes).T
    assert lid.max() > 0.9 and np.allclose(lid[:300], lid[300:], atol=1e-4)
    assert np.ptp(left) > 0.1 and np.allclose(left, right, atol=1e-4) and keys(source) == before


def test_channels_with_no_match_are_listed_and_no_match_at_all_is_refused(head, engine, files, learned):
    bpy.context.view_layer.objects.active = head
    clip = engine.Clip(30, channel_names=("JAWOPEN", "TongueOut", "CheekPuff"), channels=np.eye(3))
    with module("engine.reporting").collect_notices() as notices:
        module("addon.rigs.faces").Face(head).tracks(clip)
    assert notices == ["2 channels have no match on Head: TongueOut, CheekPuff."]
    refused(ops.generate, "does not fit Head Rig.*no two arms and two legs")
    head.parent = head.modifiers[0].object = None
    refused(ops.generate, "animates bones, not channels")
    ops.learn()
    bpy.context.view_layer.objects.active = learned
    refused(ops.generate, "legs has no shape key or custom property named like")


def test_with_no_face_an_empty_holds_the_channels_and_lost_tracking_splits_the_take(engine, tmp_path, scene):
    take = engine.read(module("engine.samples").FACE)
    engine.write(
        engine.Clip(30, channel_names=('a"]b', *take.channel_names[1:]), channels=take.channels, lost=((300, 390),)),
        tmp_path / "a.csv",
    )
    ops.import_takes(filepath=str(tmp_path / "a.csv"))
    empty = bpy.context.object
    assert [(each.frame_start, each.frame_end) for each in empty.motionloom_takes.entries] == [(1, 300), (391, 1200)]
    ops.learn(method="segments")
    ops.generate(seconds=20)
    assert play(range(1, 600), lambda: empty["EyeBlinkLeft"]).max() > 0.9 and inventory()[1] == ["a +1 seed 0"]


def test_a_body_and_its_face_are_one_model(head, rig, scene):
    rig.motionloom_rig.companion, key = head, head.data.shape_keys
    key.animation_data.action, rig["effort"] = None, 0.0
    for frame, (height,) in zip(
        range(1, 361, 3), play(range(1, 361, 3), lambda: rig.pose.bones["Hips"].head.z), strict=True
    ):
        key.key_blocks["jawOpen"].value = rig["effort"] = float(2 * (0.96 - height))
        key.key_blocks["jawOpen"].keyframe_insert("value", frame=frame)
        rig.keyframe_insert('["effort"]', frame=frame)
    rig.motionloom_takes.active.companion = key.animation_data.action
    ops.learn()
    ops.generate(seconds=10, seed=2)
    hips, jaw, effort = play(
        range(1, 300), lambda: rig.pose.bones["Hips"].head.z, weight(head, "jawOpen"), lambda: rig["effort"]
    ).T
    assert np.corrcoef(hips, jaw)[0, 1] < -0.98 and np.allclose(jaw, effort, atol=0.02)
    assert key.animation_data.action.name == "legs seed 2 face"
