"""Moves, the small alphabet of keys, and the one search under both grammars."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from performers import accelerations, channels, repetitions, runs
from scipy.cluster.hierarchy import linkage
from scipy.optimize import linear_sum_assignment

import motionloom
from motionloom import Label, LoomError, samples, world_points
from motionloom.maths.grouping import merges
from motionloom.maths.neighbours import distance_table, nearest
from motionloom.maths.quantise import group_means
from motionloom.maths.repeats import find_repeats
from motionloom.maths.vlmm import EMPTY_STATE, learn_vlmm
from motionloom.models.directing import director
from motionloom.models.directing.free import key_grammar
from motionloom.models.moves.picture import draw_move
from motionloom.models.prototypes import Timing
from motionloom.reporting import collect_notices

NAMES = {"arms 1": "reach", "arms 2": "raise", "sway": "lunge", "crouch": "squat"}


@pytest.fixture(scope="module")
def named(model):
    return motionloom.Model.from_bytes(model.with_moves(NAMES).to_bytes())


@pytest.fixture(scope="module")
def exercise(data):
    return motionloom.learn(sorted(data.glob("exercise/*.amc")))


def agreement(found, truth):
    """The share of the true labels' time that has the right move, under the best pairing of names."""
    ours, theirs = (sorted({label.label for label in each}) for each in (found, truth))
    table = np.zeros((len(ours), len(theirs)))
    for a in found:
        for b in (b for b in truth if b.take == a.take):
            table[ours.index(a.label), theirs.index(b.label)] += max(min(a.end, b.end) - max(a.start, b.start), 0)
    return table[linear_sum_assignment(-table)].sum() / sum(b.end - b.start for b in truth)


def played(model, monkeypatch, **asked):
    """The frames of the takes that a result is made of."""
    search, found = director.search, []
    monkeypatch.setattr(director, "search", lambda *given: found.append(search(*given)) or found[-1])
    model.generate(**asked)
    return found[-1].frames


def unseen_steps(model, frames):
    """The share of the keys that a result passes, which the grammar does not allow there."""
    vlmm, (cuts, keys) = model.learned.vlmm, model.learned.cuts
    passed = keys[np.searchsorted(cuts, frames[np.isin(frames + 1, cuts)] + 1)].tolist()
    states = [
        key_grammar(model.learned).own_states[frames[0]],
        *vlmm.follow(passed, key_grammar(model.learned).own_states[frames[0]]),
    ]
    return np.mean([vlmm.probability(state, key) == 0 for state, key in zip(states, passed, strict=False)])


@pytest.mark.parametrize("ward", [False, True])
def test_linkage_agrees_with_scipy(ward):
    points = np.random.default_rng(0).normal(size=(40, 3))
    heights = np.array([height for height, _ in merges(distance_table(points) ** (1 if ward else 0.5), ward)][:-1])
    assert np.allclose(heights ** (0.5 if ward else 1), linkage(points, "ward" if ward else "average")[:, 2])


def test_repeats_are_found_with_their_periods_and_noise_has_none():
    rng = np.random.default_rng(0)
    parts = [np.tile(rng.normal(size=(period, 8)), (count, 1)) for period, count in ((12, 5), (31, 3), (50, 1), (9, 6))]
    found = find_repeats(np.concatenate(parts), range(7, 40), 18, 0.01, 1.5)
    assert [(each.start, each.stop, each.period) for each in found] == [(0, 60, 12), (60, 153, 31), (203, 257, 9)]


def test_the_samples_moves_are_found_with_their_counts_and_their_order(model):
    assert agreement(model.move_labels(), motionloom.read_labels(samples.LABELS)) > 0.95
    assert [(move.name, move.bouts, round(move.repeats)) for move in model.moves] == [(name, 3, 4) for name in NAMES]
    assert model.summary() == "4 moves, from 78 s in 1 take" and not model.advice


def test_the_moves_keep_bouts_to_their_lengths_where_the_keys_cannot_count(routine):
    def counts(**settings):
        return np.array(
            [n for _, n in runs(repetitions(motionloom.learn(routine, memory=1, **settings).generate(150, 1)))]
        )

    assert np.isin(counts(), [3, 4, 5]).mean() > 0.9 > 0.6 > np.isin(counts(moves=1), [3, 4, 5]).mean()


