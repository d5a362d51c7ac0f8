"""The benchmarks' measures must be able to fail: each is shown the fault that it is there to catch."""

import sys
from dataclasses import replace
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import numpy as np
import pytest

import motionloom

# Loaded under a name of its own: with benchmarks/ on the path, its `common` or `music` could shadow other modules.
_FOLDER = Path(__file__).resolve().parents[2] / "benchmarks" / "measures"
_SPEC = spec_from_file_location("benchmark_measures", _FOLDER / "__init__.py")
sys.modules[_SPEC.name] = module_from_spec(_SPEC)
baselines, joints, labels, motion, pairs, rhythm = (
    import_module(f"{_SPEC.name}.{name}") for name in ("baselines", "joints", "labels", "motion", "pairs", "rhythm")
)


@pytest.fixture(scope="module")
def clip():
    return motionloom.read_sample()[:780]


@pytest.fixture(scope="module")
def take(clip):
    return joints.Ruler.of(clip).joints(clip)


def elsewhere(points):
    """A quarter turn, and some metres away."""
    return points[..., [1, 0, 2]] * [-1, 1, 1] + [300, -200, 0]


def test_joints_are_the_same_in_any_unit_and_at_any_rate(clip, take):
    skeleton = replace(clip.skeleton, offsets=100 * clip.skeleton.offsets, tip_offsets=100 * clip.skeleton.tip_offsets)
    other = motionloom.resample(replace(clip, skeleton=skeleton, translations=100 * clip.translations), 60)
    assert np.allclose(joints.Ruler.of(other).joints(other), take, atol=0.01)
    leg = take[0, [joints.HIPS[0], joints.KNEES[0], joints.ANKLES[0]]]
    assert np.linalg.norm(np.diff(leg, axis=0), axis=1).sum() == pytest.approx(85, abs=0.1)


def test_a_copy_scores_as_copied_wherever_it_stands(take):
    copy = elsewhere(take)
    assert motion.copied(copy, [take]) == motion.coverage(copy, [take]) == 1
    assert motion.strangeness(copy, [take]) < 0.5
    assert motion.variety(copy, take, [take]) == pytest.approx(0, abs=1e-6)
    sound = motion.soundness(copy, [take])
    assert [sound["pops"], sound["energy"], sound["floor"]] == pytest.approx([1, 1, 0])


def test_shuffled_seconds_are_no_copy_and_a_part_does_not_cover_the_whole(take):
    shuffled = np.concatenate(np.random.default_rng(0).permutation(np.split(take, 26)))
    assert motion.copied(shuffled, [take]) < 0.1
    assert motion.variety(shuffled, take, [take]) > 0.7
    assert motion.coverage(take[:90], [take]) < 0.6


def test_a_wrong_pose_is_strange(take):
    bent = take.copy()
    bent[100:200, joints.WRISTS, 2] += 150
    assert motion.strangeness(bent, [take]) > 10


def test_sliding_raises_skate(take):
    drift = np.arange(len(take))[:, None, None] * [25 / 30, 0, 0]  # so fast that no foot of its own looks planted
    assert motion.skate(take + drift, [take]) > 5 * motion.skate(take, [take])


def test_spikes_raise_pops_and_slowness_lowers_energy(take):
    spiked = take.copy()
    spiked[300] += 20
    assert motion.pops(spiked, [take]) > 3
    assert motion.energy(take.repeat(2, 0), [take]) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("height", [4, -4])
def test_a_raised_or_sunken_body_raises_floor(take, height):
    assert motion.floor(take + np.array([0, 0, height]), [take]) == pytest.approx(4)


def test_a_walk_beside_half_of_a_path():
    path = np.linspace([0, 0, 0], [2000, 0, 0], 2001)
    walk = (path[:1000] + np.array([0, 10, 90]))[:, None].repeat(14, 1)
    assert motion.along_path(walk, path) == pytest.approx((10, 0.5), abs=0.02)


def test_a_dance_that_slips_or_ignores_the_drums_loses_the_beat():
    dance = motionloom.read_sample_dance()
    steady = joints.Ruler.of(dance).joints(dance)
    pieces = np.array_split(steady, 12)
    slipping = np.concatenate([piece[skipped:] for piece, skipped in zip(pieces, [0, 7, 4, 9] * 3, strict=True)])
    assert rhythm.steadiest_beat(slipping) < 0.7 * rhythm.steadiest_beat(steady)

    times = np.arange(1800) / 30
    counts = 2 * times * (1 + 0.04 * times / 60)
    beats, bouncing = np.interp(np.arange(125), counts, times), np.zeros((2, len(times), 14, 3))
    bouncing[:] = np.sin(2 * np.pi * np.array([counts, 2 * times]))[..., None, None]
    assert rhythm.on_beats(bouncing[0], beats) > 0.6 > 0.3 > rhythm.on_beats(bouncing[1], beats)


def test_the_baselines_are_right_about_motion_that_they_know(take):
    known = take + np.random.default_rng(0).normal(0, 1, take.shape)  # so that no two moments are alike
    seen, nows = elsewhere(known), np.array([50, 400, 700])
    futures = baselines.motion_matching(seen, nows, np.split(known, [200, 500]), 30)
    assert np.allclose(futures, seen[nows[:, None] + np.arange(31)])
    partner = known[::-1] + np.array([80, 0, 0])
    assert np.allclose(baselines.nearest_partner(seen, [known], [partner])[15:], elsewhere(partner)[15:])


def test_a_partner_inside_the_leader_collides_unless_the_real_one_did(take):
    near, far = take + np.array([5, 0, 0]), take + np.array([300, 0, 0])
    assert pairs.colliding(take, near).all() and pairs.through(take, near, far).all()
    assert not pairs.colliding(take, far).any() and not pairs.through(take, far, far).any()
    assert not pairs.through(take, near, near).any()


def test_a_hold_is_kept_only_by_the_same_hand():
    offered = np.tile([[0.0, 0, 100], [60, 0, 100]], (90, 1, 1))
    real = offered + 200
    real[30:60, 0] = real[80:82, 0] = offered[0, 0]  # a hold, and a brush
    assert pairs.holds_kept(offered, real, real).tolist() == [True] * 30
    assert not pairs.holds_kept(offered, real[:, ::-1], real).any()


def test_moves_may_have_any_names_but_may_not_be_split_or_merged():
    truth = np.repeat([0, 1, 2], 60)
    assert labels.paired_accuracy(2 - truth, truth) == 1
    assert labels.paired_accuracy(np.arange(180) // 30, truth) == pytest.approx(1 / 2)
    assert labels.paired_accuracy(0 * truth, truth) == pytest.approx(1 / 3)


def test_missing_hedged_and_flickering_labels_are_wrong():
    def framed(*spans):
        return labels.by_frame([motionloom.Label("take", *span) for span in spans], "abc", 6)

    truth = framed(("a", 0, 2), ("b", 2, 4), ("c", 4, 6))
    assert labels.accuracy(framed(("a", 0, 2), ("b", 2, 6)), truth, [0, 1]) == 1
    assert labels.accuracy(framed(("a", 0, 2)), truth, [0, 1]) == 0.5
    assert labels.accuracy(framed(("a", 0, 6), ("b", 0, 6)), truth, [0, 1]) == 0
    flickering = truth.copy()
    flickering[20:23] = 1
    assert (labels.changes(truth), labels.changes(flickering)) == (2, 4)
    assert [label for label, _ in labels.bouts(flickering)] == [0, 1, 2]
