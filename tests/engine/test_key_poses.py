"""Gesture primitives."""

import json
from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import pytest
from performers import channels, footfalls, point
from scipy.interpolate import CubicHermiteSpline, make_interp_spline
from scipy.optimize import least_squares

import motionloom
from motionloom import key_poses, samples, world_points
from motionloom.maths.hermite import Pieces, fitted_slopes
from motionloom.maths.knots import choose_knots
from motionloom.models.gestures.trajectories import density
from motionloom.motion.clip import concatenate
from motionloom.motion.ground import Ground
from motionloom.motion.spaces import move_roots


@pytest.fixture(scope="module")
def squats():
    return [clip for clip in samples.read_sample_gestures() if clip.name.startswith("squat")]


def summed(curve, weights, knots):
    return weights @ (
        (make_interp_spline(knots, curve[knots], bc_type="natural")(np.arange(len(curve))) - curve) ** 2
    ).sum(1)


@pytest.mark.parametrize("seed", range(4))
def test_the_first_choice_is_the_worst_point_and_optimising_ends_in_a_minimum(seed):
    rng = np.random.default_rng(seed)
    curve, weights = np.cumsum(np.cumsum(rng.standard_normal((30, 3)), 0), 0), rng.uniform(0.5, 2, 30)
    straight = np.linspace(curve[0], curve[-1], 30)
    assert (
        list(islice(choose_knots(curve, weights, False), 2))[1][1]
        == (weights * ((curve - straight) ** 2).sum(1)).argmax()
    )
    knots = list(islice(choose_knots(curve, weights), 4))[3]
    near = [
        [0, *inner, 29] for inner in combinations(range(1, 29), 3) if np.abs(np.subtract(inner, knots[1:4])).sum() == 1
    ]
    assert summed(curve, weights, knots) <= min(summed(curve, weights, each) for each in near)


def test_density_follows_the_determinant_and_survives_few_repeats():
    rng = np.random.default_rng(0)
    repeats = rng.standard_normal((200, 20, 4)) * rng.uniform(1, 3, (20, 4))
    volumes = [np.linalg.det(np.cov(repeats[:, t].T)) for t in range(20)]
    assert np.corrcoef(np.log(density(repeats)), np.log(volumes))[0, 1] < -0.99
    assert np.polyfit(np.log(volumes), np.log(density(repeats, as_published=True)), 1)[0] == pytest.approx(
        -0.5, abs=0.12
    )
    few = rng.standard_normal((2, 20, 50))
    few[:, 7] *= 0.1
    assert density(few).argmax() == 7 and np.isfinite(density(few)).all()


def test_fitted_slopes_recover_a_hermite_curve():
    rng, knots = np.random.default_rng(0), np.array([0, 9, 20, 40])
    slopes = rng.standard_normal((4, 2))
    assert np.allclose(
        fitted_slopes(knots, CubicHermiteSpline(knots, rng.standard_normal((4, 2)), slopes)(np.arange(41))),
        slopes,
        atol=1e-3,
    )


def test_one_take_is_thinned_to_an_error_with_its_own_timing(routine):
    take = routine[400:700]
    keys = key_poses(take, error=1.5)
    misses = np.linalg.norm(world_points(keys.clip) - world_points(take), axis=-1)
    assert misses[list(keys.frames)].max() < 1e-9 and len(keys.frames) < 50
    assert 0.005 < misses[:, : len(take.skeleton)].max() < 0.015


def test_refitted_slopes_are_the_least_squares_answer():
    rng, pieces = np.random.default_rng(0), Pieces(np.array([0, 5, 12, 20]))
    misses, weights, jacobians = rng.standard_normal((21, 3)), rng.uniform(1, 2, 3), rng.standard_normal((21, 2, 3))
    misses[pieces.knots] = 0

    def residuals(slopes):
        left = misses + CubicHermiteSpline(pieces.knots, np.zeros((4, 3)), slopes.reshape(4, 3))(np.arange(21))
        return np.append(weights * left, np.einsum("src,sc->sr", jacobians, left))

    assert np.allclose(
        pieces.refit(misses, weights, jacobians).ravel(), least_squares(residuals, np.zeros(12)).x, atol=1e-3
    )


