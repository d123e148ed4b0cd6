"""The bulk path, against plain float64 searches."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from oracles import METRICS, blobs, cluster_error, distances, grid_blobs, objective, same_partition
from sklearn import metrics
from sklearn.cluster import KMeans

from clusterbench import Clusterer, InputError, cluster
from clusterbench.algorithms.auto import breathing
from clusterbench.algorithms.auto.in_memory import RowsInMemory
from clusterbench.algorithms.bulk import thread_pool
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.labelling import around
from clusterbench.algorithms.bulk.neighbours import neighbours_of
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.local_search import kmeans
from clusterbench.algorithms.problem import Deadline
from clusterbench.kernels.distances import METRIC_CODES

ALL_METRICS = (*METRICS, "cosine")


@pytest.fixture
def in_bulk(set_tuning):
    set_tuning(engine_clusters=0)


def awkward(kind, d=13):
    rng = np.random.default_rng(d)
    points = blobs(d, n=900, d=d, k=30, spread=0.1)
    return {
        "plain": points,
        "float32": points.astype(np.float32),
        "offset": points + 1e9,
        "offset in float32": (points + 1e4).astype(np.float32),
        "tight and far apart": points + 1e8 * rng.normal(size=(3, d))[np.arange(900) % 3],
        "tiny": points * 1e-40,
        "huge": points * 1e80,
        "outliers": np.vstack([np.full(d, 1e60), points, -1e20 * points[:2]]),
        "ties": rng.integers(1, 3, size=(900, min(d, 7))).astype(float),
    }[kind]


KINDS = ("plain", "float32", "offset", "offset in float32", "tight and far apart", "tiny", "huge")
KINDS += ("outliers", "ties")


def assert_nearest_and_scored(points, result, metric):
    table = distances(points.astype(float), result.centers, metric)
    own = table[np.arange(len(points)), result.labels]
    slack = 1e-14 if metric == "cosine" else 0
    assert (own <= table.min(axis=1) * (1 + 1e-12) + slack).all()
    assert result.objective == pytest.approx(own.sum(), rel=1e-10, abs=len(points) * slack)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", KINDS)
def test_labels_are_the_truly_nearest_centres(in_bulk, kind, metric):
    points = awkward(kind)
    for k in (1, 5, 70):
        result = cluster(points, k, metric=metric, effort=0.2)
        assert result.k == len(set(result.labels)) == k
        assert_nearest_and_scored(points, result, metric)


@pytest.mark.parametrize("kind", ["offset", "tight and far apart", "tiny", "huge", "outliers"])
def test_awkward_data_is_clustered_as_well_as_on_the_engine(set_tuning, kind):
    points = awkward(kind)
    on_engine = cluster(points, 33).objective
    set_tuning(engine_clusters=0)
    assert cluster(points, 33).objective <= 1.001 * on_engine


@pytest.mark.parametrize("d", [1, 2, 7, 8, 9, 16, 33])
@pytest.mark.parametrize("metric", METRICS)
def test_assigning_equals_a_full_search_with_ties_to_the_first(d, metric):
    rng = np.random.default_rng(d)
    points, centers = (rng.integers(3, size=(n, d)).astype(float) for n in (333, 61))
    with thread_pool.open_thread_pool(1) as one:
        found = around(rows_of(points, METRIC_CODES[metric], None, one), centers, one, Deadline())
    assert (found.members.labels == distances(points, centers, metric).argmin(axis=1)).all()


def test_centres_too_close_for_float32_are_told_apart():
    rng = np.random.default_rng(0)
    points, centers = rng.normal(size=(500, 20)), 1e-7 * rng.normal(size=(9, 20))
    centers[0] = 3
    with thread_pool.open_thread_pool(1) as one:
        found = around(
            rows_of(points, METRIC_CODES["sqeuclidean"], None, one), centers, one, Deadline()
        )
    assert (found.members.labels == distances(points, centers).argmin(axis=1)).all()


def test_neighbours_are_the_nearest_centres_in_order():
    centers = np.random.default_rng(0).normal(size=(101, 5)) + 1e6
    with thread_pool.open_thread_pool(1) as one:
        found = neighbours_of(centers, 7, one)
    assert (found == distances(centers, centers).argsort(axis=1)[:, :7]).all()


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine"])
@pytest.mark.parametrize("is_weighted", [True, False])
def test_moves_keep_exact_errors_and_end_where_none_pays(metric, is_weighted, monkeypatch):
    rng = np.random.default_rng(0)
    points, weights = rng.normal(0.3, size=(60, 5)), rng.uniform(0.5, 3, 60) ** is_weighted
    unit = points / np.linalg.norm(points, axis=1, keepdims=True)

    def error(labels):
        clusters = [labels == label for label in range(4)]
        if metric == "cosine":
            return 2 * sum(
                weights[c].sum() - np.linalg.norm(weights[c] @ unit[c]) for c in clusters
            )
        return sum(cluster_error(points[c], weights=weights[c]) for c in clusters)

    with thread_pool.open_thread_pool(1) as one:
        found = around(
            rows_of(points, METRIC_CODES[metric], weights if is_weighted else None, one),
            points[:4],
            one,
            Deadline(),
        )
        found.recount()
        monkeypatch.setattr(Clustering, "refit", lambda self: None)
        for momentum in [0.9] * 3 + [0.0] * 20:
            breathing.adjust(found, momentum)
            assert found.value == pytest.approx(error(found.members.labels))
    for point, label in np.ndindex(60, 4):
        moved = np.where(np.arange(60) == point, label, found.members.labels)
        assert error(moved) >= found.value * (1 - 1e-6)


@pytest.mark.parametrize("metric", ALL_METRICS)
def test_threads_change_nothing(in_bulk, metric, set_tuning):
    set_tuning(call_work=5e3, spare_work=1e8)
    points = blobs(0, n=7000, d=9, k=40, spread=0.2).astype(np.float32)
    one, three = (cluster(points, 60, metric=metric, effort=0.3, threads=n) for n in (1, 3))
    assert (one.labels == three.labels).all()
    assert (one.centers == three.centers).all()
    assert one.objective == three.objective


def test_wide_data_beats_scikit_learn_and_more_effort_buys_more():
    points = blobs(1, n=4000, d=48, k=200, spread=0.3)
    results = [cluster(points, 60, effort=effort) for effort in (0.05, 1, 20)]
    assert results[0].objective > results[1].objective > results[2].objective
    assert results[1].objective < KMeans(60, n_init=1, random_state=0).fit(points).inertia_


def test_clusters_that_lie_apart_are_all_found():
    points = blobs(2, n=9000, d=40, k=150, spread=0.05)
    assert same_partition(cluster(points, 150).labels, np.arange(9000) % 150)


def test_a_few_distinct_points_among_many_copies_are_found(in_bulk):
    points = np.zeros((20_000, 3))
    points[[5, 7777, 19_999]] = np.eye(3)
    result = cluster(points, 4)
    assert (result.k, result.objective) == (4, 0)
    with pytest.warns(UserWarning, match="edge"):
        assert cluster(np.tile(points, (2, 1)), (3, 4), min_size=1).k == 4


@pytest.mark.parametrize("metric", ["sqeuclidean", "l1", "cosine"])
def test_k_is_chosen_on_wide_data(metric):
    points = blobs(3, n=3000, d=64, k=7).astype(np.float32)
    result = cluster(points, (2, 15), metric=metric, criterion="f-test")
    assert (result.k, sorted(result.criterion_by_k)) == (7, list(range(2, 16)))
    scaled = (
        points / np.linalg.norm(points, axis=1, keepdims=True) if metric == "cosine" else points
    )
    expected = 1 / metrics.calinski_harabasz_score(scaled, result.labels)
    assert result.criterion_value == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("algorithm", ["auto", "kmeans"])
def test_a_mapped_float32_file_is_not_copied(tmp_path, algorithm):
    np.save(tmp_path / "x.npy", blobs(0, n=20_000, d=200).astype(np.float32))
    points = np.load(tmp_path / "x.npy", mmap_mode="r")
    expected = cluster(points, 6, algorithm)
    tracemalloc.start()
    result = cluster(points, 6, algorithm)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.5 * points.nbytes
    assert result.objective == expected.objective
    assert_nearest_and_scored(points, result, "sqeuclidean")


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("seed", range(4))
def test_k_means_in_bulk_takes_the_engines_steps(monkeypatch, metric, seed):
    points = blobs(seed, d=2, k=3, spread=0.2).astype(np.float32)
    start = {"init": np.vstack([points[:7], [9, 9]])} if seed % 2 else {}  # one starts empty
    on_engine = cluster(points, 8, "kmeans", metric=metric, seed=seed, **start)
    monkeypatch.setattr(kmeans, "LARGEST_COPY", 0)
    result = cluster(points, 8, "kmeans", metric=metric, seed=seed, **start)
    assert same_partition(result.labels, on_engine.labels)
    assert result.objective == pytest.approx(on_engine.objective)


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine", "l1"])
@pytest.mark.parametrize("algorithm", ["auto", "kmeans"])
def test_weights_equal_repeated_rows(algorithm, metric):
    points = blobs(4, n=200, d=4, k=5, spread=0.2 if algorithm == "kmeans" else 0.03)
    weights = np.random.default_rng(0).integers(1, 6, 200)
    options = {"metric": metric} | ({"init": points[:5]} if algorithm == "kmeans" else {})
    weighted = cluster(points, 5, algorithm, weights=weights, **options)
    repeated = cluster(np.repeat(points, weights, axis=0), 5, algorithm, **options)
    assert same_partition(np.repeat(weighted.labels, weights), repeated.labels)
    assert weighted.objective == pytest.approx(repeated.objective)


def test_a_heavy_point_holds_its_centre():
    points = [[0, 0], [1, 0], [10, 0], [13, 0]]
    result = cluster(points, 2, weights=[1, 1, 1, 2])
    assert (result.objective, result.centers[result.labels[3], 0]) == pytest.approx((6.5, 12))
    assert cluster([0, 1, 10, 13], 2, weights=[1, 1, 1, 2]).objective == pytest.approx(6.5)


@pytest.mark.parametrize("algorithm", ["auto", "kmeans"])
def test_cosine_is_spherical_k_means(algorithm):
    points = blobs(5, d=6, spread=0.1) - 0.5
    lengths = np.random.default_rng(0).lognormal(sigma=9, size=(300, 1))
    result, stretched = (
        cluster(x, 6, algorithm, metric="cosine") for x in (points, points * lengths)
    )
    assert same_partition(result.labels, stretched.labels)
    assert_nearest_and_scored(points, result, "cosine")
    unit = points / np.linalg.norm(points, axis=1, keepdims=True)
    sums = np.array([unit[result.labels == label].sum(axis=0) for label in range(6)])
    assert result.centers == pytest.approx(sums / np.linalg.norm(sums, axis=1, keepdims=True))
    assert cluster([[1, 0], [-2, 0]], 1, algorithm, metric="cosine").objective == pytest.approx(2)


def test_k_means_from_given_centres_equals_scikit_learns():
    points, weights = blobs(6, spread=0.2), np.linspace(0.1, 3, 300)
    for each in (None, weights):
        theirs = KMeans(6, init=points[:6], n_init=1, tol=0).fit(points, sample_weight=each)
        ours = Clusterer(6, algorithm="kmeans", init=points[:6]).fit(points, sample_weight=each)
        assert (ours.labels_ == theirs.labels_).all()
        assert ours.transform(points) == pytest.approx(theirs.transform(points))
        assert ours.score(points, sample_weight=each) == pytest.approx(-theirs.inertia_)


def test_a_row_of_weight_zero_is_labelled_but_takes_no_part():
    points = np.vstack([grid_blobs(side=2), [500, 500]])
    fitted = Clusterer(4).fit(points, sample_weight=np.arange(161) < 160)
    assert fitted.inertia_ == pytest.approx(cluster(points[:-1], 4).objective)
    assert fitted.labels_[-1] == fitted.labels_[-2]


@pytest.mark.parametrize("d", [3, 40])
def test_auto_never_ends_above_its_first_centres(d):
    points = np.random.default_rng(0).random((2000, d))
    good = cluster(points, 30, effort=10)
    hurried = cluster(points, 30, effort=0.01, seed=1)
    assert hurried.objective > good.objective
    assert cluster(points, 30, effort=0.01, init=good.centers).objective <= good.objective * (
        1 + 1e-12
    )
    assert cluster(points, 30, init=np.zeros((30, d))).k == 30


def test_effort_bounds_the_first_descent():
    points = np.random.default_rng(0).random((20_000, 3))
    least, usual = (cluster(points, 100, effort=effort) for effort in (0.01, 1))
    assert least.iterations < usual.iterations / 5


@pytest.mark.parametrize("metric", ALL_METRICS)
def test_with_no_time_at_all_the_clustering_is_still_sensible(metric):
    points = blobs(0, n=20_000, d=32, k=80, spread=0.03)
    shares = []
    result = cluster(points, 80, metric=metric, time_limit=1e-9, progress=shares.append)
    assert (result.k, result.timed_out, result.optimal) == (80, True, False)
    assert result.objective == pytest.approx(
        objective(points, result.centers, result.labels, metric)
    )
    assert result.objective < 0.7 * cluster(points, 1, metric=metric).objective
    assert 0 <= min(shares) <= max(shares) <= 1


def test_with_no_time_the_rows_are_labelled_once_however_many_centres_are_missed(monkeypatch):
    passes, full_pass = [], RowsInMemory.full_pass

    def counted(*given):
        passes.append(found := full_pass(*given))
        assert len(passes) == 1
        return found

    monkeypatch.setattr(RowsInMemory, "full_pass", counted)
    points = np.random.default_rng(0).normal(size=(40_000, 128)).astype(np.float32)
    result = cluster(points, 2000, time_limit=1e-9)
    assert (result.k, result.sizes.min() > 0, "very nearest" in result.remark) == (2000, True, True)


def test_ctrl_c_ends_it():
    script = (
        "import numpy, clusterbench, signal, threading\n"
        "points = numpy.random.default_rng(0).random((20_000, 64))\n"
        "clusterbench.cluster(points, 200, effort=0.1)\n"
        "threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()\n"
        "clusterbench.cluster(points, 200, effort=1e6, threads=2)\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300)
    assert done.returncode and done.stderr.split()[-1] == b"KeyboardInterrupt"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [[1, 2], [0, 0], [3, 1]], "metric": "cosine"}, r"points\[1\] is all zeros"),
        ({"points": [[1, 3], [0.1, 0.3]], "metric": "cosine"}, "1 directions"),
        ({"init": [[1, 1], [0, 0]], "metric": "cosine"}, r"init\[1\] is all zeros"),
        ({"init": [[0, 0]]}, "init has 1 centres of 2 values, but k is 2"),
        ({"init": np.eye(2), "k": (2, 3)}, "Give one k"),
        ({"init": [[0, 1], [np.nan, 0]]}, r"init\[1, 0\] is nan"),
        ({"init": np.eye(2), "algorithm": "rls"}, "takes no first centres"),
        ({"weights": np.ones(300), "metric": "linf"}, "no weights under linf"),
        ({"weights": np.ones(300), "k": (2, 5)}, "range of k"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"metric": "cosine", "algorithm": "convex-dp"}, "one of: auto, kmeans"),
    ],
)
def test_bad_input_says_why(arguments, message):
    with pytest.raises(InputError, match=message):
        cluster(**{"points": blobs(0), "k": 2} | arguments)


def test_a_users_own_algorithm_keeps_its_own_init():
    assert cluster(blobs(0), 3, "sklearn.cluster:KMeans", init="random").k == 3
