"""Paths, scripts, in-betweens, body parts and mirroring."""

from dataclasses import replace

import numpy as np
import pytest
from performers import accelerations, channels, planted_speed, point, repetitions, runs, walker
from scipy.spatial import KDTree

import motionloom
from motionloom import Label, LoomError, samples, world_points
from motionloom.models.directing.script import Step, as_steps
from motionloom.motion.clip import concatenate
from motionloom.motion.spaces import Y_UP_TO_Z_UP, move_roots, reorient
from motionloom.retarget.mirroring import mirror

ARC = np.column_stack([5 * np.sin(turns := np.linspace(0, 2.5, 300)), 0 * turns, 5 * np.cos(turns)])
ARMS = ["LeftArm", "LeftForeArm", "RightArm", "RightForeArm"]


@pytest.fixture(scope="module")
def labelled(routine):
    return motionloom.learn(routine[:1550], labels=motionloom.read_labels(samples.LABELS)[:31])


@pytest.fixture(scope="module")
def walking():
    takes = [walker(seed=0), walker(seed=1), replace(walker(seed=2, seconds=6), name="stand")]
    takes[2].translations[:, 0, 2] = 0
    takes[2].rotations[:, 2:], takes[2].translations[:, 0, 1] = (
        takes[2].rotations[0, 2:],
        takes[2].translations[0, 0, 1],
    )
    return motionloom.learn(takes, labels=[Label(c.name, c.name.rstrip("01"), 0, c.seconds) for c in takes])


@pytest.mark.parametrize("seconds", [None, 19, 30])
def test_a_path_is_followed_from_end_to_end_with_planted_feet(walking, seconds):
    made = walking.generate(seconds, path=ARC)
    track = point(made, "j0") * [1, 0, 1]
    assert KDTree(ARC).query(track)[0].max() < 0.2 and np.abs(track[[0, -1]] - ARC[[0, -1]]).max() < 0.15
    assert made.seconds == pytest.approx(seconds or 12.5 / 0.6, rel=0.08)
    assert planted_speed(made, slice(10, 14), 0.003) < 0.05


def test_a_path_and_a_script_combine(walking):
    made = walking.generate(path=ARC, script="walker 10 s, stand 4 s, walker 11 s")
    speeds = np.linalg.norm(np.diff(point(made, "j0")[::30], axis=0), axis=1)
    assert speeds[11:13].max() < 0.15 < 0.4 < speeds[1:9].min() and np.allclose(
        point(made, "j0")[-1, ::2], ARC[-1, ::2], atol=0.2
    )


@pytest.mark.parametrize("method", ["structured", "segments", "prototypes"])
def test_a_script_is_performed(routine, method):
    model = motionloom.learn(routine, method, labels=samples.LABELS)
    made = motionloom.Model.from_bytes(model.to_bytes()).generate(
        script="squat 5 s; Reach 5,5s, lunge 4, raise 4 seconds", seed=1
    )
    assert [letter for letter, _ in runs(f"<{repetitions(made)}>")] == list("bABa") and len(made) == 555
    assert accelerations(made).max() < 1.2 * accelerations(routine).max()


def test_labels_with_numbers_in_them_are_read_from_a_script():
    assert as_steps("walk 2 3 s, jumping jack 1.5") == (Step("walk 2", 3), Step("jumping jack", 1.5))


def test_seeds_differ_and_repeat(labelled):
    one, same, other = (labelled.generate(script="squat 6 s", seed=seed).translations for seed in (1, 1, 2))
    assert np.array_equal(one, same) and np.abs(one - other).max() > 0.05


@pytest.mark.parametrize(("axes", "scale", "fps"), [(np.eye(3), 1, 30), (Y_UP_TO_Z_UP, 100, 24)])
def test_an_in_between_arrives_without_a_jolt_and_recovers_what_was_cut(routine, labelled, axes, scale, fps):
    take = motionloom.resample(reorient(routine[1950:2130], axes, scale), fps)
    made = labelled.redo(take, 2, 4)
    misses = np.linalg.norm(world_points(made) - world_points(take), axis=-1).mean(1) / scale
    assert not misses[: 2 * fps + 1].any() and not misses[4 * fps :].any() and 0 < misses.max() < 0.06
    assert accelerations(made).max() < 1.3 * accelerations(take).max()


def test_two_poses_apart_are_joined_by_steps(walking):
    first = walker(seed=3)[:1]
    last = move_roots(walker(seed=3)[40:41], np.eye(3), np.array([0.3, 0, 1.2]))
    whole = concatenate([first, walking.inbetween(first, last, 4), last])
    assert len(whole) == 122 and np.abs(np.diff(world_points(whole), axis=0)).max() < 0.1
    assert planted_speed(whole, slice(10, 14), 0.003) < 0.06


