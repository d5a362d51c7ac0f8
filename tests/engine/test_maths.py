from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.interpolate import CubicHermiteSpline
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from motionloom.maths import curves, dtw, graphs, neighbours
from motionloom.maths.grouping import group_by_least_variance, group_by_mean_distance
from motionloom.maths.mean_shift import find_modes
from motionloom.maths.pca import fit_pca
from motionloom.maths.quantise import quantise
from motionloom.motion.line_segments import nearest_points

generators = st.integers(0, 10_000).map(np.random.default_rng)
CENTRES = np.array([[0, 0], [5, 0], [0, 5], [5, 5.0]])


def blobs(rng):
    return np.concatenate([centre + 0.3 * rng.standard_normal((100, 2)) for centre in CENTRES])


@given(generators)
def test_dtw_matches_the_textbook_recurrence(rng):
    query, *references = (rng.standard_normal((rng.integers(1, 9), 2)) for _ in range(4))
    for reference, found in zip(references, dtw.distances(query, references), strict=True):
        table = np.full((len(query) + 1, len(reference) + 1), np.inf)
        table[0, 0] = 0
        for (i, j), cost in np.ndenumerate(cdist(query, reference)):
            table[i + 1, j + 1] = cost + min(table[i, j], table[i + 1, j], table[i, j + 1])
        assert found == pytest.approx(table[-1, -1] * 2 / (len(query) + len(reference)))


@pytest.mark.parametrize("shape", [(50, 6), (5, 30)])
def test_pca_matches_scikit_learn(shape):
    points = np.random.default_rng(0).standard_normal(shape) * np.linspace(0.1, 3, shape[1])
    ours, theirs = fit_pca(points, 0.95), PCA(0.95).fit(points)
    assert ours.spreads**2 == pytest.approx(theirs.explained_variance_)
    assert np.abs(ours.project(points)) == pytest.approx(np.abs(theirs.transform(points)))


def test_pca_draws_have_the_samples_covariance():
    rng = np.random.default_rng(0)
    points = rng.standard_normal((4, 6))
    pca = fit_pca(points)
    assert np.cov(np.array([pca.deviation(rng) for _ in range(8000)]).T) == pytest.approx(np.cov(points.T), abs=0.12)


def test_nearest_is_right_across_blocks(monkeypatch):
    monkeypatch.setattr(neighbours, "_CELLS_AT_ONCE", 100)
    queries, points = np.random.default_rng(0).standard_normal((2, 37, 3))
    indices, distances = neighbours.nearest(queries, points)
    assert (indices == cdist(queries, points).argmin(1)).all()
    assert distances == pytest.approx(cdist(queries, points).min(1))


def test_quantiser_is_about_as_good_as_k_means():
    points = np.random.default_rng(0).standard_normal((2000, 3))
    ours = cdist(points, quantise(points, 30, np.random.default_rng(0))).min(1)
    assert (ours**2).sum() < 1.1 * KMeans(30, n_init=3, random_state=0).fit(points).inertia_


def test_quantiser_ignores_glitches_that_k_means_falls_for():
    points = np.vstack([blobs(np.random.default_rng(0)), [[300, 300], [-400, 200]]])
    assert cdist(CENTRES, KMeans(4, n_init=3, random_state=0).fit(points).cluster_centers_).min(1).max() > 1
    assert cdist(CENTRES, quantise(points, 4, np.random.default_rng(0))).min(1).max() < 0.2


def test_quantiser_returns_no_more_prototypes_than_distinct_points():
    assert len(quantise(np.repeat(CENTRES, 5, axis=0), 10, np.random.default_rng(0))) == 4


@given(generators, st.integers(1, 8))
def test_grouping_matches_the_papers_algorithm_written_plainly(rng, count):
    points = rng.standard_normal((12, 3))
    groups = [{index} for index in range(12)]
    while len(groups) > count:
        a, b = min(combinations(groups, 2), key=lambda pair: points[list(pair[0] | pair[1])].var(0).sum())
        groups = [group for group in groups if group not in (a, b)] + [a | b]
    labels = group_by_least_variance(points, count)
    assert {frozenset(np.flatnonzero(labels == g).tolist()) for g in range(count)} == set(map(frozenset, groups))


