import functools
import itertools
import logging

import numpy as np
import pytest
from oracles import (
    METRICS,
    blobs,
    cluster_error,
    distances,
    enumerated_optima,
    instance,
    subset_errors,
)
from sklearn.datasets import load_iris

from clusterbench import cluster
from clusterbench.algorithms.bounds import levels, proof, subsets
from clusterbench.algorithms.bounds.kd_tree import build_tree
from clusterbench.algorithms.bounds.pricing import PriceAim, solve_pricing
from clusterbench.algorithms.bounds.regions import Regions
from clusterbench.algorithms.bounds.rounding import Spread
from clusterbench.algorithms.bounds.semidefinite import Semidefinite
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.gaps import excess_text
from clusterbench.kernels.distances import METRIC_CODES


@functools.cache
def solved(seed, metric):
    points = instance(seed, n=8) + [1e6, 0, -3e9, 0][seed % 4]
    return points, dict(enumerated_optima(points, metric))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("method", ["prices", "root", "semidefinite"])
def test_no_bound_passes_the_optimum(method, metric, poor_first_solution):
    should_prove = method == "prices" or (method, metric) == ("semidefinite", "sqeuclidean")
    proven = []
    for seed in range(6 if method == "root" else 12):
        points, optima = solved(seed, metric)
        for k, optimum in optima.items():
            result = cluster(points, k, "exact", metric=metric, method=method, time_limit=2)
            assert result.lower_bound <= optimum * (1 + 1e-9) + 1e-12, (seed, k)
            assert not result.optimal or result.objective <= optimum * (1 + 1e-6) + 1e-9
            proven.append(result.optimal)
    assert np.mean(proven) > 0.85 or not should_prove


@pytest.mark.parametrize(("old", "new"), [("columns", "prices"), ("cuts", "semidefinite")])
def test_a_methods_old_name_still_works(old, new):
    first, second = (cluster(instance(1, n=8), 3, "exact", method=each) for each in (old, new))
    assert (first.lower_bound, first.grounds.kind) == (second.lower_bound, second.grounds.kind)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("dimensions", [2, 5])
def test_proofs_by_prices_equal_dynamic_programming(metric, dimensions, poor_first_solution):
    for seed in range(4):
        points = np.random.default_rng(seed).random((13, dimensions))
        optimum = cluster(points, 2 + seed, "jensen-dp", metric=metric).objective
        result = cluster(points, 2 + seed, "exact", metric=metric, method="prices")
        assert optimum * 0.97 < result.lower_bound <= optimum * (1 + 1e-12)
        assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("metric", "dimensions", "seed"),
    [("sqeuclidean", 3, 144), ("l1", 2, 12), ("l1", 3, 6), ("linf", 2, 32), ("linf", 3, 9)],
)
def test_branching_closes_a_true_gap_and_no_more(metric, dimensions, seed):
    """Few small instances have a gap before branching; these do."""
    points = np.random.default_rng(seed).random((12, dimensions))
    optimum = cluster(points, 4, "jensen-dp", metric=metric).objective
    root, whole = (cluster(points, 4, "exact", metric=metric, method=m) for m in ("root", "prices"))
    assert root.lower_bound < 0.997 * optimum
    assert (whole.optimal, whole.rests_on) == (True, "branching")
    assert whole.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("metric", METRICS)
