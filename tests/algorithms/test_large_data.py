"""The one-pass search, and the bulk path where it stops at a sample."""

import numpy as np
import pytest
from oracles import METRICS, blobs, distances, same_partition
from test_bulk import KINDS, assert_nearest_and_scored, awkward

from clusterbench import InputError, cluster
from clusterbench.algorithms.auto.diffuse import diffuse_start
from clusterbench.algorithms.bulk import nearest, thread_pool
from clusterbench.algorithms.bulk.labelling import label_rows
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.problem import Deadline, Problem
from clusterbench.common.samples import SampleRule
from clusterbench.kernels.distances import METRIC_CODES, SQEUCLIDEAN


@pytest.fixture
def pool():
    with open_thread_pool(1) as one:
        yield one


@pytest.fixture
def always_in_tiles(monkeypatch):
    monkeypatch.setattr(nearest, "_PLAIN_SEARCH", 0)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 7, 700])
def test_the_pass_finds_the_truly_nearest_centre(always_in_tiles, kind, metric, k):
    points = awkward(kind)
    rng = np.random.default_rng(k)
    first, second = points[rng.integers(len(points), size=(2, k))].astype(float)
    centers = np.where(rng.random((k, 1)) < 0.5, first, (first + second) / 2)
    labels, found = nearest.nearest_centers(points, centers, METRIC_CODES[metric])
    table = distances(points.astype(float), centers, metric)
    assert found == pytest.approx(table.min(axis=1), rel=1e-12, abs=0)
    assert found == pytest.approx(table[np.arange(len(points)), labels], rel=1e-12, abs=0)


@pytest.mark.parametrize("d", [2, 30, 300])
def test_points_a_hair_off_a_border_go_to_their_side(always_in_tiles, d):
    rng = np.random.default_rng(d)
    centers = rng.normal(size=(40, d))
    nearest_other = distances(centers, centers).argsort(axis=1)[:, 1]
    shares = 0.5 + 1e-10 * rng.choice([-1, 1], (50, 40, 1))
    points = (centers + shares * (centers[nearest_other] - centers)).reshape(-1, d)
    expected = distances(points, centers).argmin(axis=1)
    rounded = distances(points.astype(np.float32), centers.astype(np.float32)).argmin(axis=1)
    assert (rounded != expected).any()
    assert (nearest.nearest_centers(points, centers, SQEUCLIDEAN)[0] == expected).all()


@pytest.mark.parametrize("metric", [*METRICS, "cosine"])
@pytest.mark.parametrize("value", [np.nan, np.inf, -1e120])
@pytest.mark.parametrize("count", [20, 100_000])
def test_predicting_names_a_bad_value(metric, value, count):
    result, rows = cluster(blobs(0, d=3), 5, metric=metric), np.ones((count, 3))
    rows[17, 1] = value
    with pytest.raises(InputError, match=r"\[17, 1\]"):
        result.predict(rows)


@pytest.mark.parametrize("metric", [*METRICS, "cosine"])
def test_far_rows_are_those_beyond_the_reach(always_in_tiles, metric):
    model = cluster(blobs(0, d=3) + 1, 5, metric=metric).model
    rows = np.random.default_rng(0).normal(1.5, 0.3, size=(2000, 3))
    lengths = distances(rows, model.centers, metric).min(axis=1)
    lengths = {"sqeuclidean": lengths**0.5, "cosine": (2 * lengths) ** 0.5}.get(metric, lengths)
    is_far = model.assign(rows)[1]
    assert 0 < is_far.sum() < 2000
    assert (is_far == (lengths > model.reach)).all()


@pytest.fixture
def small_samples(set_tuning):
    set_tuning(ample_sample=SampleRule(3000, 100))


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine"])
@pytest.mark.parametrize("effort", [0.01, 1])
def test_a_sample_finds_the_clusters_of_a_sorted_file(small_samples, metric, effort):
    truth = np.arange(60_000) // 5000
    points = np.eye(12)[truth] + np.random.default_rng(0).normal(0, 0.03, (60_000, 12))
    result = cluster(points, 12, metric=metric, effort=effort)
    assert same_partition(result.labels, truth)
    assert_nearest_and_scored(points, result, metric)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("effort", [0.01, 1])
def test_far_rows_get_their_centres_whether_or_not_a_sample_has_them(small_samples, effort, seed):
    points = blobs(seed, n=12_000, d=20, k=5, spread=0.02)
    far = np.random.default_rng(seed).choice(12_000, 6, replace=False)
    points[far, np.arange(6)] = 10.0 ** np.array([2, 2, 3, 5, 9, 20])
    result = cluster(points, 11, seed=seed, effort=effort)
    assert sorted(result.sizes) == [1] * 6 + [pytest.approx(2400, abs=6)] * 5


@pytest.mark.parametrize("metric", METRICS)
def test_wide_clusters_that_lie_apart_are_found_at_the_lowest_effort(metric):
    points = blobs(0, n=6000, d=100, k=30, spread=0.03)
    quick, one = (cluster(points, k, metric=metric, effort=0.01).objective for k in (30, 1))
    assert quick < 0.2 * one


@pytest.mark.parametrize("limit", [None, 1e-9])
def test_one_cluster_has_the_mean_of_all_rows(small_samples, limit):
    points = np.random.default_rng(0).normal(size=(300_000, 8))
    result = cluster(points, 1, effort=0.01, time_limit=limit)
    assert result.optimal
    assert result.centers[0] == pytest.approx(points.mean(axis=0), abs=1e-12)


def test_rare_distinct_rows_are_found_beyond_the_sample(small_samples):
    points = np.zeros((40_000, 16))
    points[[5, 7777, 39_999], :3] = np.eye(3)
    assert cluster(points, 4, effort=0.01).objective == 0


@pytest.mark.parametrize(
    ("spread", "d", "is_diffuse"), [(9, 200, True), (0.1, 200, False), (9, 20, False)]
)
def test_only_wide_data_without_clear_clusters_is_diffuse(pool, spread, d, is_diffuse):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(150, d))[np.arange(3000) % 150] + rng.normal(0, spread, (3000, d))
    rows = rows_of(points, SQEUCLIDEAN, None, pool)
    problem = Problem(points, SQEUCLIDEAN, (150,), "", None, rng, Deadline())
    assert (diffuse_start(rows, problem, pool) is not None) == is_diffuse


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine"])
def test_diffuse_data_is_clustered_alike_on_any_threads(metric):
    points = np.random.default_rng(0).normal(size=(7000, 128)).astype(np.float32)
    one, two = (cluster(points, 30, metric=metric, threads=n) for n in (1, 2))
    assert (one.labels == two.labels).all()
    assert_nearest_and_scored(points, one, metric)
    assert one.objective < cluster(points, 30, "kmeans", metric=metric).objective


def test_past_the_deadline_rows_get_a_near_centre(pool, monkeypatch):
    monkeypatch.setattr(thread_pool, "LARGEST_SLICE", 1e6)
    rng = np.random.default_rng(0)
    points, centers = rng.random((20_000, 2)), rng.random((1500, 2))
    rows = rows_of(points, SQEUCLIDEAN, None, pool)
    found, is_exact = label_rows(rows, centers, pool, Deadline(0))
    assert not is_exact
    assert (found.labels == distances(points, centers).argmin(axis=1)).mean() > 0.8