def test_a_take_with_no_such_structure_says_so():
    noise = np.random.default_rng(0).normal(size=(900, 3))
    values = np.column_stack([np.convolve(each, np.hanning(15), "same") for each in noise.T])
    model = motionloom.learn(replace(channels(30), channels=values))
    assert not model.moves and "no separate moves" in model.advice and not model.generate(5).moves
    assert [label.label for label in model.move_labels()] == ["motion"]
    with pytest.raises(LoomError, match="no moves to name or weigh"):
        model.generate(weights={"a": 0})


def test_labels_are_the_moves_and_what_to_record_next_is_said(routine):
    model = motionloom.learn(
        routine[:780], labels=[Label("routine", "arms", 0, 12.5), Label("routine", "lunge", 12.9, 19)]
    )
    assert [move.name for move in model.moves] == ["arms", "lunge", "other"] and "Seen only once" in model.advice
    assert "Record 20 s or more" in motionloom.learn(routine[:300]).advice


def test_a_script_names_moves_and_a_result_says_which_it_performs(named):
    made = named.generate(script="squat 5 s, reach 5 s, lunge once")
    assert [letter for letter, _ in runs(f"<{repetitions(made)}>")] == list("bAB") and repetitions(made).count("B") == 4
    assert [move.label for move in made.moves] == ["squat", "reach", "lunge"]
    assert made.moves[1].start == pytest.approx(5, abs=0.4) and made.moves[-1].end == pytest.approx(made.seconds)


def test_moves_are_banned_weighed_and_merged(named):
    usual, banned, weighed = (
        Counter(move.label for move in named.generate(200, 1, weights=weights).moves)
        for weights in ({}, {"squat": 0}, {"reach": 2, "raise": 0.5})
    )
    assert max(usual.values()) - min(usual.values()) <= 1 and set(banned) == {"reach", "raise", "lunge"}
    assert weighed["reach"] > 1.5 * weighed["lunge"] > 2 * weighed["raise"] > 0
    assert set(repetitions(named.generate(30, weights={"squat": 0, "reach": 0, "raise": 0}))) == {"B"}
    merged = named.with_moves({"raise": "reach"})
    assert [(move.name, move.bouts) for move in merged.moves] == [("reach", 3), ("lunge", 3), ("squat", 3)]
    for edit, said in [
        ({"weights": dict.fromkeys(NAMES.values(), 0)}, "every move is banned"),
        ({"weights": {"reach": -1}}, "cannot be -1"),
        ({"weights": {"jog": 1}}, "no move 'jog'"),
        ({"names": {"reach": "a, b"}}, "no comma"),
    ]:
        with pytest.raises(LoomError, match=said):
            named.with_moves(**edit)


def test_every_setting_combines_with_a_script(named, routine):
    script = "reach 6 s, squat 6 s"
    loop = named.generate(script=script, loop=True)
    assert accelerations(loop[np.arange(-30, 30)]).max() < 1.2 * accelerations(routine).max()
    plain, varied = (named.generate(script=script, mode="likely", variation=each, seed=1) for each in (0, 1))
    assert np.array_equal(plain.rotations, named.generate(script=script, mode="likely", variation=0, seed=2).rotations)
    assert 0.005 < np.abs(world_points(plain) - world_points(varied)).mean() < 0.1  # with no variation it is 0
    first = world_points(named.generate(script=script, from_take_start=True, variation=0, seed=3))[0]
    assert np.abs(first - world_points(routine[:1])[0]).max() < 0.005