def test_any_branches_are_sound(metric, monkeypatch, poor_first_solution):
    """With no help from the heuristic, and boxes at random, the optimum is never cut off."""
    rng = np.random.default_rng(0)
    boxes = []

    def any_box(_):
        boxes.append(np.sort(rng.integers(-1, 5, (2, 2)), axis=0).astype(float))
        return tuple(boxes[-1]) if len(boxes) % 8 else None

    monkeypatch.setattr(Spread, "doubtful_box", any_box)
    monkeypatch.setattr("clusterbench.algorithms.bounds.proof.Proof.offer", lambda *_: None)
    for seed in (1, 7, 13, 19):
        points = instance(seed, n=8)
        optimum = dict(enumerated_optima(points, metric))[3]
        result = cluster(points, 3, "exact", metric=metric, method="prices")
        assert 0.8 * optimum < result.lower_bound <= optimum * (1 + 1e-12)
    assert len(boxes) > 8


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(6))
def test_the_search_of_space_equals_the_best_of_all_subsets(seed, metric):
    points, prices = instance(seed, n=8), np.random.default_rng(seed).normal(1, 1, size=8)
    errors = subset_errors(points, metric)
    best = max(prices[list(rows)].sum() - error for rows, error in errors.items())
    tree, rows = build_tree(points, METRIC_CODES[metric])
    cells = *Regions.anywhere(points)[:2], np.zeros(1)
    found = solve_pricing(tree, prices[rows], cells, PriceAim(0.0, 0.0, 1.0, 1e-9), Deadline(), 1e9)
    assert found.ceiling == pytest.approx(best)
    earned = (prices - distances(found.centers, points, metric)).clip(0).sum(axis=1)
    assert earned[0] == pytest.approx(best)


@pytest.mark.parametrize(
    ("name", "k", "root_gap", "optimum"),
    [("pr299", 8, 0.73, 9.93752e7), ("ali535", 8, 0.10, 1.47785e5)],
)
def test_the_gap_before_branching_is_sudoso_and_aloises(real, name, k, root_gap, optimum):
    root, whole = (cluster(real(name).points, k, "exact", method=m) for m in ("root", "auto"))
    assert 100 * (1 - root.lower_bound / root.objective) == pytest.approx(root_gap, abs=0.03)
    assert whole.optimal
    assert whole.objective == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize(("metric", "optimum"), [("l1", 159.2), ("linf", 74.2)])
def test_iris_is_proven_under_the_other_metrics(metric, optimum):
    result = cluster(load_iris().data, 3, "exact", metric=metric)
    assert result.optimal
    assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize("metric", METRICS)
def test_a_large_column_is_bounded_just_below_its_known_optimum(metric, monkeypatch):
    monkeypatch.setattr(levels, "_FEWEST_IN_A_CLUSTER", 10)
    column = np.random.default_rng(0).normal(size=3000)
    optimum = cluster(column, 4, "convex-dp", metric=metric).objective
    result = cluster(np.column_stack([column, np.full(3000, 7)]), 4, "exact", metric=metric)
    assert optimum * (1 - 2e-6) < result.lower_bound <= optimum


def test_it_stops_at_the_gap_asked_for_and_shows_it_closing(caplog):
    points = np.random.default_rng(0).random((1500, 2))
    with caplog.at_level(logging.DEBUG, "clusterbench.status"):
        result = cluster(points, 10, "exact", gap=0.05)
    assert 0.95 * result.objective <= result.lower_bound < 0.999 * result.objective
    assert (result.optimal, result.timed_out, result.remark) == (False, False, "")
    assert caplog.messages[-1] == excess_text(result.objective, result.lower_bound)
    with pytest.raises(ValueError, match=r"gap must be at most 0\.1"):
        cluster(points, 10, "exact", gap=0.2)


def test_it_takes_a_better_clustering_from_the_bound(poor_first_solution):
    points = blobs(0, n=400, k=8)
    result = cluster(points, 8, "exact", method="root")
    assert result.objective == pytest.approx(cluster(points, 8, effort=30).objective)


def test_in_many_dimensions_it_stalls_and_says_so():
    result = cluster(blobs(0, n=120, d=30, k=3, spread=0.6), 3, "exact", metric="l1")
    assert 0.5 * result.objective < result.lower_bound < result.objective
    assert (result.optimal, result.timed_out) == (False, False)
    assert "stalled" in result.remark


def test_a_useless_bound_is_called_that():
    points = np.random.default_rng(0).normal(size=(320, 40))
    assert "No useful bound" in cluster(points, 60, "exact", metric="linf", time_limit=1e-3).remark


