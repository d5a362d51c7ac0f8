import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from author_duets import author
from performers import channels, planted_speed, point, tail, walker
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Duet, LoomError, Model, world_points
from motionloom.models.duet.beliefs import Beliefs
from motionloom.motion.clip import concatenate
from motionloom.motion.kinematics import world_transforms
from motionloom.motion.spaces import Y_UP_TO_Z_UP, reorient
from motionloom.postprocess.contact import Contact, Holds
from motionloom.reporting import collect_notices
from motionloom.samples import DUETS

KINDS = ("handshake", "push", "pull")
LIVE = [{"window": 10}, {"window": 0}, {"window": 10, "cancel_delay": True}]


@pytest.fixture(scope="module")
def sample():
    return motionloom.read_sample_duets()


@pytest.fixture(scope="module")
def duet(sample):
    return motionloom.learn_duet(*sample)


@pytest.fixture(scope="module")
def unseen():
    return {kind: author(kind, 100) for kind in KINDS}


def joints(clip):
    return world_points(clip)[:, np.argsort(clip.skeleton.names)]


def error(made, truth):
    frames = min(len(made), len(truth))
    return np.linalg.norm(joints(made)[:frames] - joints(truth)[:frames], axis=-1).mean()


def grip(one, other):
    """The distance between the right palms."""
    hands = [(world_points(clip), clip.skeleton, clip.skeleton.names.index("RightHand")) for clip in (one, other)]
    palms = [points[:, [hand, *skeleton.children(hand)]].mean(1) for points, skeleton, hand in hands]
    return np.linalg.norm(palms[0] - palms[1], axis=1)


def moved(clip, angle, shift):
    turn, turns, places = Rotation.from_rotvec([0, angle, 0]), clip.rotations.copy(), clip.translations.copy()
    turns[:, 0], places[:, 0] = (turn * Rotation.from_quat(turns[:, 0])).as_quat(), turn.apply(places[:, 0]) + shift
    return replace(clip, rotations=turns, translations=places)


def toes(clip):
    return [clip.skeleton.names.index(side + "ToeBase") for side in ("Left", "Right")]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("settings", [{}, *LIVE])
def test_one_model_answers_each_kind_cleanly(duet, unseen, kind, settings):
    leader, truth = unseen[kind]
    made = duet.react(leader, **settings)
    assert (len(made), made.fps) == (len(leader), leader.fps)
    assert error(made, truth) < (0.1 if settings else 0.05)
    assert planted_speed(made, toes(made), 0.012) < 0.03
    jerks = [np.linalg.norm(np.diff(joints(clip), 2, axis=0), axis=-1).max() for clip in (made, truth)]
    assert jerks[0] < 1.7 * jerks[1]


@pytest.mark.parametrize("window", [None, 10])
@pytest.mark.parametrize("higher", [0, 0.25])
def test_on_an_unseen_handshake_the_hands_meet(duet, window, higher):
    leader, truth = author("handshake", 100, higher)
    held = grip(leader, truth) < 0.02
    assert held.sum() > 30 and grip(leader, duet.react(leader, window))[held].max() < 0.03
    assert not higher or grip(leader, duet.react(leader, window, meet_hands=False))[held].max() > 0.03


@pytest.mark.parametrize("higher", [-0.12, 0.15, 0.25])
def test_the_states_move_the_hand_to_a_height_that_no_take_had(duet, sample, higher):
    leader, truth = author("handshake", 100, higher)
    held, duets = grip(leader, truth) < 0.02, (duet, motionloom.learn_duet(*sample, states=1))
    ours, one_state = (grip(truth, each.react(leader, meet_hands=False))[held].mean() for each in duets)
    assert ours < one_state - 0.02
    ours, one_state = (error(each.react(leader), truth) for each in duets)
    assert ours < 0.025 and ours < 0.6 * one_state


def test_with_no_evidence_a_jump_goes_where_the_transitions_lead(duet):
    answers = duet._answers(False)
    labels, frames = answers.states.labels, len(answers.database)
    beliefs, nothing, point = (
        Beliefs(answers, np.ones(frames, np.float32)),
        np.zeros(frames, np.float32),
        answers.points[80],
    )
    for frame in range(60, 81):
        beliefs.push(answers.points[frame], answers.distances(answers.points[frame]), nothing)
    belief = beliefs.push(point, nothing, nothing)
    reached = np.linalg.matrix_power(duet.learned.transitions, 3)[labels[80]] / np.bincount(labels).clip(1)
    strange = reached[labels] < np.median(reached[labels])
    # A tenth of the belief jumps at each tick, so blind jumps would put a twentieth on this half of the frames.
    assert strange.mean() > 0.4 and belief[strange].sum() < 0.02


