from collections import Counter
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motionloom.maths.graphs import connecting_links
from motionloom.maths.suffix_tree import grow_tree
from motionloom.maths.vlmm import EMPTY_STATE, learn_vlmm
from motionloom.maths.walk import Transitions, Walk, count_transitions, plan_routes

SOURCE = {
    (1,): [0.5, 0.2, 0.3],
    (2,): [0.7, 0.2, 0.1],
    (1, 0): [0.1, 0.1, 0.8],
    (2, 0): [0.6, 0.3, 0.1],
    (0, 0, 0): [0.1, 0.8, 0.1],
    (1, 0, 0): [0.1, 0.1, 0.8],
    (2, 0, 0): [0.8, 0.1, 0.1],
}
corpora = st.lists(st.lists(st.integers(0, 3), min_size=2, max_size=40), min_size=1, max_size=3)


def draw_from_source(length):
    rng, tokens = np.random.default_rng(1), [1]
    for _ in range(length):
        odds = next(SOURCE[tuple(tokens[-n:])] for n in (1, 2, 3) if tuple(tokens[-n:]) in SOURCE)
        tokens.append(int(np.searchsorted(np.cumsum(odds), rng.random())))
    return tokens


def following(corpus, context):
    n = len(context)
    return Counter(s[i] for s in corpus for i in range(n, len(s)) if tuple(s[i - n : i]) == context)


@pytest.mark.parametrize(("memory", "epsilon"), [(8, 0.001), (None, None)])
def test_recovers_a_known_variable_order_source(memory, epsilon):
    tokens = draw_from_source(20_000)
    assert set(grow_tree([tokens], memory or 32, epsilon)[0]) == {(), (0,), (0, 0), *SOURCE}
    vlmm = learn_vlmm([tokens], memory, epsilon)
    for context, odds in SOURCE.items():
        found = vlmm.distribution(vlmm.follow((1, *context))[-1])
        assert [found[token] for token in range(3)] == pytest.approx(odds, abs=0.03)


def test_finds_no_memory_in_a_source_that_has_none():
    assert learn_vlmm([np.random.default_rng(0).integers(0, 4, 5000)]).memory_lengths.max() == 1


@given(corpora, st.integers(1, 4), st.sampled_from([0.0013, 0.021, 0.11]))
def test_tree_is_equation_5_by_brute_force(corpus, memory, epsilon):
    total = sum(map(len, corpus))
    expected = {()}
    for context in {tuple(s[i - n : i]) for s in corpus for n in range(1, memory + 1) for i in range(n, len(s))}:
        long, short = following(corpus, context), following(corpus, context[1:])
        divergence = sum(n / long.total() * log(n / long.total() / (short[a] / short.total())) for a, n in long.items())
        if long.total() / total * divergence > epsilon or len(context) == 1:
            expected |= {context[cut:] for cut in range(len(context))}
    assert set(grow_tree(corpus, memory, epsilon)[0]) == expected


@given(corpora, st.integers(1, 5))
def test_automaton_predicts_as_the_tree_does(corpus, memory):
    tree, vlmm = grow_tree(corpus, memory, 0.01)[0], learn_vlmm(corpus, memory, 0.01)
    for sequence in corpus:
        for end, state in enumerate(vlmm.follow(sequence), 1):
            counts = next(tree[c] for cut in range(end + 1) if (c := tuple(sequence[cut:end])) in tree)
            assert vlmm.distribution(state) == pytest.approx({a: n / counts.total() for a, n in counts.items()})


def test_an_unseen_event_backs_off_and_loses_the_memory():
    vlmm = learn_vlmm([[0, 1, 0, 2] * 10], 4, 0.001)
    state = vlmm.follow([0, 1, 0])[-1]
    assert vlmm.distribution(state) == {2: 1.0}
    assert vlmm.contexts[vlmm.after(state, 0)] == (0,)
    assert vlmm.after(state, 9) == EMPTY_STATE
    assert vlmm.distribution(EMPTY_STATE) == {0: 0.5, 1: 0.25, 2: 0.25}


def test_start_distribution_is_the_share_of_sequences():
    vlmm = learn_vlmm([[0, 1], [0, 2], [0, 1], [2, 0]])
    assert {vlmm.contexts[q]: p for q, p in enumerate(vlmm.starts) if p} == {(0,): 0.75, (2,): 0.25}


def walk_of(corpus, memory, **manner):
    corpus = [np.searchsorted(np.unique(np.concatenate(corpus)), s).tolist() for s in corpus]
    pairs, counts = count_transitions(corpus)
    places = np.arange(pairs.max() + 1.0)[:, None]
    links = connecting_links(pairs, places, places)
    pairs, counts = np.concatenate([pairs, links]), np.concatenate([counts, np.ones(len(links))])
    routes = plan_routes(learn_vlmm(corpus, memory, 0.0), Transitions(pairs, counts, np.ones(len(pairs))))
    manner = {"likely": False, "explore": True, "from_take_start": False} | manner
    return Walk(routes, np.random.default_rng(0), **manner), pairs


@given(corpora, st.integers(1, 8))
def test_a_walk_never_strands_and_makes_every_move(corpus, memory):
    walk, pairs = walk_of(corpus, memory)
    made = set()
    for _ in range(600):
        before, move = walk.token, walk.step()
        assert pairs[move].tolist() == [before, walk.token]
        made.add(move)
    assert len(made) == len(pairs)


@pytest.mark.parametrize("explore", [False, True])
def test_a_walk_keeps_the_sources_frequencies(explore):
    walk, pairs = walk_of([[0, 1, 0, 1, 0, 1, 0, 2, 0]], 1, explore=explore)
    made = Counter(tuple(pairs[walk.step()]) for _ in range(4000))
    assert made[0, 1] / made[0, 2] == pytest.approx(3, rel=0.15)


def test_a_likely_walk_takes_the_commonest_turn():
    walk, _ = walk_of([[0, 1, 0, 1, 0, 1, 0, 2, 0]], 1, likely=True, from_take_start=True)
    assert [(walk.step(), walk.token)[1] for _ in range(6)] == [1, 0] * 3
