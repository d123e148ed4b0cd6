import threading

import numpy as np
import pytest
from oracles import METRICS, blobs, cluster_error, distances, grid_blobs
from sklearn.cluster import KMeans

from clusterbench import cluster
from clusterbench.algorithms.auto import annealing
from clusterbench.algorithms.auto.aim import new_aim, take_aim
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.engine import new_engine


@pytest.mark.parametrize("seed", range(5))
def test_auto_reaches_proven_optima(seed):
    points = np.random.default_rng(seed).random((50, 2))
    proof = cluster(points, 6, "exact")
    assert proof.optimal
    assert cluster(points, 6, effort=3).objective == pytest.approx(proof.objective)


@pytest.mark.parametrize("metric", METRICS)
def test_points_are_with_their_nearest_centre_and_centres_are_exact(metric):
    points = blobs(0, d=4, spread=0.2)
    result = cluster(points, 7, metric=metric)
    assert result.objective == pytest.approx(
        distances(points, result.centers, metric).min(axis=1).sum()
    )
    best = sum(cluster_error(points[result.labels == label], metric) for label in range(7))
    assert result.objective == pytest.approx(best)


def test_auto_beats_ten_starts_of_scikit_learn():
    points = blobs(1, n=3000, d=5, k=40, spread=0.08)
    assert (
        cluster(points, 30).objective < KMeans(30, n_init=10, random_state=0).fit(points).inertia_
    )


def test_more_effort_is_never_worse():
    points = np.random.default_rng(0).random((1000, 6))
    values = [cluster(points, 20, effort=effort).objective for effort in (0.1, 10, 200)]
    assert values[0] >= values[1] >= values[2]
    assert values[0] > values[2]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("criterion", ["f-test", "dbi", "wb"])
def test_k_is_chosen_by_the_criterion(metric, criterion):
    result = cluster(grid_blobs(), (2, 25), metric=metric, criterion=criterion)
    assert result.k == 9
    assert sorted(result.criterion_by_k) == list(range(2, 26))


def test_a_choice_at_the_edge_of_the_range_draws_a_warning():
    with pytest.warns(UserWarning, match="edge of the range 2..9"):
        cluster(grid_blobs(), (2, 9))


def test_a_stray_point_is_no_cluster_unless_it_would_displace_one():
    points = grid_blobs(side=2)
    near, far = np.vstack([points, [25, 25]]), np.vstack([points, [1000, 1000]])
    assert cluster(near, (2, 10)).k == 4
    assert cluster(near, (2, 10), min_size=1).k == 5
    assert cluster(far, (2, 10)).k >= 5


def test_one_column_is_solved_exactly():
    values = np.random.default_rng(0).lognormal(size=18)
    result = cluster(values, 4)
    assert result.optimal
    assert result.objective == pytest.approx(cluster(values, 4, "jensen-dp").objective)


def test_a_large_set_is_sampled_without_losing_its_outliers():
    points = grid_blobs(each=7000)
    points[[11, 40_000]] = [[1e5, 0], [0, -1e5]]
    assert sorted(np.bincount(cluster(points, 11).labels))[:3] == [1, 1, pytest.approx(7000, abs=5)]


@pytest.mark.parametrize("name", ["a3", "s4", "d2", "d15"])
def test_the_true_k_of_real_sets_is_found(real, name):
    assert cluster(real(name).points, (2, 75)).k == real(name).true_k


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("n", "k"), [(200, 20), (1500, 12), (41_000, 3)])
def test_threads_change_nothing_on_the_engine(metric, n, k):
    points = np.random.default_rng(0).random((n, 2))
    one, three = (cluster(points, k, metric=metric, effort=10, threads=each) for each in (1, 3))
    assert (one.labels == three.labels).all()
    assert (one.objective, one.iterations) == (three.objective, three.iterations)


def test_a_thorough_search_calls_back_on_the_callers_thread_and_leaves_none_behind():
    callers, before = set(), threading.active_count()
    options = {"effort": 1e6, "threads": 2, "time_limit": 0.2}
    points = np.random.default_rng(0).random((3000, 4))
    result = cluster(points, 40, progress=lambda _: callers.add(threading.get_ident()), **options)
    assert result.timed_out
    assert (callers, threading.active_count()) == ({threading.get_ident()}, before)


@pytest.mark.parametrize("metric", METRICS)
def test_the_aim_equals_that_of_a_full_search(metric):
    rng, code = np.random.default_rng(0), METRIC_CODES[metric]
    points = rng.standard_t(2, (900, 3))
    centers, aim = points[:30] + 0.01, new_aim(900, np.empty((0, 30, 3)))
    take_aim(new_engine(points, code, centers), aim)
    table = distances(points, centers, metric)
    first, second = np.sort(table, axis=1)[:, :2].T
    assert aim.second == pytest.approx(second)
    assert (aim.dispensable == np.bincount(table.argmin(axis=1), second - first).argsort()).all()


@pytest.mark.parametrize("seed", range(4))
def test_annealing_reaches_the_proven_optimum_from_a_poor_start(seed):
    points = np.random.default_rng(seed).random((45, 2))
    points[0] = 1e9 * seed
    start, proof = cluster(points, 12, "kmeans", init=points[:12]), cluster(points, 12, "exact")
    neighbours = annealing.neighbours_of_points(points)
    state = annealing.new_state(points, neighbours, start.labels, start.centers)
    annealing.anneal(state, np.ones(1, np.uint64), 0, 3000, 3000, np.zeros(1, np.bool_))
    reached = sum(cluster_error(points[state.best == label]) for label in range(12))
    assert proof.optimal
    assert start.objective > 1.01 * reached
    assert reached == pytest.approx(proof.objective)


@pytest.mark.parametrize(("k", "optimum"), [(30, 19529.9), (80, 9648.73)])
def test_a_thorough_search_reaches_the_literatures_optima(real, k, optimum):
    assert cluster(real("body").points, k, effort=100).objective == pytest.approx(optimum, 5e-6)
