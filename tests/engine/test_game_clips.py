"""Cycles, clips on the spot, and sending a character anywhere with its own few clips."""

from dataclasses import replace

import numpy as np
import pytest
from game_clips import character, creature, feet_of, gait, slide, standing
from performers import accelerations, point
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import LoomError, Skin, samples, world_points
from motionloom.body.tips import with_true_tips
from motionloom.models.cycles import find_period
from motionloom.models.directing.script import Step, as_steps, matching
from motionloom.motion.spaces import move_roots

TURNS = np.linspace(0, 2 * np.pi, 200)
CIRCLE = 4 * np.column_stack([np.sin(TURNS), 0 * TURNS, np.cos(TURNS)])
STRAIGHT = np.array([[0, 0, 0], [0, 0, 12.0]])


@pytest.fixture(scope="module")
def hero():
    return motionloom.Model.from_bytes(motionloom.learn(character()).to_bytes())


def hips(clip):
    return point(clip, "Hips") * [1, 0, 1]


def speeds(clip):
    return np.linalg.norm(np.diff(hips(clip), axis=0), axis=1) * clip.fps


def steps_a_second(clip):
    up = feet_of(clip)[:, 0, 1] > 0.1
    return np.count_nonzero(up[1:] & ~up[:-1]) / clip.seconds


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"way": np.pi},
        {"way": np.pi / 2, "speed": 0.35},
        {"legs": 4},
        {"legs": 6, "fps": 24},
        {"speed": 3.0, "seconds": 0.6, "duty": 0.3},
        {"speed": 2.0, "seconds": 0.25, "duty": 0.5, "fps": 60},
        {"closing": False},
    ],
)
def test_the_root_motion_of_a_cycle_on_the_spot_is_recovered(how):
    model = motionloom.learn(gait("go", **how))
    (found,), speed, way = model.clips, how.get("speed", 1), how.get("way", 0)
    assert found.on_the_spot and found.cycle == pytest.approx(how.get("seconds", 1), abs=0.02)
    assert found.speed == pytest.approx(speed, rel=0.08)
    made = model.generate(4, root_motion="hips")
    assert np.allclose(
        (hips(made)[-1] - hips(made)[0]) / 4, [speed * np.sin(way), 0, speed * np.cos(way)], atol=0.1 * speed
    )
    assert slide(made) < 0.05 * speed


@pytest.mark.parametrize(("speed", "turn"), [(0, 1.5), (0, -1.5), (0.8, 0.8)])
def test_turning_is_recovered(speed, turn):
    (found,) = motionloom.learn(gait("turn", speed, turn=turn)).clips
    assert found.turn_rate == pytest.approx(turn, rel=0.2) and found.speed == pytest.approx(speed, abs=0.1)


def test_a_long_take_on_a_treadmill_follows_a_path():
    take = gait("treadmill", closing=False)[np.arange(500) % 30]
    assert np.allclose(hips(motionloom.learn(take).generate(path=STRAIGHT))[-1], STRAIGHT[-1], atol=0.1)


def test_a_dance_on_the_spot_stays_there_and_a_take_that_does_not_close_is_no_cycle(routine):
    assert motionloom.learn(standing("dance", 1, 0.05, kick=0.3)).clips[0].speed == 0
    assert not motionloom.learn(routine[100:185]).clips and not motionloom.learn(gait("part")[:22]).clips


def test_a_cycle_is_endless_and_the_same_with_or_without_its_closing_frame():
    made, same = (world_points(motionloom.learn(gait("walk", closing=each)).generate(8)) for each in (True, False))
    assert np.abs(made - same).max() < 0.01 and np.abs(made[60:120] - made[90:150]).max() < 0.01


@pytest.mark.parametrize("method", ["structured", "segments", "prototypes"])
def test_clips_on_the_spot_give_results_on_the_spot(method):
    model = motionloom.learn(character(), method)
    assert np.abs(hips(model.generate(20, seed=1))).max() < 0.2
    assert np.abs(hips(model.predict(character()[1], 2))).max() < 0.2


def test_a_speed_can_be_given(command):
    model = motionloom.learn(character(), speeds={"walking": 1.15, "Run": 0})
    assert [round(clip.speed, 2) for clip in model.clips] == [0, 1.15, 0, 0]
    assert model.generate(2, script="walk 2 s", loop=True).speed == pytest.approx(1.15, rel=0.02)
    with pytest.raises(LoomError, match="no take is called that"):
        motionloom.learn(character(), speeds={"jog": 1})
    motionloom.write(gait("walk"), "walk.bvh")
    assert (
        "walk: a cycle of 1.00 s, on the spot, speed 1.1"
        in command("learn", "walk.bvh", "--speed", "walk=1.1", "-o", "m.loom")[1]
    )
    assert "speed 1.1 a second" in command("generate", "m.loom", "--loop", "--seconds", 1, "-o", "a.bvh")[1]


