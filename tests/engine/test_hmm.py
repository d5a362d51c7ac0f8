"""The HMM and the trellis, against hmmlearn and brute force."""

from itertools import pairwise, product

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from hypothesis import given
from hypothesis import strategies as st

from motionloom.maths.banded import smoothest
from motionloom.maths.hmm import Gaussians, Hmm, baum_welch_step, learn_hmm
from motionloom.maths.viterbi import Trellis

seeds = st.integers(0, 10_000)


def twins(seed, states=4, spread=1.0):
    """The same random model, as ours and as hmmlearn's."""
    rng = np.random.default_rng(seed)
    transitions = 0.6 * np.eye(states) + 0.4 * rng.dirichlet(np.ones(states), states)
    gaussians = Gaussians(spread * rng.normal(size=(states, 3)), rng.uniform(0.3, 1.5, (states, 3)))
    ours = Hmm(rng.dirichlet(np.ones(states)), transitions, gaussians)
    theirs = GaussianHMM(states, "diag", n_iter=1, init_params="", covars_prior=0, random_state=seed)
    theirs.startprob_, theirs.transmat_ = ours.starts, ours.transitions
    theirs.means_, theirs.covars_, theirs.n_features = gaussians.means, gaussians.variances, 3
    return ours, theirs


@given(seeds, st.integers(1, 100))
def test_likelihoods_posteriors_and_paths_agree_with_hmmlearn(seed, frames):
    ours, theirs = twins(seed)
    points = theirs.sample(frames)[0]
    assert ours.log_likelihood(points) == pytest.approx(theirs.score(points))
    assert np.allclose(ours.posteriors([points]), theirs.predict_proba(points))
    assert np.array_equal(ours.decode(points), theirs.decode(points, algorithm="viterbi")[1])


@pytest.mark.parametrize("seed", range(3))
def test_a_step_of_baum_welch_on_unequal_sequences_agrees_with_hmmlearn(seed):
    ours, theirs = twins(seed)
    points, lengths = theirs.sample(600)[0], [100, 350, 150]
    better, likelihood = baum_welch_step(ours, np.split(points, [100, 450]), floor=0, unseen=0)
    assert likelihood == pytest.approx(theirs.score(points, lengths))
    theirs.fit(points, lengths)
    assert np.allclose(better.transitions, theirs.transmat_)
    assert np.allclose(better.states.means, theirs.means_)
    assert np.allclose(better.states.variances, np.diagonal(theirs.covars_, axis1=1, axis2=2))


@given(seeds, st.integers(1, 40))
def test_a_window_as_long_as_the_take_gives_the_standard_path(seed, frames):
    ours, theirs = twins(seed)
    points = theirs.sample(frames)[0]
    assert np.array_equal(ours.decode(points, window=frames - 1), ours.decode(points))


@pytest.mark.parametrize("window", [0, 1, 4])
def test_the_window_is_the_papers_procedure(window):
    """Decode each slice with hmmlearn, starting from the retained state, and retain the next."""
    ours, theirs = twins(3, spread=0.5)
    points, retained = theirs.sample(80)[0], []
    for frame in range(len(points)):
        theirs.startprob_ = ours.transitions[retained[-1]] if retained else ours.starts
        retained.append(theirs.decode(points[frame : frame + window + 1])[1][0])
    assert ours.decode(points, window).tolist() == retained != ours.decode(points).tolist()


@given(seeds)
def test_a_trellis_of_unequal_columns_finds_the_cheapest_path(seed):
    rng, trellis = np.random.default_rng(seed), Trellis()
    sizes = rng.integers(1, 4, 5)
    costs, links = [rng.random(size) for size in sizes], [rng.random((b, a)) for a, b in pairwise(sizes)]
    for column, link in zip(costs, [np.zeros(sizes[0]), *links], strict=True):
        trellis.push(column, link)

    def total(path):
        steps = sum(link[b, a] for link, (a, b) in zip(links, pairwise(path), strict=True))
        return steps + sum(column[node] for column, node in zip(costs, path, strict=True))

    assert tuple(trellis.path()) == min(product(*map(range, sizes)), key=total)


def test_the_number_of_states_comes_from_the_data():
    found = [len(learn_hmm([twins(1, n, 8)[1].sample(4000)[0]], np.random.default_rng(0))) for n in (3, 9)]
    assert 3 <= found[0] <= 5 and 8 <= found[1] <= 15


def test_little_data_gives_a_sound_model():
    points = np.repeat([[0.0, 0], [1, 0], [0, 5]], [10, 10, 1], axis=0)
    hmm = learn_hmm([points], np.random.default_rng(0), states=12)
    assert len(hmm) == 2 and hmm.states.variances.min() >= 0.02 * points.var(0).min()
    assert np.isfinite(hmm.log_likelihood(np.array([[1e3, -1e3], [0, 0], [1, 0], [0, 0]])))


@given(seeds, st.integers(3, 12))
def test_the_smoothest_curve_is_the_dense_least_squares_solution(seed, frames):
    rng = np.random.default_rng(seed)
    weights, stiffness = rng.uniform(0.1, 2, (2, frames)), rng.uniform(0, 5, (2, frames - 1))
    values, slopes, eye = rng.normal(size=(2, frames, 1)), rng.normal(size=(2, frames - 1, 1)), np.eye(frames)
    for curve, found in enumerate(smoothest(weights, values, stiffness, slopes, 3.0)):
        roots = np.sqrt(np.concatenate([weights[curve], stiffness[curve], np.full(frames - 2, 3.0)]))[:, None]
        system = np.vstack([eye, np.diff(eye, axis=0), np.diff(eye, 2, axis=0)])
        wanted = np.vstack([values[curve], slopes[curve], np.zeros((frames - 2, 1))])
        assert np.allclose(found, np.linalg.lstsq(roots * system, roots * wanted, rcond=None)[0])
