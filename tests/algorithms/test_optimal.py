import functools
import itertools
import signal
import threading

import numpy as np
import pytest
from oracles import (
    METRICS,
    blobs,
    cluster_error,
    distances,
    enumerated_optima,
    instance,
    partitions,
    same_partition,
)
from scipy.cluster.hierarchy import cut_tree, ward
from scipy.special import stirling2
from sklearn.datasets import load_iris

from clusterbench import cluster, cluster_each
from clusterbench.compiling.jit import clock

TREES = [
    ("merge-bb", {"bound": "none"}),
    ("merge-bb", {"bound": "simple"}),
    ("partition-bb", {"bound": "none"}),
    ("partition-bb", {"bound": "partial"}),
    ("partition-bb", {"start": "none"}),
    ("repetitive-bb", {"order": "pairs"}),
    ("repetitive-bb", {"order": "farthest"}),
    *(("exact", {"method": method}) for method in ("auto", "branch")),
]
SQUARES_ONLY = [
    ("piecewise", {"depth": 9}),
    ("lookahead", {"depth": 9}),
]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(8))
def test_exact_methods_equal_enumeration(metric, seed, poor_first_solution):
    points = instance(seed)
    for k, optimum in enumerated_optima(points, metric):
        for algorithm, params in TREES + (SQUARES_ONLY if metric == "sqeuclidean" else []):
            result = cluster(points, k, algorithm, metric=metric, **params)
            assert result.optimal
            assert result.objective == pytest.approx(optimum, abs=1e-9), (algorithm, params, k)
            assert result.lower_bound == pytest.approx(optimum, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("algorithm", ["merge-bb", "partition-bb"])
def test_an_unbounded_tree_has_stirling_many_leaves(algorithm):
    for n, k in itertools.combinations_with_replacement(range(9, 0, -1), 2):
        result = cluster(instance(2, n), k, algorithm, bound="none")
        assert result.iterations == stirling2(n, k, exact=True)


def test_the_strong_bound_cuts_more_and_is_never_called_optimal():
    points = instance(4, n=14)
    none, simple, strong = (
        cluster(points, 9, "merge-bb", bound=b) for b in ("none", "simple", "strong")
    )
    assert none.nodes > simple.nodes > strong.nodes
    assert not strong.optimal
    assert strong.lower_bound is None
    assert strong.objective >= simple.objective


@pytest.mark.parametrize("d", [1, 2, 10])
def test_pnn_equals_scipys_ward(d):
    points = blobs(d, n=700, d=d)
    tree = ward(points)
    for result in cluster_each(points, [1, 2, 7, 100, 699], "pnn"):
        assert same_partition(result.labels, cut_tree(tree, result.k).ravel())


@pytest.mark.parametrize("algorithm", ["piecewise", "lookahead"])
def test_depth_1_is_pnn(algorithm):
    points = blobs(0, n=60)
    result = cluster(points, 5, algorithm, depth=1)
    assert same_partition(result.labels, cluster(points, 5, "pnn").labels)
    assert not result.optimal


@pytest.mark.parametrize("algorithm", ["piecewise", "lookahead"])
@pytest.mark.parametrize("depth", [2, 3])
def test_limited_depth_equals_a_plain_search(algorithm, depth):
    for seed in range(0, 24, 2):
        points = instance(seed, n=9)
        error = functools.cache(lambda rows, points=points: cluster_error(points[list(rows)]))
        clusters = [(row,) for row in range(9)]
        while len(clusters) > 2:
            options = partitions(tuple(clusters), max(len(clusters) - depth, 2))
            best = sorted(min(options, key=lambda groups: sum(error(sum(g, ())) for g in groups)))
            if algorithm == "lookahead":
                pair = next(group for group in best if len(group) > 1)[:2]
                best = [pair, *((each,) for each in clusters if each not in pair)]
            clusters = sorted(tuple(sorted(sum(group, ()))) for group in best)
        result = cluster(points, 2, algorithm, depth=depth)
        assert result.objective == pytest.approx(sum(map(error, clusters)))


def test_without_a_first_solution_partition_search_visits_more():
    warm, cold = (cluster(blobs(0, n=14), 4, "partition-bb", start=s) for s in ("pnn", "none"))
    assert (cold.objective, cold.optimal) == (pytest.approx(warm.objective), True)
    assert cold.nodes > warm.nodes


def test_gais_reaches_the_proven_optimum():
    points = np.random.default_rng(0).random((60, 2))
    proof = cluster(points, 8, "exact")
    assert proof.optimal
    assert cluster(points, 8, "gais").objective == pytest.approx(proof.objective)
    assert cluster(points, 8, "pnn").objective > proof.objective


def test_the_known_optimum_of_iris_is_proven():
    result = cluster(load_iris().data, 3, "exact")
    assert result.optimal
    assert result.objective == pytest.approx(78.8514, abs=1e-4)


def test_the_optimum_of_scaled_bavaria2_is_proven(real):
    result = cluster(real("bavaria2").scaled("minmax").points, 7, "exact")
    assert result.optimal
    assert result.objective == pytest.approx(0.111650, abs=1e-6)


HARD = [
    ("merge-bb", {}),
    ("partition-bb", {}),
    ("repetitive-bb", {}),
    ("piecewise", {"depth": 100}),
    ("exact", {"method": "cuts"}),
    ("exact", {}),
]


@pytest.mark.parametrize(("algorithm", "params"), HARD)
def test_at_the_time_limit_the_best_so_far_is_returned(algorithm, params):
    points = np.random.default_rng(0).random((250, 12))
    result = cluster(points, 8, algorithm, time_limit=0.5, **params)
    assert (result.k, result.optimal, result.timed_out) == (8, False, True)
    assert result.objective <= cluster(points, 8, "pnn").objective * (1 + 1e-9)
    assert (result.lower_bound or 0) < result.objective


@pytest.mark.parametrize(("algorithm", "params"), [*HARD, ("exact", {"method": "prices"})])
def test_ctrl_c_ends_a_search_that_would_never_finish(algorithm, params):
    points = np.random.default_rng(0).random(
        (250, 12) if "prices" not in params.values() else (9000, 3)
    )
    cluster(points, 8, algorithm, time_limit=0.2, **params)
    started, timer = clock(), threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            cluster(points, 8, algorithm, time_limit=100, **params)
    finally:
        timer.cancel()
    assert clock() - started < 100


@pytest.mark.parametrize("algorithm", ["merge-bb", "partition-bb", "repetitive-bb", "lookahead"])
def test_too_large_an_instance_is_refused(algorithm):
    with pytest.raises(ValueError, match=r"holds at most .* Use .*auto"):
        cluster(np.zeros((100_000, 2)), 3, algorithm)


def plain_search_by_nearest(points, clusters, depth):
    """Depth first through the tree, from PNN's merges, cutting a node that is no better."""

    @functools.cache
    def to_centroid(rows):
        return distances(points, [points[list(rows)].mean(axis=0)])[:, 0]

    def error(clusters):
        return functools.reduce(np.minimum, map(to_centroid, clusters)).sum()

    def merged(clusters, a, b):
        return [c + clusters[b] if i == a else c for i, c in enumerate(clusters) if i != b]

    def visit(node, left, first):
        nonlocal best
        for pair in itertools.combinations(range(len(node)), 2):
            if pair >= first and error(child := merged(node, *pair)) < error(best) * (1 - 1e-9):
                if left == 1:
                    best = child
                else:
                    visit(child, left - 1, pair)

    best = clusters
    for _ in range(depth):
        options = [merged(best, *pair) for pair in itertools.combinations(range(len(best)), 2)]
        best = min(options, key=lambda o: sum(cluster_error(points[list(rows)]) for rows in o))
    visit(clusters, depth, (0, 1))
    return best


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_scoring_by_nearest_centroid_equals_a_plain_search(depth):
    for seed in range(6):
        points = np.random.default_rng(seed).random((14, 2))
        clusters = [(row,) for row in range(14)]
        while len(clusters) > 3:
            clusters = plain_search_by_nearest(points, clusters, min(depth, len(clusters) - 3))
        result = cluster(points, 3, "piecewise", depth=depth, score="nearest")
        assert result.objective == pytest.approx(
            sum(cluster_error(points[list(c)]) for c in clusters)
        )
    assert not cluster(points[:8], 3, "piecewise", depth=9, score="nearest").optimal


def test_scoring_by_nearest_centroid_gives_the_merge_papers_values(real):
    points = real("bavaria2").scaled("minmax").points
    for depth, published in ((2, 0.323), (3, 0.336)):
        centers = cluster(points, 7, "piecewise", depth=depth, score="nearest").centers
        error = 1000 * distances(points, centers).min(axis=1).sum() / points.size
        assert error == pytest.approx(published, abs=0.001)


def test_split_makes_the_split_that_gains_most():
    line = np.array([0, 1, 10, 11, 100, 104.0])
    results = cluster_each(np.column_stack([line, line]), [2, 3, 4], "split")
    assert [result.objective / 2 for result in results] == pytest.approx([109, 9, 1])
