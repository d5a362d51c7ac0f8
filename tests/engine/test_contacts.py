"""What a retarget does for a character's mesh: soles, hands, twist bones, and bones that hang from the wrong parent."""

from dataclasses import replace

import numpy as np
import pytest
from humanoid import Puppet
from humanoids import humanoid
from performers import accelerations
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import retarget, world_points
from motionloom.motion.kinematics import world_transforms
from motionloom.retarget.planning import plan_fit


def put(source, made, skinned=True):
    """The clip; each bone's head; and each one's skin, as scipy poses it."""
    clip = retarget(source, made.skeleton(motionloom, skinned))
    return clip, *posed(clip, made)


def posed(clip, made):
    turns, heads, skin = {}, {}, {}
    for joint, (key, parent) in enumerate(made.parents.items()):
        own = Rotation.from_quat(clip.rotations[:, joint])
        turns[key] = turns[parent] * own if parent else own
        heads[key] = (
            heads[parent] + turns[parent].apply(clip.translations[:, joint]) if parent else clip.translations[:, joint]
        )
        if key in made.skin:
            skin[key] = heads[key][:, None] + np.einsum(
                "fij,pj->fpi", turns[key].as_matrix(), made.skin[key] - made.heads[key]
            )
    return heads, skin


def performer(left_wrist, hips=0.96, lean=0.0):
    """Ten frames of one pose, with the right hand where the left one's mirror image is."""
    puppet = Puppet(10, "pose")
    puppet.place_hips(np.array([0, hips, 0]))
    puppet.turn("Hips", "X", np.full(10, lean))
    for side, x in (("Left", 1), ("Right", -1)):
        ahead = np.array([0, 0, 1.0])
        puppet.reach(f"{side}Foot", np.tile([0.12 * x, 0.08, 0], (10, 1)), ahead, ahead)
        puppet.aim(f"{side}Foot", np.tile([0, 0, 0, 1.0], (10, 1)))
        puppet.reach(
            f"{side}Hand", np.tile(np.multiply(left_wrist, [x, 1, 1]), (10, 1)), np.array([x, -0.3, -0.5]), -ahead
        )
    return puppet.clip


def gap(first, second):
    return np.linalg.norm(first[0, :, None] - second[0], axis=-1).min()


@pytest.mark.parametrize("sizes", [{"boot": 0.16, "legs": 0.45}, {"boot": 0.06, "legs": 1.0}])
def test_soles_meet_the_floor_and_never_go_through_it(walk, sizes):
    made = humanoid(**sizes)
    for side in ("left", "right"):  # a long heel, and a thick sole under the toe's bone
        made.skin[f"{side} foot"][:, 1] += 0.08 * (made.skin[f"{side} foot"][:, 1] > 0)
    _, _, skin = put(walk, made)
    lowest = np.min(
        [skin[f"{side} {part}"][..., 2].min(1) for side in ("left", "right") for part in ("foot", "toe")], 0
    )
    assert lowest.min() > -0.003 and np.quantile(lowest, 0.9) < 0.01


def test_wide_hips_stand_wide_and_rock_less(walk):
    made = humanoid(legs=0.4)
    for table in (made.heads, made.tails, made.skin):
        for key in (key for key in table if key.endswith(("thigh", "shin", "foot", "toe"))):
            table[key] = table[key] + [0.12 if key.startswith("left") else -0.12, 0, 0]
    rocking = replace(walk, rotations=walk.rotations.copy())
    rolls = Rotation.from_rotvec(np.outer(0.1 * np.sin(np.arange(len(walk)) / 3), [0, 0, 1]))
    rocking.rotations[:, 0] = (Rotation.from_quat(walk.rotations[:, 0]) * rolls).as_quat()
    _, heads, _ = put(rocking, made)
    hips = heads["left thigh"] - heads["right thigh"]
    across = ((heads["left foot"] - heads["right foot"]) * hips).sum(1) / 0.42
    assert np.median(across) > 0.3 and np.abs(hips[:, 2]).max() < 0.02


