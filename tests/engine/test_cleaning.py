"""Clean Up."""

from dataclasses import replace

import numpy as np
import pytest
from game_clips import feet_of, gait, slide
from performers import channels, point
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import LoomError, clean, world_points
from motionloom.capture.markers import joints_as_markers
from motionloom.evaluate.cleaning import against, spoiled
from motionloom.motion.clip import concatenate
from motionloom.postprocess.cleaning.jitter import remove_jitter
from motionloom.reporting import collect_notices

NOTHING = dict.fromkeys(("mend_spikes", "remove_jitter", "lock_feet", "keep_on_floor"), False)


def copy(clip):
    return clip[np.arange(len(clip))]


def apart(first, second):
    return np.linalg.norm(world_points(first) - world_points(second), axis=-1)


def toe_slide(clip, truth):
    """The mean speed of a toe in the frames in which the truth's is still."""
    speeds = [
        np.linalg.norm(np.diff(point(each, "LeftToeBase")[:, ::2], axis=0), axis=1) * 30 for each in (clip, truth)
    ]
    return speeds[0][speeds[1] < 0.01].mean()


@pytest.mark.parametrize(
    ("name", "fps"), [("exercise/13_29.amc", None), ("salsa/61_04.bvh", 60), ("locomotion/16_47.amc", None)]
)
def test_a_real_take_is_left_alone_and_a_spoiled_one_comes_back(data, name, fps):
    take = motionloom.resample(motionloom.read(data / name, fps), 30)
    bad = spoiled(take, drift=0.04)
    before, after = against(bad, take), against(clean(bad), take)
    assert (
        against(clean(take), take)["world"] < 1 and after["world"] < before["world"] and after["pose"] < before["pose"]
    )
    assert after["skate"] < 1.1 and after["pops"] < 1.2 and 0.88 < after["energy"] < 1.1


def test_each_part_mends_its_own_fault_and_none_touches_a_sound_take(walk):
    assert apart(clean(walk), walk).max() < 0.005 and not clean(walk).changes
    faults = {"mend_spikes": (0, 0, 1), "remove_jitter": (0, 1, 0), "lock_feet": (0.05, 0, 0)}
    for part, amounts in faults.items():
        bad = spoiled(walk, 1, *amounts)
        assert apart(clean(bad, **NOTHING), bad).max() < 1e-9
        assert apart(clean(bad, **NOTHING | {part: True}), walk).mean() < 0.6 * apart(bad, walk).mean()
    bad = spoiled(walk, 1, 0.05, 1, 1)
    assert toe_slide(clean(bad), walk) < 0.06 < 0.15 < toe_slide(clean(bad, lock_strength=0), walk)


def test_a_quick_flick_outlasts_the_filter_as_it_would_not_a_fixed_one():
    from scipy.ndimage import gaussian_filter1d

    times = np.arange(600) / 60
    truth = (np.sin(times) + 0.5 * np.exp(-(((times - 5) / 0.05) ** 2)))[:, None, None] * np.ones(3)
    noisy = truth + 0.01 * np.random.default_rng(0).standard_normal(truth.shape)
    ours, fixed = (np.abs(each - truth) for each in (remove_jitter(noisy, 60), gaussian_filter1d(noisy, 3, axis=0)))
    assert ours[50:250].std() < fixed[50:250].std() and ours[290:310].max() < 0.03 < 0.15 < fixed[290:310].max()


@pytest.mark.parametrize("frames", [slice(0, 1), slice(100, 102), slice(100, 130)])
def test_a_flipped_joint_is_turned_back_and_reported(walk, frames):
    bad, joint = copy(walk), walk.skeleton.index("LeftArm")
    bad.rotations[frames, joint] = (
        Rotation.from_quat(bad.rotations[frames, joint]) * Rotation.from_rotvec([0, 3, 0])
    ).as_quat()
    made = clean(bad)
    assert apart(made, walk).max() < 0.03 < 0.3 < apart(bad, walk).max()
    assert [(each.label, round(30 * each.start), round(30 * each.end)) for each in made.changes] == [
        ("spike in LeftArm", frames.start, frames.stop)
    ]


@pytest.mark.parametrize("whole", [True, False])
def test_lowered_hips_stay_low_and_the_feet_are_planted_again(walk, whole):
    edited, drop = copy(walk), 0.12 * (whole or np.exp(-(((np.arange(len(walk)) - 200) / 60) ** 4)))
    edited.translations[:, 0, 1] -= drop
    made = clean(edited)
    assert np.abs(point(made, "Hips") - point(edited, "Hips")).max() < 0.02
    assert np.abs(point(made, "LeftFoot") - point(walk, "LeftFoot")).max() < 0.03 and toe_slide(made, walk) < 0.02
    assert "off the floor" in {change.label for change in made.changes}


def test_a_body_that_floats_comes_down_and_a_floor_can_be_given(walk):
    floating = copy(walk)
    floating.translations[:, 0, 1] += 0.07 * np.exp(-(((np.arange(len(walk)) - 200) / 50) ** 2))
    assert apart(clean(floating), walk).max() < 0.015
    assert np.allclose((world_points(clean(walk, floor=-0.3)) - world_points(walk))[..., 1], -0.3, atol=0.03)


