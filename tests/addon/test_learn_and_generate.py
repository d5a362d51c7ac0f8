import shutil

import bpy
import numpy as np
import pytest
from blender import empty_file, heads, inventory, keys, module, played, refused

ops = bpy.ops.motionloom


def test_generate_keys_a_new_action_and_keeps_the_source(learned, scene):
    source = learned.animation_data.action
    before, bones = keys(source), [bone.matrix_local.copy() for bone in learned.data.bones]
    scene.render.fps, scene.frame_start = 24, 101
    assert ops.generate(seconds=10, seed=1) == {"FINISHED"}
    result = learned.animation_data.action
    assert (result.name, tuple(result.frame_range)) == ("legs seed 1", (101, 340))
    assert keys(source) == before and source.use_fake_user
    assert [bone.matrix_local for bone in learned.data.bones] == bones
    hips, toe = heads(learned, range(101, 341, 2), ["Hips", "RightToeBase"]).swapaxes(0, 1)
    assert np.ptp(hips[:, 2]) > 0.3
    assert np.ptp(toe, axis=0).max() < 0.03


def test_the_same_seed_again_makes_a_second_action(learned):
    ops.generate(seconds=2, seed=3)
    first = learned.animation_data.action
    ops.generate(seconds=2, seed=3)
    assert learned.animation_data.action != first and first.name == "legs seed 3"


def test_several_variations_at_once(learned, scene):
    ops.generate(seconds=2, seed=5, count=3, advance_seed=True)
    made = [bpy.data.actions[f"legs seed {seed}"] for seed in (5, 6, 7)]
    assert learned.animation_data.action == made[0] and scene.motionloom_generate.seed == 8
    assert keys(made[0]) != keys(made[1]) != keys(made[2])


def test_the_result_starts_where_the_rig_stands(learned):
    learned.animation_data.action = None
    learned.location, learned.rotation_euler.z = (3, 1, 0), 0.8
    hips = learned.pose.bones["Hips"]
    hips.location, hips.rotation_quaternion = (0.4, 0.2, -0.5), (1, 0, 0, 0)
    bpy.context.view_layer.update()
    before = played(learned, [1], ["Hips", "LeftUpLeg", "RightUpLeg"])[0, :, :2, 3]
    ops.generate(seconds=2)
    assert np.allclose(heads(learned, [1], ["Hips", "LeftUpLeg", "RightUpLeg"])[0, :, :2], before, atol=0.03)


def test_a_posed_root_bone_that_the_model_lacks_carries_the_result(learned):
    bpy.ops.object.mode_set(mode="EDIT")
    root = learned.data.edit_bones.new("root")
    root.tail, learned.data.edit_bones["Hips"].parent = (0, 1, 0), root
    bpy.ops.object.mode_set(mode="POSE")
    learned.pose.bones["root"].location = (2, 0, 0)
    before = heads(learned, [1], ["Hips"])[0, 0, :2]
    ops.generate(seconds=2)
    assert np.allclose(heads(learned, [1], ["Hips"])[0, 0, :2], before, atol=1e-4)


def test_a_soloed_nla_track_is_pointed_out(learned):
    track = learned.animation_data.nla_tracks.new()
    track.strips.new("source", 1, learned.animation_data.action)
    track.is_solo = True
    with module("engine.reporting").collect_notices() as notices:
        module("addon.blender.compat").assign(learned, learned.animation_data.action)
    assert "soloed" in notices[0]


def test_a_loop_repeats_in_blender(learned, scene):
    ops.generate(seconds=4, loop=True, in_place=True, set_range=True)
    assert scene.frame_end == 120 and learned.animation_data.action.use_cyclic
    assert np.allclose(heads(learned, [1, 30]), heads(learned, [121, 270]), atol=1e-4)
    jolts = np.abs(np.diff(heads(learned, range(60, 181)), 2, axis=0)).max((1, 2))
    assert jolts[58:61].max() <= np.delete(jolts, [58, 59, 60]).max()


def test_only_the_listed_ranges_are_learned(rig, scene):
    ops.add_take()
    whole, squats = rig.motionloom_takes.entries
    whole.use = False
    squats.use_range, squats.frame_start, squats.frame_end = True, 181, 360
    ops.learn()
    assert "from 6 s in 1 take" in scene.motionloom_models.active.summary
    ops.generate(seconds=10)
    assert np.ptp(heads(rig, range(1, 300, 5), ["LeftFoot"]), axis=0).max() < 0.05


@pytest.mark.parametrize("method", ["structured", "segments", "prototypes"])
def test_with_no_takes_listed_it_learns_the_active_action(rig, scene, method):
    ops.remove_take()
    ops.learn(method=method, memory=2)
    assert f"method: {method}" in scene.motionloom_models.active.details


