"""Terrain, and motion on it."""

from dataclasses import replace

import numpy as np
import pytest
import sets
from game_clips import character, feet_of, gait
from performers import point, terrain
from sets import Y_UP

import motionloom
from motionloom import LoomError, Terrain
from motionloom.maths.banded import FIXED, smoothest_above
from motionloom.maths.boxes import Boxes
from motionloom.motion.clip import concatenate
from motionloom.motion.ground import Ground
from motionloom.motion.kinematics import world_transforms
from motionloom.reporting import collect_notices

PATH = [[0, 0, 0], [7.5, 0, 0]]


def soles(clip):
    """The creature's heels and toes, with Z up."""
    feet = [joint for joint, name in enumerate(clip.skeleton.names) if name.endswith("Foot")]
    turns, points = (each[:, feet] for each in world_transforms(clip))
    return (points[:, :, None] + np.array([[0, -0.06, 0], [0, -0.06, 0.15]]) @ turns.swapaxes(-1, -2)) @ Y_UP.T


@pytest.fixture(scope="module")
def biped():
    return motionloom.learn(character()[:2])


@pytest.mark.parametrize("largest", [0.015, 3])
def test_overlapping_boxes_are_those_that_a_test_of_every_pair_finds(largest):
    rng = np.random.default_rng(0)
    asked, boxes = (
        np.vstack([low := rng.uniform(0, 5, (2, n)), low + largest * rng.random((2, n)) ** 2]) for n in (700, 9000)
    )
    every = ((asked[:2, :, None] <= boxes[2:, None]) & (asked[2:, :, None] >= boxes[:2, None])).all(0)
    assert every.sum() > 10 and sorted(zip(*Boxes(boxes).overlapping(asked), strict=True)) == list(
        zip(*every.nonzero(), strict=True)
    )


def test_a_grid_of_heights_is_read_back_between_its_points():
    grid = Terrain.from_heights(np.add.outer(0.2 * np.arange(5), -0.1 * np.arange(7)), 0.5, (1, -1))
    x, z = np.random.default_rng(0).uniform([1, -1], [3, 2], (50, 2)).T
    found = grid.tops(Ground("Y").flatten(np.column_stack([[*x, 9], np.zeros(51), [*z, 0]])), Ground("Y"))
    assert np.allclose(found[:-1], 0.4 * (x - 1) - 0.2 * (z + 1)) and np.isnan(found[-1])


def test_a_curve_is_kept_above_an_obstacle_and_stays_smooth():
    weights, least = np.ones((40, 1)), np.where(np.abs(np.arange(40) - 20) < 3, 1.0, -9)[:, None]
    weights[[0, 1, -2, -1]] = FIXED
    found = smoothest_above(weights, np.zeros((40, 1)), least, 10, 20)[:, 0]
    assert found[18:23].min() >= 1 and abs(found[0]) < 1e-6 and np.abs(np.diff(found, 2)).max() < 0.15


@pytest.mark.parametrize(("mesh", "height"), [(sets.slope, sets.slope_height), (sets.stairs, sets.stair_height)])
@pytest.mark.parametrize("legs", [2, 4])
def test_feet_land_on_the_ground_clear_it_and_do_not_slide(mesh, height, legs):
    model = motionloom.learn(character(legs)[:2])
    made, level = model.generate(path=PATH, ground=terrain(mesh())), model.generate(path=PATH)
    off, deepest, slide = sets.footing(soles(made), height)
    assert off < 0.03 and deepest < 0.015 and slide < 0.1
    hips, ankles = (np.abs(np.diff(each, 2, axis=0)).max() for each in (point(made, "Hips")[:, 1], feet_of(made)))
    assert hips < 0.012 and ankles < 2 * np.abs(np.diff(feet_of(level), 2, axis=0)).max()


def test_soles_tilt_with_a_slope_and_a_long_body_pitches_but_a_person_does_not():
    ramp, pitches = terrain(sets.profile([(-2, -0.6), (10, 3)])), []
    for legs in (2, 4):
        made = motionloom.learn(character(legs)[:2]).generate(path=PATH, ground=ramp)
        along = np.diff(soles(made)[-1], axis=1)[:, 0]
        assert along[:, 2] / along[:, 0] == pytest.approx(0.3, abs=0.03)
        spine = (point(made, "Head") - point(made, "Hips"))[60:-60].mean(0)
        pitches.append(-spine[0] / spine[1])
    assert -0.1 < pitches[0] < 0 and pitches[1] == pytest.approx(0.3, abs=0.04)


def test_stairs_are_taken_in_shorter_steps(biped):
    along = point(biped.generate(path=PATH, ground=terrain(sets.stairs())), "Hips")[:, 0]
    on_stairs, before = (((first < along) & (along < first + 0.8)).sum() for first in (2.2, 0.5))
    assert on_stairs > 1.5 * before


def test_it_keeps_to_its_storey_and_level_ground_only_raises_it(biped):
    floor, bridge = sets.profile([(-2, 0), (10, 0)]), sets.box((3, -2, 2.5), (4, 2, 2.8))
    level, under = biped.generate(path=PATH), biped.generate(path=PATH, ground=terrain(sets.together(floor, bridge)))
    assert np.abs(motionloom.world_points(under) - motionloom.world_points(level)).max() < 0.01
    for raised in (sets.profile([(-2, 3), (10, 3)]), sets.box((-2, -2, 0), (10, 2, 3))):
        assert np.allclose(
            feet_of(motionloom.put_on_ground(level, terrain(raised))), feet_of(level) + np.array([0, 3, 0]), atol=0.005
        )