@pytest.mark.parametrize("kind", KINDS)
def test_a_growing_window_converges_on_the_whole_take(duet, unseen, kind):
    leader = unseen[kind][0]
    whole = duet.react(leader)
    none, short, long, endless = (error(duet.react(leader, window), whole) for window in (0, 10, 120, 1000))
    assert endless < 1e-9 and long < 0.01 and long < 0.5 * short and short < none


def test_a_seed_gives_another_answer_that_is_as_apt_and_repeats(duet, unseen):
    leader, truth = unseen["push"]
    made = [duet.react(leader, seed=seed) for seed in range(7)]
    assert max(error(each, made[0]) for each in made) > 0.01 and max(error(each, truth) for each in made) < 0.08
    assert error(duet.react(leader, seed=3), made[3]) == 0


@pytest.mark.parametrize("window", [None, 10])
@pytest.mark.parametrize("scale", [0.8, 1.2])
def test_a_partner_of_another_height_still_takes_the_hand(duet, unseen, window, scale):
    leader, truth = unseen["handshake"]
    character, held = reorient(truth, np.eye(3), scale), grip(leader, truth) < 0.02
    made = duet.react(leader, window, onto=character)
    assert np.allclose(made.skeleton.offsets, character.skeleton.offsets)
    assert np.quantile(grip(leader, made)[held], 0.9) < 0.03 and planted_speed(made, toes(made), 0.012) < 0.04
    assert np.median(grip(leader, duet.react(leader, window, onto=character, meet_hands=False))[held]) > 0.1


@pytest.mark.parametrize("piece", [60, 4])
def test_an_elbow_does_not_whirl_as_its_hold_passes_behind_the_shoulder(duet, unseen, piece):
    own, theirs = (each.physique for each in duet._answers(False).characters[::-1])
    partner, (shoulder, elbow, wrist) = unseen["handshake"][1][np.zeros(60, int)], own.limbs[:, 0]
    side = np.sign(partner.skeleton.offsets[wrist, 0])
    partner.rotations[:, elbow] = Rotation.from_euler("y", -side * 145, degrees=True).as_quat()  # folded right up
    transforms = world_transforms(partner, own.points)
    points, other = transforms[1], moved(partner, 0, np.array([3.0, 0, 0]))
    back = points[0, shoulder] - points[0, wrist]
    across = np.cross(back, points[0, elbow] - points[0, shoulder])
    wrists = points[0, shoulder] + back + np.linspace(-0.2, 0.2, 60)[:, None] * across / np.linalg.norm(across)
    wrists += 0.05 * (points[0, elbow] - points[0, shoulder])  # just past the far side, where the whirl is fastest
    palms = own.arms.place_palms(*transforms)[:, 0] + wrists - points[:, wrist]
    holds = Holds(np.zeros((60, 2, 2)), np.zeros((60, 2, 2, 3)))
    holds.strengths[:, 0, 0] = 1
    holds.gaps[:, 0, 0] = palms - theirs.arms.place_palms(*world_transforms(other, theirs.points))[:, 0]
    contact, made = Contact(own, theirs, np.array([0.0, 1, 0]), 30, 0, False), []
    for rows in (slice(first, first + piece) for first in range(0, 60, piece)):
        some = Holds(holds.strengths[rows], holds.gaps[rows])
        made.append(
            world_transforms(contact.settle(partner[rows], other[rows], some, np.ones((piece, 2)), piece), own.points)[
                1
            ]
        )
    steps = np.linalg.norm(np.diff(np.concatenate(made), axis=0), axis=-1).max(0)
    assert np.abs(np.concatenate(made)[:, wrist] - wrists).max() < 0.06 and steps[elbow] < 0.06 and steps[wrist] < 0.015