def test_scripts_name_takes_in_plain_words():
    assert as_steps("idle 2 s, 2H chop ONCE; walk to the end") == (
        Step("idle", 2),
        Step("2H chop", 0, "once"),
        Step("walk", 0, "to the end"),
    )
    names = ["Zombie@Z_Walk_InPlace", "Zombie@Z_Walk", "Running_A", "Rune", "FightIdle", "Idle_Loop_B"]
    assert [matching(word, names) for word in ("walk", "run", "fight idle", "jog")] == [
        [names[1]],
        [names[2]],
        [names[4]],
        [],
    ]


@pytest.mark.parametrize("legs", [2, 4])
def test_idle_walk_and_run_change_into_each_other_with_no_slide_or_pop(legs):
    clips = character(legs)
    made = motionloom.learn(clips).generate(path=CIRCLE[:160], script="idle 1 s, walk 3 s, run to the end, idle 1 s")
    pace = speeds(made)
    assert (
        pace[:20].max() < 0.1 > pace[-15:].max()
        and pace[70:105].mean() == pytest.approx(1, abs=0.1)
        and pace.max() > 2.8
    )
    assert np.abs(np.diff(pace)).max() * 30 < 8 and slide(made) < 0.06
    assert accelerations(made).max() < 1.3 * accelerations(clips[2]).max()
    assert KDTree(CIRCLE).query(hips(made))[0].max() < 0.25


def test_a_change_of_gait_keeps_the_feet_in_step(hero):
    for seed in range(4):
        up = feet_of(hero.generate(script="walk 2.2 s, run 1.7 s, walk 2 s", seed=seed))[..., 1] > 0.1
        order = np.nonzero(up[1:] & ~up[:-1])[1]
        assert len(order) > 10 and (np.diff(order) != 0).all()


def test_twisted_hips_in_an_idle_do_not_turn_the_walk_that_follows(hero):
    assert abs(hips(hero.generate(script="idle 1 s, walk 5 s", root_motion="hips"))[-1, 0]) < 0.1


def test_a_one_off_plays_once_and_whole(hero):
    made = hero.generate(script="idle 1 s, kick once, idle 1 s")
    kicks = feet_of(made)[30:67, :, 1]
    assert len(made) == 96 and np.abs(kicks - feet_of(character()[3])[..., 1]).max() < 0.03


def test_a_runner_leans_into_a_curve(hero):
    made = hero.generate(path=CIRCLE, script="run to the end")[60:-60]
    trunk = point(made, "Head") - point(made, "Hips")
    inwards = np.degrees(np.arcsin((-trunk * hips(made)).sum(1) / 4 / 0.55))
    assert 6 < inwards.mean() < 16


def test_it_turns_on_the_spot_at_a_sharp_corner(hero):
    corners = np.array([[0, 0, 0], [0, 0, 4], [3, 0, 2.0]])
    made = hero.generate(path=corners)
    there = np.linalg.norm(hips(made) - corners[1], axis=1) < 0.15
    assert there.sum() > 20 and speeds(made)[there[1:]].min() < 0.15 and slide(made) < 0.06
    assert feet_of(made)[there, :, 1].max() > 0.1


@pytest.mark.parametrize("clips", [slice(0, 3), slice(1, 2)])
def test_it_starts_from_rest_and_comes_to_rest_with_or_without_an_idle(clips):
    model = motionloom.learn(character()[clips])
    made = model.generate(path=STRAIGHT)
    assert np.abs(np.diff(feet_of(made)[[0, 2, -3, -1]], axis=0))[::2].max() < 0.01
    assert feet_of(made)[[0, -1], :, 1].max() < 0.075 and np.abs(hips(made)[[0, -1]] - STRAIGHT).max() < 0.1
    assert speeds(model.generate(path=STRAIGHT, rest_at_ends=False))[[0, -1]].min() > 0.7


def test_stride_cadence_and_gait_fit_the_speed(hero):
    made = {speed: hero.generate(path=2 * STRAIGHT, speed=speed)[60:-60] for speed in (0.7, 1.3, 3.2)}
    for speed, clip in made.items():
        assert speeds(clip).mean() == pytest.approx(speed, rel=0.05) and slide(clip) < 0.05 * speed
    assert steps_a_second(made[0.7]) < 0.9 < 1.08 < steps_a_second(made[1.3]) < 1.3 < 1.55 < steps_a_second(made[3.2])


@pytest.mark.parametrize("seconds", [6, 12, 60])
def test_it_arrives_on_time(hero, seconds):
    made = hero.generate(seconds, path=STRAIGHT)
    assert len(made) == 30 * seconds and np.allclose(hips(made)[-1], STRAIGHT[-1], atol=0.1) and slide(made) < 0.08


def test_a_backward_walk_is_not_used_to_follow_a_path(hero):
    model = motionloom.learn([gait("b", 0.8, way=np.pi, legs=4), gait("f", legs=4)])
    made = model.generate(path=STRAIGHT)
    assert (point(made, "Left1UpLeg") - point(made, "LeftUpLeg"))[:, 2].min() > 0.5


