"""The objective and the centres of a clustering of rows that are read in place."""

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.rows import costs_of, own_distances
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints


def bulk_objective(rows: Rows, centers: Floats, labels: Ints, pool: ThreadPool) -> float:
    distances = own_distances(rows, centers, labels.astype(np.int32), pool)
    return float(costs_of(rows, distances).sum())


def bulk_centers(rows: Rows, labels: Ints | Labels, pool: ThreadPool) -> Floats:
    return fitted_to(rows, labels, pool).centers


def fitted_to(rows: Rows, labels: Ints | Labels, pool: ThreadPool) -> Clustering:
    centers = np.zeros((labels.max() + 1, rows.values.shape[1]))
    clustering = Clustering(rows, centers, pool, Deadline())
    clustering.members.labels[:] = labels
    clustering.recount()
    return clustering
