from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest
from oracles import METRICS, blobs, distances, grid_blobs, lloyd_step, objective
from scipy.optimize import nnls
from sklearn.preprocessing import minmax_scale

from clusterbench import cluster, cluster_each, load_dataset
from clusterbench.algorithms.incremental import dgm, gains, tiles
from clusterbench.algorithms.incremental.cluster_function import (
    cluster_function,
    cumulative_differences,
)
from clusterbench.algorithms.incremental.starting_points import gammas_for
from clusterbench.algorithms.incremental.wolfe import Hull
from clusterbench.algorithms.problem import Deadline
from clusterbench.data import generators
from clusterbench.kernels.distances import METRIC_CODES


@dataclass
class BlackBox:
    value: object

    def differences(self, x, step):
        raised = x + step * np.tri(len(x) + 1, len(x), -1)
        return np.diff([self.value(point) for point in raised])


def rosen_suzuki(x):
    f = x @ (x * [1, 1, 2, 1]) + x @ [-5, -5, -21, 7]
    g = x @ x + x @ [1, -1, 1, -1] - 8
    h = x @ (x * [1, 2, 1, 2]) - x[0] - x[3] - 10
    i = x[:3] @ x[:3] + 2 * x[0] - x[1] - x[3] - 5
    return f + 10 * max(0, g, h, i)


# The standard test problems of Lukšan and Vlček: function, start, minimum.
NONSMOOTH = {
    "CB2": (
        lambda x: max(x[0] ** 2 + x[1] ** 4, ((2 - x) ** 2).sum(), 2 * np.exp(x[1] - x[0])),
        [1, -0.1],
        1.9522245,
    ),
    "DEM": (lambda x: max(5 * x[0] + x[1], -5 * x[0] + x[1], x @ x + 4 * x[1]), [1, 1], -3),
    "LQ": (lambda x: max(-x.sum(), -x.sum() + x @ x - 1), [-0.5, -0.5], -np.sqrt(2)),
    "Mifflin2": (lambda x: -x[0] + 2 * (x @ x - 1) + 1.75 * abs(x @ x - 1), [-1, -1], -1),
    "Crescent": (
        lambda x: x[1] + abs(x[0] ** 2 + (x[1] - 1) ** 2 - 1),
        [-1.5, 2],
        0,
    ),
    "Rosen-Suzuki": (rosen_suzuki, [0, 0, 0, 0], -44),
    "MAXL": (lambda x: np.abs(x).max(), [1, 2, 3, 4, -5, -6, -7, -8], 0),
}


@pytest.mark.parametrize("name", NONSMOOTH)
def test_dgm_finds_the_minima_of_standard_nonsmooth_functions(name):
    function, start, minimum = NONSMOOTH[name]
    schedule = dgm.Schedule(first_scale=1, last_scale=1e-8, stall=1e-12, stationary=1e-4)
    found = dgm.minimize(BlackBox(function), np.array(start, float), schedule, Deadline())
    assert function(found) == pytest.approx(minimum, abs=1e-5)


def test_dgm_reaches_the_medians_of_many_columns_of_whole_numbers():
    """Each column has a kink at its median, so a bundle of ten stops 0.07% short."""
    points = np.random.default_rng(0).geometric(0.4, (15, 60)).astype(float)

    def function(x):
        return np.abs(points - x).sum()

    schedule = dgm.Schedule(first_scale=0.2, last_scale=1e-4, stall=1e-6, stationary=0.03)
    found = dgm.minimize(BlackBox(function), points.mean(axis=0), schedule, Deadline())
    assert function(found) == pytest.approx(function(np.median(points, axis=0)), rel=1e-4)


@pytest.mark.parametrize("metric", METRICS)
def test_scaled_xmeans_finds_the_clusters_of_the_scaled_columns_and_answers_in_raw_ones(metric):
    points = np.column_stack([blobs(0, n=200, d=2, spread=0.2) * [1, 1000] + 7, np.ones(200)])
    how = {"metric": metric, "center": "mean", "start": "k", "seed": 3}
    found = cluster(points, 4, "xmeans", scaled=True, **how)
    assert (found.labels == cluster(minmax_scale(points), 4, "xmeans", **how).labels).all()
    assert (found.labels != cluster(points, 4, "xmeans", **how).labels).any()
    means = np.array([points[found.labels == j].mean(axis=0) for j in range(4)])
    assert found.centers == pytest.approx(means)
    assert found.objective == pytest.approx(objective(points, means, found.labels, metric))


