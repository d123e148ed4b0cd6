"""Hold a clustering against the groups by which its k was chosen."""

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.scoring import contingency
from clusterbench.choosing.choice import DenseGroups
from clusterbench.common.arrays import Flags, Floats, Ints, as_plain, unit_rows
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN

_MOST_OUTLIERS = 0.02  # the share of the rows that a cluster of outliers may have


def _homes(labels: Ints, groups: DenseGroups) -> Ints:
    """For each group, the cluster that has most of it."""
    return contingency(groups.labels, labels[groups.rows]).argmax(axis=1)


def has_each_group(labels: Ints, groups: DenseGroups) -> bool:
    homes = _homes(labels, groups)
    return len(np.unique(homes)) == len(homes)


def outliers_among(labels: Ints, is_aside: Flags, groups: DenseGroups) -> Flags:
    """The rows of the small clusters that are no group's."""
    is_stray = np.bincount(labels[~is_aside], minlength=labels.max() + 1) <= max(
        _MOST_OUTLIERS * len(labels), 2
    )
    is_stray[_homes(labels, groups)] = False
    return is_stray[labels] & ~is_aside


def centers_of(problem: Problem, groups: DenseGroups, is_aside: Flags) -> Floats:
    counts = ~is_aside[groups.rows]
    counts |= ~np.isin(groups.labels, groups.labels[counts])  # no group is left empty
    points, labels = as_plain(problem.points[groups.rows[counts]]), groups.labels[counts]
    if BY_CODE[problem.metric].is_directional:
        return unit_rows(fit_centers(unit_rows(points), labels, SQEUCLIDEAN))
    return fit_centers(points, labels, problem.metric)
