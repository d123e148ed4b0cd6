"""The usual rivals, each against a plain version."""

import numpy as np
import pytest
from oracles import blobs, distances, lloyd_step, objective, same_partition

from clusterbench import InputError, cluster, cluster_each
from clusterbench.algorithms.seeding import spread_places
from clusterbench.kernels.distances import METRIC_CODES

EXACT_CENTERS = ("sqeuclidean", "l1")


def plain_kmeans(points, centers, metric):
    while True:
        labels, moved = lloyd_step(points, centers, metric)
        if np.array_equal(moved, centers):
            return objective(points, centers, labels, metric), labels, centers
        centers = moved


@pytest.mark.parametrize("metric", EXACT_CENTERS)
@pytest.mark.parametrize("seed", range(3))
def test_maxmin_always_adds_the_farthest_point(metric, seed):
    points = blobs(seed, n=120)
    starts = [int(np.random.default_rng(seed).random() * len(points))]
    while len(starts) < 6:
        starts.append(distances(points, points[starts], metric).min(axis=1).argmax())
    result = cluster(points, 6, "kmeans", metric=metric, start="Maxmin", seed=seed)
    assert result.objective == pytest.approx(plain_kmeans(points, points[starts], metric)[0])


@pytest.mark.parametrize("metric", EXACT_CENTERS)
@pytest.mark.parametrize("weights", [None, np.array([1.0, 2, 1, 4])])
def test_k_means_plus_plus_draws_each_pair_as_often_as_it_should(metric, weights):
    points, rng, counts = (
        np.array([[0.0], [1], [3], [7]]),
        np.random.default_rng(0),
        np.zeros((4, 4)),
    )
    for _ in range(6000):
        counts[tuple(spread_places(points, 2, METRIC_CODES[metric], rng, weights, False))] += 1
    masses = np.ones(4) if weights is None else weights
    chances = distances(points, points, metric) * masses
    chances *= (masses / masses.sum() / chances.sum(axis=1))[:, None]
    assert counts / 6000 == pytest.approx(chances, abs=0.02)


@pytest.mark.parametrize("start", ["random", "k-means++", "maxmin"])
@pytest.mark.parametrize("metric", ["sqeuclidean", "l1", "linf", "cosine"])
def test_each_further_restart_can_only_help(start, metric):
    points = np.random.default_rng(0).normal(size=(150, 3))
    results = [
        cluster(points, 9, "kmeans", metric=metric, start=start, restarts=n) for n in (1, 2, 5, 30)
    ]
    objectives = [each.objective for each in results]
    assert objectives == sorted(objectives, reverse=True) and objectives[-1] < objectives[0]
    assert (np.diff([each.iterations for each in results]) > 0).all()


def test_restarts_keep_the_best_of_as_many_single_runs():
    points, rng, singles = blobs(0, n=120), np.random.default_rng(4), []
    for _ in range(8):
        start = points[rng.choice(len(points), 7, replace=False)]
        singles.append(cluster(points, 7, "kmeans", init=start).objective)
    assert cluster(points, 7, "kmeans", restarts=8, seed=4).objective == pytest.approx(min(singles))


@pytest.mark.parametrize("params", [{"restarts": 2}, {"start": "maxmin"}])
def test_first_centres_leave_no_start_to_choose(params):
    with pytest.raises(InputError, match=f"init cannot go with {next(iter(params))}"):
        cluster(blobs(0), 2, "kmeans", init=blobs(0)[:2], **params)


@pytest.mark.parametrize("metric", EXACT_CENTERS)
@pytest.mark.parametrize("algorithm", ["global-kmeans", "fast-global-kmeans"])
@pytest.mark.parametrize("seed", range(3))
def test_global_k_means_is_the_papers(algorithm, metric, seed):
    points = np.random.default_rng(seed).normal(size=(61, 2))
    centers = plain_kmeans(points, points[:1], metric)[2]
    for result in cluster_each(points, range(2, 6), algorithm, metric=metric):
        starts = points
        if algorithm == "fast-global-kmeans":
            nearest = distances(points, centers, metric).min(axis=1)
            gains = (nearest - distances(points, points, metric)).clip(0).sum(axis=1)
            starts = points[[np.argmax(gains >= gains.max() * (1 - 1e-9))]]
        runs = [plain_kmeans(points, np.vstack([centers, start]), metric) for start in starts]
        lowest = min(value for value, *_ in runs)
        _, labels, centers = next(run for run in runs if run[0] <= lowest * (1 + 1e-10))
        assert result.objective == pytest.approx(lowest)
        assert same_partition(result.labels, labels)
