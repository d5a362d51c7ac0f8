"""Import Takes, and clips onto rigs and back."""

from dataclasses import replace

import bpy
import numpy as np
import pytest
from blender import curves, done, heads, inventory, module, played

MODES = ["QUATERNION", "AXIS_ANGLE", "XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"]


def import_with_blender(path):
    bpy.ops.preferences.addon_enable(module="io_anim_bvh")
    bpy.ops.import_anim.bvh(filepath=str(path))
    return bpy.context.object


def roll_bones(rig):
    bpy.ops.object.mode_set(mode="EDIT")
    for index, bone in enumerate(rig.data.edit_bones):
        bone.roll = 0.7 * index
    bpy.ops.object.mode_set(mode="OBJECT")


def write(rig, clip):
    additions = module("addon.blender.refs").Additions()
    writing = module("addon.actions.writing")
    action = done(writing.write_action(rig, clip, "made", additions, first_frame=1, rate=30)).get()
    module("addon.blender.compat").assign(rig, action)
    return action


def test_bone_positions_agree_with_blenders_importer(rig, take):
    names, frames = rig.pose.bones.keys(), range(1, 361, 7)
    assert np.allclose(heads(rig, frames, names), heads(import_with_blender(take), frames, names), atol=1e-4)


def test_real_bone_positions_agree_with_blenders_importer(data):
    path = data / "salsa" / "60_05.bvh"
    bpy.ops.motionloom.import_takes(filepath=str(path), source_fps=30)
    rig, frames = bpy.context.object, np.arange(1, 1600, 97)
    names = rig.pose.bones.keys()
    # Blender's importer keeps the calibration pose as its first frame.
    assert np.allclose(heads(rig, frames, names), heads(import_with_blender(path), frames + 1, names), atol=0.02)


@pytest.mark.parametrize("mode", MODES)
def test_a_clip_written_to_a_rig_plays_and_reads_back_unchanged(rig, engine, mode):
    roll_bones(rig)
    for bone in rig.pose.bones:
        bone.rotation_mode = mode
        bone.bone.use_local_location = bone.name not in ("Hips", "Chest", "LeftFoot")
        bone.bone.use_inherit_rotation = bone.name not in ("Head", "LeftArm", "LeftHand", "LeftFoot")
    reading, rotations = module("addon.actions.reading"), module("engine.motion.rotations")
    skeleton, rng = reading.read_pose(rig).skeleton, np.random.default_rng(0)
    axes = rotations.normalise(rng.standard_normal((len(skeleton), 3)))
    turns = rotations.about(axes, np.linspace(0.1, 9, 120)[:, None])  # more than a whole turn
    clip = engine.Clip(30, skeleton, turns, skeleton.offsets + 0.05 * rng.standard_normal((120, len(skeleton), 3)))

    action = write(rig, clip)
    back = done(reading.read_action(rig, action, 30))[0]
    assert np.allclose(heads(rig, range(1, 121), skeleton.names), engine.world_points(clip)[:, :21], atol=1e-4)
    assert np.allclose(back.translations, clip.translations, atol=1e-5) and back.fps == 30
    assert np.allclose(rotations.to_matrix(back.rotations), rotations.to_matrix(clip.rotations), atol=1e-5)
    assert {bone.rotation_mode for bone in rig.pose.bones} == {mode}
    assert all(f'["{curve.group.name}"]' in curve.data_path for curve in curves(action))
    # A flip would send the pose between two keys far from both.
    between = played(rig, np.arange(1, 120) + 0.5, ["Hips"])[:, 0, :3, :3]
    assert np.abs(between - played(rig, range(1, 120), ["Hips"])[:, 0, :3, :3]).max() < 0.12


def test_sparse_bezier_keys_and_unkeyed_bones_are_read_as_they_play(rig, engine):
    rig.animation_data.action = None
    arm = rig.pose.bones["LeftArm"]
    arm.rotation_mode = "YZX"
    for frame, angle in ((1, 0.0), (20, 1.2), (50, -0.4)):
        arm.rotation_euler = (angle, 0.3, -angle)
        arm.keyframe_insert("rotation_euler", frame=frame)
    clip = done(module("addon.actions.reading").read_action(rig, rig.animation_data.action, 30))[0]
    assert np.allclose(heads(rig, range(1, 51), clip.skeleton.names), engine.world_points(clip)[:, :21], atol=1e-4)