@pytest.mark.parametrize("seed", range(30))
def test_wolfes_method_equals_nonnegative_least_squares(seed):
    rng = np.random.default_rng(seed)
    vectors = rng.normal(size=(rng.integers(1, 70), rng.integers(1, 40))) + seed % 3
    vectors[-1] = vectors[0] if seed % 5 == 0 else vectors[-1]
    system = np.vstack([vectors.T, np.ones(len(vectors))])
    weights = nnls(system, np.eye(len(system))[-1])[0]
    *_, shortest = map(Hull(vectors.shape[1]).shortest_with, vectors)
    assert shortest == pytest.approx(weights @ vectors / weights.sum(), abs=1e-6)


def tiled(metric, d, n):
    points = blobs(d, n=n, d=d, spread=0.1)
    order = tiles.tile_order(points)
    assert sorted(order) == list(range(n))
    return tiles.make_tiles(points[order], METRIC_CODES[metric])


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("capped", [False, True])
@pytest.mark.parametrize("step", [1e-6, 0.02])  # with the larger, many points change centre
def test_separable_differences_equal_those_of_the_whole_function(metric, capped, step):
    layout = tiled(metric, 3, 701)
    points, limits = layout.points, np.full(701, np.inf)
    if capped:
        limits = distances(points, points[[5, 400]], metric).min(axis=1)
    caps, centers = tiles.make_caps(layout, limits), points[[0, 200, 600]] + 0.01

    def plain(x):
        return np.minimum(distances(points, x.reshape(3, 3), metric).min(axis=1), limits).sum()

    assert cluster_function(layout, caps, centers) == pytest.approx(plain(centers))
    fast = cumulative_differences(layout, caps, centers, np.full(3, step))
    assert fast.ravel() == pytest.approx(
        BlackBox(plain).differences(centers.ravel(), step), abs=1e-11
    )


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("d", [2, 8])
def test_pruning_does_not_change_the_candidates(metric, d):
    layout = tiled(metric, d, 3001)
    points = layout.points
    limits = distances(points, points[[10, 1500]], metric).min(axis=1)
    plain = np.maximum(limits - distances(points, points, metric), 0).sum(axis=1)
    chosen, values = gains.best_points(layout, tiles.make_caps(layout, limits), 0.8, Deadline())
    assert chosen.tolist() == np.flatnonzero(plain >= 0.8 * plain.max()).tolist()
    assert values == pytest.approx(plain[chosen])
    assert layout.evaluations[0] < len(points) ** 2 / (2 if d == 2 else 1)


def plain_inca(points, most, metric):
    """Algorithms 1 and 2 as printed, with alternating steps as the local solver."""

    def center_of(members):
        return lloyd_step(members, members[:1], metric)[1][0]

    def to(y):
        return distances(points, y[None], metric)[:, 0]

    def settle(step, x):
        while not np.array_equal(x, moved := step(x)):
            x = moved
        return x

    def value(centers):
        return distances(points, centers, metric).min(axis=1).sum()

    gamma1, gamma2, gamma3 = gammas_for(len(points))
    centers = center_of(points)[None]
    first = value(centers) / len(points)
    for k in range(2, most + 1):
        radii = distances(points, centers, metric).min(axis=1)

        def gain(y, radii=radii):
            return np.maximum(radii - to(y), 0).sum()

        def recenter(y, radii=radii):
            return center_of(points[to(y) < radii])

        top = max(map(gain, points))
        c1 = [recenter(a) for a in points if gain(a) >= gamma1 * top]
        top = max(map(gain, c1))
        a3 = sorted((settle(recenter, c) for c in c1 if gain(c) >= gamma2 * top), key=gain)[::-1]
        a4 = []
        for y in a3:
            apart = not a4 or distances(np.array(a4), y[None], metric).min() >= 1e-4 * first / k
            if apart and radii.sum() - gain(y) <= gamma3 * (radii.sum() - gain(a3[0])):
                a4.append(y)
        starts = (np.vstack([centers, y]) for y in a4)
        centers = min(
            (settle(lambda c: lloyd_step(points, c, metric)[1], s) for s in starts), key=value
        )
        yield value(centers)