def test_behaviours_are_marked_beside_the_users_own_markers(rig):
    action = rig.animation_data.action
    action.pose_markers.new("Loomis enters").frame = 7
    ops.learn()
    ops.mark_behaviours()
    marks = sorted((marker.frame, marker.name) for marker in action.pose_markers if marker.frame != 7)
    assert [name for _, name in marks] == ["Loom: sway", "Loom: crouch"] and 130 < marks[1][0] < 210
    ops.learn(moves=1)
    assert action.pose_markers.keys() == ["Loomis enters"]
    ops.mark_behaviours()  # with no moves, it numbers the atomic behaviours
    marks = sorted((marker.frame, marker.name) for marker in action.pose_markers if marker.frame != 7)
    assert 12 <= len(marks) <= 20  # seven repetitions, each there and back
    ops.mark_behaviours(clear=True)
    assert action.pose_markers.keys() == ["Loomis enters"]


def test_models_survive_saving_and_moving_the_file(learned, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
    ops.generate(seconds=3, seed=2)
    expected = heads(learned, [1, 45, 90])
    empty_file()
    (tmp_path / "elsewhere").mkdir()
    bpy.ops.wm.open_mainfile(filepath=str(shutil.move(tmp_path / "shot.blend", tmp_path / "elsewhere")))
    bpy.data.orphans_purge()
    ops.generate(seconds=3, seed=2)
    assert np.allclose(heads(bpy.context.object, [1, 45, 90]), expected, atol=1e-5)


def test_a_version_1_blend_still_opens(files):
    bpy.ops.wm.open_mainfile(filepath=str(files / "version_1" / "model.blend"))
    rig, model = bpy.context.object, bpy.context.scene.motionloom_models.active
    (take,) = rig.motionloom_takes.entries
    assert (take.use_range, take.frame_start, take.frame_end, model.sources[0].action) == (True, 5, 75, take.action)
    ops.mark_behaviours()
    ops.generate(seconds=8)
    assert np.ptp(heads(rig, range(1, 80, 2), ["LeftHand"]), axis=0).max() > 0.3


def test_models_go_out_and_come_in_as_files(learned, engine, take, scene, tmp_path):
    ops.export_model(filepath=str(tmp_path / "out.loom"))
    assert engine.load(tmp_path / "out.loom").summary() == scene.motionloom_models.active.summary
    ops.remove_model()
    assert not bpy.data.texts

    # Learned outside Blender, in centimetres with Y up.
    in_centimetres = module("engine.retarget.fitting").reorient(engine.read(take), np.eye(3), 100)
    engine.learn(in_centimetres).save(tmp_path / "cm.loom")
    ops.import_model(filepath=str(tmp_path / "cm.loom"))
    ops.generate(seconds=10, model="cm")
    toe, head = heads(learned, range(1, 300, 5), ["RightToeBase", "Head"])[..., 2].T
    assert np.abs(toe - 0.01).max() < 0.01 and head.max() == pytest.approx(1.54, abs=0.03)


def test_undo_takes_back_generate_and_learn(rig):
    bpy.ops.ed.undo_push(message="start")
    states = [inventory()]
    for operator in (ops.learn, ops.generate):
        operator("EXEC_DEFAULT", True)
        states.append(inventory())
    assert states[0] != states[1] != states[2]
    for expected in (states[1], states[0]):
        bpy.ops.ed.undo()
        assert inventory() == expected


def test_what_cannot_be_done_gets_a_message_and_changes_nothing(rig, files, tmp_path):
    entry = rig.motionloom_takes.active
    entry.use_range, entry.frame_end = True, 10
    refused(ops.learn, "legs: 0.33 s is too short")
    entry.frame_start, entry.frame_end = 900, 999
    refused(ops.learn, "Correct its frame range")
    entry.action = bpy.data.actions.new("blank")
    refused(ops.learn, "blank moves no bone")
    ops.remove_take()
    rig.animation_data.action = None
    refused(ops.learn, "has no action")
    refused(ops.generate, "no motion to learn from")
    refused(ops.import_model, "no such file", filepath=str(tmp_path / "absent.loom"))
    refused(ops.import_model, "damaged", filepath=str(files / "arm.bvh"))
    ops.import_model(filepath=str(files / "version_1" / "structured.loom"))
    ops.import_takes(filepath=str(files / "arm.bvh"))
    refused(ops.generate, "does not fit arm")
    bpy.context.view_layer.objects.active = None
    refused(ops.learn, "Select an armature")


def test_a_version_2_blend_still_opens(files):
    bpy.ops.wm.open_mainfile(filepath=str(files / "version_2" / "model.blend"))
    rig = bpy.context.view_layer.objects.active
    assert [rig.motionloom_rig.parts[part].bone for part in ("Left Arm", "Left Toe")] == ["lShldrBend", ""]
    ops.generate(seconds=2)
    assert np.ptp(heads(rig, [1, 60], ["hip"]), axis=0).max() > 0.5


def test_a_version_3_blend_still_opens(files):
    bpy.ops.wm.open_mainfile(filepath=str(files / "version_3" / "model.blend"))
    scene, rig = bpy.context.scene, bpy.context.view_layer.objects.active
    moves, (step,) = scene.motionloom_models.active.moves, scene.motionloom_direct.entries
    assert [(move.name, move.use, move.weight) for move in moves] == [("lunge", False, 1), ("squat", True, 2)]
    assert (step.label, step.lasts) == ("lunge", "once")
    ops.generate(seconds=10)
    assert [marker.name for marker in rig.animation_data.action.pose_markers] == ["Loom: squat"]
