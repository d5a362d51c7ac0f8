"""Finding the body of a character, from whatever evidence it gives."""

from dataclasses import replace

import numpy as np
import pytest
from humanoids import CONVENTIONS, EXTRAS, LIMBS, PARTS, askew, humanoid, random_humanoid
from performers import walker

import motionloom
from motionloom import LoomError, retarget, world_points
from motionloom.body.names import read_names
from motionloom.reporting import collect_notices
from motionloom.retarget.planning import plan_fit

SOURCES = "LeftArm LeftForeArm LeftHand RightArm RightForeArm RightHand LeftUpLeg LeftLeg LeftFoot"
SOURCES = [*SOURCES.split(), "RightUpLeg", "RightLeg", "RightFoot"]
WANTED = dict(zip([part for limb in LIMBS for part in limb], SOURCES, strict=True)) | {"hips": "Hips", "head": "Head"}


def matched(source, made, skinned=True, **how):
    fit = plan_fit(source, made.skeleton(motionloom, skinned), up_axes=("Y", "Z"), **how)
    return {list(made.names)[joint]: source.skeleton.names[other] for joint, other in fit.matched.items()}, fit


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_each_conventions_names_are_read(convention):
    made = humanoid(convention, EXTRAS)
    names = dict(zip(made.names, read_names(tuple(made.names.values())), strict=True))
    also = {"thigh": "leg", "shin": "leg", "collar": "shoulder", "upper arm": "arm", "hand": "wrist"}
    for part in PARTS[4:]:
        assert names[f"left {part}"].kind in (part, also.get(part)) and not names[f"left {part}"].twist
        assert (names[f"left {part}"].side, names[f"right {part}"].side) == (1, -1)
    assert names["left shin twist"].twist and names["left foot ik"].control and not names["neck"].twist
    assert names["head end"].end and names["left hair 0"].kind == names["tail 0"].kind == "prop"


@pytest.mark.parametrize("seed", range(60))
def test_random_humanoids_walk_on_the_floor(walk, seed):
    made, skinned = random_humanoid(seed)
    boot, keys = made.heads["left foot"][2], list(made.names)
    found, fit = matched(walk, made.moved(askew(seed)), skinned)
    assert {part: found.get(part) for part in WANTED} == WANTED
    assert not any(extra in key for key in found for extra in ("hair", "skirt", "tail", "prop", "twist", "ik"))
    at = dict(zip(keys, world_points(fit.apply(walk[:60])).swapaxes(0, 1), strict=False))
    assert min(at["left foot"][:, 2].min(), at["right foot"][:, 2].min()) == pytest.approx(
        boot, abs=0.1 - 0.09 * skinned
    )
    assert np.ptp(np.linalg.norm(at["left foot"] - at["left shin"], axis=1)) < 1e-3
    trunk = at["neck"] - at["hips"]
    assert (trunk[:, 2] / np.linalg.norm(trunk, axis=1)).min() > 0.97


def test_names_settle_what_the_shape_leaves_open(walk):
    """Wings of the arms' build are a doubt, until something is called an arm."""

    def winged(convention):
        made = humanoid(convention)
        for side in ("left", "right"):
            parent = "spine 3"
            for number, part in enumerate(PARTS[8:]):
                ends = (table[f"{side} {part}"] * [1.02, 1, 1] + [0, 0.1, 0] for table in (made.heads, made.tails))
                parent = made.add(
                    f"{side} wing {number}",
                    f"{side}{number}" if convention else f"x{len(made.names)}",
                    parent,
                    *ends,
                    0.04,
                )
        return made

    found, fit = matched(walk, winged("mmd"))
    assert found["left forearm"] == "LeftForeArm" and not fit.doubts
    unnamed = winged(None)
    found, fit = matched(walk, unnamed)
    assert "left forearm" not in found and "could be the top of an arm" in fit.doubts[0]
    with collect_notices() as notices:
        fit.apply(walk[:2])
    assert "doubtful" in notices[0]
    # One word from the user, and the rest of both arms follows.
    found, fit = matched(walk, unnamed, bone_map={unnamed.names["left forearm"]: "LeftForeArm"})
    assert (found["left hand"], found["right upper arm"]) == ("LeftHand", "RightArm") and not fit.doubts


