import numpy as np
import pytest
from scipy.spatial.distance import cdist

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.common.arrays import as_measured, own_lengths
from clusterbench.common.metrics import METRICS, Metric


def assert_record_and_kernels_agree(metric):
    points = np.random.default_rng(0).normal(size=(50, 3))
    centers = as_measured(points[:4] + 0.1, metric)
    labels, costs = nearest_centers(points, centers, np.int64(metric.code))
    assert costs == pytest.approx(cdist(points, centers, metric.scipy_name).min(axis=1))
    lengths = own_lengths(points, centers, labels, metric)
    assert costs == pytest.approx(metric.factor * lengths**metric.power)


@pytest.mark.parametrize("name", [name for name, each in METRICS.items() if not each.is_matrix])
def test_a_record_says_what_the_kernels_and_scipy_measure(name):
    assert_record_and_kernels_agree(METRICS[name])


def test_a_record_that_the_kernels_do_not_know_is_caught():
    with pytest.raises(AssertionError):
        assert_record_and_kernels_agree(Metric("euclidean", 99, "euclidean"))