def test_subsets_add_up_to_nearly_the_bound_of_the_whole(monkeypatch):
    points = blobs(0, n=400, d=25, k=3, spread=0.3)
    whole = cluster(points, 3, "exact", method="semidefinite")
    for name, value in (("_ALWAYS_WHOLE", 0), ("_SMALLEST", 40), ("_LARGEST", 120)):
        monkeypatch.setattr(subsets, name, value)
    parts = cluster(points, 3, "exact", method="semidefinite")
    assert [len(each["rows"]) for each in parts.grounds.values["subsets"]] == [100] * 4
    assert 0.98 * whole.objective < parts.lower_bound <= whole.objective


def test_the_same_seed_gives_the_same_proof():
    points = np.random.default_rng(1).random((300, 2))
    first, second = (cluster(points, 9, "exact", gap=1e-4) for _ in range(2))
    assert (first.lower_bound, first.nodes) == (second.lower_bound, second.nodes)


def test_enumeration_refuses_too_many_points():
    with pytest.raises(ValueError, match=r"holds at most .* Use method auto"):
        cluster(np.arange(3000.0).reshape(-1, 2), 3, "exact", method="branch")


def test_cuts_prove_what_the_plain_semidefinite_bound_does_not():
    points = blobs(0, n=200, d=30, k=3, spread=0.6)
    result = cluster(points, 3, "exact", method="cuts")
    plain = Semidefinite(points, METRIC_CODES["sqeuclidean"], 3, result.objective)
    plain.improve(Deadline())
    assert result.optimal
    assert 0.98 * result.objective < plain.bound < 0.9999 * result.objective


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(8))
def test_any_branch_on_pairs_is_bounded_by_its_best_clustering(metric, seed):
    rng, k = np.random.default_rng(seed), 2 + seed % 3
    points = instance(seed, n=7) + 1e6 * (seed % 2)
    node = Semidefinite(points, METRIC_CODES[metric], k, cluster_error(points, metric))
    n, groups = len(node.points), np.unique(points, axis=0, return_inverse=True)[1].ravel()
    every = [np.array(each) for each in itertools.product(range(k), repeat=n) if len({*each}) == k]
    errors = subset_errors(points, metric)
    for _ in range(4):
        j, i = sorted(rng.choice(n, 2, replace=False))
        is_joined = bool(rng.integers(2))
        node = node._child(i, j, is_joined)
        every = [labels for labels in every if (labels[i] == labels[j]) == is_joined]
        for _ in range(3):
            node.improve(Deadline())
        costs = (
            sum(errors[tuple(np.flatnonzero(labels[groups] == each))] for each in range(k))
            for labels in every
        )
        assert node.bound <= min(costs, default=np.inf) * (1 + 1e-9)


def test_branching_on_pairs_closes_a_true_gap(poor_first_solution):
    """Few small instances have a gap after the cuts; this one does."""
    points = np.random.default_rng(4).normal(size=(13, 9))
    optimum = cluster(points, 4, "jensen-dp").objective
    result = cluster(points, 4, "exact", method="semidefinite")
    assert result.grounds.lower_bound < 0.999 * optimum
    assert (result.optimal, result.rests_on) == (True, "branching")
    assert result.lower_bound <= optimum == pytest.approx(result.objective)


def test_it_goes_on_improving_its_clustering(poor_first_solution, monkeypatch):
    """Under L∞ in many dimensions no bound suggests a good one."""
    monkeypatch.setattr(proof, "_UNDISTURBED", 0)
    monkeypatch.setattr(proof.Proof, "offer", lambda *_: None)
    points = blobs(0, n=350, d=25, k=3, spread=0.3)
    good = cluster(points, 3, metric="linf").objective
    for limit in (None, 2):
        result = cluster(points, 3, "exact", metric="linf", method="semidefinite", time_limit=limit)
        assert result.objective < 1.01 * good


@pytest.mark.parametrize(
    ("objective", "lower_bound", "text"),
    [(1.000401, 1, "0.041%"), (1.0004, 1, "0.04%"), (2, 1, "100%"), (2.1, 1, "no useful")],
)
def test_the_excess_is_rounded_up(objective, lower_bound, text):
    assert text in excess_text(objective, lower_bound)
