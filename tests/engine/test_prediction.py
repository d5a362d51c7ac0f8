import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from performers import accelerations, channels, planted_speed, repetitions, tail, walker
from scipy.interpolate import CubicHermiteSpline

import motionloom
from motionloom import LoomError, world_points
from motionloom.evaluate.prediction import evaluate_prediction
from motionloom.maths.curves import hermite
from motionloom.models.prediction.recognition import template_likelihoods
from motionloom.models.settings import PREDICT_MODES
from motionloom.motion.clip import concatenate
from motionloom.motion.spaces import Y_UP_TO_Z_UP, reorient
from motionloom.reporting import collect_notices

METHODS = ("structured", "prototypes", "segments")  # those that perform whole movements


@pytest.fixture(scope="module")
def unseen(root, tmp_path_factory):
    """One more round of the routine, with other noise and timing."""
    sys.path.insert(0, str(root / "scenes"))
    from author_routine import author

    path = tmp_path_factory.mktemp("unseen") / "routine.bvh"
    motionloom.write(author(rounds=1, seed=7)[0], path)
    return motionloom.read(path)


def error(a, b):
    return np.linalg.norm(world_points(a) - world_points(b), axis=-1).mean()


def test_equation_14():
    assert template_likelihoods(np.array([1.0, 3, 4])) == pytest.approx([7 / 8, 5 / 8, 4 / 8])
    assert template_likelihoods(np.array([2.0])) == [1]


def test_hermite_matches_scipy():
    rng = np.random.default_rng(0)
    knots, (values, slopes) = np.cumsum(rng.uniform(0.5, 1, (3, 6)), axis=1), rng.standard_normal((2, 3, 6, 2))
    times = np.linspace(1, 3, 17)
    expected = [CubicHermiteSpline(*curve)(times) for curve in zip(knots, values, slopes, strict=True)]
    assert np.allclose(hermite(knots, values, slopes, times), expected)


def recognitions(model, clip, **options):
    predictor = model.predictor(**options)
    predictor.push(clip[:2])
    return [(predictor.push(clip[f : f + 1]), predictor.recognition)[1] for f in range(2, len(clip))]


def test_recognition_follows_an_unseen_take_behaviour_by_behaviour(model, unseen):
    found = recognitions(model, unseen)
    changes = [0] + [f for f in range(1, len(found)) if found[f].behaviour != found[f - 1].behaviour]
    assert [found[f].behaviour for f in changes] == [1, 2] * 4 + [3, 4] * 4 + [5, 6] * 4 + [7, 8] * 4
    assert max(len(each.memory) for each in found) == 8
    progress = [each.progress for each in found[changes[4] : changes[5]]]
    assert progress == sorted(progress) and progress[0] < 0.2 and progress[-1] > 0.8


def test_an_unseen_order_drops_the_history_and_recovers(model, routine):
    cuts = [round(span.start * 30) for span in model.spans()]
    out_of_turn = concatenate([routine[: cuts[4]], routine[cuts[24] : cuts[28]]])  # two reaches, then squats
    found = recognitions(model, out_of_turn)
    assert len(found[cuts[4] - 8].memory) == 4
    squatting = found[cuts[4] + 18]
    assert (squatting.behaviour, len(squatting.memory)) == (7, 1)
    assert len(found[-5].memory) > 2


def test_a_threshold_that_nothing_meets_leaves_only_the_likelihood(model, unseen):
    assert {len(each.memory) for each in recognitions(model, unseen[:200], threshold=2)} == {1}


def test_the_prototype_model_follows_the_nearest_prototypes(routine, unseen):
    model = motionloom.learn(routine, "prototypes", memory=4, epsilon=1e-4)
    database, memory = model.learned.database, recognitions(model, unseen[:100])[-1].memory
    features = database.space.features(database.layout.body, unseen[:100])
    nearest = np.linalg.norm(features[:, None] - model.learned.prototypes, axis=-1).argmin(1)
    assert tuple(nearest[np.diff(nearest, prepend=-1) != 0][-len(memory) :]) == memory


@pytest.mark.parametrize("now", range(100, 760, 37))
def test_the_continuation_keeps_count(model, unseen, now):
    letters = repetitions(concatenate([unseen[:now], model.predict(unseen[:now], 12)]))
    assert len(letters) > 8 and ("AAAAaaaaBBBBbbbb" * 2).startswith(letters)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", PREDICT_MODES)
def test_every_mode_beats_holding_the_pose_with_no_seam(routine, unseen, method, mode):
    model, ours, held = motionloom.learn(routine[:1560], method), [], []
    for now in range(60, 700, 53):
        future, truth = model.predict(unseen[:now], 1, mode), unseen[now : now + 30]
        ours.append(error(future, truth))
        held.append(error(unseen[np.full(30, now - 1)], truth))
        assert accelerations(concatenate([unseen[now - 3 : now], future])).max() < 1.3 * accelerations(unseen).max()
    assert np.mean(ours) < 0.4 * np.mean(held)


def test_samples_differ_by_seed_and_the_others_do_not(model, unseen):
    def apart(mode):
        return error(*(model.predict(unseen[:300], 4, mode, seed) for seed in (1, 2)))

    assert apart("likely") == apart("mean") == 0 and apart("sample") > 0.005


