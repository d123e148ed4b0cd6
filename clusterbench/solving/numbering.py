"""Number the clusters as the first centres were."""

from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.common.arrays import Floats, all_costs
from clusterbench.common.metrics import Metric
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.solving.scored import ScoredSolution

_MOST_MATCHED = 2000  # centres, by an assignment that takes cubic time


def numbered_by_init(solution: ScoredSolution, init: Floats, metric: Metric) -> ScoredSolution:
    """So that each centre and the first one of its number lie as close as can be."""
    centers, code = solution.centers, METRIC_CODES[metric.name]
    assert centers is not None
    numbers = nearest_centers(centers, init, code)[0]
    if len(np.unique(numbers)) < len(init):
        from scipy.optimize import linear_sum_assignment

        is_open = np.ones(len(centers), np.bool_)
        if len(centers) > _MOST_MATCHED:  # two that are each other's nearest are then a pair
            is_open = nearest_centers(init, centers, code)[0][numbers] != np.arange(len(centers))
        free = np.setdiff1d(np.arange(len(init)), numbers[~is_open])
        costs = all_costs(centers[is_open], init[free], metric)
        numbers[is_open] = free[linear_sum_assignment(costs)[1]]
    return replace(solution, labels=numbers[solution.labels], centers=centers[np.argsort(numbers)])