@pytest.mark.parametrize(
    ("mesh", "said"),
    [
        (sets.profile([(-2, 0), (4, 0)]), r"leaves the ground, at x = 4\.0\d, z = "),
        (sets.profile([(1, 0), (10, 0)]), "starts off the ground"),
        (sets.profile([(-2, 0), (3, 0), (4, 2), (10, 2)]), r"too steep to walk, at x = 3\.\d"),
        (sets.profile([(-2, 0), (3, 0), (3, -1), (10, -1)]), r"too steep to walk, at x = 2\.\d"),
        (sets.together(sets.profile([(-2, 0), (10, 0)]), sets.box((5, -2, 0), (6, 2, 4))), r"wall.* at x = [45]"),
    ],
)
def test_what_cannot_be_walked_is_named_with_its_place_or_frame(biped, mesh, said):
    with pytest.raises(LoomError, match=f"the path.*{said}"):
        biped.generate(path=PATH, ground=terrain(mesh))
    with pytest.raises(LoomError, match=rf"at frame \d+ the body.*{said}"):
        motionloom.put_on_ground(biped.generate(path=PATH), terrain(mesh))


def test_a_loop_on_the_ground_still_closes_and_one_that_travels_is_refused(biped):
    ring, hill = np.exp(1j * np.linspace(0, 2 * np.pi, 40)), terrain(sets.slope())
    made = biped.generate(path=np.column_stack([ring.real + 2, 0 * ring.real, ring.imag]), loop=True, ground=hill)
    round_ = np.concatenate([feet_of(made)] * 2)
    steps = np.abs(np.diff(round_, 2, axis=0)).max((1, 2))
    assert steps[len(made) - 3 : len(made) + 1].max() <= steps[5 : len(made) - 5].max()
    with pytest.raises(LoomError, match="a loop that travels"):
        biped.generate(script="walk 1 s", loop=True, root_motion="hips", ground=hill)


def test_a_take_from_uneven_ground_is_learned_level_and_can_go_on_other_ground():
    walk = concatenate([gait("Walk", closing=False)] * 9)
    walk.translations[:, 1, 2] += np.arange(len(walk)) / 30
    along_z = Terrain(terrain(sets.stairs()).points[:, ::-1], terrain(sets.stairs()).triangles)
    take = replace(motionloom.put_on_ground(walk, along_z), name="stairs")
    with collect_notices() as notices:
        levelled, kept = (
            motionloom.learn(take, level_ground=flag).generate(15, scenery="anywhere") for flag in (True, False)
        )
    assert "stairs was recorded on uneven ground" in notices[0]
    assert np.ptp(feet_of(levelled)[..., 1].min(1)) < 0.06 < 0.5 < np.ptp(feet_of(kept)[..., 1].min(1))
    again = motionloom.put_on_ground(take, Terrain.from_heights(np.zeros((2, 2)), 30, (-9, -9)))
    assert np.abs(feet_of(again)[..., 1].min(1) - 0.06).max() < 0.04


def test_a_real_walk_on_uneven_ground_no_longer_steps_on_air(data):
    take = motionloom.read(data / "scenery/03_03.amc")

    def spread(**settings):
        made = motionloom.learn(take, **settings).generate(30, scenery="anywhere")
        return 5.64 * np.ptp(np.quantile(np.minimum(point(made, "ltoes"), point(made, "rtoes"))[:, 1], [0.02, 0.98]))

    assert spread() < 7 < 25 < spread(level_ground=False)


def test_a_mesh_is_read_from_obj_and_the_commands_use_it(command, tmp_path, biped):
    points, faces = sets.stairs()
    lines = [f"v {x} {y} {z} 1 0 0" for x, y, z in points @ Y_UP] + ["vn 0 1 0", "# faces"]
    lines += [
        "f " + " ".join(f"{index - len(points) if row % 2 else index + 1}//1" for index in face)
        for row, face in enumerate(faces)
    ]
    (tmp_path / "stairs.obj").write_text("\n".join(lines))
    (tmp_path / "path.csv").write_text("x,z\n0,0\n7.5,0\n")
    biped.save("m.loom")
    assert command("generate", "m.loom", "--path", "path.csv", "--ground", "stairs.obj", "-o", "up.bvh")[0] == 0
    assert command("generate", "m.loom", "--path", "path.csv", "-o", "flat.bvh")[0] == 0
    assert command("stage", "flat.bvh", "--ground", "stairs.obj", "-o", "later.bvh")[0] == 0
    for name in ("up.bvh", "later.bvh"):
        assert sets.footing(soles(motionloom.read(name)), sets.stair_height)[0] < 0.03
    for content, said in (("v 0 0 0", "has no faces"), ("v 0 0 0\nf 1 2 3", "names a vertex"), ("f 1 x 2", "line 1")):
        (tmp_path / "bad.obj").write_text(content)
        assert said in command("stage", "flat.bvh", "--ground", "bad.obj", "-o", "no.bvh")[2]
