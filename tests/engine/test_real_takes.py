"""Captured motion, which has the noise and the oddities that authored takes lack."""

import numpy as np
import pytest
from performers import accelerations

import motionloom


@pytest.mark.parametrize(
    ("pattern", "fps"),
    [
        ("exercise/14_06.amc", 120),
        ("salsa/60_0[12].bvh", 60),
        ("solo/indian_dance.bvh", 120),
        ("locomotion/*.amc", 120),
    ],
)
def test_results_are_as_lively_as_their_takes_and_no_rougher(data, pattern, fps):
    takes = [motionloom.resample(motionloom.read(path, fps), 30) for path in sorted(data.glob(pattern))]
    model = motionloom.learn(takes)
    clip = model.generate(2 * model.describe()["seconds"], 1)
    theirs, ours = np.concatenate([accelerations(take) for take in takes]), accelerations(clip)
    assert (model.describe()["legs"], model.describe()["up axis"]) == (2, "Y")
    assert np.quantile(ours, 0.998) < 1.15 * np.quantile(theirs, 0.998)
    assert np.median(ours) == pytest.approx(np.median(theirs), rel=0.2)


def test_a_t_pose_is_dropped_only_where_there_is_one(data):
    def dropped(name):
        return len(motionloom.read(data / name, keep_calibration=True)) - len(motionloom.read(data / name))

    assert [dropped(name) for name in ("salsa/60_01.bvh", "solo/indian_dance.bvh", "locomotion/16_35.amc")] == [1, 1, 0]


def test_a_knee_that_flips_in_the_source_does_not_throw_the_thigh(data):
    model = motionloom.learn(sorted(data.glob("actions/HDM_bk_*.amc")))
    for seed in range(4):
        held, loose = (motionloom.world_points(model.generate(60, seed, plant_feet=p)) for p in (True, False))
        knees = [leg.knee for leg in model.learned.database.layout.body.legs]
        assert np.abs(np.diff(held[:, knees], axis=0)).max() < 1.5 * np.abs(np.diff(loose[:, knees], axis=0)).max()


def test_every_dialect_and_marker_file_is_learned_and_written_whole(data, tmp_path):
    for path in sorted([*(data / "dialects").iterdir(), *(data / "markers").iterdir()]):
        source = motionloom.read(path)
        motionloom.write(motionloom.learn(source).generate(5, 1), tmp_path / path.name)
        made = motionloom.read(tmp_path / path.name, keep_calibration=True)
        assert made.channel_names == source.channel_names and made.seconds == pytest.approx(5, abs=0.05), path.name
        if source.skeleton:
            assert made.skeleton.same_as(source.skeleton) and made.skeleton.tip_parents == source.skeleton.tip_parents