def test_exploring_plays_more_of_the_takes(model, monkeypatch):
    used = [len(set(played(model, monkeypatch, seconds=78, explore=each) // 15)) for each in (True, False)]
    assert used[0] > 1.15 * used[1]


def test_a_setting_that_does_not_apply_is_noticed(model, routine):
    for ask, said in [
        (lambda: motionloom.learn(routine[:200], "prototypes", key_speed=1, groups=3), "key speed, groups were not"),
        (lambda: motionloom.learn(routine[:200], "autoregressive", memory=3), "memory was not used"),
        (
            lambda: motionloom.learn(routine[:200], moves=3, labels=[Label("routine", "a", 0, 2)]),
            "labels are the moves",
        ),
        (lambda: model.generate(1, closing_frame=True), "does not loop"),
        (lambda: model.generate(1, rest_at_ends=False), "no path"),
        (lambda: model.generate(1, mode="likely", explore=False), "most likely"),
        (lambda: model.redo(routine[:90], 1, 2, from_take_start=True), "the rest of the take decides"),
    ]:
        with collect_notices() as notices:
            ask()
        assert any(said in notice for notice in notices), said
    with collect_notices() as notices:
        model.generate(1)
    assert not notices


def test_a_moves_picture_shows_it(model):
    tall, low = (draw_move(model.learned.database, model.learned.moves, move) for move in (0, 3))
    assert 0.02 < tall.mean() < 0.2 and np.abs(tall - low).mean() > 0.02 and not tall[:, [0, -1]].any()


def test_segments_leave_no_group_with_one_member():
    kinds = Counter(span.kind for span in motionloom.learn(samples.FACE, "segments").spans())
    assert min(kinds.values()) > 1 and len(kinds) > 5


def test_the_command(command, model):
    model.save("m.loom")
    status, said, _ = command("moves", "m.loom", "-o", "moves.csv", "--rename", "crouch=squat")
    assert status == 0 and "squat: " in said and "about 4 repeats, seen 3 times" in said
    assert command("learn", samples.ROUTINE, "--labels", "moves.csv", "-o", "again.loom")[0] == 0
    assert "Give --save" in command("moves", "m.loom", "--weight", "crouch=0")[2]
    assert "banned" in command("moves", "m.loom", "--weight", "crouch=0", "--save", "n.loom")[1]
    assert command("generate", "n.loom", "--weight", "sway=0", "--seconds", 40, "-o", "a.bvh")[0] == 0
    assert set(repetitions(motionloom.read("a.bvh"))) == {"A", "a"}


def test_real_exercise_has_a_few_atomic_behaviours_that_recur(exercise, data):
    learned = exercise.learned
    lengths = learned.stretches.stops - learned.stretches.starts
    assert len(learned.transitions.pairs) <= 45 and learned.vlmm.memory_lengths.max() >= 2
    assert np.average(learned.transitions.counts[learned.stretches.kinds] >= 3, weights=lengths) > 0.7
    assert agreement(exercise.move_labels(), motionloom.read_labels(data / "exercise" / "labels.csv")) > 0.8


def test_on_real_exercise_the_memory_predicts_a_held_out_take_better_than_memory_1(exercise):
    """Each take is left out in turn. Its pauses are given the nearest of the other takes' keys."""
    database, (cuts, keys) = exercise.learned.database, exercise.learned.cuts
    takes, poses, bits = database.take_indices[cuts], database.features[cuts], {None: [], 1: []}
    for take in range(len(database.takes)):
        known, tokens = np.unique(keys[takes != take], return_inverse=True)
        held_out = nearest(poses[takes == take], group_means(poses[takes != take], tokens))[0].tolist()
        others = [tokens[takes[takes != take] == each] for each in set(takes) - {take}]
        for memory, found in bits.items():
            vlmm = learn_vlmm(others, memory)
            for state, key in zip(vlmm.follow(held_out), held_out[1:], strict=False):
                shorter = vlmm.after(EMPTY_STATE, vlmm.contexts[state][-1])
                found.append(
                    -np.log2(
                        0.8 * vlmm.probability(state, key) + 0.15 * vlmm.probability(shorter, key) + 0.05 / len(known)
                    )
                )
    assert np.mean(bits[None]) < np.mean(bits[1]) - 0.03


def test_on_real_exercise_results_keep_to_the_grammar_and_templates_to_their_length(exercise, monkeypatch):
    script = [(move.name, 5) for move in exercise.moves[:8]]
    assert unseen_steps(exercise, played(exercise, monkeypatch, seconds=120)) < 0.05
    assert unseen_steps(exercise, played(exercise, monkeypatch, script=script)) < 0.1
    learned = exercise.learned
    timing, templates = Timing(learned.database, learned.prototypes), [np.array(each) for each in learned.templates]
    seconds = sum(
        timing.seconds(templates[each][:-1], templates[each][1:]).sum() for each in learned.instance_templates
    )
    assert seconds == pytest.approx(exercise.describe()["seconds"], rel=0.08)
