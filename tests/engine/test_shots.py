"""Blocked poses, scenery, looking and reaching, and crowds."""

import numpy as np
import pytest
import sets
from game_clips import character, clip_of, creature, feet_of, slide
from performers import point, terrain

import motionloom
from motionloom import LoomError, Placement, Terrain
from motionloom.maths.floor_plan import FloorPlan
from motionloom.motion.kinematics import world_transforms
from motionloom.reporting import collect_notices


@pytest.fixture(scope="module")
def biped():
    return motionloom.learn(character()[:2])


def blocked(take, frames, keys):
    """Those frames of a take, each held from its key to the next."""
    return take[np.repeat(frames, [*np.diff(keys), 1])]


def places(clips):
    return np.array([point(clip, "Hips") @ [1, 0, 1j] for clip in clips])


def test_blocked_poses_are_hit_and_walked_through_without_a_stop(biped):
    keys, walk = [0, 60, 100, 170], biped.generate(path=[[0, 0, 0], [0, 0, 2.5], [1.5, 0, 4.5]])
    take = blocked(walk, [0, 65, 110, len(walk) - 1], keys)
    made = biped.fill_keys(take, keys, seed=1)
    assert len(made) == len(take) and np.allclose(*(motionloom.world_points(each)[keys] for each in (made, take)))
    speeds = np.abs(np.diff(places([made])[0])) * 30
    assert (
        speeds[keys[1:3]].min() > 0.5 and slide(made) < 0.08 and np.abs(np.diff(feet_of(made), 2, axis=0)).max() < 0.09
    )
    with pytest.raises(LoomError, match=r"0\.3 s is too little time to get from frame 61 to frame 71"):
        biped.fill_keys(blocked(walk, [0, 65, len(walk) - 1], [0, 60, 70]), [0, 60, 70])


def test_the_search_chooses_movements_that_pass_through_the_poses(model, routine, command):
    keys, frames = [0, 45, 100, 150], [0, 690, 30, 0]
    take = blocked(routine, frames, keys)
    motionloom.write(take, "blocked.bvh")
    model.save("m.loom")
    assert command("fill-keys", "m.loom", "blocked.bvh", "--keys", *np.add(keys, 1), "-o", "out.bvh")[0] == 0
    made, known = (motionloom.world_points(clip) for clip in (motionloom.read("out.bvh"), routine))
    assert np.allclose(made[keys], known[frames], atol=1e-3)
    # A pose that was only blended in would leave the frames round it unlike any of the take's.
    made, known = (each - each[:, :1] * [1, 0, 1] for each in (made[::3], known))
    assert np.linalg.norm(made[:, None] - known, axis=-1).mean(-1).min(1).max() < 0.03


def test_poses_on_a_slope_are_joined_along_it(biped):
    keys, ground = [0, 80, 170], terrain(sets.slope())
    walk = biped.generate(path=[[0, 0, 0], [4.5, 0, 0]], ground=ground)
    take = blocked(walk, [0, 85, len(walk) - 1], keys)
    made = biped.fill_keys(take, keys, ground=ground)
    ankles = feet_of(made)
    assert np.allclose(ankles[keys], feet_of(take)[keys])
    assert np.abs((ankles[..., 1] - sets.slope_height(ankles[..., 0], -ankles[..., 2])).min(1) - 0.06).max() < 0.04


