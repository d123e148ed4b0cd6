"""Fill values such as 1e20 must cost no algorithm its digits, and never give a false proof."""

import numpy as np
import pytest
from oracles import METRICS, blobs, enumerated_optima, same_partition, with_outliers
from sklearn.datasets import load_iris

from clusterbench import cluster, cluster_each
from clusterbench.algorithms.local_search import kmeans
from clusterbench.algorithms.optimal import merge_bb
from clusterbench.algorithms.problem import Solution
from clusterbench.solving.registry import ALGORITHMS

VARIANTS = [
    *((name, {}) for name in ALGORITHMS),
    *(("exact", {"method": method}) for method in ("branch", "prices", "semidefinite")),
    ("piecewise", {"depth": 9}),
    ("inca", {"solver": "dgm"}),
]
PROVERS = ("exact", "merge-bb", "partition-bb", "repetitive-bb", "jensen-dp")
STRONG = ("auto", "rls", "dls", "gais", "inca", "pnn", "lookahead", "split")


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(10))
def test_every_algorithm_keeps_k_and_its_word(seed, metric):
    points = with_outliers(seed)
    optima = dict(enumerated_optima(points, metric))
    for k in (2, 4):
        optimum = optima[k]
        for name, params in VARIANTS:
            if metric in ALGORITHMS[name].metrics and not ALGORITHMS[name].has_medoids:
                result = cluster(points, k, name, metric=metric, seed=seed, **params)
                case = (name, params, k)
                assert result.k == len(set(result.labels)) == k, case
                assert (result.lower_bound or 0) <= optimum * (1 + 1e-6), case
                assert result.optimal or params or name not in PROVERS, case
                slack = 1 + 2e-6 if result.optimal else 10 if name in STRONG else np.inf
                assert result.objective <= optimum * slack, case


@pytest.mark.parametrize("row", [0, 150])
@pytest.mark.parametrize("fill", [1e9, -1e20, 1e60])
def test_iris_with_a_fill_value_is_proven(row, fill):
    result = cluster(np.insert(load_iris().data, row, fill, axis=0), 4, "exact")
    assert (result.k, result.optimal) == (4, True)
    assert result.objective == pytest.approx(78.8514, abs=1e-4)


@pytest.mark.parametrize(("algorithm", "d"), [("pnn", 2), ("convex-dp", 1)])
def test_each_k_of_one_run_sets_the_outliers_apart(algorithm, d):
    plain = blobs(0, n=60, d=d)
    points = np.vstack([np.full((1, d), -1e60), np.full((1, d), -1e30), plain])
    two, _, seven = cluster_each(points, [2, 3, 7], algorithm)
    assert same_partition(two.labels, np.arange(62) == 0)
    assert seven.objective == pytest.approx(cluster(plain, 5, algorithm).objective)


def test_k_means_ends_at_means_though_an_outlier_passed_through_them():
    points = np.vstack([blobs(0, n=60), [1e25, 0]])
    for seed in range(10):
        result = cluster(points, 4, "kmeans", seed=seed)
        means = [points[result.labels == label].mean(axis=0) for label in range(4)]
        assert result.centers == pytest.approx(np.array(means))


def test_points_at_distance_zero_are_not_distinct():
    with pytest.raises(ValueError, match="2 distinct points"):
        cluster([[0, 0], [0, 1e-200], [1, 1]], 3, "kmeans")


def test_a_built_in_answer_is_checked_too(monkeypatch):
    points, halves = blobs(0, n=8), np.arange(8) % 2
    monkeypatch.setattr(kmeans, "kmeans", lambda problem, **_: Solution(halves, optimal=True))
    mended = cluster(points, 4, "kmeans")
    assert (mended.k, mended.optimal, mended.lower_bound) == (4, False, None)
    with pytest.raises(RuntimeError, match="more clusters"):
        cluster(points, 1, "kmeans")
    boast = Solution(halves, optimal=True, lower_bound=0.0)
    monkeypatch.setattr(merge_bb, "merge_bb", lambda problem, **_: boast)
    assert not cluster(points, 2, "merge-bb").optimal
