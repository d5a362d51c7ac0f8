"""What is found out about a body from its motion."""

import numpy as np
import pytest
from performers import tail, walker

from motionloom import Clip, Skeleton, world_points
from motionloom.body.body import study_body
from motionloom.body.features import learn_features, measure_clip, scale_channels
from motionloom.body.poses import lay_out_poses
from motionloom.motion import rotations
from motionloom.motion.ground import AXES, Placement
from motionloom.motion.spaces import Y_UP_TO_Z_UP, reorient
from motionloom.postprocess.pipeline import postprocess


def under_a_still_root(clip):
    old = clip.skeleton
    skeleton = Skeleton(
        ("Root", *old.names),
        (-1, *(parent + 1 for parent in old.parents)),
        np.vstack([[0, 0, 0], old.offsets]),
        tuple(parent + 1 for parent in old.tip_parents),
        old.tip_offsets,
    )
    turns = np.insert(clip.rotations, 0, rotations.IDENTITY, axis=1)
    return Clip(clip.fps, skeleton, turns, np.insert(clip.translations, 0, 0, axis=1))


def through_poses(clip, start=None):
    body = study_body([clip])
    layout = lay_out_poses([clip], body)
    return postprocess(layout.encode(clip), layout, clip.fps, start or body.placement(clip), plant_feet=False)


@pytest.mark.parametrize("axis", AXES)
@pytest.mark.parametrize("scale", [1, 100])
def test_up_axis_and_size_come_from_the_motion(routine, axis, scale):
    turned = reorient(routine, rotations.to_matrix(rotations.between(AXES["Y"], AXES[axis])), scale)
    body = study_body([turned])
    assert body.ground.up_axis == axis
    assert body.size == pytest.approx(1.285 * scale, rel=0.01)
    assert sorted(body.skeleton.names[leg.knee] for leg in body.legs) == ["LeftLeg", "RightLeg"]


@pytest.mark.parametrize("legs", [2, 4, 6])
def test_any_number_of_legs_is_found_without_names(legs):
    body = study_body([walker(legs)])
    assert body.ground.up_axis == "Y"
    assert sorted(leg.knee for leg in body.legs) == list(range(3, 2 + 2 * legs, 2))


def test_a_tail_has_no_legs():
    assert study_body([tail()]).legs == ()


def test_poses_lose_nothing(routine):
    for clip in (routine[:600], under_a_still_root(routine[:600]), reorient(walker(), Y_UP_TO_Z_UP), tail()):
        assert np.allclose(world_points(through_poses(clip)), world_points(clip), atol=1e-8)


def test_a_still_root_stays_still_when_the_body_is_put_elsewhere(routine):
    moved = world_points(through_poses(under_a_still_root(routine[:300]), Placement((4, 0, 5), 1.0)))
    assert np.allclose(moved[:, 0], 0)
    assert np.allclose(moved[0, 1, [0, 2]], [4, 5])


def test_features_ignore_place_and_heading_and_never_look_ahead(routine):
    clip = routine[:600]
    body = study_body([clip])
    scales = scale_channels([clip], body)
    space, features = learn_features([measure_clip(body, clip, scales)], scales)
    assert np.allclose(space.features(body, through_poses(clip, Placement((4, 0, 5), 2.0))), features, atol=1e-7)
    assert np.allclose(space.features(body, clip[:100]), features[:100])
