"""Figures about a clustering, computed from its labels and centres alone."""

import numpy as np

from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.assignment import assign, own_distances, two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.criteria import CRITERION_CODES, davies_bouldin, variance_ratio
from clusterbench.kernels.distances import SQEUCLIDEAN


def objective_of(points: Floats, labels: Ints, metric: int, centers: Floats | None = None) -> float:
    """The sum of distances to the given centres, or else to the best ones."""
    if centers is None:
        centers = fit_centers(points, labels, metric)
    return float(own_distances(points, centers, labels, metric).sum())


def distortion(points: Floats, centers: Floats) -> float:
    """The mean squared error of a coordinate, with each point at its nearest centre."""
    return float(two_nearest(points, centers, SQEUCLIDEAN)[1].sum() / points.size)


def scatter_of(points: Floats) -> float:
    """The sum of squares about the mean."""
    return objective_of(points, np.zeros(len(points), np.int64), SQEUCLIDEAN)


def criterion_of(points: Floats, labels: Ints, criterion: str) -> float:
    """`f-test`, `wb` or `dbi` of a partition. They are Euclidean, whatever metric made it."""
    means = fit_centers(points, labels, SQEUCLIDEAN)
    squares = own_distances(points, means, labels, SQEUCLIDEAN)
    if criterion == "dbi":
        spreads = np.bincount(labels, np.sqrt(squares)) / np.bincount(labels)
        return davies_bouldin(means, spreads, np.ones(len(means), np.bool_))
    code = CRITERION_CODES[criterion]
    return variance_ratio(code, squares.sum(), scatter_of(points), len(points), len(means))


def centroid_index(centers: Floats, true_centers: Floats) -> int:
    """How many clusters are misplaced: the centres that are nobody's nearest, the worse way."""
    return max(
        len(targets) - len(set(assign(sources, targets, SQEUCLIDEAN).tolist()))
        for sources, targets in ((centers, true_centers), (true_centers, centers))
    )


def purity(labels: Ints, classes: Ints) -> float:
    """The share of points that are in the commonest class of their cluster."""
    n_classes = classes.max() + 1
    table = np.bincount(labels * n_classes + classes, minlength=(labels.max() + 1) * n_classes)
    return float(table.reshape(-1, n_classes).max(axis=1).sum() / len(labels))