def test_channels_are_in_betweened_too():
    take = channels(30)
    made = motionloom.learn(take[:600]).redo(take[600:], 3, 5)
    assert 0 < np.abs(made.channels - take.channels[600:])[:, 0].mean() < 0.03


@pytest.mark.parametrize("span", [(None, None), (1, 11)])
def test_arms_are_made_to_go_with_the_legs(routine, labelled, span):
    truth = routine[1950:2320]
    guide, arms = truth[np.arange(len(truth))], [truth.skeleton.index(name) for name in ARMS]
    guide.rotations[:, arms] = truth.rotations[0, arms]
    made = labelled.redo(guide, *span, joints=ARMS)
    assert np.array_equal(point(made, "Head"), point(truth, "Head"))
    misses = [
        np.linalg.norm(point(clip, "LeftHand") - point(truth, "LeftHand"), axis=1)[45:315].mean()
        for clip in (made, guide)
    ]
    assert misses[0] < 0.3 * misses[1]


def test_a_mirrored_take_is_its_reflection_with_the_sides_swapped(routine):
    (mirrored,) = mirror([routine[400:600]])
    assert np.allclose(point(mirrored, "RightFoot") * [-1, 1, 1], point(routine[400:600], "LeftFoot"))
    model = motionloom.learn(routine[:780], mirror=True, labels=[Label("routine", "lunge left", 12, 19)])
    assert model.labels == ("lunge left", "lunge right") and max(span.end for span in model.spans()) <= 26
    made = model.generate(script="lunge right 6 s")
    assert np.ptp(point(made, "RightFoot"), axis=0).max() > 0.3 > 0.05 > np.ptp(point(made, "LeftFoot"), axis=0).max()


def test_what_the_takes_cannot_do_is_refused_with_what_is_missing(routine, model, labelled, walking):
    far = move_roots(routine[:5], np.eye(3), np.array([4.0, 0, 0]))
    for ask, said in [
        (lambda: labelled.generate(script="jog 3 s"), "no label 'jog'. Choose from: lunge, raise"),
        (lambda: labelled.generate(script="squat"), "cannot be read"),
        (lambda: labelled.generate(script="squat 0.1 s"), "too little time for squat"),
        (lambda: model.generate(script="squat 3 s"), "no label 'squat'. Choose from: .*crouch, routine"),
        (lambda: model.generate(path=ARC), "never travels"),
        (lambda: walking.generate(5, path=ARC), r"too little time for the path: the fastest takes need 1\d"),
        (lambda: walking.generate(path=ARC, script="walker 90 s"), "too much time"),
        (lambda: walking.generate(path=ARC, script="stand 9 s"), "no step of the script travels"),
        (lambda: walking.generate(path=ARC / 1000), "the takes' unit"),
        (lambda: walking.generate(path=ARC, loop=True), "Close the path"),
        (lambda: model.inbetween(routine[:5], far, 1), "too little time to get from the first pose to the second"),
        (lambda: model.redo(routine[:90], 2, 9), "no such range"),
        (lambda: model.redo(routine[:90], joints=["Hips"]), "Leave out the hips"),
    ]:
        with pytest.raises(LoomError, match=said):
            ask()


def test_the_commands(command, routine, walking, tmp_path):
    walking.save("walk.loom")
    (tmp_path / "path.csv").write_text(
        "My path\nZ;X\n" + "".join(f"{z};{x}\n".replace(".", ",") for x, _, z in ARC[:100])
    )
    assert command("generate", "walk.loom", "--path", "path.csv", "-o", "a.bvh")[0] == 0
    assert np.allclose(point(motionloom.read("a.bvh"), "j0")[-1, ::2], ARC[99, ::2], atol=0.15)
    (tmp_path / "path.csv").write_text("x,y\n0,0\n1,1\n")
    assert "Y is up in the takes. Give x,z" in command("generate", "walk.loom", "--path", "path.csv", "-o", "a.bvh")[2]
    assert command("learn", samples.ROUTINE, "--labels", samples.LABELS, "-o", "m.loom")[0] == 0
    assert "3.0 s" in command("generate", "m.loom", "--script", "squat 3 s", "-o", "b.bvh")[1]
    assert "frames 91 to 120 are new" in command("inbetween", "m.loom", "b.bvh", "b.bvh", "-o", "c.bvh")[1]
    assert command("redo", "m.loom", "c.bvh", "--start", 1, "--end", 3, "--joint", "LeftArm", "-o", "d.bvh")[0] == 0
