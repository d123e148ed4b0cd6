"""The eight criteria, straight from their definitions. Results are scored with these.

A name's first letter joins the clusters: S by sum, M by maximum. The rest is the cluster error:
S the weighted sum over ordered pairs, Sbar that over the cluster's weight, M the diameter, and R
the weighted sum of dissimilarities to the best representative.
"""

import numpy as np

from clusterbench.algorithms.ordered.units import Units
from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers, weigh_center


def evaluate(problem: Problem, labels: Ints) -> tuple[Floats | None, float]:
    """The centres, if the units are points, and the criterion's value."""
    units, join, error = Units.of(problem), problem.criterion[0], problem.criterion[1:]
    clusters = (units.take(np.flatnonzero(labels == label)) for label in range(labels.max() + 1))
    centers = None
    if not units.is_matrix:
        centers = fit_centers(units.values, labels, units.metric)
        for label in range(len(centers) if problem.weights is not None else 0):
            points, metric, weights = units.take(np.flatnonzero(labels == label))
            weigh_center(points, weights, metric, centers[label])
    if error == "R" and centers is not None:
        distances = own_distances(units.values, centers, labels, units.metric)
        errors = np.bincount(labels, units.weights * distances).tolist()
    else:
        errors = [_cluster_error(cluster, error) for cluster in clusters]
    return centers, float(sum(errors) if join == "S" else max(errors))


def _cluster_error(cluster: Units, error: str) -> float:
    weights = cluster.weights
    if error == "R":
        return (cluster.values @ weights).min()
    rows = map(cluster.up_to, range(len(weights)))
    if error == "M":
        return max(row.max() for row in rows)
    pairs = 2 * sum(weights[len(row) - 1] * (weights[: len(row)] @ row) for row in rows)
    return pairs if error == "S" else pairs / weights.sum()