def test_several_files_go_onto_one_rig_at_their_true_speed(scene, engine, take, tmp_path):
    scene.render.fps = 24
    clip = engine.read(take)[:151]
    for name, fps in (("a.bvh", 120), ("b.bvh", 30)):
        engine.write(engine.resample(clip, fps), tmp_path / name)
    bpy.ops.motionloom.import_takes(directory=str(tmp_path), files=[{"name": "a.bvh"}, {"name": "b.bvh"}])
    (rig,) = bpy.data.objects
    assert [entry.action.name for entry in rig.motionloom_takes.entries] == ["a", "b"]
    for index, fps in enumerate((120, 30)):
        rig.motionloom_takes.active_index = index
        bpy.ops.motionloom.show_take()
        assert rig.animation_data.action.frame_range[1] == pytest.approx(121)
        assert heads(rig, [25, 73], ["Hips"])[:, 0, 2] == pytest.approx(clip.translations[[30, 90], 0, 1], abs=1e-4)
        back = done(module("addon.actions.reading").read_action(rig, rig.animation_data.action, 24))[0]
        assert (back.fps, len(back)) == (pytest.approx(fps), 5 * fps + 1)


def test_amc_takes_import(files):
    bpy.ops.motionloom.import_takes(filepath=str(files / "leg_01.amc"), source_fps=30)
    rig = bpy.context.object
    knee = heads(rig, [1, 2], ["shin"])[:, 0]
    assert np.linalg.norm(knee, axis=1) == pytest.approx([np.hypot(0.5, 3.5), np.hypot(4, 8)])


def test_more_takes_fit_the_selected_rigs_size(rig, engine, take, tmp_path):
    before = heads(rig, [50])
    engine.write(module("engine.retarget.fitting").reorient(engine.read(take), np.eye(3), 100), tmp_path / "cm.bvh")
    bpy.ops.motionloom.import_takes(filepath=str(tmp_path / "cm.bvh"), use_active=True)
    assert rig.animation_data.action.name == "cm" and len(bpy.data.objects) == 1
    assert np.allclose(heads(rig, [50]), before, atol=1e-4)
    bpy.ops.motionloom.import_takes(filepath=str(tmp_path / "cm.bvh"), human_size=True)
    assert np.allclose(heads(bpy.context.object, [50]), before, atol=0.03)


def test_awkward_bone_names_stay_text(engine, take, tmp_path):
    clip = engine.read(take)
    names = ('hip"].x["', "back\\slash", "骨 1", "long" * 30, *clip.skeleton.names[4:])
    engine.write(replace(clip, skeleton=replace(clip.skeleton, names=names)), tmp_path / "odd.bvh")
    bpy.ops.motionloom.import_takes(filepath=str(tmp_path / "odd.bvh"))
    bpy.ops.motionloom.learn()
    bpy.ops.motionloom.generate(seconds=5)
    rig = bpy.context.object
    assert all(rig.path_resolve(curve.data_path) is not None for curve in curves(rig.animation_data.action))
    assert np.ptp(heads(rig, range(1, 150, 5), names[:1])[:, 0, 2]) > 0.1


@pytest.mark.parametrize(
    ("second", "said"), [("absent.bvh", "no such file"), ("cut.bvh", "cut short"), ("arm.bvh", "differ")]
)
def test_one_bad_file_imports_nothing(take, files, tmp_path, second, said):
    (tmp_path / "good.bvh").write_bytes(take.read_bytes())
    (tmp_path / "cut.bvh").write_bytes(take.read_bytes()[:9000])
    (tmp_path / "arm.bvh").write_bytes((files / "arm.bvh").read_bytes())
    before = inventory()
    with pytest.raises(RuntimeError, match=f"{second}.*{said}"):
        bpy.ops.motionloom.import_takes(directory=str(tmp_path), files=[{"name": "good.bvh"}, {"name": second}])
    assert inventory() == before


def test_a_model_learned_from_blenders_own_import_runs_at_the_stated_rate(take, scene):
    scene.render.fps = 24
    import_with_blender(take)
    bpy.ops.motionloom.learn(source_fps=30)
    assert "from 12 s" in scene.motionloom_models.active.summary
    bpy.ops.motionloom.generate(seconds=12)
    right_toe = heads(bpy.context.object, range(1, 288, 4), ["RightToeBase"])
    assert np.ptp(right_toe, axis=0).max() < 0.03