@pytest.mark.parametrize(("metric", "d"), [("sqeuclidean", 2), ("sqeuclidean", 5), ("l1", 4)])
def test_inca_with_every_start_equals_the_plain_algorithm(metric, d):
    points = blobs(1, n=150, d=d, spread=0.15)
    results = cluster_each(points, range(2, 7), "inca", metric=metric, max_starts=0)
    assert [r.objective for r in results] == pytest.approx(list(plain_inca(points, 6, metric)))


@pytest.mark.parametrize("solver", ["alternating", "dgm"])
def test_one_run_gives_every_k_with_cumulative_work(solver):
    points = blobs(0)
    results = cluster_each(points, [5, 1, 3], "inca", solver=solver)
    assert [result.k for result in results] == [1, 3, 5]
    assert results[1].objective == cluster(points, 3, "inca", solver=solver).objective
    for earlier, later in pairwise(results):
        assert earlier.seconds < later.seconds
        assert earlier.distance_evaluations < later.distance_evaluations


@pytest.mark.parametrize("solver", ["alternating", "dgm"])
@pytest.mark.parametrize(
    ("metric", "published"), [("l1", 159.2), ("sqeuclidean", 78.85), ("linf", 74.2)]
)
def test_inca_comes_close_to_the_paper_on_iris(solver, metric, published):
    from sklearn.datasets import load_iris

    result = cluster(load_iris().data, 3, "inca", metric=metric, solver=solver)
    assert result.objective == pytest.approx(
        published, rel=5e-3 if solver == "alternating" else 1e-4
    )


@pytest.mark.parametrize("metric", ["l1", "linf"])
def test_inca_keeps_outliers_apart_as_in_section_7_6(metric):
    points, classes = generators.outliers()
    labels = cluster(points, 7, "inca", metric=metric).labels
    assert not set(labels[classes == 3]) & set(labels[classes != 3])


@pytest.mark.parametrize("metric", METRICS)
def test_xmeans_counts_plain_clusters_by_bic(metric):
    points = grid_blobs(side=2, each=150)
    result = cluster(points, (1, 12), "xmeans", metric=metric)
    assert result.k == 4
    assert result.objective == pytest.approx(
        objective(points, result.centers, result.labels, metric)
    )


def test_xmeans_is_not_misled_by_constant_columns():
    points = np.random.default_rng(0).normal(size=(90, 2)) + np.repeat(
        [[0, 0], [10, 0], [0, 10]], 30, 0
    )
    assert cluster(np.column_stack([points, np.full((90, 2), 2024)]), (2, 20), "xmeans").k == 3


@pytest.mark.parametrize("start", ["one", "k"])
@pytest.mark.parametrize("metric", ["l1", "linf"])
def test_xmeans_with_means_ends_where_means_and_nearest_centres_agree(metric, start):
    points = blobs(3, d=3)
    result = cluster(points, 7, "xmeans", metric=metric, center="mean", start=start)
    means = [points[result.labels == cluster].mean(axis=0) for cluster in range(7)]
    assert result.centers == pytest.approx(np.array(means))
    assert (distances(points, result.centers, metric).argmin(axis=1) == result.labels).all()


def test_xmeans_with_means_gives_the_inca_papers_error_on_iris():
    result = cluster(load_dataset("iris").points, 2, "xmeans", metric="l1", center="mean")
    assert round(100 * (result.objective / 216.7 - 1), 2) == 2.05


def test_xmeans_with_means_leaves_no_cluster_empty():
    points = np.repeat([[0.0, 0], [0, 1], [5, 0], [5, 9], [6, 9]], [30, 1, 1, 1, 30], axis=0)
    for seed in range(10):
        assert cluster(points, 5, "xmeans", metric="linf", center="mean", seed=seed).objective == 0
