"""Results as an animator sees them: seams, feet, loops and placement."""

from dataclasses import replace

import numpy as np
import pytest
from performers import accelerations, channels, planted_speed, point, repetitions, tail, walker
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Placement, Skeleton, world_points
from motionloom.body.poses import Posture
from motionloom.models.settings import METHODS
from motionloom.motion.clip import concatenate
from motionloom.motion.kinematics import forward
from motionloom.postprocess.inertialization import Piece, join
from motionloom.postprocess.pipeline import postprocess
from motionloom.postprocess.two_bone_ik import Limbs, reach


def knee_angles(clip, side):
    hip, knee, ankle = (point(clip, side + name) for name in ("UpLeg", "Leg", "Foot"))
    cosines = ((knee - hip) * (ankle - knee)).sum(1) / 0.43 / 0.41
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def toes(clip):
    return [clip.skeleton.names.index(side + "ToeBase") for side in ("Left", "Right")]


def test_a_join_matches_position_and_velocity_and_leaves_the_rest_alone():
    blending = motionloom.learn(channels()).learned.database.blending
    features = np.zeros(len(blending.space.configurations.axes) + len(blending.space.derivatives.axes))
    time = np.arange(-1.0, 62)[:, None] * np.ones(3)
    rising, falling = Piece(0.1 * time, features, features, 0), Piece(7 - 0.1 * time, features + 1, features, 0)
    joined = join([rising, falling], blending)[:, 0]
    assert len(joined) == 121
    assert np.abs(np.diff(joined, 2)).max() < 0.01  # unjoined, there is a jump of 1 and a kink of 0.2
    assert np.allclose(joined[:35], 0.1 * np.arange(35)) and np.allclose(joined[-1], 1)


@pytest.mark.parametrize("variation", [0, 0.5, 1])
def test_no_seam_or_knee_is_sharper_than_the_source(model, routine, variation):
    clip = model.generate(80, 1, variation=variation)
    assert accelerations(clip).max() < 1.15 * accelerations(routine).max()
    for side in ("Left", "Right"):
        jolts = [np.abs(np.diff(knee_angles(each, side), 2)).max() for each in (clip, routine)]
        assert jolts[0] < 1.3 * jolts[1]


@pytest.mark.parametrize("fps", [None, 24, 60])
def test_feet_stay_planted_and_on_the_floor(model, fps):
    held, loose = (model.generate(60, 1, variation=1, plant_feet=plant, fps=fps) for plant in (True, False))
    right = toes(held)[1:]  # this foot never moves in the source
    assert planted_speed(held, right, 1) < min(0.004, planted_speed(loose, right, 1) / 3)
    assert np.abs(world_points(held)[:, toes(held), 1].min(1) - 0.01).max() < 0.004


@pytest.mark.parametrize("legs", [2, 4, 6])
def test_any_number_of_feet_is_held(legs):
    model = motionloom.learn([walker(legs, seed=seed) for seed in range(2)])
    feet = list(range(2 + 2 * legs, 2 + 3 * legs))
    held, loose = (model.generate(30, 1, variation=1, plant_feet=plant) for plant in (True, False))
    assert planted_speed(held, feet, 0.005) < 0.6 * planted_speed(loose, feet, 0.005)
    assert world_points(held)[:, feet, 1].min() > -0.01


def test_a_rig_with_no_legs_is_left_alone():
    model = motionloom.learn(tail())
    held, loose = (model.generate(10, plant_feet=plant) for plant in (True, False))
    assert np.array_equal(world_points(held), world_points(loose))
    assert np.allclose(held.translations[:, 0], 0, atol=1e-6)


def test_travel_is_continuous_and_at_the_sources_pace():
    hips = world_points(motionloom.learn(walker()).generate(60, 1))[:, 0]
    steps = np.linalg.norm(np.diff(hips, axis=0), axis=1) * 30
    assert steps.mean() == pytest.approx(0.6, rel=0.05)
    assert steps.min() > 0.35 and steps.max() < 0.85


def test_variation_runs_from_faithful_to_loose(model, routine):
    def poses(clip):
        return clip.rotations[:, 1:].reshape(len(clip), -1) * np.sign(clip.rotations[:, 1:, 3]).repeat(4, axis=1)

    strays = [cdist(poses(model.generate(30, 1, variation=v)), poses(routine)).min(1).mean() for v in (0, 0.3, 1)]
    assert strays == sorted(strays) and strays[2] > 1.5 * strays[0]


def test_no_repeat_is_exact(routine):
    model = motionloom.learn(routine[:190])

    def closest_repeat(clip):
        turns = clip.rotations[:, 1:].reshape(len(clip), -1)
        return (cdist(turns, turns) + np.tri(len(clip))).min()

    assert closest_repeat(model.generate(30, variation=0, plant_feet=False)) < 1e-6
    assert closest_repeat(model.generate(30, plant_feet=False)) > 1e-3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("seconds", "fps"), [(3.2, 30), (10, 24), (26, 30)])