def test_an_arm_gives_way_to_a_body_that_is_in_its_place(duet, unseen):
    truth = unseen["handshake"][1]
    own, theirs = (each.physique for each in duet._answers(False).characters[::-1])
    partner = truth[np.zeros(20, int)]
    # The other stands beside it, with the pelvis 8 cm beyond the hanging hand.
    beside = (point(partner, "LeftHand") - point(partner, "Hips"))[0] * [1, 0, 1]
    other = moved(partner, 0, beside * (1 + 0.08 / np.linalg.norm(beside)))
    nothing, gaps = Holds(np.zeros((20, 2, 2)), np.zeros((20, 2, 2, 3))), []
    for give_way in (False, True):
        contact = Contact(own, theirs, np.array([0.0, 1, 0]), 30, 4, give_way)
        made = contact.settle(partner, other, nothing, np.ones((20, 2)), 20)
        gaps.append(np.linalg.norm((point(made, "LeftHand") - point(other, "Hips"))[10, [0, 2]]))
        assert np.allclose(point(made, "LeftFoot"), point(partner, "LeftFoot"), atol=0.005)
    assert gaps[0] == pytest.approx(0.08, abs=0.01) and gaps[1] > 0.12


@pytest.mark.parametrize("window", [None, 10])
def test_the_papers_own_trellis_answers_too(duet, unseen, window):
    leader, truth = unseen["pull"]
    made = duet.react(leader, window, method="paper")
    assert len(made) == len(leader) and error(duet.react(leader, window), truth) < error(made, truth) < 0.25
    with pytest.raises(LoomError, match="only one answer"):
        duet.react(leader, window, method="paper", seed=1)


def test_the_adaptive_window_is_accepted_and_said_to_do_nothing(duet, unseen):
    leader = unseen["push"][0][:40]
    with collect_notices() as said:
        assert error(duet.react(leader, 10, adaptive=True), duet.react(leader, 10)) == 0
    assert len(said) == 1 and "no effect" in said[0]


def test_a_duet_makes_new_scenes_for_two(duet):
    (leader, partner), again, other = (duet.generate_both(30, seed) for seed in (1, 1, 2))
    assert len(leader) == len(partner) == round(30 * duet.fps)
    assert error(again[1], partner) == 0 and error(other[0], leader) > 0.1
    apart = np.linalg.norm(point(leader, "Hips") - point(partner, "Hips"), axis=1)
    assert apart.min() > 0.4 and apart.max() < 2.2 and (grip(leader, partner) < 0.03).sum() > 20
    for clip in (leader, partner):
        assert planted_speed(clip, toes(clip), 0.012) < 0.04
        assert np.linalg.norm(np.diff(joints(clip), axis=0), axis=-1).max() < 0.15


@pytest.mark.parametrize("fps", [24, 30, 120])
@pytest.mark.parametrize("settings", LIVE)
def test_cutting_off_the_future_changes_no_earlier_live_frame(duet, unseen, fps, settings):
    leader = motionloom.resample(unseen["push"][0], fps)
    whole, delay = duet.react(leader[: 3 * fps], **settings), duet.reactor(**settings).delay
    for cut in (fps + 7, 2 * fps + 2):
        assert np.allclose(joints(duet.react(leader[:cut], **settings))[: cut - delay], joints(whole)[: cut - delay])


def test_a_reactor_gives_a_frame_for_a_frame_as_react_does(duet, unseen):
    leader, reactor = unseen["pull"][0], duet.reactor(window=6)
    assert len(reactor.push(leader[:0])) == 0
    answers = [reactor.push(leader[frame : frame + 1]) for frame in range(len(leader))]
    assert [len(answer) for answer in answers] == [0] * 6 + [1] * (len(leader) - 6)
    assert np.allclose(joints(concatenate([*answers, reactor.flush()])), joints(duet.react(leader, 6)))


@pytest.mark.parametrize("window", [None, 10])
@pytest.mark.parametrize("frames", [1, 2, 5])
def test_a_leader_of_a_few_frames_is_answered(duet, unseen, window, frames):
    leader, truth = unseen["push"]
    made = duet.react(leader[:frames], window)
    assert len(made) == frames and error(made, truth) < 0.3


@pytest.mark.parametrize("window", [None, 10])
def test_moving_and_turning_the_leader_does_the_same_to_the_partner(duet, unseen, window):
    leader, change = unseen["pull"][0], (2.5, [300, 0, -40])
    expected = moved(duet.react(leader, window), *change)
    assert np.allclose(joints(duet.react(moved(leader, *change), window)), joints(expected), atol=1e-3)