def sitter(rounds=3, walks=True):
    """It walks round a circle, and each time sits back on the same stool for three seconds, shifting its weight."""
    times = np.arange(rounds * 330) / 30
    round_, within = np.divmod(times, 11)
    walked = (6 * round_ + np.minimum(within, 6)) * walks
    sitting = np.clip(np.minimum(within - 6.2, 10.8 - within), 0, 1) if walks else np.ones(len(times))
    sitting = sitting**2 * (3 - 2 * sitting)

    def on_circle(seconds, aside, ahead=0.0):
        place = (0.7 + aside + 1j * ahead) * np.exp(1j * seconds * np.pi / 3)
        return np.stack([place.real, 0 * seconds, place.imag], -1)

    feet, yaws = [], []
    for leg, aside in enumerate((0.12, -0.12)):
        step, part = np.divmod(walked + 0.5 * leg, 1)
        swing = np.clip((part - 0.05) / 0.4, 0, 1)
        seconds = step + swing**2 * (3 - 2 * swing) - 0.75 * leg + 0.0
        feet.append(
            on_circle(seconds + 0.1 * (1 - leg), aside) + (0.06 + 0.1 * np.sin(np.pi * swing))[:, None] * [0, 1, 0]
        )
        yaws.append(-seconds * np.pi / 3)
    hips = on_circle(
        walked + 0.1, 0.02 * np.sin(1.3 * times), -0.35 * sitting + 0.02 * np.sin(0.9 * times**1.1) * sitting
    )
    hips[:, 1] = 0.78 - 0.3 * sitting
    return clip_of("sitter", creature(2), hips, -walked * np.pi / 3, np.stack(feet, 1), np.stack(yaws, 1), 30)


def seats(clip):
    hips = point(clip, "Hips")
    return hips[hips[:, 1] < 0.5] @ [1, 0, 1j]


def test_it_sits_only_where_the_take_did_or_else_not_at_all(tmp_path):
    take = sitter()
    motionloom.learn(take).save(tmp_path / "m.loom")
    model, stool, aside = motionloom.load(tmp_path / "m.loom"), seats(take).mean(), Placement((1.2, 0, 0.4), 0.3)
    made, loose = (seats(model.generate(60, 1, start=aside, scenery=each)) for each in ("use", "anywhere"))
    assert len(made) > 150 and np.abs(made - stool).max() < 0.1 < 0.3 < np.abs(loose - stool).max()
    assert not len(seats(model.generate(20, scenery="avoid"))) and not len(
        seats(model.generate(path=[[0, 0, 0], [0, 0, 3]]))
    )


@pytest.mark.parametrize("method", ["structured", "autoregressive"])
def test_a_seated_idle_keeps_its_seat_for_ten_minutes(method):
    take = sitter(1, walks=False)
    take.translations[:, 1, 0] += np.linspace(0, 0.02, len(take))  # a capture never ends quite where it began
    model = motionloom.learn(take, method, fps=10)
    kept, free = (
        np.abs(seats(model.generate(600, plant_feet=False, scenery=each)) - seats(take).mean()).max()
        for each in ("use", "anywhere")
    )
    assert kept < 0.08 < 0.3 < free


def test_a_real_performer_climbs_only_on_the_frame(data):
    take = motionloom.read(data / "scenery/01_06.amc")
    model = motionloom.learn(take)
    known, kept, loose = (
        hips[hips[:, 1] > 1.3]
        for clip in (take, model.generate(60, 1), model.generate(60, 1, scenery="anywhere"))
        for hips in [0.0564 * point(clip, "root")[::4]]
    )
    far = [np.linalg.norm(each[:, None] - known, axis=-1).min(1).max() for each in (kept, loose)]
    assert len(kept) > 100 and far[0] < 0.1 < 1 < far[1]


def bearing(clip, joint):
    ahead = world_transforms(clip)[0][:, clip.skeleton.index(joint), :, 2]
    return np.degrees(np.arctan2(ahead[:, 0], ahead[:, 2])), ahead


def test_the_head_follows_a_point_with_the_chest_within_limits_and_only_in_its_range(routine):
    take = routine[:150]
    targets = np.column_stack([np.linspace(-2, 2, 150), np.full(150, 2.0), np.full(150, 1.5)])
    made = motionloom.look_at(take, targets, 1, 4)
    lines, (_, gaze) = targets - point(made, "Head"), bearing(made, "Head")
    assert ((lines * gaze).sum(1) / np.linalg.norm(lines, axis=1))[30:121].min() > np.cos(np.radians(2))
    assert np.allclose(made.rotations[:15], take.rotations[:15]) and np.allclose(feet_of(made), feet_of(take))
    assert 5 < bearing(made, "Chest")[0][120] < 20 and np.abs(np.diff(gaze, 2, axis=0)).max() < 0.04
    aside, behind = (bearing(motionloom.look_at(take, each), "Head")[0] for each in ([2, 1.6, -1.5], [0, 1.6, -3]))
    assert np.abs(aside - 105).max() < 8 and np.abs(behind - bearing(take, "Head")[0]).max() < 1