@pytest.mark.parametrize("sizes", [{"arms": 0.4}, {"arms": 0.75}])
@pytest.mark.parametrize("skinned", [True, False])
def test_a_clap_stays_a_clap(sizes, skinned):
    _, _, skin = put(performer([0.07, 1.3, 0.3]), humanoid(**sizes), skinned)
    assert np.linalg.norm(skin["left hand"].mean(1) - skin["right hand"].mean(1), axis=1).max() < 0.11
    assert skin["left hand"][..., 0].mean() > 0.01


@pytest.mark.parametrize("sizes", [{"girth": 1.7}, {"arms": 0.75, "trunk": 0.4}])
def test_a_hand_on_the_belly_stays_on_it(sizes):
    made = humanoid(**sizes)
    _, _, skin = put(performer([0.16, 1.15, 0.09]), made)
    trunk = np.concatenate([skin[key] for key in skin if key.startswith(("spine", "hips"))], axis=1)
    middle = skin["left hand"].mean(1)[0]
    assert gap(skin["left hand"], trunk) < 0.04
    assert np.hypot(middle[0] / 0.15, middle[1] / 0.1) > made.skin["hips"][:, 0].max() / 0.15


@pytest.mark.parametrize("sizes", [{"arms": 0.42, "legs": 1.0}, {"arms": 0.75, "legs": 0.6}])
def test_hands_reach_the_floor_and_stop_there(sizes):
    _, _, skin = put(performer([0.2, 0.1, 0.5], hips=0.5, lean=80), humanoid(**sizes))
    assert -0.04 < skin["left hand"][..., 2].min() < 0.03 and abs(skin["left foot"][..., 2].min()) < 0.005


def test_arms_hang_outside_a_wider_body():
    source = performer([0.2, 0.875, 0])
    slim, stout = (put(source, humanoid(girth=girth))[1]["left forearm"][0, 0] for girth in (1, 1.7))
    assert slim < 0.15 * 1.7 - 0.01 and stout > 0.15 * 1.7


@pytest.mark.parametrize("convention", ["unreal", None])
@pytest.mark.parametrize("extra", ["twists", "twists in a row"])
def test_twist_bones_take_their_share(convention, extra):
    puppet, made = Puppet(10, "wringing"), humanoid(convention, [extra])
    puppet.turn("LeftHand", "X", np.full(10, 80.0))
    puppet.turn("RightArm", "X", np.full(10, 60.0))
    turns = world_transforms(put(puppet.clip, made)[0])[0][0]
    twists = dict(zip(made.names, Rotation.from_matrix(turns).as_rotvec(degrees=True)[:, 0], strict=True))
    assert [twists[f"left {part}"] for part in ("forearm", "forearm twist", "hand")] == pytest.approx(
        [0, 40, 80], abs=1.5
    )
    upper = [twists[f"right {part}"] for part in ("upper arm", "upper arm twist", "forearm")]
    assert upper == pytest.approx([60, 30, 60] if extra == "twists" else [30, 60, 60], abs=1.5)


def test_ik_bones_follow_and_the_root_stays_unless_it_moves_the_mesh(walk):
    made = humanoid(extras=["root", "ik"])
    _, heads, _ = put(walk, made)
    for part in ("left foot", "right hand"):
        assert np.allclose(heads[f"{part} ik"], heads[part])
    assert np.linalg.norm(heads["left pole"] - heads["hips"], axis=1).max() < 1 and not heads["root"].any()
    made.skin["root"] = np.array([[0.0, 0, 0.01]])
    _, carried, _ = put(walk, made)
    assert np.allclose(carried["hips"], heads["hips"]) and np.allclose(carried["root"][:, 2], 0)
    assert np.linalg.norm((carried["root"] - carried["hips"])[:, :2], axis=1).max() < 0.1


def test_a_prop_follows_the_hand_that_held_it_in_the_rigs_own_motion(walk, routine):
    held, loose = (humanoid(extras=["root", "prop"]) for _ in range(2))
    own = retarget(routine[::10], held.skeleton(motionloom))
    turns, points = world_transforms(own)
    loose.parents["prop 0"], joint = "root", list(held.names).index("prop 0")
    for key in ("prop 0", "prop 1"):  # at rest it lies on the floor
        for table in (loose.heads, loose.tails, loose.skin):
            table[key] = table[key] - [0, 0, held.heads["prop 0"][2]]
    own.rotations[:, joint], own.translations[:, joint] = (
        Rotation.from_matrix(turns[:, joint]).as_quat(),
        points[:, joint],
    )
    heads, _ = posed(retarget(walk, replace(own, skeleton=loose.skeleton(motionloom))), loose)
    assert np.linalg.norm(heads["prop 0"] - heads["right hand"], axis=1) == pytest.approx(0.09, abs=1e-3)


