"""Rigs that are posed directly, as people really have them."""

import bpy
import numpy as np
import pytest
from blender import curves, done, edit, heads, keyed_bones, keys, module, refused, select_bones, structure
from mathutils import Matrix

ops = bpy.ops.motionloom
ARM = ["RightShoulder", "RightArm", "RightForeArm", "RightHand"]


def rename(rig, change):
    for bone in rig.data.bones[:]:
        bone.name = change(bone.name)


def bare_copy(rig):
    copy = rig.copy()
    copy.data = rig.data.copy()
    copy.animation_data_clear()
    copy.motionloom_takes.entries.clear()
    bpy.context.collection.objects.link(copy)
    bpy.context.view_layer.objects.active = copy
    for bone in copy.pose.bones:
        bone.matrix_basis.identity()
    return copy


def test_a_character_with_other_names_legs_pose_and_roll_is_driven(learned):
    character = bare_copy(learned)
    with edit(character) as bones:
        for side, sign in (("Left", 1), ("Right", -1)):
            shoulder = bones[side + "Arm"].head.copy()
            drop = Matrix.Translation(shoulder) @ Matrix.Rotation(sign * 0.8, 4, "Y") @ Matrix.Translation(-shoulder)
            for name in ("Arm", "ForeArm", "Hand"):
                bones[side + name].transform(drop)
        for index, bone in enumerate(bones):
            for end in (bone.head, bone.tail):
                end.z = np.interp(end.z, [0, 0.08, 0.92, 3], [0, 0.08, 0.62, 2.7])
            bone.roll = index
    names = {name: f"b{index}" for index, name in enumerate(character.pose.bones.keys())}
    rename(character, names.get)
    before = structure(character)
    ops.generate(seconds=6, seed=1)
    bpy.context.view_layer.objects.active = learned
    ops.generate(seconds=6, seed=1)
    frames, parts = range(1, 180, 3), ["RightToeBase", "LeftArm", "LeftForeArm"]
    theirs, ours = heads(learned, frames, parts), heads(character, frames, [names[part] for part in parts])
    assert np.ptp(ours[:, 0], axis=0).max() < 0.02 and ours[:, 0, 2].mean() == pytest.approx(0.01, abs=0.01)
    # Each starts facing as it stands, so the arms are compared by how they rise.
    assert np.allclose((ours[:, 2] - ours[:, 1])[:, 2], (theirs[:, 2] - theirs[:, 1])[:, 2], atol=0.005)
    assert structure(character) == before


def test_the_bone_map_can_be_seen_and_edited(learned):
    character = bare_copy(learned)
    rename(character, "x_{}".format)
    ops.match_bones()
    rows = character.motionloom_rig.entries
    assert [row.source for row in rows] == [row.name[2:] for row in rows]
    rows["x_Head"].source, rows["x_LeftHand"].source = "Hips", ""
    ops.generate(seconds=2)
    bpy.context.scene.frame_set(20)
    head, hips = (
        character.pose.bones[n].matrix @ character.data.bones[n].matrix_local.inverted() for n in ("x_Head", "x_Hips")
    )
    assert np.allclose(head.to_3x3(), hips.to_3x3(), atol=1e-4)
    assert "x_LeftHand" not in keyed_bones(character.animation_data.action)


def test_only_chosen_bones_are_keyed_and_the_rest_keep_their_curves(learned):
    source = learned.animation_data.action
    select_bones(learned, [])
    refused(ops.choose_bones, "No bone .* is selected")
    select_bones(learned, ARM)
    ops.choose_bones()
    ops.learn()
    assert "legs: 0" in bpy.context.scene.motionloom_models.active.details
    ops.generate(seconds=4)
    before, after = keys(source), keys(learned.animation_data.action)
    changed = {path.split('"')[1] for (path, index), values in after.items() if before.get((path, index)) != values}
    assert "RightArm" in changed and changed <= set(ARM) and set(before) <= set(after)
    ops.choose_bones(clear=True)
    assert not learned.motionloom_rig.bones


def test_marked_feet_and_hands_overrule_what_is_found(rig, scene):
    select_bones(rig, ["LeftFoot"])
    ops.choose_bones(role="feet")
    ops.learn()
    assert "legs: 1" in scene.motionloom_models.active.details
    select_bones(rig, ["Spine"])
    refused(ops.choose_bones, "does not end a limb", role="feet")
    assert rig.motionloom_rig.feet.keys() == ["LeftFoot"]


def test_a_result_goes_on_an_nla_track_over_the_action(learned):
    source, outside = learned.animation_data.action, heads(learned, [200])
    ops.generate(seconds=2, seed=1)
    expected, learned.animation_data.action = heads(learned, [1, 30, 60]), source
    bpy.context.scene.frame_set(200)
    ops.generate(seconds=2, seed=1, count=2, to_nla=True)
    tracks = learned.animation_data.nla_tracks
    assert [(track.strips[0].action.name[:11], track.mute) for track in tracks] == [
        ("legs", False),
        ("legs seed 2", True),
        ("legs seed 1", False),
    ]
    assert np.allclose(heads(learned, [1, 30, 60]), expected, atol=1e-4) and np.allclose(heads(learned, [200]), outside)