def test_a_loop_is_seamless_in_pose_and_velocity(routine, method, seconds, fps):
    clip = motionloom.learn(routine, method).generate(seconds, 2, loop=True, fps=fps)
    assert len(clip) == round(seconds * fps)
    across = accelerations(concatenate([clip[-3:], clip[:3]]))
    assert across.max() < 1.2 * accelerations(clip).max()
    assert planted_speed(concatenate([clip[-2:], clip[:2]]), toes(clip)[1:], 1) < 0.03


def test_a_loop_as_long_as_the_routine_keeps_its_counts_round_the_seam(model):
    clip = model.generate(26, 1, loop=True)
    assert "AAAAaaaaBBBBbbbb" * 2 in repetitions(concatenate([clip] * 4))


def test_a_walk_loops_by_travelling_on():
    points = world_points(motionloom.learn(walker()).generate(4, loop=True, closing_frame=True))
    assert len(points) == 121
    assert np.allclose(points[-1] - points[0], points[-1, 0] - points[0, 0], atol=1e-6)
    assert np.linalg.norm(points[-1, 0] - points[0, 0]) == pytest.approx(2.4, rel=0.15)


def test_in_place_takes_out_a_walks_travel():
    model = motionloom.learn(walker())
    assert np.ptp(world_points(model.generate(20, in_place=True))[:, 0], axis=0).max() < 0.2
    looped = world_points(model.generate(4, in_place=True, loop=True, closing_frame=True))
    assert np.allclose(looped[-1], looped[0], atol=1e-6)


def test_in_place_does_not_slide_a_performer_who_only_stands(routine):
    model = motionloom.learn(routine[595:775])
    clip, free = model.generate(15, in_place=True), model.generate(15)
    assert np.ptp(point(clip, "Hips")[:, 2]) > 0.1
    assert planted_speed(clip, toes(clip), 1) < 1.1 * planted_speed(free, toes(free), 1)


def test_the_result_starts_where_it_is_told(model):
    here, there = (model.generate(5, 1, start=start) for start in (Placement(), Placement((3, 9, -2), np.pi / 2)))
    assert np.allclose(point(here, "Hips")[0, [0, 2]], 0)
    x, y, z = np.moveaxis(world_points(here), -1, 0)
    assert np.allclose(world_points(there), np.stack([z + 3, y, -x - 2], axis=-1), atol=1e-6)


def test_a_performer_who_kept_to_a_spot_does_not_drift_away():
    source = walker(2, seconds=20)
    creeping = source.translations.copy()
    creeping[:, 0, 2] *= 0.03  # marching nearly on the spot
    model = motionloom.learn(replace(source, translations=creeping))
    kept, free = (np.ptp(point(model.generate(120, wander=wander), "j0")[:, 2]) for wander in (False, True))
    assert kept < 0.5 and free > 1.5


@pytest.mark.parametrize("seed", range(4))
def test_a_short_loop_is_not_a_person_standing_still(routine, seed):
    pause = routine[np.zeros(60, int)]
    pause.rotations[:, 4] = routine.rotations[:60, 4]  # only the head stirs
    clip = motionloom.learn(concatenate([pause, routine[:190], pause, routine[:190]])).generate(1.5, seed, loop=True)
    assert np.ptp(point(clip, "LeftHand")[:, 1]) > 0.5


def test_a_loop_can_begin_as_the_take_does(model, routine):
    first = world_points(model.generate(8, 3, from_take_start=True, loop=True))[0]
    assert np.abs(first - world_points(routine[:1])[0]).max() < 0.2


def test_a_knee_that_is_bent_backwards_comes_forwards_to_shorten_its_leg():
    skeleton = Skeleton(
        ("hips", "thigh", "shin"),
        (-1, 0, 1),
        np.array([[0, 1.0, 0], [0, 0, 0], [0, -0.5, 0]]),
        (2,),
        np.array([[0, -0.5, 0]]),
    )
    turns = Rotation.from_rotvec([[0, 0, 0], [0.1, 0, 0], [-0.2, 0, 0]]).as_matrix()[None]
    posture = Posture(turns, skeleton.offsets[None])
    limbs = Limbs.posed(tuple(np.array([[1], [2], [3]])), *forward(skeleton, turns, posture.translations))
    reach(skeleton, posture, limbs, np.eye(3)[:1], np.array([[[0, 0.2, 0]]]), np.eye(3)[None, None])
    knee, ankle = forward(skeleton, posture.turns, posture.translations)[1][0, 2:]
    assert np.allclose(ankle, [0, 0.2, 0], atol=1e-6) and knee[2] > 0.2


def test_no_part_of_a_foot_goes_lower_than_it_did_in_the_takes():
    database = motionloom.learn(walker(2)).learned.database
    poses = database.poses.astype(float)
    poses[:, database.layout.columns["clearances"]] -= 0.05  # as where a blend overshoots
    assert world_points(postprocess(poses, database.layout, 30, database.start))[:, 6:8, 1].min() > -0.02