def test_a_leader_in_other_axes_and_units_is_answered_in_them(duet, unseen):
    leader = unseen["handshake"][0]
    expected = reorient(duet.react(leader), Y_UP_TO_Z_UP, 100)
    assert np.allclose(joints(duet.react(reorient(leader, Y_UP_TO_Z_UP, 100))), joints(expected), atol=0.1)


def test_a_leader_from_another_take_makes_the_error_clearly_worse(duet, unseen):
    leader, truth = unseen["push"]
    other, body = unseen["pull"][0], motionloom.body.body.study_body([leader])
    other = moved(other, body.placement(leader).heading - body.placement(other).heading, 0)
    other = moved(other, 0, (point(leader, "Hips") - point(other, "Hips")[0])[0] * [1, 0, 1])
    assert error(duet.react(other), truth) > 4 * error(duet.react(leader), truth)


def test_either_role_can_lead(duet, sample, unseen):
    truth, partner = unseen["pull"]
    assert error(duet.react(partner, swap=True), truth) < 0.06
    assert error(motionloom.learn_duet(*sample[::-1]).react(partner), truth) < 0.06


@pytest.mark.parametrize("window", [None, 5])
def test_a_standing_partner_steps_out_of_the_way_of_a_leader_who_glides_at_it(duet, unseen, window):
    leader, truth = unseen["handshake"]
    leader = leader[np.zeros(240, int)]
    towards = (point(truth, "Hips") - point(leader, "Hips")[0])[0] * [1, 0, 1]
    leader.translations[:, 0] += np.clip(np.arange(240) / 90 - 0.3, 0, 1.5)[:, None] * towards
    made = duet.react(leader, window)
    assert np.linalg.norm(point(made, "Hips") - point(leader, "Hips"), axis=1).min() > 0.5
    assert np.linalg.norm(point(made, "Hips")[-1] - point(truth, "Hips")[0] - 1.5 * towards) < 0.3
    assert np.linalg.norm((point(made, "LeftFoot") - point(made, "Hips"))[:, [0, 2]], axis=1).max() < 0.45
    assert planted_speed(made, toes(made), 0.012) < 0.08


def test_steering_goes_round_an_obstacle_smoothly(duet):
    from motionloom.body.root_motion import RootMotion
    from motionloom.postprocess.steering import Route, Steering

    places, still = np.linspace(-2, 2, 120) + 0.02j, np.zeros(120)
    route = Route(places, still, 120, 1.0, still + 0j, still + 0.5)
    steering = Steering(duet.learned.partner.body, route, 30)
    steering.steer(RootMotion.along(places, still), None)
    assert np.abs(steering.trail.places).min() > 0.42 and np.abs(np.diff(steering.trail.places, 2)).max() < 0.01


@pytest.mark.parametrize("window", [None, 4])
def test_any_two_rigs_make_a_duet(window):
    leaders = [walker(4, seed=seed) for seed in (0, 1)]
    duet = motionloom.learn_duet(leaders, [moved(walker(2, seed=seed), 0, [1.5, 0, 0]) for seed in (0, 1)])
    made = duet.react(walker(4, seed=2), window)
    assert len(made.skeleton) == 6 and error(made, moved(walker(2, seed=2), 0, [1.5, 0, 0])) < 0.15
    swaying = motionloom.learn_duet(tail(), moved(tail(), 1, [5, 0, 0]))
    assert error(swaying.react(tail(), window), moved(tail(), 1, [5, 0, 0])) < 0.1


def test_a_calibration_pose_shifts_no_clock(duet, sample, unseen):
    def posed(clip):
        rest = replace(clip[:1], rotations=np.tile([0.0, 0, 0, 1], (1, 21, 1)))
        return concatenate([rest, clip])

    leader = unseen["push"][0]
    assert len(duet.react(posed(leader))) == len(leader) + 1
    learned = motionloom.learn_duet(posed(sample[0][0]), concatenate([sample[1][0][:1], sample[1][0]]))
    plain = motionloom.learn_duet(sample[0][0], sample[1][0])
    assert np.allclose(learned.learned.partner.tracks, plain.learned.partner.tracks)


