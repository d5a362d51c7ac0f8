"""Motion on other skeletons."""

from dataclasses import replace

import numpy as np
import pytest
from performers import planted_speed, point, repetitions, tail, walker
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Clip, LoomError, Skeleton, retarget, world_points
from motionloom.body.body import study_body
from motionloom.body.figure import rest_clip
from motionloom.formats.bone_maps import read_bone_map, write_bone_map
from motionloom.motion.kinematics import clip_from_world, world_transforms
from motionloom.motion.spaces import Y_UP_TO_Z_UP, reorient
from motionloom.retarget.planning import plan_fit

# Each family's trunk, leg and arm. A name with * starts where its parent does, and one with ~ only twists.
FAMILIES = {
    "mixamo": (
        "Hips Spine Spine1 Spine2 Neck Head",
        "{S}UpLeg {S}Leg {S}Foot {S}ToeBase",
        "{S}Shoulder {S}Arm {S}ForeArm {S}Hand",
    ),
    "cmu": (
        "root lowerback upperback thorax lowerneck head",
        "*{s}hipjoint {s}femur {s}tibia {s}foot {s}toes",
        "*{s}clavicle {s}humerus {s}radius ~{s}wrist {s}hand",
    ),
    "daz": (
        "hip abdomen chest neck head",
        "{s}Thigh ~{s}ThighTwist {s}Shin {s}Foot {s}Toe",
        "{s}Collar {s}Shldr ~{s}ShldrTwist {s}ForeArm {s}Hand",
    ),
    "rigify": (
        "spine spine.001 spine.002 spine.003 spine.004 spine.006",
        "thigh.{L} shin.{L} foot.{L} toe.{L}",
        "shoulder.{L} upper_arm.{L} forearm.{L} hand.{L}",
    ),
}


def character(family, legs=1.0, arm_drop=0.0):
    """A skeleton in metres, Y up and facing +Z, and its left knee, toe, elbow and wrist."""
    trunk, leg, arm = (names.split() for names in FAMILIES[family])
    hip = 0.09 + 0.8 * legs
    heights = [*np.linspace(hip + 0.05, hip + 0.4, len(trunk) - 2), hip + 0.55, hip + 0.65]
    names, parents, points = list(trunk), list(range(-1, len(trunk) - 1)), [np.array([0, y, 0]) for y in heights]
    tips, down = {len(trunk) - 1: [0, 0.2, 0]}, np.array([np.cos(arm_drop), -np.sin(arm_drop), 0])
    shoulder = np.array([0.2, hip + 0.5, 0])
    stations = (
        [[0.1, hip, 0], [0.1, 0.09 + 0.4 * legs, 0.01], [0.1, 0.09, 0], [0.1, 0.02, 0.15]],
        [shoulder * [0.2, 1, 1], shoulder, shoulder + 0.25 * down, shoulder + 0.5 * down],
    )
    for side, sign in (("Left", 1), ("Right", -1)):
        for chain, top, places, tip in zip(
            (leg, arm), (0, len(trunk) - 3), stations, ([0, 0, 0.06], 0.12 * down), strict=True
        ):
            places = [np.array(place) * [sign, 1, 1] for place in places][chain[0] == "*{s}clavicle" :]
            for name in chain:
                middle = (points[top] + places[0]) / 2
                points.append(points[top] if name[0] == "*" else middle if name[0] == "~" else places.pop(0))
                names.append(name.lstrip("*~").format(S=side, s=side[0].lower(), L=side[0]))
                parents.append(top)
                top = len(names) - 1
            tips[top] = np.array(tip) * [sign, 1, 1]
    offsets = np.array(
        [point - (points[parent] if parent >= 0 else 0) for point, parent in zip(points, parents, strict=True)]
    )
    skeleton = Skeleton(tuple(names), tuple(parents), offsets, tuple(tips), np.array(list(tips.values()), float))
    leg, arm = ([n.format(S="Left", s="l", L="L") for n in chain if n[0] not in "*~"] for chain in (leg, arm))
    return skeleton, (leg[1], leg[3], arm[-2], arm[-1])


def directions(clip, start, end):
    spans = point(clip, end) - point(clip, start)
    return spans / np.linalg.norm(spans, axis=1, keepdims=True)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("legs", "arm_drop"), [(0.6, 0.8), (1.3, 0.0)])
