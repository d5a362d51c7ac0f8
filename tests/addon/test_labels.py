"""Labels and Key Poses."""

import bpy
import numpy as np
import pytest
from blender import curves, done, heads, keys, module, refused, select_bones

ops = bpy.ops.motionloom


@pytest.fixture
def routine():
    ops.load_sample()
    return bpy.context.object


def ranges(rig, proposed):
    return [
        (e.label, e.start, e.end) for e in rig.animation_data.action.motionloom_labels.entries if e.proposed == proposed
    ]


def test_the_loop_of_marking_learning_and_reviewing(routine, engine, scene):
    refused(ops.learn_labels, "no labels to learn")
    truth = engine.read_labels(module("engine.samples").LABELS)
    squats = [(1 + 30 * truth[n].start, 1 + 30 * truth[n + 3].end) for n in (12, 28, 44)]
    ops.add_label(label="squat", start=squats[0][0], end=squats[0][1])
    ops.add_label(label="lunge", start=1 + 30 * truth[8].start, end=1 + 30 * truth[10].start)
    ops.learn_labels()
    found = [each[1:] for each in ranges(routine, True) if each[0] == "squat"]
    assert np.abs(np.array(found) - squats[1:]).max() < 20 and len(ranges(routine, False)) == 2

    ops.next_uncertain()
    listed = routine.animation_data.action.motionloom_labels
    doubted = listed.active
    assert doubted.certainty == min(e.certainty for e in listed.entries) and scene.frame_current == doubted.start
    ops.review_label(verdict="wrong")
    rejected = ("(none)", doubted.start, doubted.end)
    ops.learn_labels()
    assert rejected in ranges(routine, False) and len(scene.motionloom_models.entries) == 1
    assert not any(start < rejected[2] and end > rejected[1] for _, start, end in ranges(routine, True))


def test_labels_go_through_csv_and_the_blend_file(routine, scene, tmp_path):
    scene.use_preview_range, scene.frame_preview_start, scene.frame_preview_end = True, 31, 90
    ops.add_label(label='=cmd("x"), 骨')
    ops.export_labels(filepath=str(tmp_path / "out.csv"))
    assert (tmp_path / "out.csv").read_text("utf-8").splitlines()[1] == 'routine,"\'=cmd(""x""), 骨",1.0,3.0'
    ops.remove_label()
    for _ in range(2):
        ops.import_labels(filepath=str(tmp_path / "out.csv"))
    (tmp_path / "bad.csv").write_text("take,label,start,end\nroutine,a,0,1\nroutine,a,70,99\n")
    refused(ops.import_labels, "bad.csv: row 3: 70 to 99 s", filepath=str(tmp_path / "bad.csv"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert ranges(bpy.context.object, False) == [('=cmd("x"), 骨', 31, 91)]


def test_a_labels_ranges_are_cut_into_actions_and_sent_to_learn(rig, scene):
    for start in (181, 271):
        ops.add_label(label="squat", start=start, end=start + 60)
    expected = heads(rig, [271, 300, 330])
    ops.send_label()
    ops.learn()
    assert "from 4 s in 2 takes" in scene.motionloom_models.active.summary
    ops.cut_label()
    module("addon.blender.compat").assign(rig, bpy.data.actions["squat 2"])
    assert tuple(rig.animation_data.action.frame_range) == (1, 60)
    assert np.allclose(heads(rig, [1, 30, 60]), expected, atol=1e-5)


def test_a_labeller_annotates_another_rig(routine, take):
    ops.import_labels(filepath=str(module("engine.samples").LABELS))
    ops.learn_labels()
    ops.import_takes(filepath=str(take), scale=100)
    ops.annotate(unfamiliar="closest")
    assert [each[0] for each in ranges(bpy.context.object, True)] == ["lunge", "squat"]


@pytest.mark.parametrize(("mode", "apart"), [("QUATERNION", 0.002), ("XZY", 0.01)])
def test_key_poses_play_as_the_engines_curves(rig, engine, take, mode, apart):
    for bone in rig.pose.bones:
        bone.rotation_mode = mode
    ops.import_takes(filepath=str(take), use_active=True)
    source = rig.animation_data.action
    clip = done(module("addon.actions.reading").read_action(rig, source, 30))[0]
    expected = engine.key_poses(clip, 40, up_axis="Z")
    ops.keyposes(count=40)
    made = rig.animation_data.action
    times = {tuple(frame for frame, _ in own) for own in keys(made).values() if len(own) > 1}
    assert times == {tuple(frame + 1 for frame in expected.frames)} and made != source
    assert {key.interpolation for curve in curves(made) for key in curve.keyframe_points[1:]} == {"BEZIER"}
    for curve in curves(made):
        curve.update()  # as any edit does
    played = heads(rig, range(1, 361), clip.skeleton.names)
    assert np.abs(played - engine.world_points(expected.clip)[:, :21]).max() < apart


def test_a_generated_action_is_thinned_to_an_error_on_chosen_bones(learned):
    ops.generate(seconds=5)
    dense, before = heads(learned, range(1, 151)), keys(learned.animation_data.action)
    select_bones(learned, ["LeftArm", "LeftForeArm"])
    ops.choose_bones()
    ops.keyposes(error=1)
    after = keys(learned.animation_data.action)
    assert {path.split('"')[1] for path, index in before if before[path, index] != after[path, index]} == {
        "LeftArm",
        "LeftForeArm",
    }
    assert 2 < len(after['pose.bones["LeftArm"].rotation_quaternion', 0]) < 30
    assert np.linalg.norm(heads(learned, range(1, 151)) - dense, axis=-1).max() < 0.011