@pytest.mark.parametrize(
    ("target", "hand"), [((0.3, 1.2, 0.35), "Left"), ((-0.2, 1.2, 0.8), "Right"), ((0.3, 0.4, 0.3), "Left")]
)
def test_a_hand_meets_a_point_by_leaning_and_crouching_with_the_feet_still(routine, target, hand):
    take = routine[:120]
    with collect_notices() as notices:
        made = motionloom.reach(take, target, 1.5, 2.5, ease=0.8)
    wrists = point(made, f"{hand}Hand")
    assert not notices and np.abs(np.linalg.norm(wrists - target, axis=1)[45:76] - 0.075).max() < 0.02
    assert np.allclose(feet_of(made), feet_of(take), atol=0.003) and np.abs(np.diff(wrists, 2, axis=0)).max() < 0.03
    assert np.allclose(motionloom.world_points(made)[:18], motionloom.world_points(take)[:18], atol=1e-3)


def test_the_command_looks_and_reaches_and_says_what_is_out_of_reach(routine, command):
    motionloom.write(routine[:90], "take.bvh")
    status, _, said = command(
        "stage", "take.bvh", "--look-at", 2, 1.6, 2, "--reach", 3, 1, 3, "--start", 1, "--end", 2, "-o", "out.bvh"
    )
    assert status == 0 and "out of reach from frame 31 to frame 61" in said
    assert point(motionloom.read("out.bvh"), "LeftHand")[45, 2] > 0.5
    assert "nothing to look at" in command("stage", "take.bvh", "-o", "out.bvh")[2]


def test_a_way_round_is_found_out_of_a_dead_end_and_none_through_a_closed_wall():
    plan, line = FloorPlan.round(np.array([-5, 5 + 0j]), 6, 0.1), np.array([-5, 5 + 0j])
    corners = np.array([-2 + 2j, 2j, -2j, -2 - 2j])
    plan.block(corners[:-1], corners[1:])
    way = plan.detour(line, 0.5)
    assert np.allclose(way[[0, -1]], line) and plan.clearance(way).min() > 0.4 and np.abs(np.diff(way)).sum() < 14.5
    closed = FloorPlan.round(line, 6, 0.1)
    closed.block(np.array([-9j]), np.array([9j]))
    assert closed.detour(line, 0.5) is None


def test_wanderers_keep_to_their_mesh_and_clear_of_obstacles_and_each_other(biped):
    floor, table = (
        Terrain.from_heights(np.zeros((2, 2)), 9, (-4.5, -4.5)),
        terrain(sets.box((-1.5, -1, 0), (1.5, 1, 0.8))),
    )
    clips = biped.crowd(floor, 8, "wander", 12, obstacles=table)
    found = places(clips)
    x, z = np.abs(found.real), np.abs(found.imag)
    assert found.shape == (8, 360) and sets.nearest_two(found) > 0.5 and max(x.max(), z.max()) < 4.4
    assert np.hypot(np.maximum(x - 1.5, 0), np.maximum(z - 1, 0)).min() > 0.25
    assert np.abs(np.diff(found)).sum(1).min() > 8 and max(map(slide, clips)) < 0.05
    with pytest.raises(LoomError, match=r"room for only \d+ of 200"):
        biped.crowd(floor, 200)


def test_the_command_puts_a_crowd_along_a_curve(biped, command, tmp_path):
    biped.save("m.loom")
    (tmp_path / "line.csv").write_text("x,z\n0,0\n6,0\n")
    assert command("crowd", "m.loom", "line.csv", "--count", 3, "--walk", "follow", "-o", "c.bvh")[0] == 0
    found = places([motionloom.read(f"c_{number}.bvh") for number in (1, 2, 3)])
    assert (
        np.allclose(found[:, 0], [0, 1.5, 3], atol=0.1)
        and found[:, -1].real.min() > 4
        and sets.nearest_two(found) > 0.5
    )