def test_humanoids_are_matched_whatever_their_names_legs_and_rest_pose(routine, family, legs, arm_drop):
    skeleton, (_, toe, elbow, wrist) = character(family, legs, arm_drop)
    source = routine[:900]
    made = retarget(source, skeleton)
    assert np.allclose(directions(made, elbow, wrist), directions(source, "LeftForeArm", "LeftHand"), atol=1e-6)
    scale = np.hypot(0.8 * legs, 0.02) / 0.84
    # Short legs under hips as wide stand a little wider, and their big feet roll less.
    misses = point(made, toe)[:, [0, 2]] - scale * point(source, "LeftToeBase")[:, [0, 2]]
    assert np.abs(misses).max() < (0.05 if legs < 1 else 0.004)
    assert planted_speed(made, [skeleton.index(toe)], 0.025) < 0.01
    assert np.median(point(made, toe)[:, 1]) == pytest.approx(0.02, abs=0.003)
    # And from that skeleton back again.
    assert np.abs(world_points(retarget(made, source)) - world_points(source)).mean() < 0.01


def test_sides_come_from_the_shape_where_names_say_nothing(routine):
    skeleton, (_, _, elbow, wrist) = character("mixamo")
    numbered = replace(skeleton, names=tuple(f"bone{joint}" for joint in range(len(skeleton))))
    turned = reorient(rest_clip(numbered), Rotation.from_euler("z", 180, degrees=True).as_matrix() @ Y_UP_TO_Z_UP, 100)
    fit = plan_fit(routine, turned.skeleton)
    assert [routine.skeleton.names[fit.matched[skeleton.index(name)]] for name in (elbow, wrist)] == [
        "LeftForeArm",
        "LeftHand",
    ]


def test_a_collapsed_rest_pose_is_replaced_by_the_way_the_performer_stands(routine):
    source = routine[:900]
    turns, points = world_transforms(source)
    own, along = source.skeleton, np.array([1.0, 0, 0])
    reach = [own.rest_points[own.children(joint)[0]] - own.rest_points[joint] for joint in range(len(own))]
    lay = np.array([Rotation.align_vectors([each], [along])[0].as_matrix() for each in reach])
    laid = clip_from_world(own, turns @ lay, points[:, : len(own)], 30)
    tips = np.linalg.norm(own.tip_offsets, axis=1)[:, None] * along
    collapsed = replace(
        laid, skeleton=replace(own, offsets=laid.translations[0] * (np.arange(len(own)) > 0)[:, None], tip_offsets=tips)
    )
    skeleton, (_, toe, elbow, wrist) = character("mixamo", arm_drop=0.7)
    made = retarget(collapsed, skeleton)
    assert np.allclose(directions(made, elbow, wrist), directions(source, "LeftForeArm", "LeftHand"), atol=1e-4)
    assert np.abs(world_points(made) - world_points(retarget(source, skeleton))).mean() < 0.02
    assert np.median(point(made, toe)[:, 1]) == pytest.approx(0.02, abs=0.005)


def test_a_clip_fits_a_skeleton_in_other_axes_and_units_exactly(routine):
    expected = reorient(routine[:100], Y_UP_TO_Z_UP, 100)
    renamed = replace(expected.skeleton, names=tuple(f"mixamorig1:{name}" for name in expected.skeleton.names))
    assert np.allclose(world_points(retarget(routine[:100], renamed)), world_points(expected))


def test_an_animal_with_other_proportions_keeps_its_feet_planted():
    source = walker(4)
    offsets = source.skeleton.offsets * np.where(np.arange(10)[:, None] % 2, [1, 1.5, 1], [1.5, 1, 1])
    made = retarget(source, replace(source.skeleton, offsets=offsets))
    assert planted_speed(made, slice(10, 14), 0.005) < 0.03
    assert np.ptp(made.translations[:, 0, 2]) == pytest.approx(1.25 * np.ptp(source.translations[:, 0, 2]), rel=0.01)