def test_a_closed_path_loops(hero):
    made = hero.generate(path=CIRCLE, loop=True, closing_frame=True)
    assert np.abs(world_points(made)[0] - world_points(made)[-1]).max() < 1e-3 and slide(made) < 0.06
    twice = made[np.arange(2 * len(made) - 2) % (len(made) - 1)]
    assert accelerations(twice).max() < 1.2 * accelerations(made[10:-10]).max() and speeds(twice).min() > 0.8


def test_a_travelling_loop_goes_straight_along_the_rigs_axis():
    walk = motionloom.read(samples.ROUTINE.with_name("walk.bvh"))
    model = motionloom.learn(move_roots(walk, Rotation.from_rotvec([0, 0.6, 0]).as_matrix(), np.zeros(3)))
    made = model.generate(3, loop=True, closing_frame=True)
    way = hips(made)[-1] - hips(made)[0]
    assert abs(way[0]) < 0.01 and way[2] / 3 == pytest.approx(made.speed, rel=0.02) and np.ptp(hips(made)[:, 0]) < 0.15
    assert model.generate(3, loop=True, in_place=True).speed == made.speed


@pytest.mark.parametrize("carrier", ["root", "object"])
def test_root_motion_moves_to_another_carrier_and_the_body_does_not(hero, carrier):
    on_hips, made = (hero.generate(path=CIRCLE[:80], root_motion=each) for each in ("hips", carrier))
    assert np.abs(feet_of(made) - feet_of(on_hips)).max() < 1e-6 and not np.ptp(point(on_hips, "Root"), axis=0).any()
    assert np.abs(point(made, "Root") - hips(made)).max() < 0.15 and np.abs(point(made, "Root")[:, 1]).max() < 1e-9
    own = made.skeleton.index("Root")
    assert (np.ptp(made.translations[:, own], axis=0).max() > 1) == (carrier == "root")
    back = motionloom.put_root_motion(made, "hips")
    assert np.abs(feet_of(back) - feet_of(made)).max() < 1e-6 and np.ptp(point(back, "Root"), axis=0).max() < 1e-9


def test_root_motion_is_taken_out_of_any_take(hero, command):
    motionloom.write(hero.generate(script="walk 4 s", root_motion="root"), "a.bvh")
    assert command("convert", "a.bvh", "b.bvh", "--root-motion", "none")[0] == 0
    made = motionloom.read("b.bvh")
    assert np.abs(hips(made)).max() < 0.05 and np.ptp(hips(made)[:, 0]) > 0.02


def test_a_made_up_tail_is_brought_back_to_the_skin():
    skeleton = creature(2)
    joints = np.arange(1, len(skeleton)).repeat(2)
    skin = Skin(
        skeleton.rest_points[joints] + np.tile([[0, 0, 0], [0, -0.06, 0.15]], (len(joints) // 2, 1)),
        joints,
        np.arange(len(skeleton)) > 0,
    )
    wild = replace(skeleton, skin=skin, tip_offsets=np.array([[0, -3, 0], [0, -0.05, 0.14], [0, 0.01, 0]]))
    assert np.allclose(with_true_tips(wild).tip_offsets, [[0, -0.06, 0.15], *wild.tip_offsets[1:]])


def test_what_clips_cannot_do_is_refused_with_the_remedy(hero, model):
    for ask, said in [
        (lambda: motionloom.learn(standing("idle")).generate(path=STRAIGHT), "Add a walk or a run"),
        (lambda: hero.generate(script="walk to the end"), "needs an end"),
        (lambda: hero.generate(script="walk to the end, run to the end"), "only one step"),
        (lambda: hero.generate(path=STRAIGHT, script="idle to the end, walk 1 s"), "does not travel"),
        (lambda: hero.generate(path=STRAIGHT, script="run 9 s, walk to the end"), "already go past the end"),
        (lambda: hero.generate(5, script="kick once"), "takes its own time"),
        (lambda: hero.generate(9, path=STRAIGHT, speed=1), "already set the speed"),
        (lambda: hero.generate(path=STRAIGHT, speed=9), "add a faster gait"),
        (lambda: hero.generate(path=STRAIGHT, root_motion="none"), "cannot follow a path in place"),
        (lambda: hero.generate(in_place=True, root_motion="root"), "Choose one of the two"),
        (lambda: model.generate(speed=1), "a speed applies along a path"),
        (lambda: model.generate(2, root_motion="root"), "Choose the hips or the object"),
    ]:
        with pytest.raises(LoomError, match=said):
            ask()


@pytest.mark.parametrize(("turns", "period"), [(2 * np.pi, 12), (np.pi, 0)])
def test_a_short_swing_is_a_cycle_and_half_of_one_is_not(routine, turns, period):
    """Both come back by the way that they went, but only the whole swing slows down at its ends."""
    angles = 0.4 * np.cos(np.linspace(0, turns, 13) + (turns - 2 * np.pi) / 2)
    still = routine[np.zeros(13, int)]
    swing = Rotation.from_rotvec(np.outer(angles, [1, 0, 0])).as_quat(scalar_first=True)[:, None]
    assert find_period(replace(still, fps=30, rotations=np.broadcast_to(swing, still.rotations.shape))) == period