def test_a_walk_is_keyed_on_its_contacts_and_its_planted_feet_stay_still_with_few_keys(walk):
    keys = key_poses(walk)
    assert len(keys.frames) < 0.3 * len(walk) and keys.error <= 2
    assert np.abs(footfalls(walk)[:, None] * walk.fps - keys.frames).min(1).mean() < 1
    toes = [point(clip, "LeftToeBase") for clip in (walk[:120], key_poses(walk[:120], 14).clip)]
    planted = np.linalg.norm(np.diff(toes[0], axis=0), axis=1) * 30 < 0.01
    assert planted.sum() > 40 and np.linalg.norm(np.diff(toes[1], axis=0), axis=1)[planted].mean() * 30 < 0.04


def test_a_noisy_toe_costs_no_keys(walk):
    noisy = walk[np.arange(len(walk))]
    noisy.rotations[:, walk.skeleton.index("LeftToeBase"), 0] += 0.12 * np.random.default_rng(0).standard_normal(
        len(walk)
    )
    noisy.rotations[:] /= np.linalg.norm(noisy.rotations, axis=-1, keepdims=True)
    assert len(key_poses(noisy).frames) < 1.2 * len(key_poses(walk).frames)


def test_repeats_are_averaged_wherever_they_stand_and_however_fast(squats):
    turn = Ground("Y").turn(np.array(2.0))
    others = [replace(move_roots(clip, turn, np.array([3.0, 0, 1])), fps=15) for clip in squats[1:3]]
    keys = key_poses([squats[0], *others], 5)
    assert len(keys.frames) == 5 and len(keys.clip) == pytest.approx(
        (len(squats[0]) + 2 * sum(map(len, others))) / 3, abs=2
    )
    hips = point(keys.clip, "Hips")
    assert hips[:, 1].min() == pytest.approx(0.6, abs=0.03) and np.abs(hips[:, 0]).max() < 0.03


def test_repeats_are_split_out_of_one_take_and_only_chosen_joints_move(squats):
    take = concatenate([clip[np.minimum(np.arange(70), len(clip) - 1)] for clip in squats[:5]])
    keys = key_poses(take, 4, split=True, joints=["LeftArm", "leftforearm"])
    moving = np.flatnonzero(np.ptp(keys.clip.rotations, axis=0).max(1) > 1e-9)
    assert keys.repeats == 5 and [take.skeleton.names[joint] for joint in moving] == ["LeftArm", "LeftForeArm"]


def test_channels_have_key_poses_too():
    keys = key_poses(channels(3), error=3)
    assert len(keys.frames) < 45 and np.abs(keys.clip.channels - channels(3).channels)[:, 0].max() < 0.03


def test_the_commands(command, squats, files, tmp_path):
    motionloom.write(squats[0], "a.bvh")
    assert "4 poses" in command("keyposes", "a.bvh", "--count", 4, "-o", "a.json")[1]
    written, first = (
        json.loads(path.read_text()) for path in (tmp_path / "a.json", files / "version_1" / "key_poses.json")
    )
    assert written.keys() >= first.keys() and written["keys"][0].keys() >= first["keys"][0].keys()
    assert np.allclose(
        written["keys"][1]["positions"], world_points(squats[0])[written["keys"][1]["frame"], :21], atol=1e-4
    )
    second = json.loads((files / "version_2" / "key_poses.json").read_text())
    assert written["version"] == second["version"] and written["keys"][0].keys() == second["keys"][0].keys()
    times, places, slopes = (
        [key[name] for key in written["keys"]] for name in ("time", "translations", "translation_slopes")
    )
    played = CubicHermiteSpline(times, places, slopes)(np.arange(len(squats[0])) / 30)
    assert np.allclose(played, key_poses(squats[0], 4).clip.translations, atol=1e-3)
    for number, clip in enumerate(squats[:4]):
        motionloom.write(clip, f"squat{number}.bvh")
    *_, last = command("evaluate", "keyposes", "squat*.bvh", "--count", 5, "--as-published", "-o", "a.png")[
        1
    ].splitlines()
    plain, *_, relocated, with_handles = map(float, last.split()[1:])
    assert with_handles < relocated < min(plain, 1) and (tmp_path / "a.png").exists()
