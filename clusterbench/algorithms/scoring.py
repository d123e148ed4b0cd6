"""Figures about a clustering, computed from its labels and centres alone."""

from collections.abc import Callable

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import assign, own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN


def objective_of(points: Floats, labels: Ints, metric: int, centers: Floats | None = None) -> float:
    """The sum of distances to the given centres, or else to the best ones."""
    if centers is None:
        centers = fit_centers(points, labels, metric)
    return float(own_distances(points, centers, labels, metric).sum())


def scatter_of(points: Floats) -> float:
    """The sum of squares about the mean."""
    return objective_of(points, np.zeros(len(points), np.int64), SQEUCLIDEAN)


def centroid_index(centers: Floats, true_centers: Floats) -> int:
    """How many clusters are misplaced: the centres that are nobody's nearest, the worse way."""
    return max(
        len(targets) - len(set(assign(sources, targets, SQEUCLIDEAN).tolist()))
        for sources, targets in ((centers, true_centers), (true_centers, centers))
    )


def agreement(measure: Callable[[Ints, Ints], float], labels: Ints, classes: Ints) -> float:
    """One of the three measures below, on the rows that have a class."""
    return measure(labels[classes >= 0], classes[classes >= 0])


def purity(labels: Ints, classes: Ints) -> float:
    """The share of points that are in the commonest class of their cluster."""
    clusters, counts = _overlaps(labels, classes)
    commonest = np.zeros(labels.max() + 1, np.int64)
    np.maximum.at(commonest, clusters, counts)
    return float(commonest.sum() / len(labels))


def adjusted_rand_index(labels: Ints, classes: Ints) -> float:
    """Hubert and Arabie's: 1 for the same partition, and about 0 by chance."""
    sizes = _overlaps(labels, classes)[1], np.bincount(labels), np.bincount(classes), [len(labels)]
    # As Python's integers, since products of these counts of pairs overflow.
    both, first, second, every = (int(np.dot(each, np.subtract(each, 1))) // 2 for each in sizes)
    room = every * (first + second) - 2 * first * second
    return 2 * (every * both - first * second) / room if room else 1.0


def normalised_mutual_information(labels: Ints, classes: Ints) -> float:
    """Over the mean of the two entropies."""
    sizes = _overlaps(labels, classes)[1], np.bincount(labels), np.bincount(classes)
    shares = (each[each > 0] / len(labels) for each in sizes)
    joint, first, second = (float(-each @ np.log(each)) for each in shares)
    return max(2 * (first + second - joint) / (first + second), 0.0) if joint else 1.0


def contingency(labels: Ints, others: Ints) -> Ints:
    """The points that each cluster of one partition shares with each of the other."""
    counts = np.zeros((labels.max() + 1, others.max() + 1), np.int64)
    np.add.at(counts, (labels, others), 1)
    return counts


def _overlaps(labels: Ints, classes: Ints) -> tuple[Ints, Ints]:
    """For each cluster and class that share points: the cluster, and how many they share."""
    n_classes = classes.max() + 1
    codes = labels * n_classes + classes
    if codes.max() < 10 * len(codes):  # then counting is quicker than sorting
        pairs = np.flatnonzero(counts := np.bincount(codes))
        return pairs // n_classes, counts[pairs]
    pairs, counts = np.unique(codes, return_counts=True)
    return pairs // n_classes, counts