def test_the_mesh_tells_a_leg_from_its_unweighted_double(walk):
    made = humanoid(None)
    for side in ("left", "right"):
        parent = "hips"
        for part in PARTS[4:8]:
            ends = (
                made.heads[f"{side} {part}"] * [1, 1, 1] + [0, 0, 0.03 * (part == "thigh")],
                made.tails[f"{side} {part}"],
            )
            parent = made.add(f"{side} {part} double", f"x{len(made.names)}", parent, *ends)
    assert "left shin double" in matched(walk, made, skinned=False)[0]
    found, fit = matched(walk, made)
    assert found["left shin"] == "LeftLeg" and "left shin double" not in found
    points, keys = world_points(fit.apply(walk[:40])), list(made.names)
    assert np.allclose(points[:, keys.index("left foot double")], points[:, keys.index("left foot")])


def test_motion_tells_the_sides_where_nothing_else_does(walk):
    made = humanoid(None).moved(np.diag([1.0, 0, 1]))  # flat, so that it has no front
    for side in ("left", "right"):
        made.tails[f"{side} toe"] = made.heads[f"{side} toe"] - [0, 0, 0.02]
    skeleton = made.skeleton(motionloom, skinned=False)
    assert plan_fit(walk, skeleton, up_axes=("Y", "Z")).doubts == ("nothing shows which side is its left",)
    for side, other in (("left", "right"), ("right", "left")):
        own = {made.names[f"{side} shin"]: "LeftLeg", made.names[f"{other} shin"]: "RightLeg"}
        fit = plan_fit(walk, plan_fit(walk, skeleton, up_axes=("Y", "Z"), bone_map=own).apply(walk))
        assert not fit.doubts and fit.matched[skeleton.index(made.names[f"{side} shin"])] == walk.skeleton.index(
            "LeftLeg"
        )


@pytest.mark.parametrize("skinned", [True, False])
def test_a_flattened_export_is_put_together_again(walk, skinned):
    whole, flat = humanoid("rigify", ["root", "fingers"]), humanoid("rigify", ["root", "fingers"])
    flat.parents |= {key: "root" for key in flat.parents if key != "root" and not key[-1].isdigit()}
    expected, made = (retarget(walk[:40], each.skeleton(motionloom, skinned)) for each in (whole, flat))
    joints = len(whole.names)
    assert made.skeleton.parents.count(0) > 15
    assert np.abs(world_points(made)[:, :joints] - world_points(expected)[:, :joints]).max() < 0.02


def test_an_animal_is_refused_a_persons_motion(walk):
    with pytest.raises(LoomError, match="does not stand upright on two legs"):
        retarget(walk, walker(4))
    with pytest.raises(LoomError, match="shows no two arms and two legs"):
        retarget(walk, walker(2))


def test_same_names_on_the_other_sides_do_not_mirror_the_motion(walk):
    source = retarget(walk[:60], humanoid().skeleton(motionloom))
    made = humanoid(mirrored=True, legs=0.7)
    assert matched(replace(source), made)[0]["left shin"] == "calf_l"


def _mmd(made):
    """The mesh is on a second pair of legs, and the shoulders have helper joints with no length."""
    for side, word in (("left", "左"), ("right", "右")):
        parent = made.add(
            f"{side} link", f"腰キャンセル{word}", "hips", made.heads[f"{side} thigh"], made.tails["hips"]
        )
        for part in PARTS[4:8]:
            key = f"{side} {part}"
            parent = made.add(f"{key} double", made.names[key], parent, made.heads[key], made.tails[key])
            made.names[key] += "D"
        made.add(f"{side} ik", f"{word}足\uff29\uff2b", "root", made.heads[f"{side} foot"], made.tails[f"{side} foot"])
        _insert(made, f"{side} upper arm", f"{word}肩C", made.heads[f"{side} upper arm"])
        _insert(made, f"{side} collar", f"{word}肩P", made.heads[f"{side} collar"])


