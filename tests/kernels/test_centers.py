import numpy as np
import pytest
from oracles import METRICS, cluster_error, distances, objective

from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.linf_center import linf_center
from clusterbench.kernels.median import median


def sample(rng, n, d, ties):
    return rng.integers(4, size=(n, d)).astype(float) if ties else rng.lognormal(size=(n, d))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("n", "d"), [(1, 1), (7, 2), (41, 2), (50, 15)])
def test_two_nearest_equals_scipy(metric, n, d):
    rng = np.random.default_rng(n)
    points, centers = sample(rng, n, d, ties=True), sample(rng, 5, d, ties=True)
    labels, nearest, second = two_nearest(points, centers, METRIC_CODES[metric])
    expected = distances(points, centers, metric)
    assert labels.tolist() == expected.argmin(axis=1).tolist()
    assert np.column_stack([nearest, second]).tolist() == np.sort(expected)[:, :2].tolist()


@pytest.mark.parametrize("ties", [False, True])
def test_median_equals_numpy_from_any_guess(ties):
    rng = np.random.default_rng(0)
    for size in [*range(1, 40), 500, 501]:
        values = sample(rng, size, 1, ties).ravel()
        for guess in (-1e9, 1e9, values[0], np.median(values), 1.5):
            assert median(values.copy(), guess) == pytest.approx(np.median(values), rel=1e-15)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("d", [1, 2, 3, 9])
def test_centers_minimise_the_sum_of_distances(metric, ties, d):
    rng = np.random.default_rng(d)
    labels = rng.permutation(np.repeat(np.arange(6), [1, 2, 3, 8, 25, 60]))
    points = sample(rng, len(labels), d, ties)
    centers = fit_centers(points, labels, METRIC_CODES[metric])
    best = sum(cluster_error(points[labels == label], metric) for label in range(6))
    assert objective(points, centers, labels, metric) == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_weighted_linf_center_equals_the_linear_program_from_any_start(seed):
    rng = np.random.default_rng(seed)
    points = sample(rng, rng.integers(1, 40), rng.integers(1, 7), ties=seed % 2)
    weights = rng.lognormal(sigma=2, size=len(points))
    center = rng.normal(scale=10, size=points.shape[1]) if seed % 3 else points[0].copy()
    linf_center(points, weights, center)
    error = weights @ np.abs(points - center).max(axis=1)
    assert error == pytest.approx(cluster_error(points, "linf", weights), rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("ties", [False, True])
def test_a_large_cluster_gets_its_exact_linf_center_from_afar(ties):
    points, center = sample(np.random.default_rng(0), 450, 4, ties), np.full(4, 50.0)
    linf_center(points, np.ones(450), center)
    assert np.abs(points - center).max(axis=1).sum() == pytest.approx(cluster_error(points, "linf"))