@pytest.mark.parametrize("fps", [24, 30, 60, 100])
@pytest.mark.parametrize("mode", PREDICT_MODES)
def test_streaming_and_batch_agree(model, unseen, fps, mode):
    take, predictor = motionloom.resample(unseen[:260], fps), model.predictor()
    for frame in range(len(take)):
        predictor.push(take[frame : frame + 1])
        if frame % 97 == 5:
            streamed, batch = predictor.predict(3, mode, 4), model.predict(take[: frame + 1], 3, mode, 4)
            assert (len(streamed), streamed.fps) == (3 * fps, fps)
            assert np.allclose(world_points(streamed), world_points(batch), atol=1e-5)


def test_a_stream_does_not_grow(model, routine):
    predictor, sizes = model.predictor(), []
    tracemalloc.start()
    for frame in range(0, 2300, 4):
        predictor.push(routine[frame : frame + 4])
        assert predictor.familiarity > 0.5
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(sizes[400:]) < 1.3 * max(sizes[:100])


def test_it_carries_on_in_the_takes_own_space_and_units():
    model, take = motionloom.learn([walker(seed=seed) for seed in range(3)]), walker(seed=9)
    elsewhere = reorient(take, Y_UP_TO_Z_UP, 100)
    elsewhere.translations[:, 0] += [500, -300, 0]
    future = model.predict(elsewhere[:150], 1)
    assert future.skeleton is elsewhere.skeleton and error(future, elsewhere[150:180]) < 5
    assert planted_speed(model.predict(take[:150], 5), list(range(10, 14)), 0.005) < 0.03


def test_joints_that_the_model_never_saw_move_are_held(model, unseen):
    toe, take = unseen.skeleton.names.index("LeftToeBase"), unseen[np.arange(90)]
    take.rotations[:, toe] = [0.6, 0, 0, 0.8]
    assert np.allclose(model.predict(take, 1).rotations[:, toe], [0.6, 0, 0, 0.8])


def test_channels_are_predicted_too():
    face = channels(40)
    future = motionloom.learn(face[:900]).predict(face[:1000], 0.5, "mean")
    assert np.abs(future.channels - face.channels[1000:1015]).mean(0)[0] < 0.08


@pytest.mark.parametrize(("learned", "given", "fps"), [(31, 2, 30), (31, 2, 120), (800, 3, 120), (800, 5, 24)])
def test_the_shortest_takes_still_give_a_future(routine, learned, given, fps):
    past = motionloom.resample(routine[10:40], fps)[:given]
    for mode in PREDICT_MODES:
        future = motionloom.learn(routine[:learned]).predict(past, 5, mode)
        assert error(future[:1], past[-1:]) < 1.5 / fps and np.abs(world_points(future)).max() < 3


def test_familiarity_tells_learned_motion_from_other_motion(routine, unseen):
    model = motionloom.learn(routine[390:775])
    with collect_notices() as notices:
        model.predict(unseen[:520])
        assert not notices
        model.predict(unseen[:75])
    assert "unlike anything" in notices[0]


def test_what_cannot_be_continued_is_refused(model, unseen):
    for take, said in [
        (unseen[:1], "routine: a single frame"),
        (tail(), "tail: the model does not fit"),
        (channels(), "face"),
    ]:
        with pytest.raises(LoomError, match=said):
            model.predict(take)
    predictor = model.predictor()
    predictor.push(unseen[:5])
    with pytest.raises(LoomError, match="differ from the frames before"):
        predictor.push(replace(unseen[5:6], fps=60))
    assert len(predictor.predict(1)) == 30


def test_memory_predicts_better_than_first_order(routine, unseen):
    errors = {name: each.means for name, each in evaluate_prediction([routine], [unseen], 50, 10, stride=9).items()}
    assert (
        max(errors[name][-1] for name in ("structured", "VLMM, memory 5", "VLMM, memory 20"))
        < 0.7 * errors["first-order Markov"][-1]
    )
    assert (
        errors["Predict, mean"][:30].mean() < errors["structured"][:30].mean() < errors["holding the pose"][:30].mean()
    )


def test_the_commands(command, model, unseen):
    model.save("m.loom")
    motionloom.write(unseen[:100], "a.bvh")
    motionloom.write(unseen[:1], "one.bvh")
    assert command("predict", "m.loom", "a.bvh", "-o", "out", "--seconds", 1, "--mode", "mean")[0] == 0
    assert error(motionloom.read("out/a.bvh"), model.predict(unseen[:100], 1, "mean")) < 1e-4
    command("predict", "m.loom", "a.bvh", "-o", "many", "--mode", "sample", "--count", 2, "--with-past")
    assert len(motionloom.read("many/a_2.bvh")) == 160
    for words, said in [
        ("a.bvh one.bvh -o none", "single frame"),
        ("a.bvh -o .", "own source"),
        ("a.bvh out/a.bvh -o none", "two takes"),
    ]:
        status, _, errors = command("predict", "m.loom", *words.split())
        assert status == 1 and said in errors and not Path("none").exists()
    table = command("evaluate", "prediction", "--stride", 100, "--samples", 2, "--ahead", 10, "-o", "e.png")[1]
    assert "VLMM, memory 20" in table and Path("e.png").exists()
