import numpy as np
import pytest
from oracles import blobs, distances, grid_blobs, lloyd_step, objective
from sklearn import metrics
from sklearn.cluster import KMeans

from clusterbench import cluster
from clusterbench.algorithms.local_search import dls
from clusterbench.algorithms.seeding import random_centers
from clusterbench.kernels.random import below, new_state, uniform
from clusterbench.report.figures import change_probabilities


def plain_trial(points, centers, metric):
    for _ in range(3):
        labels, fitted = lloyd_step(points, centers, metric)
        if len(fitted) < len(centers):
            return None
        centers = fitted
    return labels, centers


def plain_swap(points, centers, random):
    centers = np.delete(centers, below(random, len(centers)), axis=0)
    return np.vstack([centers, points[below(random, len(points))]])


@pytest.mark.parametrize(
    ("metric", "d"), [("sqeuclidean", 2), ("sqeuclidean", 15), ("l1", 2), ("l1", 15), ("linf", 2)]
)
def test_rls_chooses_what_a_full_search_chooses(metric, d):
    points, rng = np.round(2**16 * blobs(d, n=500, d=d, k=12)), np.random.default_rng(7)
    centers, random = random_centers(points, 10, rng), new_state(rng)
    best = distances(points, centers, metric).min(axis=1).sum()
    for _ in range(300):
        trial = plain_trial(points, plain_swap(points, centers, random), metric)
        if trial and (value := objective(points, trial[1], trial[0], metric)) < best * (1 - 1e-10):
            best, (labels, centers) = value, trial
    result = cluster(points, 10, "rls", metric=metric, seed=7, iterations=300)
    assert result.labels.tolist() == labels.tolist()
    assert result.objective == pytest.approx(best)


@pytest.mark.parametrize("d", [2, 15])
@pytest.mark.parametrize("criterion", ["f-test", "dbi"])
def test_dls_chooses_what_a_full_search_chooses(d, criterion):
    def score(labels):
        if criterion == "dbi":
            return metrics.davies_bouldin_score(points, labels)
        return 1 / metrics.calinski_harabasz_score(points, labels)

    points, rng = blobs(d, n=400, d=d, k=8), np.random.default_rng(3)
    centers, random = random_centers(points, 2, rng), new_state(rng)
    best, accepted = np.inf, []
    for t in range(1, 301):
        k, choice, changed = len(centers), uniform(random), centers
        if choice < 0.25 and k < 14:
            for _ in range(1 + int(uniform(random) ** 2 * (14 - k))):
                changed = np.vstack([changed, points[below(random, len(points))]])
        elif 0.25 <= choice < 0.5 and k > 2:
            for _ in range(1 + int(uniform(random) ** 2 * (k - 2))):
                changed = np.delete(changed, below(random, len(changed)), axis=0)
        else:
            changed = plain_swap(points, centers, random)
        trial = plain_trial(points, changed, "sqeuclidean")
        if trial and (value := score(trial[0])) < best * (1 - 1e-10):
            best, (labels, centers) = value, trial
            accepted.append((t, len(centers)))
    result = cluster(points, (2, 14), "dls", criterion=criterion, seed=3, iterations=300, alpha=2)
    assert [(t, k) for t, k, _ in result.trace] == accepted
    assert result.labels.tolist() == labels.tolist()
    assert result.criterion_value == pytest.approx(best)


def test_kmeans_equals_scikit_learn_from_the_same_start():
    points = blobs(0, n=1000, d=3, spread=0.2)
    start = random_centers(points, 7, np.random.default_rng(4))
    theirs = KMeans(7, init=start, n_init=1, tol=0).fit(points)
    assert cluster(points, 7, "kmeans", seed=4).labels.tolist() == theirs.labels_.tolist()


@pytest.mark.parametrize("alpha", [1.0, 3.0])
def test_equation_3_has_the_distribution_that_figure_7_draws(alpha):
    amounts = [dls.amount_of_change(r, alpha, 20) for r in np.arange(20_000) / 20_000]
    assert np.bincount(amounts)[1:] / 20_000 == pytest.approx(
        change_probabilities(alpha, 20), abs=1e-4
    )


def test_the_static_rule_stops_at_the_first_iteration_that_meets_it():
    points = blobs(1, n=600, k=15)
    settings = {"points": points, "k": (2, 30), "algorithm": "dls", "seed": 1}
    values = np.zeros(3001)
    for t, _, value in cluster(**settings, iterations=3000).trace:
        values[t:] = value
    halves = ((t, values[(t + 1) // 2]) for t in range(50, 3001))
    expected = next(t for t, half in halves if half - values[t] < 1e-5 * (values[1] - half))
    assert cluster(**settings, stop="static", min_iterations=50).iterations == expected > 50


def test_the_dynamic_rule_waits_for_k_to_settle():
    result = cluster(grid_blobs(), (2, 30), "dls", stop="dynamic", min_iterations=1, settle=300)
    settled_at = next(t for t, k, _ in result.trace if k == 9)
    assert result.k == 9
    assert settled_at + 300 <= result.iterations < 100_000


@pytest.mark.parametrize("criterion", ["f-test", "dbi", "wb"])
@pytest.mark.parametrize("algorithm", ["dls", "brute-force", "stepwise-lbgu"])
def test_plain_clusters_are_counted(algorithm, criterion):
    assert cluster(grid_blobs(), (2, 20), algorithm, criterion=criterion).k == 9


@pytest.mark.parametrize("algorithm", ["brute-force", "stepwise-gla", "stepwise-lbgu"])
def test_a_sweep_tries_every_k_and_keeps_the_best(algorithm):
    result = cluster(blobs(3), (2, 12), algorithm)
    assert list(result.criterion_by_k) == list(range(2, 13))
    assert result.criterion_value == min(result.criterion_by_k.values())


def test_lbgu_mends_what_kmeans_leaves():
    points = grid_blobs(side=4)
    pairs = [
        [cluster(points, 16, a, seed=s).objective for a in ("kmeans", "lbgu")] for s in range(10)
    ]
    assert all(after <= before * (1 + 1e-12) for before, after in pairs)
    assert np.mean(pairs, axis=0)[1] < 0.5 * np.mean(pairs, axis=0)[0]


def test_it_is_the_competition_that_sheds_clusters_down_to_the_true_ones():
    def usual_k(eta):
        settings = {"k": (2, 50), "algorithm": "competitive-agglomeration", "eta": eta}
        return np.median([cluster(grid_blobs(each=100), seed=s, **settings).k for s in range(9)])

    assert usual_k(eta=5) == 9
    assert usual_k(eta=0) > 20


def test_dls_reproduces_a1(real):
    results = [
        cluster(real("a1").points, (2, 75), "dls", seed=s, alpha=2, iterations=1000)
        for s in range(20)
    ]
    assert sum(result.k == 20 for result in results) >= 19
    assert min(r.objective for r in results if r.k == 20) == pytest.approx(1.21463e10, rel=5e-6)


@pytest.mark.parametrize("name", ["d2", "d7", "d15"])
def test_dls_misses_the_k_of_the_d_sets_only_for_their_stray_point(real, name):
    points = real(name).points
    nine = cluster(points, 9, criterion="f-test")
    stray = distances(points, nine.centers).min(axis=1).argmax()
    assert cluster(points, 10, criterion="f-test", effort=5).criterion_value < nine.criterion_value
    without = np.delete(points, stray, axis=0)
    assert {
        cluster(without, (2, 25), "dls", seed=seed, iterations=1000).k for seed in range(3)
    } == {9}