def test_mean_shift_climbs_to_the_dense_places():
    modes, _ = find_modes(blobs(np.random.default_rng(0)), neighbours=80, stride=3)
    apart = cdist(modes, CENTRES)
    assert apart.min(0).max() < 0.15
    assert apart.min(1).max() < 0.15


@given(generators)
def test_sampling_is_catmull_rom(rng):
    values, times = rng.standard_normal((9, 2)), rng.uniform(0, 8, 20)
    expected = CubicHermiteSpline(np.arange(9), values, np.gradient(values, axis=0))(times)
    assert curves.sample(values, times) == pytest.approx(expected)
    assert curves.sample(values, times + 9, periodic=True) == pytest.approx(curves.sample(values, times, True))


@pytest.mark.parametrize("seed", range(20))
def test_dips_are_the_peaks_that_scipy_finds(seed):
    from scipy.signal import find_peaks

    rng = np.random.default_rng(seed)
    values = np.repeat(rng.normal(size=200).cumsum(), rng.integers(1, 4, 200))
    ceiling, gap, depth = np.median(values), 1 + seed % 7, seed % 4 / 2
    wanted = find_peaks(-values, height=-ceiling, distance=gap, prominence=depth)[0]
    assert curves.dips(values, ceiling, gap, depth) == wanted.tolist()


@pytest.mark.parametrize("count", [1, 2, 7, 100, 101, 450])
@pytest.mark.parametrize("periodic", [False, True])
def test_filters_are_scipy_s(count, periodic):
    values = np.random.default_rng(count).normal(size=(count, 3, 2))
    for width in (0.1, 1.3, 6, 70):
        smoothed = ndimage.gaussian_filter1d(values, width, axis=0, mode="wrap" if periodic else "reflect")
        assert np.allclose(curves.smooth(values, width, periodic), smoothed)
        assert np.allclose(curves.smooth(values[:, 0] @ [1, 1j], width, periodic), smoothed[:, 0] @ [1, 1j])
        greatest = ndimage.maximum_filter1d(values, 2 * int(width) + 1, axis=0, mode="wrap" if periodic else "nearest")
        assert np.array_equal(curves.dilate(values, int(width), periodic), greatest)


def same_groups(ours, theirs):
    return np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)


@pytest.mark.parametrize("edges", [0, 20, 50, 70, 100, 300])
def test_strong_components_are_scipy_s(edges):
    table, (sources, targets) = np.zeros((50, 50)), np.random.default_rng(edges).integers(50, size=(2, edges))
    table[sources, targets] = 1
    assert same_groups(graphs.components(50, sources, targets), connected_components(table, connection="strong")[1])


@pytest.mark.parametrize("limit", [0, 0.7, 1.2, 2, np.inf])
def test_average_linkage_is_scipy_s(limit):
    apart = pdist(np.random.default_rng(1).normal(size=(40, 3)))
    assert same_groups(group_by_mean_distance(40, apart, limit), fcluster(linkage(apart, "average"), limit, "distance"))


def test_a_long_curve_is_searched_sparsely_and_then_closely(monkeypatch):
    monkeypatch.setattr(neighbours, "_MOST_SEARCHED", 150)
    turns = np.linspace(0, 20, 1000)
    helix = np.column_stack([np.cos(turns), np.sin(turns), turns / 3])
    queries = helix[::9] + np.random.default_rng(0).normal(0, 0.05, helix[::9].shape)
    indices, distances = neighbours.CurveSearch(helix).nearest(queries)
    assert np.array_equal(indices, cdist(queries, helix).argmin(1))
    assert np.allclose(distances, cdist(queries, helix).min(1))


def test_the_nearest_points_of_segments_are_those_of_a_fine_search():
    rng, steps = np.random.default_rng(0), np.linspace(0, 1, 101)[:, None]
    first, second = rng.normal(size=(2, 2, 1, 12, 3))
    ours, theirs = (starts[0, :, None] + steps * spans[0, :, None] for starts, spans in (first, second))
    searched = np.linalg.norm(ours[:, None, :, None] - theirs[None, :, None], axis=-1).min((2, 3))
    assert np.allclose(np.linalg.norm(nearest_points(first, second)[1][0], axis=-1), searched, atol=0.03)
