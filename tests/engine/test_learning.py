"""What the three behaviour models learn, and the order in which they perform it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from performers import channels, repetitions, runs, tail, walker

import motionloom
from motionloom import LoomError, world_points
from motionloom.models.prototypes import intervals
from motionloom.models.structured.templates import learn_templates
from motionloom.reporting import collect_notices

NEXT = dict(zip("AaBb", "aBbA", strict=True))

METHODS = ("structured", "prototypes", "segments")  # those that perform whole movements


def keeps_the_routine(clip):
    found = runs(repetitions(clip))
    in_order = all(NEXT[a] == b for (a, _), (b, _) in itertools.pairwise(found))
    return len(found) >= 10 and in_order and {count for _, count in found} == {4}


def test_the_sample_has_its_known_grammar(routine):
    assert repetitions(routine) == "AAAAaaaaBBBBbbbb" * 3


def test_the_sample_gives_five_keys_and_eight_behaviours(model):
    facts = model.describe()
    assert (facts["keys"], facts["atomic behaviours"], facts["instances"], facts["longest memory"]) == (5, 8, 96, 8)


def test_memory_1_scrambles_the_repeat_counts_and_a_long_memory_keeps_them(routine):
    """The paper's figure 9. Memory 4 knows which exercise follows which, but cannot count to four."""
    models = {n: motionloom.learn(routine, memory=n, epsilon=1e-4, moves=1) for n in (1, 4, 8)}
    made = {n: [model.generate(120, seed) for seed in (1, 2, 3)] for n, model in models.items()}
    assert np.mean([count == 4 for clip in made[1] for _, count in runs(repetitions(clip))]) < 0.25
    assert not any(map(keeps_the_routine, made[4]))
    assert all(map(keeps_the_routine, made[8]))


@pytest.mark.parametrize(
    "settings", [{}, {"variation": 0}, {"variation": 1}, {"mode": "likely"}, {"explore": False}, {"seed": 5}]
)
def test_the_grammar_decides_the_order_with_no_setting_given(model, settings):
    assert keeps_the_routine(model.generate(100, **settings))


def test_maximum_likelihood_needs_no_luck(model):
    a, b = (model.generate(20, seed, mode="likely", variation=0) for seed in (1, 2))
    assert np.array_equal(a.rotations, b.rotations)


def test_it_can_begin_as_the_take_does(model, routine):
    first = world_points(model.generate(2, 3, from_take_start=True, variation=0))[0]
    assert np.abs(first - world_points(routine[:1])[0]).max() < 0.002


