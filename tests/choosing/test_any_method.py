"""A method that takes k is run for each k of a range, and a criterion picks."""

import sys
import types

import numpy as np
import pytest
from oracles import grid_blobs
from sklearn.cluster import KMeans
from sklearn.metrics import calinski_harabasz_score, davies_bouldin_score, silhouette_score

from clusterbench import InputError, cluster, cluster_each
from clusterbench.solving.external import external_algorithm
from clusterbench.solving.registry import ALGORITHMS

POINTS = grid_blobs(2, 15)
PLAIN = {
    "f-test": lambda *given: 1 / calinski_harabasz_score(*given),
    "dbi": davies_bouldin_score,
    "silhouette": lambda *given: 1 - silhouette_score(*given),
    "sklearn.metrics:davies_bouldin_score": davies_bouldin_score,
    "-sklearn.metrics:silhouette_score": lambda *given: -silhouette_score(*given),
}


@pytest.fixture
def mine(monkeypatch):
    external_algorithm.cache_clear()
    monkeypatch.setitem(sys.modules, "mine", module := types.SimpleNamespace())
    yield module
    external_algorithm.cache_clear()


@pytest.mark.parametrize("criterion", PLAIN)
@pytest.mark.parametrize("algorithm", ["pnn", "inca", "lookahead", "convex-dp"])
def test_it_is_the_best_of_a_run_for_each_k(algorithm, criterion):
    points = POINTS[np.argsort(POINTS[:, 0])]
    each = {k: cluster(points, k, algorithm) for k in range(2, 7)}
    values = {k: PLAIN[criterion](points, result.labels) for k, result in each.items()}
    found = cluster(points, (2, 6), algorithm, criterion=criterion)
    assert found.criterion_by_k == pytest.approx(values)
    assert found.k == min(values, key=values.get)
    assert found.objective == pytest.approx(each[found.k].objective)
    assert found.criterion_value == pytest.approx(values[found.k])


@pytest.mark.filterwarnings("ignore:k=")
@pytest.mark.parametrize("criterion", ["silhouette", "sklearn.metrics:davies_bouldin_score"])
@pytest.mark.parametrize("algorithm", [n for n, a in ALGORITHMS.items() if a.k != "own rule"])
def test_every_method_that_takes_k_takes_any_criterion(algorithm, criterion):
    result = cluster(POINTS[::6], (2, 4), algorithm, criterion=criterion)
    assert list(result.criterion_by_k) == [2, 3, 4]
    assert result.criterion_value == pytest.approx(PLAIN[criterion](POINTS[::6], result.labels))


def test_the_work_is_that_of_the_whole_range():
    swept, [last] = cluster(POINTS, (2, 6), "inca"), cluster_each(POINTS, [6], "inca")
    assert swept.distance_evaluations == last.distance_evaluations


def test_noise_gets_no_more_than_a_warning_at_the_edge():
    with pytest.warns(UserWarning, match="edge of the range"):
        result = cluster(np.random.default_rng(0).random((200, 1)), (2, 8), "pnn")
    assert result.clarity is None


def test_an_estimator_is_run_for_each_k_with_or_without_a_criterion():
    assert cluster(POINTS, (2, 8), "sklearn.cluster:KMeans", n_init=5).k == 4
    assert cluster(POINTS, (2, 8), "sklearn.cluster:KMeans", criterion="DBI", n_init=5).k == 4


def test_a_function_gets_one_k_unless_it_takes_the_range(mine):
    mine.one = lambda points, k, seed: KMeans(k, n_init=5, random_state=seed).fit_predict(points)
    mine.pair = lambda points, k: np.arange(len(points)) % (k[1] - 1)
    assert cluster(POINTS, (2, 8), "mine:one", criterion="dbi").k == 4
    for criterion in (None, "dbi"):
        result = cluster(POINTS, (2, 8), "mine:pair", criterion=criterion)
        assert (result.k, result.criterion_by_k) == (7, {})


def test_a_function_that_fails_both_ways_has_both_told(mine):
    mine.f = lambda points, k: 1 / (k - k)
    with pytest.raises(InputError, match=r"one k \(ZeroDivisionError.*the range \(TypeError"):
        cluster(POINTS, (2, 8), "mine:f", criterion="dbi")


@pytest.mark.parametrize("value", [np.nan, None, "low", [1.0, 2.0]])
def test_a_criterion_must_give_a_number(mine, value):
    mine.c = lambda points, labels: value
    with pytest.raises(InputError, match="It must return one number"):
        cluster(POINTS, (2, 3), "pnn", criterion="mine:c")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"criterion": "math:sqrt"}, "cannot be called with the points and the labels"),
        ({"criterion": "nowhere:f"}, "cannot import the criterion"),
        ({"criterion": "sklearn.metrics:silhouette_score"}, "Write -sklearn"),
        ({"criterion": "MSE"}, "MSE falls with each further cluster"),
        ({"criterion": "dbi", "k": (1, 5)}, "not defined for one cluster"),
        ({"criterion": "L1", "metric": "linf", "k": 2}, "L1 cannot go with the metric linf"),
        ({"algorithm": "convex-dp"}, "cannot choose k by what it minimises"),
        ({"algorithm": "convex-dp", "criterion": "dbi", "metric": "precomputed"}, "needs points"),
    ],
)
def test_what_cannot_work_is_refused_at_once(arguments, message):
    with pytest.raises(InputError, match=message):
        cluster(None, **{"k": (2, 5), "algorithm": "kmeans"} | arguments)