def test_a_bone_map_overrules_and_stands_in_for_the_automatic_one(routine):
    skeleton = character("rigify")[0]
    fit = plan_fit(routine, skeleton, bone_map={"spine.006": "Neck", "toe.L": ""})
    assert routine.skeleton.names[fit.matched[skeleton.index("spine.006")]] == "Neck"
    assert skeleton.index("toe.L") not in fit.matched
    with pytest.raises(LoomError, match="cannot be matched"):
        retarget(routine, tail().skeleton)
    with pytest.raises(LoomError, match="no joint called 'Tail'"):
        retarget(routine, skeleton, {"spine": "Tail"})
    assert np.ptp(retarget(routine, tail().skeleton, {"a": "Hips", "b": "Chest"}).rotations[:, 1], axis=0).max() > 0.01


def test_takes_of_several_performers_train_one_model(routine):
    other = reorient(retarget(routine[400:780], character("cmu", 0.7, 0.6)[0]), Y_UP_TO_Z_UP, 100)
    made = motionloom.learn([routine[:400], other]).generate(60, 1)
    assert set(repetitions(made)) == set("AaBb")
    assert planted_speed(made, [made.skeleton.index("RightToeBase")], 0.03) < 0.02


def test_a_take_of_another_skeleton_is_continued_with_no_jump(routine, model):
    whole = retarget(routine[:560], character("daz", 0.8, 0.6)[0])
    future = model.predict(whole[:530], 1.0)
    errors = np.linalg.norm(world_points(future) - world_points(whole[530:]), axis=-1).mean(1)
    assert future.skeleton is whole.skeleton and errors[0] < 0.004 and errors.max() < 0.08


def test_marks_overrule_what_is_found(routine):
    marked = routine.marked(feet=["lefthand"], hands=["RightFoot"])
    assert [routine.skeleton.names[leg.knee] for leg in study_body([marked]).legs] == ["LeftForeArm"]
    assert study_body([routine.marked(root="Spine")]).pelvis == 1
    with pytest.raises(LoomError, match="routine: it has no joint called 'Paw'"):
        routine.marked(feet=["Paw"])


def test_the_commands_retarget(command, routine, model):
    skeleton = character("cmu")[0]
    rest = rest_clip(skeleton)
    motionloom.write(Clip(30, skeleton, rest.rotations, rest.translations), "rig.bvh")
    motionloom.write(routine[:60], "take.bvh")
    model.save("m.loom")
    assert command("generate", "m.loom", "-o", "a.bvh", "--onto", "rig.bvh", "--seconds", 2)[0] == 0
    assert command("convert", "take.bvh", "b.bvh", "--onto", "rig.bvh", "--map", "head=")[0] == 0
    for name in ("a.bvh", "b.bvh"):
        assert set(motionloom.read(name).skeleton.names) == set(skeleton.names)
    assert "lradius=            LeftForeArm" in command("info", "m.loom", "--onto", "rig.bvh")[1]
    assert command("info", "m.loom", "--onto", "rig.bvh", "--map", "head=Neck", "--save-map", "map.csv")[0] == 0
    assert "head=               Neck" in command("info", "take.bvh", "--onto", "rig.bvh", "--map-file", "map.csv")[1]
    assert "Give --onto too" in command("info", "m.loom", "--save-map", "map.csv")[2]
    assert "legs                LeftUpLeg\n" in command("info", "take.bvh", "--foot", "LeftFoot")[1]
    assert "replace its own source" in command("generate", "m.loom", "-o", "rig.bvh", "--onto", "rig.bvh")[2]


def test_a_bone_map_file_keeps_any_name_and_says_what_is_wrong_with_it(tmp_path):
    path, pairs = tmp_path / "map.csv", {"=左足, a": "-Hips", 'b "c"': ""}
    write_bone_map(pairs, path)
    assert read_bone_map(path) == pairs and "\n\"'=" in path.read_text("utf-8")
    path.write_text("My map\nSource;Bone\nHips;pelvis\n", "utf-16")
    assert read_bone_map(path) == {"pelvis": "Hips"}
    for text, said in (
        ("a,b", "no header"),
        ("bone,source\na,b\na,c", "line 3 .* second"),
        ("bone,source", "no bones"),
    ):
        path.write_text(text)
        with pytest.raises(LoomError, match=said):
            read_bone_map(path)
