"""Choosing k by the evidence, and by the silhouette."""

import numpy as np
import pytest
from oracles import blobs, grid_blobs
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist
from sklearn.metrics import silhouette_score

from benchmarks.choosing_data import NO_CLUSTERS, SHAPES, trial
from clusterbench import InputError, cluster, load_dataset
from clusterbench.choosing.evidence.dips import dip
from clusterbench.choosing.evidence.joining import _spanning_tree

THREE = np.random.default_rng(0).normal(size=150) + np.repeat([0, 10, 20], 50)


@pytest.mark.parametrize("kind", [*SHAPES, *NO_CLUSTERS])
def test_the_true_k_is_found_in_any_dimension(kind):
    for dimensions in (1, 3, 30):
        points, k = trial(kind, dimensions, seed=0)
        assert cluster(points).k == k


@pytest.mark.parametrize("name", ["a3", "s4", "d2", "d15", "unbalance", "lsun", "wingnut"])
def test_a_labelled_set_gets_its_k(real, name):
    assert cluster(real(name).points).k == real(name).true_k


def test_the_choice_comes_with_its_runner_up_and_clarity():
    result = cluster(load_dataset("iris").points)
    assert (result.k, result.runner_up, result.clarity) == (3, 2, "fairly clear")
    assert sorted(result.criterion_by_k, key=result.criterion_by_k.get)[:2] == [3, 2]
    assert result.criterion_value == result.criterion_by_k[3] < result.criterion_by_k[1] == 0
    assert cluster(grid_blobs()).clarity == "clear"


@pytest.mark.parametrize(
    ("points", "k"),
    [
        ([[1.0]], 1),
        (np.ones((20, 2)), 1),
        (np.repeat([[0, 0], [5, 5], [9, 0]], 30, axis=0), 3),
        (np.random.default_rng(0).integers(5, size=(500, 3)), 1),
        (THREE * 1e-60, 3),
        (THREE + 1e12, 3),
    ],
)
def test_awkward_values(points, k):
    assert cluster(points).k == k


def test_under_cosine_only_directions_count():
    rng = np.random.default_rng(0)
    directions = np.repeat(np.eye(3), 60, axis=0) + rng.normal(0, 0.05, (180, 3))
    assert cluster(directions * rng.uniform(1, 1000, (180, 1)), metric="cosine").k == 3


@pytest.mark.parametrize(("criterion", "side"), [("evidence", 14), ("dbi", 7)])
def test_with_no_range_the_search_widens(criterion, side):
    assert cluster(grid_blobs(side, 25), criterion=criterion).k == side**2


def test_a_range_from_one_is_kept_and_has_a_value_for_each_k():
    with pytest.warns(UserWarning, match="edge of the range 1..2"):
        result = cluster(THREE, (1, 2))
    assert (result.k, result.remark) == (2, "The evidence favours k=3, above the range.")
    assert list(cluster(THREE, "1..8").criterion_by_k) == list(range(1, 9))


@pytest.mark.parametrize("algorithm", ["exact", "pnn", "xmeans", "sklearn.cluster:KMeans"])
def test_the_evidence_chooses_for_any_algorithm(algorithm):
    assert cluster(THREE, algorithm=algorithm).k == 3


@pytest.mark.filterwarnings("error")
def test_the_f_test_keeps_a_range_from_two_but_draws_a_warning():
    with pytest.warns(UserWarning) as said:
        assert cluster(THREE, (2, 20)).k > 10
    assert "the evidence favours k=3" in str(said[-1].message)
    assert cluster(grid_blobs(), (2, 20)).k == 9
    with pytest.warns(UserWarning, match="edge"):
        cluster(THREE, (2, 20), criterion="f-test")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 3, "criterion": "evidence"}, "only chooses k"),
        ({"k": (1, 5), "criterion": "dbi"}, "not defined for one cluster"),
        ({"algorithm": "convex-dp"}, "Give k as a number"),
        ({"weights": np.ones(150)}, "Give k, or leave out weights"),
    ],
)
def test_what_the_evidence_cannot_do_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        cluster(THREE, **arguments)


def test_a_dip_is_found_between_groups_and_not_within_one():
    points = np.random.default_rng(0).normal(size=(400, 2))
    assert dip(points, points + 6) > 5
    assert dip(points[points[:, 0] < 0], points[points[:, 0] > 0]) < 0


def test_the_spanning_tree_is_scipys():
    distances = cdist(*[blobs(0, n=30)] * 2)
    expected, links = minimum_spanning_tree(distances).toarray() > 0, _spanning_tree(distances)
    assert np.array_equal(links | links.T, expected | expected.T)


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine"])
def test_the_silhouette_is_scikit_learns(metric):
    points = np.vstack([blobs(1, d=3), [[90, -9, 9]]])
    result = cluster(points, (2, 12), metric=metric, criterion="silhouette", min_size=1)
    seen = points / np.linalg.norm(points, axis=1)[:, None] if metric == "cosine" else points
    assert 1 - result.criterion_value == pytest.approx(silhouette_score(seen, result.labels))
    assert result.k == min(result.criterion_by_k, key=result.criterion_by_k.get)


def test_the_silhouette_of_a_sample_is_near_that_of_all():
    points = grid_blobs(3, 250)
    result = cluster(points, criterion="silhouette")
    assert result.k == 9
    assert 0 < abs(1 - result.criterion_value - silhouette_score(points, result.labels)) < 0.02
