"""What holds for every algorithm."""

import numpy as np
import pytest
from oracles import blobs, objective, same_partition
from sklearn import metrics
from sklearn.utils.estimator_checks import parametrize_with_checks

import clusterbench
from clusterbench import InputError, cluster
from clusterbench.algorithms import scoring
from clusterbench.choosing.criteria import criterion_of
from clusterbench.solving.registry import ALGORITHMS

WITH_METRICS = [(a.name, m) for a in ALGORITHMS.values() for m in a.metrics if m != "precomputed"]
# These may stop at a local optimum, even of four points.
LOCAL = ("random", "kmeans", "lbgu", "stepwise-gla", "stepwise-lbgu", "xmeans")
LOCAL += ("competitive-agglomeration", "medoids")


@pytest.mark.parametrize(("algorithm", "metric"), WITH_METRICS)
@pytest.mark.parametrize("k", [1, 3, 10])
def test_a_result_is_whole_scored_and_repeatable(algorithm, metric, k):
    points = blobs(k, n=10, d=3)
    original = points.copy()
    result = cluster(points, k, algorithm, metric=metric, seed=5)
    assert result.k == k
    assert set(result.labels) == set(range(k))
    assert result.objective == pytest.approx(
        objective(points, result.centers, result.labels, metric)
    )
    assert (cluster(points, k, algorithm, metric=metric, seed=5).labels == result.labels).all()
    assert (points == original).all()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("padding", [0, 1])
def test_small_inputs_that_trip_other_tools(algorithm, padding):
    def run(values, k):
        points = np.pad(np.array(values, float)[:, None], ((0, 0), (0, padding)))
        return cluster(
            points, k, algorithm, **({"order": "sorted"} if algorithm == "convex-dp" else {})
        )

    with pytest.raises(ValueError, match="2 distinct points"):
        run([2, 2, 7, 7], 3)
    three = run([4, 4, 4, 8, 15], 3)
    assert (three.k, three.objective) == (3, 0)
    if algorithm not in LOCAL:
        assert run(1e9 + np.array([0, 1, 10, 11]), 2).objective == 1
        assert run([-9, 3, 4], 2).objective == 0.5


@pytest.mark.parametrize(("algorithm", "metric"), WITH_METRICS)
def test_many_duplicates_leave_no_cluster_empty(algorithm, metric):
    for seed in range(8):
        points = np.random.default_rng(seed).integers(2, size=(11, 3))
        points = np.pad(points, ((0, 0), (0, int(metric == "cosine"))), constant_values=1)
        k = len(np.unique(points, axis=0)) - seed % 3
        assert cluster(points, k, algorithm, metric=metric, seed=seed).k == k


@pytest.mark.parametrize("algorithm", ["auto", "kmeans", "rls", "inca", "pnn", "gais", "convex-dp"])
def test_an_offset_changes_nothing(algorithm):
    points = np.round(blobs(0) * 2**20) / 2**10
    plain, shifted = (cluster(points + offset, 6, algorithm) for offset in (0, 1e9))
    assert same_partition(plain.labels, shifted.labels)
    assert shifted.objective == pytest.approx(plain.objective, rel=1e-10)


@pytest.mark.parametrize(("algorithm", "metric"), WITH_METRICS)
def test_a_time_limit_that_has_passed_still_gives_a_clustering(algorithm, metric):
    result = cluster(blobs(0, n=20, d=3), 4, algorithm, metric=metric, time_limit=1e-9)
    assert result.k == 4
    assert result.timed_out != result.optimal


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [[0, 1], [np.nan, 2]]}, r"points\[1, 0\] is nan"),
        ({"points": [[0, 1], [2, np.inf]]}, r"points\[1, 1\] is inf"),
        ({"points": [[0, 1], [2]]}, "rectangular"),
        ({"points": ["a", "b"]}, "real numbers"),
        ({"points": [1j, 2]}, "complex"),
        ({"points": []}, "shape"),
        ({"points": np.zeros((2, 2, 2))}, "shape"),
        ({"points": [0, 1e200]}, "scale the data"),
        ({"k": 0}, "from 1 up"),
        ({"k": 2.5}, "whole number"),
        ({"k": True}, "whole number"),
        ({"k": (5, 2)}, "backwards"),
        ({"k": (1, 4), "criterion": "wb"}, "Start the range at 2"),
        ({"algorithm": "kmaens"}, "Did you mean 'kmeans'"),
        ({"metric": "cosin"}, "Did you mean 'cosine'"),
        ({"metric": "l1", "algorithm": "pnn"}, "does not work with"),
        ({"criterion": "f-tets"}, "Did you mean 'f-test'"),
        ({"efort": 2}, "Did you mean 'effort'"),
        ({"effort": -1}, "at least"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"time_limit": "soon"}, "time_limit"),
        ({"weights": np.ones(300), "algorithm": "rls"}, "takes no weights"),
        ({"algorithm": "jensen-dp"}, "at most 22 points.*convex-dp"),
    ],
)
def test_bad_input_is_a_value_error_that_says_why(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        cluster(**{"points": blobs(0), "k": 2} | arguments)
    assert isinstance(caught.value, ValueError)


def test_any_array_like_will_do():
    points = np.round(100 * blobs(0))
    frozen = points.copy()
    frozen.flags.writeable = False
    forms = (points.tolist(), points.astype(np.int32), np.asfortranarray(points), frozen)
    assert {cluster(form, 4).objective for form in forms} == {cluster(points, 4).objective}


def test_a_range_is_cut_to_the_distinct_points():
    assert cluster([[0, 0], [0, 1], [9, 0], [9, 1], [20, 0], [20, 1]], "2..50").k == 3


def test_criteria_equal_scikit_learns():
    points = blobs(2, d=4)
    labels = cluster(points, 5).labels
    f_test = 1 / metrics.calinski_harabasz_score(points, labels)
    assert criterion_of(points, labels, "f-test") == pytest.approx(f_test)
    assert criterion_of(points, labels, "wb") == pytest.approx(f_test * 5 * 295 / 4)
    dbi = metrics.davies_bouldin_score(points, labels)
    assert criterion_of(points, labels, "dbi") == pytest.approx(dbi)


def test_centroid_index_and_purity_on_paper():
    truth = np.array([[0.0], [10], [20], [30]])
    assert scoring.centroid_index(truth + 1, truth) == 0
    assert scoring.centroid_index(np.array([[-1.0], [1], [10], [24]]), truth) == 1
    assert scoring.centroid_index(truth[:2], truth) == 2
    assert scoring.purity(np.array([0, 0, 0, 1, 1]), np.array([2, 2, 0, 0, 1])) == 3 / 5


# It wants equal clusters to be numbered alike, which is luck. KMeans is excused too.
UNLIKE = {
    f"check_sample_weight_equivalence_on_{kind}_data": "clusters are numbered as found"
    for kind in ("dense", "sparse")
}


@parametrize_with_checks([clusterbench.Clusterer(3)], expected_failed_checks=lambda _: UNLIKE)
def test_the_estimator_passes_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_estimator_gives_what_cluster_does():
    points = blobs(0)
    fitted = clusterbench.Clusterer(6, metric="l1", random_state=3).fit(points)
    assert fitted.inertia_ == cluster(points, 6, metric="l1", seed=3).objective
    assert (fitted.predict(points) == fitted.labels_).all()
    assert fitted.score(points) == pytest.approx(-fitted.inertia_)
