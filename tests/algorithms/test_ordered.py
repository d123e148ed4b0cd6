import functools
import itertools

import numpy as np
import pytest
from oracles import METRICS, cluster_error, distances, partitions, same_partition

from clusterbench import cluster, cluster_each, pyramidal_violation
from clusterbench.data import generators
from clusterbench.solving.entry import DP_CRITERIA

N = 6


def plain_criterion(values, metric, weights, criterion):
    """A function from a list of clusters, each a tuple of rows, to the criterion's value."""
    matrix = values if metric == "precomputed" else distances(values, values, metric)

    @functools.cache
    def error(rows):
        rows = list(rows)
        own, w = matrix[np.ix_(rows, rows)], weights[rows]
        if criterion[1:] == "R":
            return (
                (own @ w).min()
                if metric == "precomputed"
                else cluster_error(values[rows], metric, w)
            )
        return {"S": w @ own @ w, "Sbar": w @ own @ w / w.sum(), "M": own.max()}[criterion[1:]]

    return lambda clusters: (sum if criterion[0] == "S" else max)(map(error, clusters))


def intervals(rows, k):
    for cuts in itertools.combinations(range(1, len(rows)), k - 1):
        yield [tuple(part) for part in np.split(rows, cuts)]


def instance(seed, metric):
    """Among the seeds are ties, weights, values near 10⁹, and such values mixed with small ones."""
    rng = np.random.default_rng(seed)
    values = (
        rng.integers(4, size=(N, 1 + seed % 3)) if seed % 2 else rng.normal(size=(N, 1 + seed % 3))
    )
    if metric == "precomputed":
        values = np.triu(rng.integers(5, size=(N, N)) if seed % 2 else rng.random((N, N)), 1)
        values = values + values.T
    elif seed >= 4:
        values = values + 1e9 * (rng.integers(2, size=(N, 1)) if seed == 6 else 1)
    return values.astype(float), rng.uniform(0.2, 5, N) if seed % 4 in (1, 2) else None


@pytest.mark.parametrize("criterion", DP_CRITERIA)
@pytest.mark.parametrize("metric", [*METRICS, "precomputed"])
def test_both_programs_equal_enumeration(criterion, metric):
    for seed in range(7):
        values, weights = instance(seed, metric)
        value = plain_criterion(
            values, metric, np.ones(N) if weights is None else weights, criterion
        )
        settings = {"metric": metric, "criterion": criterion, "weights": weights}
        most = N if metric == "precomputed" else len(np.unique(values, axis=0))
        best = {k: min(map(value, partitions(tuple(range(N)), k))) for k in range(1, N + 1)}
        close = functools.partial(pytest.approx, rel=1e-9, abs=1e-5 if seed >= 4 else 1e-9)

        for result in cluster_each(values, range(1, most + 1), "jensen-dp", **settings):
            assert result.optimal
            assert result.objective == close(best[result.k])
        for result in cluster_each(values, range(1, N + 1), "convex-dp", order="given", **settings):
            assert (np.diff(result.labels) >= 0).all()
            assert result.objective == close(min(map(value, intervals(np.arange(N), result.k))))
            assert not result.optimal or result.objective == close(best[result.k])
        if values.shape[1] == 1:
            for result in cluster_each(values, range(1, most + 1), "convex-dp", **settings):
                rows = np.argsort(values[:, 0], kind="stable")
                assert result.objective == close(min(map(value, intervals(rows, result.k))))
                assert result.optimal == (criterion in ("SM", "MM", "SR"))
                assert not result.optimal or result.objective == close(best[result.k])


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1"])
@pytest.mark.parametrize("kind", ["plain", "ties", "weights", "far apart"])
def test_the_fast_path_for_a_column_equals_the_general_search(metric, kind):
    rng = np.random.default_rng(0)
    values = rng.integers(30, size=500) if kind == "ties" else rng.lognormal(size=500)
    values = values + (1e9 * rng.integers(3, size=500) if kind == "far apart" else 0)
    weights = rng.lognormal(sigma=2, size=500) if kind == "weights" else np.ones(500)
    order, settings = (
        np.argsort(values),
        {"ks": range(1, 13), "algorithm": "convex-dp", "metric": metric},
    )
    fast = cluster_each(values, weights=weights if kind == "weights" else None, **settings)
    general = cluster_each(values[order], weights=weights[order], order="given", **settings)
    assert [r.objective for r in fast] == pytest.approx([r.objective for r in general], rel=1e-8)
    assert (np.diff(fast[-1].labels[order]) >= 0).all()


def test_theorem_2s_counterexample():
    settings = {"k": 2, "metric": "precomputed", "criterion": "SS"}
    matrix = generators.theorem2()[0]
    convex = cluster(matrix, algorithm="convex-dp", **settings)
    assert pyramidal_violation(matrix, "precomputed") is None
    assert (convex.objective, convex.optimal) == (16, False)
    assert cluster(matrix, algorithm="jensen-dp", **settings).objective == 6


@pytest.mark.parametrize("criterion", ["SM", "MM", "SR"])
def test_theorems_1_and_3_on_pyramidal_matrices(criterion):
    for start in range(12):
        matrix = generators.pyramidal()[0][start : start + 11, start : start + 11]
        settings = {"metric": "precomputed", "criterion": criterion}
        convex = cluster(matrix, 4, "convex-dp", **settings)
        assert convex.optimal
        assert convex.objective == pytest.approx(
            cluster(matrix, 4, "jensen-dp", **settings).objective
        )


def test_a_violation_is_named_exactly_when_there_is_one():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(100):
        matrix = generators.pyramidal()[0][:5, :5].copy()
        i, j = rng.choice(5, 2, replace=False)
        matrix[i, j] = matrix[j, i] = matrix[i, j] * rng.uniform(0.5, 1.5)
        triples = itertools.combinations(range(5), 3)
        wrong = [(x, y, z) for x, y, z in triples if matrix[x, z] < max(matrix[x, y], matrix[y, z])]
        assert pyramidal_violation(matrix, "precomputed") in (wrong or [None])
        outcomes.add(bool(wrong))
    assert outcomes == {False, True}


def test_a_series_keeps_its_order_and_says_why_it_is_not_optimal():
    result = cluster([0, 0, 9, 9, 0, 0], 3, "convex-dp", order="given")
    assert same_partition(result.labels, [0, 0, 1, 1, 2, 2])
    assert not result.optimal
    assert "unit 2 lies between units 1 and 4" in result.remark


@pytest.mark.parametrize(
    ("matrix", "weights", "message"),
    [
        ([[0, 1, 2], [1, 0, 3]], None, "square"),
        ([[0, 1], [2, 0]], None, r"symmetric, but entry \[0, 1\] is 1 and \[1, 0\] is 2"),
        ([[0, -1], [-1, 0]], None, "non-negative"),
        ([[0, 1], [1, 5]], None, r"zero on the diagonal, but entry \[1, 1\]"),
        ([[0, 1], [1, 0]], [1, 0], r"weights\[1\] is 0"),
        ([[0, 1], [1, 0]], [1, np.nan], r"weights\[1\] is nan"),
        ([[0, 1], [1, 0]], [1], "shape"),
    ],
)
@pytest.mark.parametrize("algorithm", ["convex-dp", "jensen-dp"])
def test_a_bad_matrix_or_weight_is_refused(algorithm, matrix, weights, message):
    with pytest.raises(ValueError, match=message):
        cluster(matrix, 1, algorithm, metric="precomputed", weights=weights)
