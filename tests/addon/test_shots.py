"""Fill Keys, ground, Look At and Reach, crowds and the mark, on a skinned character."""

import bpy
import numpy as np
import pytest
import sets
from blender import curves, heads, keys, module, played, refused
from characters import build, vertices
from humanoids import humanoid

ops = bpy.ops.motionloom


@pytest.fixture(scope="module")
def model_file(engine, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "walker.loom"
    engine.learn(module("engine.samples").ROUTINE.with_name("walk.bvh")).save(path)
    return path


@pytest.fixture
def hero(model_file):
    rig = build(humanoid(extras=("root",)))
    ops.import_model(filepath=str(model_file))
    return rig


def linked(name, data):
    bpy.context.scene.collection.objects.link(made := bpy.data.objects.new(name, data))
    return made


def mesh(name, points, faces):
    made = linked(name, bpy.data.meshes.new(name))
    made.data.from_pydata(points.tolist(), [], faces.tolist())
    return made


def curve(*points):
    made = linked("Path", bpy.data.curves.new("Path", "CURVE"))
    spline = made.data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", [value for point in points for value in (*point, 0, 1)])
    return made.name


def last_frame(rig):
    return int(rig.animation_data.action.frame_range[1])


def block(rig, sources, frames):
    """Poses from the playing action, as the only keys of a new one."""
    poses = []
    for source in sources:
        bpy.context.scene.frame_set(source)
        poses.append([bone.matrix_basis.copy() for bone in rig.pose.bones])
    rig.animation_data.action = None
    for frame, pose in zip(frames, poses, strict=True):
        for bone, matrix in zip(rig.pose.bones, pose, strict=True):
            bone.matrix_basis = matrix
            bone.keyframe_insert("location", frame=frame)
            bone.keyframe_insert("rotation_quaternion", frame=frame)
    return rig.animation_data.action


def test_one_press_fills_every_gap_and_hits_each_pose(hero, scene, capsys):
    ops.generate(path=curve((0, 0), (0, -2.5), (1.5, -5)))
    frames = [1, 60, 110, 180]
    source = block(hero, [1, 62, 115, last_frame(hero)], frames)
    wanted, kept = heads(hero, frames), keys(source)
    ops.fill_keys(seed=1)
    assert np.abs(heads(hero, frames) - wanted).max() < 0.01 and keys(source) == kept
    ankles = heads(hero, range(1, 181), ["foot_l", "foot_r"])
    assert np.median(np.linalg.norm(np.diff(ankles, axis=0), axis=-1).min(1)) * 30 < 0.1

    def filled():
        hero.animation_data.action = source
        ops.fill_keys()
        times = np.array(keys(hero.animation_data.action)['pose.bones["thigh_l"].rotation_quaternion', 0])[:, 0]
        return times[1:][np.diff(times) == 1][[0, -1]].tolist()

    for each in curves(source):
        each.keyframe_points.foreach_set("select_control_point", [False, True, True, False])
    assert filled() == [61, 110]
    scene.use_preview_range = True
    scene.frame_preview_start, scene.frame_preview_end = 100, 200
    assert filled() == [111, 180]
    hero.animation_data.action, scene.use_preview_range = source, False
    ops.inbetween(frame_start=1, frame_end=180)
    assert "poses at frames 60, 110 were replaced" in capsys.readouterr().out
    block(hero, [1, 180], [5, 20])
    refused(ops.fill_keys, "too little time to get from frame 5 to frame 20")


@pytest.mark.parametrize(("shape", "height"), [(sets.slope, sets.slope_height), (sets.stairs, sets.stair_height)])
def test_planted_feet_are_on_the_ground_and_do_not_slide(hero, shape, height):
    points, faces = shape()
    ground = mesh("Ground", (points - [1, 0, 2]) / 2, faces)
    ground.location, ground.scale = (1, 0, 2), (2, 2, 2)
    hero.location, hero.rotation_euler.z, hero.scale = (3, 1, -0.5), 0.7, (1.05, 1.05, 1.05)
    path = curve((0, 0), (7, 0))
    ops.generate(path=path, ground="Ground", from_mark=True)
    made = humanoid(extras=("root",))
    owners = np.concatenate([[key] * len(own) for key, own in made.skin.items()])
    feet = [np.flatnonzero(np.isin(owners, [f"{side} foot", f"{side} toe"])) for side in ("left", "right")]
    off, deepest, slide = sets.footing(vertices(hero, range(1, last_frame(hero) + 1))[:, feet], height)
    assert off < 0.03 and deepest < 0.03 and slide < 0.1
    refused(
        ops.generate,
        r"the path leaves Ground, at x = (3\.8\d|4|4\.0\d), y = (1\.9\d?|2|2\.0\d)\. ",
        path=curve((0, 0), (8, 4)),
        ground="Ground",
    )


def test_any_action_goes_on_the_ground_even_with_its_travel_on_the_object(hero, window):
    mesh("Ground", *sets.stairs())
    ops.generate(path=curve((0, 0), (7, 0)), root_motion="object")
    window.press(ops.put_on_ground, ground="Ground")
    assert window.finish() == {"FINISHED"}
    toes = heads(hero, range(1, last_frame(hero), 3), ["ball_l", "ball_r"])
    assert np.median(np.abs((toes[..., 2] - sets.stair_height(toes[..., 0])).min(1) - 0.025)) < 0.015
    assert toes[..., 2].max() > 0.85
    refused(ops.put_on_ground, "no mesh called 'Path'", ground="Path")


def test_it_looks_at_and_reaches_for_a_moving_object(hero, scene):
    hero.location.x, hero.rotation_euler.z = 2, 0.4
    hero.pose.bones["pelvis"].keyframe_insert("location", frame=1)
    hero.pose.bones["pelvis"].keyframe_insert("location", frame=120)
    cup = linked("Cup", None)
    for frame, cup.location in ((1, (2.5, -0.3, 1.1)), (120, (2.3, -0.4, 1.5))):
        cup.keyframe_insert("location", frame=frame)
    scene.frame_set(7)
    ops.look_at(target="Cup", frame_start=40, frame_end=80)
    ops.reach(target="Cup", frame_start=40, frame_end=80, side="left")
    assert scene.frame_current == 7 and len(bpy.data.scenes) == 1
    rest = played(hero, [1])
    assert np.allclose(played(hero, [20, 100]), rest, atol=1e-4)
    for frame in (40, 60, 80):
        head, hand = played(hero, [frame], ["head", "hand_l"])[0]
        line = np.array(cup.location) - head[:3, 3]
        gaze = head[:3, :3] @ np.linalg.inv(np.array(hero.data.bones["head"].matrix_local))[:3, :3] @ [0, -1, 0]
        assert gaze @ line / np.linalg.norm(line) > 0.97
        assert np.linalg.norm(hand @ [0, 0.045, 0, 1] - [*cup.location, 1]) < 0.015


def test_twelve_who_cross_a_ring_stay_apart_and_keep_walking(hero, scene, window):
    bpy.ops.curve.primitive_bezier_circle_add(radius=5, location=(3, 0, 0))
    ring, bpy.context.view_layer.objects.active = bpy.context.object, hero
    window.press(ops.scatter, area=ring.name, count=12, walk="cross", seed=1)
    assert window.finish() == {"FINISHED"}
    copies = [each for each in bpy.data.collections["Hero crowd"].objects if each.type == "ARMATURE"]
    assert len({each.animation_data.action for each in copies}) == 12 and all(
        each.children[0].find_armature() == each for each in copies
    )
    found = []
    for frame in range(1, last_frame(copies[0]), 2):
        scene.frame_set(frame)
        found.append([complex(*(each.matrix_world @ each.pose.bones["pelvis"].head)[:2]) - 3 for each in copies])
    found = np.array(found).T
    assert sets.nearest_two(found) > 0.5 and np.abs(found[:, -1] + found[:, 0]).max() < 0.7
    under_way = (np.abs(found - found[:, :1]) > 1) & (np.abs(found - found[:, -1:]) > 1)
    assert np.abs(found[:, 15:] - found[:, :-15])[under_way[:, 15:] & under_way[:, :-15]].min() > 0.3


def test_selected_rigs_that_walk_at_each_other_and_at_a_pillar_give_way(hero, scene):
    other = build(humanoid(), "Other")
    other.location.y, other.rotation_euler.z = -6, np.pi
    scene.collection.children.link(obstacles := bpy.data.collections.new("Set"))
    obstacles.objects.link(mesh("Pillar", *sets.box((-0.3, -8, 0), (0.3, -7.5, 3))))
    for rig in (hero, other):
        rig.select_set(True)
    ops.generate(seconds=12, crowd=True, obstacles="Set", root_motion="hips")
    found = np.array([heads(rig, range(1, 361, 2), ["pelvis"])[:, 0] @ [1, 1j, 0] for rig in (hero, other)])
    assert sets.nearest_two(found) > 0.5 and found[0, -1].imag < -8 and found[1, -1].imag > 1
    assert np.abs(found[0] + 7.75j).min() > 0.55


@pytest.mark.parametrize("carrier", ["hips", "object"])
def test_results_start_from_the_mark_only_when_asked_to(hero, scene, carrier):
    def start(**asked):
        ops.generate(seconds=3, root_motion=carrier, **asked)
        place = heads(hero, [1], ["pelvis"])[0, 0, :2]
        scene.frame_set(90)
        return place

    first = start(from_mark=True)
    assert np.allclose([start(from_mark=True, seed=seed) for seed in (1, 2)], first, atol=0.05)
    assert np.linalg.norm(start() - first) > 2
    ops.set_mark()
    here = heads(hero, [90], ["pelvis"])[0, 0, :2]
    scene.frame_set(10)
    assert np.allclose(start(from_mark=True), here, atol=0.1)


def test_filling_and_aiming_run_in_the_child_process(hero, window):
    mesh("Ground", *sets.slope())
    ops.generate(path=curve((0, 0), (2, 0)), ground="Ground")
    block(hero, [1, last_frame(hero)], [1, 90])
    for button, asked in ((ops.fill_keys, {"ground": "Ground"}), (ops.reach, {"target": "Path"})):
        before = heads(hero, [45])
        window.press(button, **asked)
        assert window.finish() == {"FINISHED"} and np.abs(heads(hero, [45]) - before).max() > 0.05
