"""What each part of a prediction adds: the regression, a performance's own past, the moves and the beat."""

from dataclasses import replace

import author_dance
import author_routine
import numpy as np
import pytest
from performers import footfalls
from scipy.spatial.distance import cdist

import motionloom
from motionloom import Clip, Label, world_points
from motionloom.evaluate.prediction import evaluate_prediction, table
from motionloom.maths.kernel_ridge import POWER
from motionloom.models.futures import Futures
from motionloom.models.prediction.alternatives import spread_over
from motionloom.models.prediction.carry_over import CarryOver
from motionloom.models.prediction.courses import to_courses
from motionloom.models.prediction.near import examples, regression
from motionloom.models.prediction.own_past import OwnPast
from motionloom.motion.clip import concatenate
from motionloom.motion.rotations import IDENTITY
from motionloom.retarget.mirroring import mirror


@pytest.fixture(scope="module")
def unseen():
    return author_routine.author(rounds=1, seed=7)[0]


@pytest.fixture(scope="module")
def dancer():
    return motionloom.learn(motionloom.read_sample_dance())


def errors(model, take, moments, seconds, mode="mean", **options):
    """(moments, frames ahead) the joints' mean distance from the truth."""
    predictor, pushed, rows = model.predictor(**options), 0, []
    for now in moments:
        predictor.push(take[pushed : (pushed := now)])
        future = predictor.predict(seconds, mode)
        rows.append(np.linalg.norm(world_points(future) - world_points(take[now : now + len(future)]), axis=-1).mean(1))
    return np.array(rows)


def without_regression(monkeypatch):
    monkeypatch.setattr(CarryOver, "towards", lambda self, near, future, *_: 0 * future)


def test_the_regression_foresees_what_no_match_holds(model, unseen, monkeypatch):
    starts = [unseen[now - 6 : now + 12] for now in range(30, 740, 29)]  # too short a history to match by

    def error():
        return np.mean([errors(model, each, [6], 0.4) for each in starts])

    whole = error()
    without_regression(monkeypatch)
    assert whole < 0.5 * error()


def test_a_held_out_forecast_is_that_of_a_fit_without_its_neighbours(model):
    database = model.learned.database
    near, futures = regression.NearFuture(database, Futures(database)), Futures(database)
    targets, chosen, rows = near._fit[1].astype(float), np.array([40, 333]), np.array([3, 15])
    pasts = to_courses(database.layout, futures.around(near.frames[chosen], near.back, 0), near.back)
    held_out, points = near.held_out(chosen, pasts, 60, rows), near._regress.points.astype(float)
    kernel = np.exp(-(cdist(points, points) ** POWER))
    for example, past, found in zip(chosen, pasts, held_out, strict=True):
        kept = np.abs(near._sources - near.frames[example]) >= 60
        weights = np.linalg.solve(kernel[kept][:, kept] + regression._RIDGE * np.eye(kept.sum()), targets[kept])
        expected = near._outputs.decode(past, kernel[example, kept] @ weights @ near._components)[rows]
        assert np.allclose(found, expected, atol=2e-3)


def test_a_lunge_to_the_left_teaches_one_to_the_right(routine, unseen, monkeypatch):
    other = mirror([unseen], "Y")[0]
    starts = [other[now - 6 : now + 12] for now in range(390, 560, 11)]

    def error():
        model = motionloom.learn(routine[:1560])
        return np.mean([errors(model, each, [6], 0.4) for each in starts])

    whole = error()
    monkeypatch.setattr(examples, "_mirrored", lambda _: None)
    assert whole < 0.5 * error()


@pytest.mark.parametrize("mode", ["mean", "likely"])
def test_a_movement_that_was_never_learned_is_expected_to_repeat(routine, unseen, monkeypatch, mode):
    arms, moments = motionloom.learn(routine[:370]), range(665, 730, 7)  # of squats
    whole = errors(arms, unseen, moments, 1, mode).mean()
    monkeypatch.setattr(OwnPast, "repeat", lambda *_: None)
    assert whole < 0.5 * errors(arms, unseen, moments, 1, mode).mean()


@pytest.mark.parametrize("mode", ["mean", "likely"])
def test_the_moves_tell_when_a_bout_ends(routine, unseen, mode):
    model, moments = motionloom.learn(routine, memory=1), range(60, 640, 13)  # so the keys cannot count
    told, untold = (errors(model, unseen, moments, 4, mode, recognise=each)[:, 60:].mean() for each in (True, False))
    assert told < 0.85 * untold


