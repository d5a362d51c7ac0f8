"""Paths, scripts, in-betweens, body parts and crowds."""

import bpy
import numpy as np
import pytest
from blender import curves, heads, keys, module, refused, select_bones

ops = bpy.ops.motionloom
ARMS = ["LeftArm", "LeftForeArm", "RightArm", "RightForeArm"]


@pytest.fixture
def routine():
    ops.load_sample()
    ops.import_labels(filepath=str(module("engine.samples").LABELS))
    ops.learn()
    return bpy.context.object


def test_a_bevelled_curve_is_followed_by_a_moved_and_scaled_rig(engine, walker, tmp_path, scene):
    engine.write(walker(seconds=20), tmp_path / "walker.bvh")
    ops.import_takes(filepath=str(tmp_path / "walker.bvh"))
    rig = bpy.context.object
    ops.learn()
    rig.location, rig.rotation_euler.z, rig.scale = (5, 1, 0), 1.0, (0.5, 0.5, 0.5)
    bpy.ops.curve.primitive_bezier_circle_add(radius=2, location=(1, -2, 0))
    circle, bpy.context.view_layer.objects.active = bpy.context.object, rig
    circle.data.bevel_depth = 0.3
    ops.generate(path=circle.name, set_range=True)
    track = heads(rig, range(1, scene.frame_end + 1, 4), ["j0"])[:, 0] @ [1, 1j, 0] - (1 - 2j)
    assert np.abs(np.abs(track) - 2).max() < 0.1 and abs(np.ptp(np.unwrap(np.angle(track))) - 2 * np.pi) < 0.1
    assert scene.frame_end / 30 == pytest.approx(4 * np.pi / 0.3, rel=0.1) and len(bpy.data.curves) == 1
    refused(ops.generate, "too little time", path=circle.name, seconds=5)


def test_a_script_is_performed_in_order(routine):
    ops.generate(script="squat 3 s, reach 4 s")
    hips, hand = heads(routine, range(1, 211), ["Hips", "LeftHand"])[..., 2].T
    assert hips[:80].min() < 0.7 < 0.9 < hips[105:].min() and hand[:80].max() < 1.4 < 1.7 < hand[105:].max()
    refused(ops.generate, "no label 'jog'. Choose from: lunge, raise, reach, squat", script="jog 2 s")


def test_a_range_is_redone_and_every_other_frame_stays(routine):
    source, frames = routine.animation_data.action, np.arange(380, 640)
    before, kept = heads(routine, frames), keys(source)
    ops.inbetween(frame_start=420, frame_end=600, script="reach 6 s")
    after, outside = heads(routine, frames), (frames <= 420) | (frames >= 600)
    assert np.array_equal(after[outside], before[outside]) and np.abs(after - before).max() > 0.5
    assert np.abs(np.diff(after, 2, axis=0)).max() < 0.03 and keys(source) == kept


@pytest.mark.parametrize("mode", ["QUATERNION", "ZXY"])
def test_between_sparse_bezier_keys_which_keep_their_shape(routine, mode):
    scene, poses = bpy.context.scene, {}
    for frame, source in ((1, 25), (20, 1), (100, 620), (130, 1)):
        scene.frame_set(source)
        poses[frame] = [bone.matrix_basis.copy() for bone in routine.pose.bones]
    routine.animation_data.action = None
    for frame, pose in poses.items():
        for bone, matrix in zip(routine.pose.bones, pose, strict=True):
            bone.rotation_mode, bone.matrix_basis = mode, matrix
            bone.keyframe_insert("rotation_quaternion" if mode == "QUATERNION" else "rotation_euler", frame=frame)
        routine.pose.bones["Hips"].keyframe_insert("location", frame=frame)
    frames = np.arange(1, 131)
    before = heads(routine, frames)
    ops.inbetween(frame_start=20, frame_end=107)
    for curve in curves(routine.animation_data.action):
        curve.update()
    after, outside = heads(routine, frames), (frames <= 20) | (frames >= 107)
    assert np.abs(after[outside] - before[outside]).max() < 1e-4 and np.abs(after - before).max() > 0.1
    assert np.abs(np.diff(after, 2, axis=0)).max() < 0.05
    assert [frame for frame, _ in keys(routine.animation_data.action)['pose.bones["Hips"].location', 1]][:3] == [
        1,
        20,
        21,
    ]


def test_one_action_leads_into_another(routine, take):
    source = routine.animation_data.action
    first = heads(routine, [1, 40])
    ops.import_takes(filepath=str(take), use_active=True)
    second, routine.animation_data.action = heads(routine, [1, 100]), source
    ops.inbetween(frame_start=40, frame_end=90, action="legs")
    assert np.allclose(heads(routine, [1, 40, 90, 189]), [*first, *second], atol=1e-4)
    assert routine.animation_data.action.frame_range[1] == 449


def test_chosen_bones_are_fitted_to_the_rest(routine):
    truth = heads(routine, range(400, 780, 4), ["LeftHand", "Hips"])
    action = routine.animation_data.action
    for curve in curves(action):
        curve.mute = curve.group.name in ARMS
    refused(ops.fit_parts, "Choose some bones")
    select_bones(routine, ARMS)
    ops.choose_bones()
    ops.fit_parts()
    made = heads(routine, range(400, 780, 4), ["LeftHand", "Hips"])
    assert np.array_equal(made[:, 1], truth[:, 1]) and np.linalg.norm(made - truth, axis=-1)[:, 0].mean() < 0.06


def test_each_rig_of_a_crowd_gets_its_own_variation_where_it_stands(learned):
    crowd = [learned, learned.copy(), learned.copy()]
    for place, rig in enumerate(crowd[1:], 1):
        bpy.context.collection.objects.link(rig)
        rig.location.x = 3 * place
        rig.select_set(True)
    ops.generate(seconds=4, crowd=True)
    tracks = np.array([heads(rig, range(1, 120, 5), ["Hips"])[:, 0] for rig in crowd])
    assert len({rig.animation_data.action for rig in crowd}) == 3
    assert np.abs(tracks[..., 0] - [[0], [3], [6]]).max() < 0.6 and np.ptp(tracks[..., 2], axis=0).max() > 0.1
