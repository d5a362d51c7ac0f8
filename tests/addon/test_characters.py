"""Skinned characters, driven with no set-up: by a model, and by another rig's action."""

import tomllib

import bpy
import numpy as np
import pytest
from blender import done, empty_file, heads, keyed_bones, keys, module, refused, structure
from characters import build, constrain, mesh_of, vertices
from humanoids import humanoid, random_humanoid, rotation

ops = bpy.ops.motionloom
FRAMES = range(1, 60, 4)


@pytest.fixture(scope="module")
def walk_file(engine):
    return str(module("engine.samples").ROUTINE.with_name("walk.bvh"))


@pytest.fixture(scope="module")
def walk_model(engine, walk_file, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "walk.loom"
    engine.learn(walk_file).save(path)
    return str(path)


@pytest.fixture
def walking(walk_model):
    ops.import_model(filepath=walk_model)


def assert_walks(rig, floor=0.0):
    seen = vertices(rig, FRAMES)
    assert np.abs(seen[..., 2].min(1) - floor).max() < 0.012
    assert np.linalg.norm(seen[-1].mean(0) - seen[0].mean(0)) > 0.4 and np.ptp(seen[-1], axis=0)[:2].max() < 2


def key_poses(rig, bone, prop, values):
    rig.animation_data_create().action = None
    for frame, value in enumerate(values):
        setattr(rig.pose.bones[bone], prop, value)
        rig.pose.bones[bone].keyframe_insert(prop, frame=1 + 15 * frame)
    return rig.animation_data.action


@pytest.mark.parametrize("seed", range(6))
def test_a_character_walks_on_its_own_floor_wherever_its_origin_is(walking, seed):
    made, rng = random_humanoid(seed)[0], np.random.default_rng(seed)
    origin, floor, lying = rng.uniform(0, 1), rng.choice([0, 3.0]), rng.choice([0, np.pi / 2])
    rig = build(made.moved(100 * rotation(0, -lying), 100 * rotation(0, -lying) @ [0, 0, -origin]))
    rig.location.z, rig.rotation_euler.x, rig.scale = floor + origin, lying, (0.01,) * 3
    before, bpy.context.view_layer.objects.active = structure(rig), mesh_of(rig)
    ops.generate(seconds=2, seed=1)
    assert_walks(rig, floor)
    assert structure(rig) == before


def test_the_floor_is_where_its_actions_stand_it_and_not_where_it_was_bound(walking):
    rig = build(humanoid(extras=["root"]).moved(np.eye(3), [0, 0, -2.5]))
    lifted = key_poses(rig, "Reference", "location", [(0, 0, 2.5)] * 2)
    bpy.context.scene.frame_set(1)
    ops.generate(seconds=2, seed=1)
    assert_walks(rig)
    first = vertices(rig, FRAMES)
    module("addon.blender.compat").assign(rig, lifted)
    for bone in rig.pose.bones:
        bone.matrix_basis.identity()
    bpy.context.scene.frame_set(1)
    ops.generate(seconds=2, seed=1)
    assert np.allclose(vertices(rig, FRAMES), first, atol=1e-4)


def test_a_root_bone_that_scales_the_whole_character_goes_on_doing_so(walking):
    rig = build(humanoid(extras=["root"]).moved(100 * np.eye(3)))
    key_poses(rig, "Reference", "scale", [(0.01,) * 3] * 2)
    ops.generate(seconds=2, seed=1)
    assert_walks(rig)


def test_the_empty_that_an_importer_leaves_active_stands_for_its_character(walking, scene):
    rig, top = build(humanoid()), bpy.data.objects.new("RootNode", None)
    scene.collection.objects.link(top)
    rig.parent, bpy.context.view_layer.objects.active = top, top
    ops.generate(seconds=2, seed=1)
    assert_walks(rig)


def test_connected_hips_travel_on_their_root(walking):
    made = humanoid(extras=["root"])
    made.tails["root"] = made.heads["hips"]
    rig = build(made, connect=True)
    ops.generate(seconds=2, seed=1)
    assert_walks(rig)


def test_an_object_that_its_actions_tilt_is_held_still_and_the_walk_is_level(walking):
    rig = build(humanoid().moved(np.eye(3), [0, 0, -0.95]))
    for frame, tilt in ((1, 0), (15, 0.3), (30, 0)):
        rig.location.z, rig.rotation_euler.x = 0.95 + tilt / 3, tilt
        rig.pose.bones["head"].keyframe_insert("rotation_quaternion", frame=frame)
        for prop in ("location", "rotation_euler"):
            rig.keyframe_insert(prop, frame=frame)
    own = rig.animation_data.action
    bpy.context.scene.frame_set(15)
    ops.generate(seconds=2, seed=1)
    result = rig.animation_data.action
    for action in (own, result):
        module("addon.blender.compat").assign(rig, action)
        bpy.context.scene.frame_set(1)
    assert_walks(rig)


def test_half_a_mesh_with_a_mirror_and_boots_on_bones_count_as_skin(walking):
    made = humanoid("rigify", boot=0.2)
    boot = made.skin["left foot"] - [0, 0, 0.1]
    made.skin = {key: points for key, points in made.skin.items() if not key.startswith("right")}
    rig = build(made)
    mesh_of(rig).modifiers.new("Mirror", "MIRROR")
    boots = bpy.data.objects.new("Boot", bpy.data.meshes.new("Boot"))
    boots.data.from_pydata(boot.tolist(), [], [])
    bpy.context.scene.collection.objects.link(boots)
    boots.parent, boots.parent_type, boots.parent_bone = rig, "BONE", "DEF-foot.L"
    bpy.context.view_layer.update()
    boots.matrix_world = np.eye(4).tolist()
    rig.pose.bones["DEF-thigh.L"].rotation_quaternion = (0.9, 0.4, 0, 0)
    skeleton = module("addon.actions.targets").target_of(rig).sample.skeleton
    left, right = (skeleton.skin.of([skeleton.index(f"DEF-foot.{side}")]) for side in "LR")
    assert (left[:, 2].min(), right[:, 2].min(), right[:, 0].mean()) == pytest.approx((-0.1, 0, -0.09), abs=1e-4)


def test_what_another_action_left_behind_is_not_in_a_result(walking):
    rig = build(humanoid(extras=["tail"]))
    key_poses(rig, "spine_02", "scale", [(1,) * 3, (1.5,) * 3])
    key_poses(rig, "Tail_0", "rotation_quaternion", [(1, 0, 0, 0), (0.7, 0.7, 0, 0)])
    rig.pose.bones["Tail_3"].rotation_quaternion = (0.9, 0, 0, 0.4)  # the user's own pose, which nothing keys
    bpy.context.scene.frame_set(16)
    ops.generate(seconds=2, seed=1)
    bpy.context.scene.frame_set(5)
    bones = rig.pose.bones
    assert tuple(bones["spine_02"].scale) == (1, 1, 1) and bones["Tail_0"].rotation_quaternion.w == 1
    assert bones["Tail_3"].rotation_quaternion.z == pytest.approx(0.4)


@pytest.mark.parametrize("constrained", [False, True])
def test_what_is_learned_does_not_depend_on_the_playhead(scene, constrained):
    rig, models = build(humanoid(extras=["root"]), skinned=False), []
    if constrained:
        constrain(rig, "head", "COPY_ROTATION", "Reference", influence=0.1)
    for bone in ("spine_02", "upperarm_l"):
        key_poses(rig, bone, "rotation_quaternion", [(1, 0, 0, 0), (0.8, 0.6, 0, 0)] * 3)
        ops.add_take()
    for frame in (1, 16):
        scene.frame_set(frame)
        ops.learn()
        models.append(scene.motionloom_models.active.contents())
    assert models[0] == models[1]


def test_a_channel_that_one_action_leaves_out_is_as_the_others_have_it(scene):
    """As in a glTF whose bind pose is far from all that it plays."""
    rig = build(humanoid(), skinned=False)
    for _ in range(2):
        key_poses(rig, "upperarm_l", "rotation_quaternion", [(0.8, 0.6, 0, 0)] * 2)
    rig.pose.bones["upperarm_l"].rotation_quaternion = (1, 0, 0, 0)
    nod = key_poses(rig, "head", "rotation_quaternion", [(1, 0, 0, 0), (0.9, 0.4, 0, 0)])
    neutral = module("addon.rigs.neutral").neutral_values(rig)
    clip = done(module("addon.actions.reading").read_action(rig, nod, 30, neutral=neutral))[0]
    assert abs(clip.rotations[5, clip.skeleton.index("upperarm_l"), 3]) == pytest.approx(0.8)


@pytest.mark.skipif(bpy.app.version < (4, 4, 0), reason="actions have slots from 4.4")
def test_takes_and_results_keep_playing_after_a_rename(learned):
    take, learned.name = learned.animation_data.action, "Renamed"
    ops.generate(seconds=1)
    for action in (take, learned.animation_data.action, take):
        learned.animation_data.action = action  # as the Action Editor's menu does
        assert learned.animation_data.action_slot is not None


@pytest.mark.parametrize("kind", ["no pole", "pole", "toe ik", "toe track", "three bones", "three bones and a pole"])
def test_ik_legs_walk_as_plain_ones_do(walking, kind):
    plain, made = build(humanoid(), "Plain", skinned=False), humanoid(extras=["root"])
    ops.generate(seconds=2, seed=1)
    for side in ("left", "right"):
        foot, toe, knee = (made.heads[f"{side} {part}"] for part in ("foot", "toe", "shin"))
        made.add(f"{side} target", f"target_{side[0]}", "root", foot, toe)
        made.add(
            f"{side} tip",
            f"tip_{side[0]}",
            f"{side} target" if kind == "toe ik" else "root",
            toe,
            toe + np.array([0, 0, 0.1]),
        )
        made.add(f"{side} pole", f"pole_{side[0]}", "root", knee - [0, 0.6, 0], knee - [0, 0.7, 0])
    rig = build(made, skinned=False, connect=True)
    for side in "lr":
        for name in ("target", "tip", "pole"):
            rig.data.bones[f"{name}_{side}"].use_deform = False
        if kind.startswith("three"):
            reach = constrain(rig, f"foot_{side}", "IK", f"tip_{side}", chain_count=3)
        else:
            reach = constrain(rig, f"calf_{side}", "IK", f"target_{side}", chain_count=2)
        if kind.endswith("pole") and kind != "no pole":
            reach.pole_target, reach.pole_subtarget, reach.pole_angle = rig, f"pole_{side}", -np.pi / 2
        if kind == "pole":
            constrain(rig, f"foot_{side}", "COPY_ROTATION", f"target_{side}")
        elif kind.startswith("toe"):
            constrain(rig, f"foot_{side}", "IK" if kind == "toe ik" else "DAMPED_TRACK", f"tip_{side}")
            if kind == "toe ik":
                rig.pose.bones[f"foot_{side}"].constraints[0].chain_count = 1
    ops.generate(seconds=2, seed=1)
    names = ["thigh_l", "calf_l", "foot_l", "ball_l", "ball_r"]
    assert np.linalg.norm(heads(rig, FRAMES, names) - heads(plain, FRAMES, names), axis=-1).max() < 0.015


def test_retarget_puts_one_rigs_action_on_another(walk_file, scene):
    ops.import_takes(filepath=walk_file)
    source, action = bpy.context.object, bpy.context.object.animation_data.action
    before, rig = keys(action), build(humanoid("mmd", ["root", "loose feet", "ik"], legs=0.6, drop=0.7))
    source.select_set(False)
    refused(ops.retarget, "no rig to take motion from")
    refused(ops.retarget, "no armature called 'Nobody'", source="Nobody")
    refused(ops.retarget, "itself the source", source=rig.name)
    bpy.context.view_layer.objects.active = mesh_of(rig)
    ops.retarget(source=source.name)
    assert_walks(rig)
    result = rig.animation_data.action
    assert result.name == "walk on Hero" and result.frame_range == action.frame_range and keys(action) == before
    assert source.animation_data.action == action and rig.motionloom_results[0].action == result
    ours, theirs = (
        np.diff(heads(*each), axis=1)[:, 0]
        for each in ((rig, FRAMES, ["左ひじ", "左手首"]), (source, FRAMES, ["LeftForeArm", "LeftHand"]))
    )
    assert ((ours * theirs).sum(1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)).min() > 0.97
    # And on again, from the character, which the panel names.
    other = build(humanoid("daz", legs=1.0), "Other")
    other.motionloom_rig.source_rig = rig
    ops.retarget()
    assert_walks(other)


def test_a_body_that_is_not_the_models_gets_one_message_and_is_unchanged(engine, walker, walking, tmp_path):
    engine.write(walker(), tmp_path / "animal.bvh")
    ops.import_takes(filepath=str(tmp_path / "animal.bvh"))
    refused(ops.generate, "the motion is a humanoid's and the rig does not stand upright on two legs")


def test_the_bone_map_lists_parts_and_is_saved_and_loaded(walking, tmp_path):
    made = humanoid(extras=["tail"])
    made.names["tail 0"] = '=Tail, "long"'
    rig, path = build(made), str(tmp_path / "map.csv")
    ops.match_bones()
    setup = rig.motionloom_rig
    assert (setup.parts["Left Arm"].bone, setup.parts["Head"].bone, setup.doubts) == ("upperarm_l", "head", "")
    setup.active_part = setup.parts.find("Left Arm")
    lines = module("addon.rig_setup.highlight").outline(rig)
    assert np.allclose(lines[0, [0, 2]], [made.heads["left upper arm"], made.heads["left forearm"]], atol=1e-5)
    setup.parts["Head"].bone = made.names["tail 0"]
    assert (setup.entries["head"].source, setup.entries[made.names["tail 0"]].source) == ("", "Head")
    ops.save_bone_map(filepath=path)
    other = build(made, "Other")
    ops.load_bone_map(filepath=path)
    assert [row.source for row in other.motionloom_rig.entries] == [row.source for row in setup.entries]
    ops.generate(seconds=1)
    assert "head" not in keyed_bones(other.animation_data.action)
    build(humanoid(None), "Third")
    refused(ops.load_bone_map, "has none of its bones", filepath=path)
    assert not bpy.context.object.motionloom_rig.entries


def test_a_button_stops_at_a_doubtful_match_until_the_map_has_been_seen(walking, scene, engine):
    made = humanoid(None).moved(np.diag([1.0, 0, 1]))  # flat, so that it has no front
    for side in ("left", "right"):
        made.tails[f"{side} toe"] = made.heads[f"{side} toe"] - [0, 0, 0.02]
    rig, sample = build(made, skinned=False), engine.read_sample()[::20]
    target = module("addon.takes.properties").target_if_rig
    with pytest.raises(engine.LoomError, match=r"which side is its left\. Nothing was keyed\. Press Match Bones"):
        target(rig, ask_first=True).plan(sample)
    ops.match_bones()
    assert rig.motionloom_rig.doubts == "Nothing shows which side is its left."
    assert target(rig, ask_first=True).plan(sample).doubts


def test_real_characters_are_matched_as_their_lists_say(data, walk_model):
    for name, listed in tomllib.loads((data / "characters" / "characters.toml").read_text("utf-8")).items():
        if name not in ("Robot.glb", "GodotRobot.glb", "Rocketbox.fbx", "Fox.glb"):
            continue
        empty_file()
        module("addon.assets.importers")._run_importer(
            "fbx" if name.endswith("fbx") else "gltf", data / "characters" / name
        )
        rig = bpy.context.view_layer.objects.active = bpy.data.objects[listed["armature"]]
        ops.import_model(filepath=walk_model)
        if "left_leg" not in listed:
            refused(ops.generate, "does not stand upright")
            continue
        ops.match_bones()
        parts = rig.motionloom_rig.parts
        assert [parts[f"Left {part}"].bone for part in ("Thigh", "Shin", "Foot")] == listed["left_leg"]
        assert [parts[f"Right {part}"].bone for part in ("Arm", "Forearm")] == listed["right_arm"][:2]