@pytest.mark.parametrize("frames", [3, 8, 20, 36, 47, 48])
def test_a_short_take_comes_back_whole(walk, frames):
    assert apart(clean(walk[:frames]), walk[:frames]).max() < 0.01


def test_a_walk_on_the_spot_keeps_its_steps_unless_it_is_to_travel():
    cycle = gait("Walk", seconds=1.2)
    with collect_notices() as notices:
        assert np.abs(feet_of(clean(cycle)) - feet_of(cycle)).max() < 0.01
    assert "on the spot" in notices[0]
    going = clean(concatenate([cycle[:-1]] * 4), add_travel=True)
    assert np.ptp(point(going, "Hips")[:, 2]) == pytest.approx(4.8, rel=0.1) and slide(going) < 0.1


@pytest.mark.parametrize("kind", ["walk", "routine", "face"])
def test_any_take_can_be_made_to_loop(walk, routine, kind):
    take = {"walk": walk[10:115], "routine": routine[10:200], "face": channels(5)}[kind]
    made = clean(take, loop=True)
    values = made.channels if kind == "face" else (points := world_points(made)) - points[:, :1]
    assert np.allclose(values[0], values[-1], atol=1e-4) and len(made) > 0.5 * len(take)
    seam, inside = (np.abs(np.diff(each, 2, axis=0)).max() for each in (values[[-2, 0, 1]], values))
    assert seam <= 1.2 * inside
    if kind == "walk":
        assert (
            np.linalg.norm(np.diff(point(made, "LeftToeBase"), axis=0), axis=1).min()
            < 1e-3
            < 1.5
            < np.ptp(point(made, "Hips"), axis=0).max()
        )


@pytest.mark.parametrize("fault", ["frozen", "missing", "scrambled"])
def test_a_model_remakes_what_is_broken(walk, fault):
    bad, model = copy(walk[:200]), motionloom.learn(walk[200:])
    if fault == "frozen":
        bad.rotations[90:120], bad.translations[90:120] = bad.rotations[89], bad.translations[89]
    else:
        bad.rotations[90:120] = (
            np.nan if fault == "missing" else Rotation.random(30 * 21, 0).as_quat().reshape(30, 21, 4)
        )
    with collect_notices() as notices:
        left, made = clean(bad), clean(bad, model)
    assert "Give a model" in notices[0] and "remade" in {change.label for change in made.changes}
    assert apart(made, walk[:200])[90:120].mean() < 0.04 < apart(left, walk[:200])[90:120].mean()


def test_learn_notices_faults_and_can_clean_them_first(walk):
    bad = spoiled(walk, 1, 0.08, 1, 2)
    with collect_notices() as notices:
        motionloom.learn(walk)
        tidy = motionloom.learn(bad, clean=True).generate(5)
        assert not notices
        rough = motionloom.learn(bad).generate(5)
        motionloom.learn(spoiled(walk, 1, 0, 0, 3))
    assert (
        "walk has jitter and sliding feet" in notices[0] and "Clean First" in notices[0] and "has spikes." in notices[1]
    )
    assert (
        3 * np.abs(np.diff(world_points(tidy), 2, axis=0)).mean()
        < np.abs(np.diff(world_points(rough), 2, axis=0)).mean()
    )


def test_markers_have_their_feet_locked_when_cleaned_and_when_generated(walk):
    def skate(clip):
        toes = motionloom.marker_points(clip)[:, [walk.skeleton.index(f"{side}ToeBase") for side in ("Left", "Right")]]
        return np.linalg.norm(np.diff(toes[..., ::2], axis=0), axis=-1).min(1).mean() * 30

    drifting = joints_as_markers(spoiled(walk, 1, 0.05, 0, 0))
    assert skate(clean(drifting)) < 0.25 * skate(drifting)
    model = motionloom.learn(joints_as_markers(walk))
    assert skate(model.generate(10, variation=1)) < 0.5 * skate(model.generate(10, variation=1, plant_feet=False))


def test_a_face_keeps_its_blinks_and_its_range():
    face = channels(10)
    face.channels[:, 1], noise = (
        np.isin(np.arange(300) % 70, [30, 31, 32]),
        np.random.default_rng(0).normal(0, 0.02, 300),
    )
    made = clean(replace(face, channels=face.channels + np.outer(noise, [1, 0, 0])))
    assert (
        np.abs(made.channels - face.channels)[:, 1].max() < 0.05 and (made.channels - face.channels)[:, 0].std() < 0.014
    )


def test_the_command_reports_what_it_changed(command, walk, tmp_path):
    motionloom.write(spoiled(walk), "bad.bvh")
    status, said, _ = command("clean", "bad.bvh", "-o", "good.bvh", "--report", "changes.csv")
    assert status == 0 and "spikes, removed jitter for" in said and "locked the feet" in said
    assert {"jitter", "sliding"} <= {label.label for label in motionloom.read_labels(tmp_path / "changes.csv")}
    assert toe_slide(motionloom.read("good.bvh"), walk) < 0.06
    assert (
        "lock strength was not used"
        in command("clean", "bad.bvh", "-o", "x.bvh", "--no-lock-feet", "--lock-strength", 2)[2]
    )
    with pytest.raises(LoomError, match="under three frames"):
        clean(walk[:2])
