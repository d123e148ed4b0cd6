"""The groups by which a k was chosen: the rows far from them all, and whether clusters match."""

import numpy as np

from clusterbench.algorithms.auto.far_rows import FarRows, far_cost
from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.scoring import contingency
from clusterbench.choosing.choice import DenseGroups
from clusterbench.common.arrays import Floats, Ints, as_measured, as_plain
from clusterbench.common.metrics import BY_CODE


def has_each_group(labels: Ints, groups: DenseGroups) -> bool:
    """Whether no cluster has most of two groups."""
    homes = contingency(groups.labels, labels[groups.rows]).argmax(axis=1)
    return len(np.unique(homes)) == len(homes)


def centers_of(problem: Problem, groups: DenseGroups) -> Floats:
    """Their medians, which no far row drags away."""
    metric = BY_CODE[problem.metric]
    points = as_measured(as_plain(problem.points[groups.rows]), metric)
    members = [points[groups.labels == each] for each in range(groups.labels.max() + 1)]
    medians = np.array([np.median(each, axis=0) for each in members])
    if metric.is_directional:  # the medians of sparse rows may have no direction
        firsts = [each[0] for each in members]
        medians = np.where(medians.any(axis=1, keepdims=True), medians, firsts)
    return as_measured(medians, metric)


def outliers_of(problem: Problem, groups: DenseGroups) -> Ints:
    """The far rows, if they are to be set aside."""
    centers = centers_of(problem, groups)
    labels, costs = nearest_centers(problem.points, centers, problem.metric, problem.threads)
    limit = far_cost(costs[groups.rows], groups.labels)
    far = FarRows.among(costs, labels, limit or np.inf)
    return far.places if far.are_outliers(costs.sum(), len(centers)) else far.places[:0]