def test_the_ringing_after_a_calibration_pose_does_not_throw_the_partner(duet, unseen):
    leader = unseen["push"][0]
    rest = replace(leader[:1], rotations=np.tile([0.0, 0, 0, 1], (1, 21, 1)))
    ringing = [moved(leader[:1], 0, [shift, 0, 0]) for shift in (0.1, -0.05)]
    made, plain = duet.react(concatenate([moved(rest, 0, [3, 0, 0]), *ringing, leader[3:]]), 5), duet.react(leader, 5)
    assert error(made[:20], plain[:20]) < 0.01


def test_what_cannot_be_paired_is_named(sample, duet):
    leaders, partners = sample
    for given, said in [
        ((leaders[:2], partners[:1]), r"2 takes \(handshake_1_leader, handshake_2_leader\).*handshake_1_partner"),
        ((leaders[0], partners[0][:-9]), "handshake_1_leader lasts .* handshake_1_partner lasts"),
        ((leaders[0], leaders[0]), "same spot"),
        ((leaders[0][:9], partners[0][:9]), "too short"),
        ((channels(), channels()), "face: it holds no motion of a skeleton"),
        (([], []), "nothing to learn"),
    ]:
        with pytest.raises(LoomError, match=said):
            motionloom.learn_duet(*given)
    assert motionloom.learn_duet(leaders[0], motionloom.resample(partners[0][:-3], 60)).describe()["pairs"] == 1
    with pytest.raises(LoomError, match="does not fit"):
        duet.react(tail())
    with pytest.raises(LoomError, match="Give a window"):
        duet.react(leaders[0], cancel_delay=True)


def test_a_saved_duet_reacts_alike_and_is_no_other_kind(duet, unseen, model, files, tmp_path):
    duet.save(tmp_path / "d.loom")
    leader, truth = unseen["handshake"]
    assert np.allclose(joints(motionloom.load(tmp_path / "d.loom").react(leader)), joints(duet.react(leader)))
    with pytest.raises(LoomError, match="it is a duet"):
        Model.from_bytes(duet.to_bytes())
    with pytest.raises(LoomError, match="Choose a duet"):
        Duet.from_bytes(model.to_bytes())
    assert error(motionloom.load(files / "version_1" / "duet.loom").react(leader), truth) < 0.1


def test_the_commands(command, tmp_path):
    takes = {role: DUETS / f"pu*_{role}.bvh" for role in ("leader", "partner")}
    assert command("learn-duet", "--leader", takes["leader"], "--partner", takes["partner"], "-o", "d.loom")[0] == 0
    leader, truth = (DUETS / f"push_2_{role}.bvh" for role in takes)
    for window in ([], ["--window", 10]):
        assert command("react", "d.loom", leader, *window, "-o", "out.bvh")[0] == 0
        assert error(motionloom.read("out.bvh"), motionloom.read(truth)) < 0.05
    assert "dual HMM" in command("info", "d.loom")[1]
    assert command("preview", leader, "out.bvh", "--together", "--poses", 2, "-o", "both.png")[0] == 0
    status, table, _ = command("evaluate", "reaction", "d.loom", "--leader", leader, "--partner", truth, "-o", "e.png")
    whole, live, at_once, *papers = map(float, table.split()[-5:])
    assert status == 0 and whole < min(1, *papers) and max(live, at_once) < 5 and (tmp_path / "e.png").exists()
    assert command("react", "d.loom", leader, "--seed", 1, "--count", 2, "--onto", truth, "-o", "other.bvh")[0] == 0
    assert len(list(tmp_path.glob("other*.bvh"))) == 2
    assert command("generate-both", "d.loom", "--seconds", 4, "--seed", 3, "-o", "scene.bvh")[0] == 0
    for role, made in zip(takes, motionloom.load("d.loom").generate_both(4, 3), strict=True):
        assert error(motionloom.read(f"scene_{role}.bvh"), made) < 1e-3
    status, _, said = command("generate", "d.loom", "-o", "x.bvh")
    assert status == 1 and "d.loom: it is a duet" in said


def test_the_shipped_duets_are_what_their_script_authors(root, sample, tmp_path):
    subprocess.run([sys.executable, root / "scenes" / "author_duets.py", tmp_path], check=True)
    assert len(sample[0]) == 10
    for clip in [*sample[0], *sample[1]]:
        assert np.allclose(joints(motionloom.read(tmp_path / f"{clip.name}.bvh")), joints(clip), atol=1e-3)