@pytest.mark.parametrize("method", METHODS)
def test_every_method_performs_the_exercises_repeatably(routine, method):
    first, second = (motionloom.learn(routine, method) for _ in range(2))
    assert first.to_bytes() == second.to_bytes()
    clip = first.generate(60, 1)
    assert (len(clip), clip.skeleton.names) == (1800, routine.skeleton.names)
    assert set(repetitions(clip)) == set("AaBb")
    assert 25 < len(repetitions(clip)) < 50  # the source does 37 a minute
    assert np.array_equal(second.generate(60, 1).rotations, clip.rotations)
    assert not np.allclose(first.generate(60, 2).rotations, clip.rotations, atol=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_works_on_channels(method):
    source = channels()
    clip = motionloom.learn(source, method).generate(40, 1)
    assert clip.skeleton is None and clip.channel_names == source.channel_names
    assert (clip.channels.min(0) >= source.channels.min(0)).all()
    assert (clip.channels.max(0) <= source.channels.max(0)).all()
    assert clip.channels.std(0) == pytest.approx(source.channels.std(0), rel=0.25)


@pytest.mark.parametrize("method", METHODS)
def test_a_body_and_its_channels_are_one_model(routine, method):
    body = routine[:800]
    height = world_points(body)[:, [0], 1]
    clip = motionloom.learn(replace(body, channel_names=("effort",), channels=1 - height), method).generate(20)
    assert np.corrcoef(clip.channels[:, 0], world_points(clip)[:, 0, 1])[0, 1] < -0.95


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("frames", [30, 48, 100])
def test_a_take_with_no_repeats_still_runs_on(routine, method, frames):
    points = world_points(motionloom.learn(routine[:frames], method).generate(30))
    assert np.ptp(points[len(points) // 2 :], axis=0).max() > 0.3


def test_a_long_result_uses_every_one_of_many_short_clips(routine):
    starts = np.random.default_rng(0).integers(0, len(routine) - 90, 50)
    clip = motionloom.learn([routine[start : start + 75] for start in starts]).generate(250, 1)
    letters = repetitions(clip)
    assert min(letters[len(letters) // 2 :].count(letter) for letter in "AaBb") >= 8
    moves = np.linalg.norm(np.diff(world_points(clip), axis=0), axis=-1).mean(1)
    assert np.convolve(moves, np.ones(60), "valid").min() > 0.1


def test_takes_with_nothing_in_common_are_both_used(routine):
    apart = [routine[20:30], routine[:190], routine[620:770]]
    with collect_notices() as notices:
        model = motionloom.learn(apart)
    assert set(repetitions(model.generate(40))) == {"A", "b"}
    assert "left out" in notices[0]
    assert {span.take for span in model.spans()} == {1, 2}


def test_takes_of_other_rates_and_sizes_train_one_model():
    from motionloom.motion.spaces import reorient

    other = reorient(motionloom.resample(walker(seed=1), 100), np.eye(3), 40)
    hips = world_points(motionloom.learn([walker(), other]).generate(20))[:, 0]
    assert np.linalg.norm(np.diff(hips[::30], axis=0), axis=1).mean() == pytest.approx(0.6, rel=0.1)


def test_equation_8_is_exact_under_constant_acceleration():
    start, speed, acceleration, seconds = np.array([1.0, 2]), np.array([0.6, 0.8]), np.array([1.2, 1.6]), 0.7
    places = np.array([start, start + speed * seconds + acceleration * seconds**2 / 2])
    assert intervals(places, np.array([speed, speed + acceleration * seconds]), 0, 1) == pytest.approx(0.7)


def test_templates_tell_two_routes_apart_whatever_their_timing():
    prototypes = np.array([[0, 0], [1, 1], [2, 1], [3, 0], [1, -1], [2, -1], [1.4, 1]])
    over, under = [[0, 1, 2, 3], [0, 1, 6, 2, 3], [0, 6, 2, 3]], [[0, 4, 5, 3]]
    templates, labels = learn_templates([np.array(path) for path in over + under], prototypes, 0.4)
    assert len(templates) == 2 and len(set(labels[:3])) == 1
    assert templates[labels[3]].tolist() == under[0]


def test_each_behaviours_template_probabilities_sum_to_one(routine):
    learned = motionloom.learn(routine, template_distance=0.002, prototypes=400).learned
    assert len(learned.templates) > 16
    for behaviour in range(8):
        templates = np.unique(learned.instance_templates[learned.stretches.kinds == behaviour])
        assert learned.template_probabilities[templates].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("method", "setting", "value", "fact", "expected"),
    [
        ("prototypes", "prototypes", 20, "prototypes", 20),
        ("prototypes", "memory", 3, "longest memory", 3),
        ("prototypes", "derivative_weight", 0.5, "derivative weight", 0.5),
        ("structured", "epsilon", 5, "longest memory", 1),
        ("structured", "key_radius", 0.02, "key radius", 0.02),
        ("structured", "key_speed", 0.1, "key speed", 0.1),
        ("structured", "fps", 15, "fps", 15),
        ("segments", "groups", 6, "groups", 6),
    ],
)
def test_the_papers_parameters_can_be_set(routine, method, setting, value, fact, expected):
    assert motionloom.learn(routine, method, **{setting: value}).describe()[fact] == expected


def test_segments_cut_like_movements_alike(routine):
    model = motionloom.learn(routine, "segments")
    heights = {}
    for span in model.spans():
        heights.setdefault(span.kind, []).append(routine.translations[round((span.start + span.end) * 15), 0, 1])
    assert len(heights) < len(model.spans()) / 2
    assert max(np.std(found) for found in heights.values()) < 0.5 * routine.translations[:, 0, 1].std()


def test_what_cannot_be_learned_is_refused_with_the_cause(routine):
    broken = routine[np.arange(60)]
    broken.rotations[5, 2] = np.nan
    for takes, said in [
        ([], "nothing to learn"),
        (routine[:12], "routine: 0.40 s is too short"),
        (routine[np.zeros(90, int)], "never changes"),
        ([routine, tail()], "tail does not go with routine"),
        ([routine, channels()], "different things"),
        (broken, "not finite"),
    ]:
        with pytest.raises(LoomError, match=said):
            motionloom.learn(takes)


@pytest.mark.parametrize("settings", [{"seconds": 0}, {"seconds": np.nan}, {"seed": -1}, {"seed": 1.5}, {"mode": "x"}])
def test_a_bad_setting_is_refused_by_name(model, settings):
    with pytest.raises(LoomError, match=f"{next(iter(settings))} cannot be"):
        model.generate(**settings)