def swings(order, seed):
    """Each letter is four swings of a channel of its own."""
    rng, parts, labels = np.random.default_rng(seed), [], []
    for index, letter in enumerate(order):
        part = np.zeros((120, 3))
        part[:, "abc".index(letter)] = np.sin(np.pi * np.arange(120) / 30) ** 2 * rng.normal(0.8, 0.01)
        parts.append(part + rng.normal(0.05, 0.002, part.shape))
        labels.append(Label("swings", letter, 4 * index, 4 * index + 4))
    return Clip(30, channel_names=("a", "b", "c"), channels=np.concatenate(parts), name="swings"), labels


@pytest.mark.parametrize(("seen", "coming"), [("aba", "c"), ("aca", "b")])
def test_the_moves_before_tell_which_comes_next(seen, coming):
    take, labels = swings("abac" * 6, 0)
    model, shares = motionloom.learn(take, memory=1, labels=labels), []
    for recognise in (True, False):
        predictor = model.predictor(recognise=recognise)
        predictor.push(swings(seen, 1)[0][:-20])
        moved = np.ptp(predictor.predict(3, "mean").channels[30:], axis=0)
        shares.append(moved["abc".index(coming)] / moved.sum())
    assert shares[0] > 0.6 and shares[1] < 0.5


def test_recognition_names_the_move_and_how_long_it_has_lasted(model, unseen):
    predictor, squats = model.predictor(), author_routine.author(rounds=1, seed=7)[1][12].start
    predictor.push(unseen[:700])
    found = predictor.recognition
    assert (found.move, found.tempo) == ("crouch", None) and found.move_seconds == pytest.approx(
        700 / 30 - squats, abs=0.4
    )


@pytest.mark.parametrize("tempo", [100, 126])
def test_a_prediction_keeps_the_time_of_what_it_has_seen(dancer, tempo):
    take, lateness = author_dance.author(tempo, 2)[:400], []
    for recognise in (False, True):
        predictor = dancer.predictor(recognise=recognise)
        predictor.push(take)
        beats = footfalls(concatenate([take, predictor.predict(10)])) * tempo / 60
        lateness.append(np.abs(beats - beats.round())[beats > 400 / 30 * tempo / 60].mean() * 60 / tempo)
    assert predictor.recognition.tempo == pytest.approx(tempo, rel=0.015)
    assert lateness[1] < 0.5 * lateness[0]


def test_alternatives_cover_the_odds_and_not_their_own_copies():
    futures, odds = np.array([[0.0], [0.1], [-0.1], [5], [5.1], [-9]]), np.array([0.3, 0.25, 0.25, 0.1, 0.05, 0.05])
    assert spread_over(futures, odds, 3) == [0, 3, 5]


def test_evaluate_shows_the_grammar_and_the_best_of_five_four_seconds_ahead(routine, unseen):
    found = evaluate_prediction([routine], [unseen], None, 1, stride=45)
    last = {name: each.means[-1] for name, each in found.items()}
    assert table(found).splitlines()[1].endswith("120")
    assert last["Predict, likely"] < last["likely, no grammar"] and last["Predict, mean"] < last["mean, no grammar"]
    assert found["Predict, best of five"].means.mean() < found["Predict, likely"].means.mean()


def test_on_the_cmu_benchmark_the_regression_takes_a_fifth_off_the_error(data, monkeypatch):
    train, test = ([motionloom.read(p) for p in sorted(data.glob(f"forecasting/{n}/*.bvh"))] for n in ("train", "test"))
    model = motionloom.learn(train)

    def poses(clip):
        still = replace(clip, rotations=clip.rotations.copy(), translations=clip.translations.copy())
        still.rotations[:, 0], still.translations[:, 0] = IDENTITY, 0
        return world_points(still)

    def error():
        moments = [(take, now) for take in test for now in np.linspace(10, len(take) - 25, 12).astype(int)]
        made = [(model.predict(take[now - 10 : now], 0.45, "mean")[:25], take[now : now + 25]) for take, now in moments]
        return np.mean([np.linalg.norm(poses(ours) - poses(truth), axis=-1) for ours, truth in made])

    whole = error()
    without_regression(monkeypatch)
    assert whole < 0.8 * error()