@pytest.fixture(scope="module")
def baked(routine):
    """The routine on a character whose feet hang from its root, as after exporting an IK rig."""
    made = humanoid(None, ["root", "loose feet"])
    return made, retarget(routine[:1200], made.skeleton(motionloom))


@pytest.mark.parametrize("method", ["structured", "segments"])
def test_loose_feet_stay_on_their_legs_in_all_that_a_model_makes(baked, method, tmp_path):
    made, take = baked
    take = replace(take, skeleton=replace(take.skeleton, skin=None))
    motionloom.learn(take, method).save(tmp_path / "m.loom")
    model = motionloom.load(tmp_path / "m.loom")
    assert model.describe()["legs"] == 2 and model.skeleton.parents == take.skeleton.parents
    for clip in (model.generate(20, 1, variation=1), model.predict(take[:500], 3), model.redo(take[:600], 14, 17)):
        assert (clip.skeleton.names, clip.skeleton.parents) == (take.skeleton.names, take.skeleton.parents)
        heads, _ = posed(clip, made)
        assert np.ptp(np.linalg.norm(heads["left foot"] - heads["left shin"], axis=1)) < 1e-4
        assert np.abs(heads["root"]).max() < 1e-9


def test_loose_feet_go_through_every_command(baked, command):
    motionloom.write(baked[1][:900], "take.bvh")
    assert "legs                Bone.007, Bone.015" in command("info", "take.bvh")[1]
    for words in ("learn take.bvh -o m.loom", "evaluate synthesis take.bvh"):
        assert command(*words.split())[0] == 0
    assert command("generate", "m.loom", "-o", "new.bvh", "--seconds", 2)[0] == 0
    assert motionloom.read("new.bvh").skeleton.same_as(motionloom.read("take.bvh").skeleton)


def test_a_duet_with_loose_feet_answers_in_its_own_hierarchy():
    made = humanoid(None, ["root", "loose feet"])
    skeleton = made.skeleton(motionloom, skinned=False)
    leaders, partners = ([retarget(take, skeleton) for take in role[:3]] for role in motionloom.read_sample_duets())
    duet = motionloom.learn_duet(leaders, partners)
    for answer in (duet.react(leaders[0]), duet.reactor().push(leaders[0][:60])):
        heads, _ = posed(answer, made)
        assert answer.skeleton.parents == skeleton.parents
        assert np.ptp(np.linalg.norm(heads["left foot"] - heads["left shin"], axis=1)) < 1e-4


def test_a_root_on_the_floor_stays_there_while_it_carries_the_travel(walk):
    made = humanoid(extras=["root"])
    take = retarget(walk, made.skeleton(motionloom))
    take.translations[:, 0, :2], take.translations[:, 1, :2] = take.translations[:, 1, :2], 0
    take.translations[:, 1, 2] += 0.015 * np.sin(np.arange(len(take)) / 7)
    root = world_points(motionloom.learn(take).generate(10, 1))[:, 0]
    assert np.abs(root[:, 2]).max() < 1e-6 and np.ptp(root, axis=0).max() > 1


def test_corrections_come_in_smoothly_and_a_loop_stays_closed(model):
    loop = model.generate(8, 2, loop=True, closing_frame=True)
    made = humanoid(girth=1.8, arms=0.42, legs=0.6)
    fit = plan_fit(loop, made.skeleton(motionloom))
    smoothed, raw = (each.transfer(loop) for each in (fit, replace(fit, smooths=False)))
    assert accelerations(smoothed).max() < 0.8 * accelerations(raw).max()
    assert np.abs(np.abs((smoothed.rotations[0] * smoothed.rotations[-1]).sum(-1))[1:] - 1).max() < 1e-8