def _character_creator(made):
    """Only the twist bones are weighted, and a bone at each knee shares its bend."""
    for side in ("left", "right"):
        for part in ("thigh", "shin", "upper arm", "forearm"):
            key, name = f"{side} {part}", made.names[f"{side} {part}"]
            head, tail = made.heads[key], made.tails[key]
            first = made.add(f"{key} twist", f"{name}Twist01", key, head, (head + tail) / 2, 0.05)
            made.add(f"{key} twist 2", f"{name}Twist02", first, (head + tail) / 2, tail, 0.05)
            del made.skin[key]
        knee = made.heads[f"{side} shin"]
        made.add(f"{side} share", f"CC_Base_{side[0].upper()}_KneeShareBone", f"{side} shin", knee, knee - 0.05, 0.03)
    _insert(made, "left thigh", "CC_Base_Pelvis", made.heads["hips"])
    made.parents["right thigh"] = "left thigh above"


def _auto_rig_pro(made):
    """Exported with its controls: the weighted halves of each limb hang from the root, beside an unweighted chain."""
    for side in ("left", "right"):
        for part, word in (("thigh", "thigh"), ("shin", "leg"), ("upper arm", "arm"), ("forearm", "forearm")):
            key, end = f"{side} {part}", side[0]
            head, tail = made.heads[key], made.tails[key]
            made.names[key], middle = f"{word}.{end}", (head + tail) / 2
            halves = [(head, middle), (middle, tail)][:: 1 if part in ("thigh", "upper arm") else -1]
            made.add(f"{key} twist", f"{word}_twist.{end}", key, *halves[0], 0.05)
            made.add(f"{key} stretch", f"{word}_stretch.{end}", "root", *halves[1], 0.05)
            made.add(f"{key} control", f"c_{word}_fk.{end}", "root", head, tail)
            del made.skin[key]


def _unreal(made):
    """Both hands' IK bones hang from the gun's, and correctives sit on every joint."""
    made.add("gun root", "ik_hand_root", "root", [0, 0, 0], [0, 0.1, 0])
    gun = made.add("gun", "ik_hand_gun", "gun root", made.heads["right hand"], made.tails["right hand"])
    for side in ("left", "right"):
        made.add(f"{side} hand ik", f"ik_hand_{side[0]}", gun, made.heads[f"{side} hand"], made.tails[f"{side} hand"])
        for part in ("thigh", "shin", "upper arm", "forearm"):
            key, name = f"{side} {part}", made.names[f"{side} {part}"][:-2]
            top = made.add(f"{key} root", f"{name}_correctiveRoot_{side[0]}", key, made.heads[key], made.tails[key])
            for word, way in (("fwd", [0, -0.07, 0]), ("bck", [0, 0.07, 0])):
                made.add(f"{key} {word}", f"{name}_{word}_{side[0]}", top, made.heads[key] + way, made.tails[key], 0.02)


def _insert(made, key, name, place):
    made.add(f"{key} above", name, made.parents[key], place, place + np.array([0, 0, 0.05]))
    made.parents[key], order = f"{key} above", [each for each in made.names if each != f"{key} above"]
    order.insert(order.index(key), f"{key} above")
    made.names, made.parents = ({each: table[each] for each in order} for table in (made.names, made.parents))


@pytest.mark.parametrize("skinned", [True, False])
@pytest.mark.parametrize(
    ("convention", "quirks"),
    [("mmd", _mmd), ("character creator", _character_creator), ("auto-rig pro", _auto_rig_pro), ("unreal", _unreal)],
)
def test_each_familys_quirks_change_nothing(routine, convention, quirks, skinned):
    plain, made = (humanoid(convention, ["root", "fingers", "hair"], drop=0.7) for _ in range(2))
    quirks(made)
    expected, seen = (
        dict(
            zip(
                each.names,
                world_points(retarget(routine[::40], each.skeleton(motionloom, skinned))).swapaxes(0, 1),
                strict=False,
            )
        )
        for each in (plain, made)
    )
    assert max(np.abs(seen[key] - expected[key]).max() for key in expected) < 0.03
    for key in (key for key in made.names if key.endswith(("stretch", "twist", "hand ik", *["double"] * skinned))):
        own = key.rpartition(" ")[0]
        apart = np.linalg.norm(made.heads[key] - made.heads[own])
        assert np.linalg.norm(seen[key] - seen[own], axis=1) == pytest.approx(apart, abs=0.005), key
