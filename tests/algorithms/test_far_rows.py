"""Far rows get a centre if k is given, and are set aside if it is chosen."""

from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from oracles import METRICS, blobs, same_partition

from benchmarks.large_data import with_far_cluster
from clusterbench import cluster
from clusterbench.algorithms.auto.far_rows import FarRows, far_cost
from clusterbench.common.samples import SampleRule

INPUTS = Path(__file__).parents[1] / "inputs"


@pytest.fixture
def small_samples(set_tuning, set_limits):
    rules = ("ample_sample", "modest_sample", "least_sample")
    set_tuning(**dict.fromkeys(rules, SampleRule(400, 20)))
    set_limits(sample_rows=1000, sample_rows_each=20)


def with_rare_cluster(seed, dimensions, place):
    """No one of its 20 rows costs as much as a group does, but together they do."""
    rng = np.random.default_rng(seed)
    points = 12 * np.eye(5, dimensions)[rng.integers(5, size=40_000)]
    far = np.sort(rng.choice(40_000, 20, replace=False))
    points[far] = place
    return points + rng.normal(size=points.shape), far


def has_own_cluster(labels, rows):
    return np.array_equal(np.flatnonzero(labels == labels[rows[0]]), rows)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("effort", [0.01, 1])
@pytest.mark.parametrize("dimensions", [5, 12])  # for the trial engine, and for breathing
@pytest.mark.parametrize("is_in_parts", [False, True])
def test_a_rare_far_cluster_is_found(small_samples, is_in_parts, dimensions, effort, seed):
    points, far = with_rare_cluster(seed, dimensions, -25)
    data = da.from_array(points, (10_000, -1)) if is_in_parts else points
    assert has_own_cluster(cluster(data, 6, effort=effort, seed=seed).labels, far)


def test_it_is_missed_without_the_search_for_far_rows(small_samples, set_tuning):
    set_tuning(far_factor=1e99)
    made = [with_rare_cluster(seed, 12, -25) for seed in range(3)]
    assert not all(has_own_cluster(cluster(x, 6, effort=0.01).labels, far) for x, far in made)


@pytest.mark.parametrize("seed", [14, 21, 49])
def test_it_is_found_beside_groups_that_overlap(seed):
    """There a breath of many centres fails at a low effort, so one must be aimed at the rows."""
    points, far = with_far_cluster(10**6, 2, 30, 10, seed, worth=1)
    assert has_own_cluster(cluster(points, 31, effort=0.01, seed=seed).labels, np.sort(far))


def test_its_cluster_is_cut_though_others_would_gain_more():
    """A hasty search leaves groups merged, and a breath that is not aimed goes to those."""
    points, far = with_far_cluster(10**6, 3, 200, 100, 209, worth=1)
    result = cluster(da.from_array(points, (250_000, 3)), 201, effort=0.01, seed=209)
    assert has_own_cluster(result.labels, np.sort(far))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("is_in_parts", [False, True])
def test_it_is_found_under_any_metric(small_samples, is_in_parts, metric):
    points, far = with_rare_cluster(0, 5, -2000)
    data = da.from_array(points, (10_000, -1)) if is_in_parts else points
    assert has_own_cluster(cluster(data, 6, metric=metric, effort=0.1).labels, far)


@pytest.mark.parametrize("seed", range(4))
def test_a_sampled_stray_row_takes_no_centre_from_a_group(small_samples, seed):
    """A sample that has one takes it for a hundred."""
    points, _ = with_rare_cluster(seed, 12, 0)
    rng = np.random.default_rng(seed)
    points[rng.choice(40_000, 100, replace=False)] += 30 * rng.normal(size=(100, 12))
    assert cluster(points, 5, effort=0.01, seed=seed).sizes.min() > 7000


def test_drawn_rows_weigh_what_all_far_rows_do():
    rng = np.random.default_rng(0)
    costs = rng.standard_t(2, 200_000) ** 2
    far = FarRows.among(costs, np.zeros(len(costs), int), far_cost(costs))
    places, shares = far.draw(costs.sum() / 1000, rng)
    assert len(places) < min(1000, len(far.places))
    assert shares @ costs[places] == pytest.approx(far.costs.sum(), rel=0.01)
    assert shares.sum() == pytest.approx(len(far.places), rel=0.1)


def test_no_row_of_a_gaussian_is_far():
    costs = np.square(np.random.default_rng(0).normal(size=(10**6, 2))).sum(axis=1)
    assert costs.max() < far_cost(costs)


def test_the_very_far_row_is_named(cli):
    result = cluster(INPUTS / "very_far_row.csv")
    assert (sorted(result.sizes), len(result.outliers)) == ([30, 30, 30, 31], 1)
    assert "outliers" in cli("cluster", INPUTS / "very_far_row.csv").stdout.lower()


@pytest.mark.parametrize("criterion", ["evidence", "stability"])
@pytest.mark.parametrize("spread", [0.06, 1e-4])
@pytest.mark.parametrize("distance", [10, 1e3, 1e9])
def test_one_far_row_merges_no_groups(distance, spread, criterion):
    truth = np.arange(120) % 4
    points = np.eye(4, 3)[truth] + np.random.default_rng(0).normal(0, spread, (120, 3))
    result = cluster(np.vstack([points, [distance, -distance, 0]]), criterion=criterion)
    assert (result.k, result.outliers) == (4, [120])
    assert same_partition(result.labels[:120], truth)


@pytest.mark.parametrize("spread", [0.01, 30])
def test_a_small_far_group_is_a_cluster_however_wide(spread):
    points = blobs(0, n=3000, d=2, k=2, spread=0.01)
    points[:40] = 1000 + np.random.default_rng(0).normal(0, spread, (40, 2))
    result = cluster(points)
    assert (result.outliers, has_own_cluster(result.labels, np.arange(40))) == ([], True)