@pytest.fixture
def carried(engine, walker, tmp_path):
    """A four-legged walker whose travel is keyed on its object, which is scaled."""
    engine.write(walker(), tmp_path / "walker.bvh")
    ops.import_takes(filepath=str(tmp_path / "walker.bvh"))
    rig, frames = bpy.context.object, range(1, 301)
    places = heads(rig, frames, ["j0"])[:, 0] * [1, 1, 0]
    lifts = heads(rig, frames, ["j0"])[:, 0] - places
    back = rig.data.bones["j0"].matrix_local.inverted().to_3x3()
    for frame, place, lift in zip(frames, places, lifts, strict=True):
        rig.location, rig.pose.bones["j0"].location = place * 0.5, np.array(back) @ lift
        rig.keyframe_insert("location", frame=frame)
        rig.pose.bones["j0"].keyframe_insert("location", frame=frame)
    rig.scale = (0.5, 0.5, 0.5)
    return rig


def foot_speeds(rig, frames):
    tails = []
    for frame in frames:
        bpy.context.scene.frame_set(frame)
        tails.append([rig.matrix_world @ rig.pose.bones[name].tail for name in ("j3", "j5", "j7", "j9")])
    return np.linalg.norm(np.diff(tails, axis=0), axis=-1) * 30


def test_an_animal_that_travels_on_its_object_goes_on_doing_so(carried, scene):
    ops.learn()
    assert "legs: 4" in scene.motionloom_models.active.details
    scene.frame_set(100)
    ops.predict(seconds=2)
    assert np.quantile(foot_speeds(carried, range(95, 160)), 0.4) < 0.02
    start = carried.location.copy()
    ops.generate(seconds=10)
    assert np.quantile(foot_speeds(carried, range(1, 300)), 0.5) < 0.02
    assert (carried.location - start).length > 2 and tuple(carried.scale) == (0.5, 0.5, 0.5)


def test_travel_on_a_root_bone_stays_there(rig):
    with edit(rig) as bones:
        root = bones.new("root")
        root.tail, bones["Hips"].parent = (0, 1, 0), root
    for frame, x in ((1, 0), (360, 6)):
        rig.pose.bones["root"].location.x = x
        rig.pose.bones["root"].keyframe_insert("location", frame=frame)
    ops.learn()
    ops.generate(seconds=6)
    root, hips = heads(rig, range(1, 180, 10), ["root", "Hips"]).swapaxes(0, 1)
    assert np.ptp(root, axis=0).max() > 1 and np.linalg.norm((hips - root)[:, :2], axis=1).max() < 0.8


def test_bone_scale_is_read_as_it_plays_and_comes_back_in_results(rig, engine):
    arm = rig.pose.bones["LeftForeArm"]
    for step, frame in enumerate(range(1, 361, 20)):
        arm.scale = [1 + 0.5 * (step % 2)] * 3
        arm.keyframe_insert("scale", frame=frame)
    clip = done(module("addon.actions.reading").read_action(rig, rig.animation_data.action, 30))[0]
    assert np.allclose(heads(rig, range(1, 60), clip.skeleton.names), engine.world_points(clip)[:59, :21], atol=1e-4)
    ops.learn()
    ops.generate(seconds=6)
    elbow, wrist = heads(rig, range(1, 180, 2), ["LeftForeArm", "LeftHand"]).swapaxes(0, 1)
    lengths = np.linalg.norm(wrist - elbow, axis=1)
    assert (lengths.min(), lengths.max()) == pytest.approx((0.26, 0.39), abs=0.03)
    assert 'pose.bones["LeftForeArm"].scale' in {curve.data_path for curve in curves(rig.animation_data.action)}


@pytest.mark.skipif(bpy.app.version < (4, 4, 0), reason="actions have slots from 4.4")
def test_each_rig_learns_its_own_slot_of_a_shared_action(rig, engine):
    action, other = rig.animation_data.action, bare_copy(rig)
    other.animation_data_create().action = action
    other.animation_data.action_slot = action.slots.new("OBJECT", "other")
    for step, frame in enumerate(range(1, 122, 15)):
        other.pose.bones["Neck"].rotation_quaternion = (1, 0.3 * (step % 2), 0, 0)
        other.pose.bones["Neck"].keyframe_insert("rotation_quaternion", frame=frame)
    ops.learn()
    ops.generate(seconds=3)
    assert keyed_bones(other.animation_data.action, moving=True) == {"Neck"} and rig.animation_data.action == action
