import numpy as np
import pytest
from oracles import METRICS, blobs, distances, lloyd_step, objective

from clusterbench.kernels import engine as trials
from clusterbench.kernels.distances import METRIC_CODES, SQEUCLIDEAN
from clusterbench.kernels.trial import add_center, remove_center, reset

CASES = [(metric, d) for metric in METRICS for d in (2, 15) if (metric, d) != ("linf", 15)]


@pytest.mark.parametrize(("metric", "d"), [*CASES, ("sqeuclidean", 1)])
@pytest.mark.parametrize("offset", [0, 1e6])
def test_any_trial_equals_a_full_search(metric, d, offset):
    rng = np.random.default_rng(d)
    points = blobs(d, n=403, d=d, k=9) + offset
    if metric != "sqeuclidean":  # on a grid, ties are many and the arithmetic is exact
        points = np.round(64 * points)
    incumbent = np.unique(points[:12], axis=0)
    engine = trials.new_engine(points, METRIC_CODES[metric], incumbent, spare=len(points))
    for _ in range(150):
        centers = incumbent
        for _ in range(rng.integers(min(4, len(centers)))):
            index = rng.integers(len(centers))
            remove_center(engine, index)
            centers = np.delete(centers, index, axis=0)
        for point in points[rng.integers(len(points), size=rng.integers(4))]:
            add_center(engine, point)
            centers = np.vstack([centers, point])
        steps = rng.integers(1, 5)
        trials.iterate(engine, steps)
        for _ in range(steps):
            labels, centers = lloyd_step(points, centers, metric)

        np.testing.assert_allclose(trials.trial_centers(engine), centers, rtol=1e-12, atol=1e-12)
        assert trials.cost(engine) == pytest.approx(objective(points, centers, labels, metric))
        if rng.random() < 0.3:
            trials.commit(engine)
            incumbent = trials.incumbent_centers(engine)
            assert engine.labels.tolist() == labels.tolist()
        else:
            reset(engine)


def test_linf_trials_in_many_dimensions_give_each_point_its_nearest_centre():
    """The L∞ centre is not unique there, so only the partitions can be compared."""
    points = blobs(0, d=15)
    engine = trials.new_engine(points, METRIC_CODES["linf"], points[:8])
    for step in range(30):
        remove_center(engine, step % 8)
        add_center(engine, points[100 + step])
        trials.converge(engine, 8, 2)
        before = trials.trial_centers(engine)
        trials.iterate(engine, 1)
        trials.commit(engine)
        assert engine.labels.tolist() == distances(points, before, "linf").argmin(axis=1).tolist()


def test_a_local_trial_looks_at_few_points():
    points = blobs(0, n=20_000, k=100, spread=0.004)
    engine = trials.new_engine(points, SQEUCLIDEAN, points[:100])
    trials.converge(engine, 100, 1000)
    trials.commit(engine)
    before = engine.evaluations[0]
    remove_center(engine, 3)
    add_center(engine, points[500])
    trials.iterate(engine, 3)
    assert engine.evaluations[0] - before < 0.005 * 3 * len(points) * 100


def test_cost_survives_an_outlier_leaving_its_cluster():
    points = np.array([[0.0], [1], [10], [11], [1e12]])
    engine = trials.new_engine(points, SQEUCLIDEAN, np.array([[0.0], [10]]))
    add_center(engine, points[-1])
    trials.iterate(engine, 3)
    assert trials.cost(engine) == pytest.approx(1)


def test_converge_refills_empty_clusters():
    points = blobs(1)
    engine = trials.new_engine(points, SQEUCLIDEAN, np.full((5, 2), 100.0))
    trials.converge(engine, 5, 1)
    trials.commit(engine)
    assert set(engine.labels) == set(range(5))
