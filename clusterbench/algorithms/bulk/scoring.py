"""The objective and the criteria of a clustering of rows that are read in place."""

from collections.abc import Callable
from typing import Any

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.rows import own_distances, weighted
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.scoring import criterion_from
from clusterbench.choosing.silhouette import Silhouette
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.distances import COSINE, SQEUCLIDEAN


def bulk_objective(rows: Rows, centers: Floats, labels: Ints, pool: ThreadPool) -> float:
    distances = own_distances(rows, centers, labels.astype(np.int32), pool)
    return float(weighted(rows, distances).sum()) / (2 if rows.metric == COSINE else 1)


def bulk_centers(rows: Rows, labels: Ints | Labels, pool: ThreadPool) -> Floats:
    return _fitted(rows, labels, pool).centers


def bulk_judge(rows: Rows, criterion: str, pool: ThreadPool) -> Callable[[Any], float]:
    """From labels to the criterion: Euclidean, and under cosine of the rows scaled to length 1."""
    if criterion == "silhouette":
        return Silhouette(rows.values, rows.metric)
    return lambda labels: _from_squares(rows, labels, criterion, pool)


def _from_squares(rows: Rows, labels: Ints | Labels, criterion: str, pool: ThreadPool) -> float:
    clustering = _fitted(rows._replace(metric=SQEUCLIDEAN), labels, pool)
    clustering.measure()
    means, sizes = clustering.centers, clustering.clusters.counts
    between = sizes @ np.square(means - np.average(means, axis=0, weights=sizes)).sum(axis=1)
    squares = clustering.members.distances
    return criterion_from(criterion, means, labels, squares, squares.sum() + between)


def _fitted(rows: Rows, labels: Ints | Labels, pool: ThreadPool) -> Clustering:
    centers = np.zeros((labels.max() + 1, rows.values.shape[1]))
    clustering = Clustering(rows, centers, pool, Deadline())
    clustering.members.labels[:] = labels
    clustering.recount()
    return clustering
