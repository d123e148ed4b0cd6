"""Label all rows by a deadline: with their nearest centre, or else with a near one."""

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.nearest import Nearest, find_nearest
from clusterbench.algorithms.bulk.neighbours import neighbours_of
from clusterbench.algorithms.bulk.rows import LARGEST_COPY, padded, rows_at
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.work import pass_work
from clusterbench.common.arrays import Floats, unit_rows
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import COSINE


def around(rows: Rows, centers: Floats, pool: ThreadPool, deadline: Deadline) -> Clustering:
    """The rows, labelled by those centres."""
    centers = unit_rows(centers) if rows.metric == COSINE else centers
    clustering = Clustering(rows, centers, pool, deadline)
    (labels, distances), _ = label_rows(rows, centers, pool, deadline)
    clustering.members = clustering.members._replace(labels=labels, distances=distances)
    clustering.clusters.counts[:] = np.bincount(labels, minlength=len(centers))
    return clustering


def label_rows(
    rows: Rows, centers: Floats, pool: ThreadPool, deadline: Deadline
) -> tuple[Nearest, bool]:
    """And whether there was time for all. The rows that got only a near centre count as on it."""
    can_hurry = hurried_work(len(rows.values), centers.shape[1], len(centers), rows.metric) > 0
    found = find_nearest(rows, centers, pool, deadline if can_hurry else None)
    if len(found.labels) == len(rows.values):
        return found, True
    rest = _near_centers(rows_at(rows, slice(len(found.labels), None)), centers, pool)
    distances = np.append(found.distances, np.zeros(len(rest)))
    labels = np.append(found.labels, rest)
    # No landmark may lead to some centres, and there is no time to move those. Each gets a row.
    empty = np.flatnonzero(np.bincount(labels, minlength=len(centers)) == 0)
    if len(empty):
        is_spare = np.ones(len(labels), np.bool_)
        is_spare[np.unique(labels, return_index=True)[1]] = False
        labels[np.flatnonzero(is_spare)[-len(empty) :]] = empty
    return Nearest(labels, distances), False


def hurried_work(n_rows: int, dimensions: int, k: int, metric: int) -> float:
    """To give every row a near centre; 0 if the nearest is hardly slower."""
    count = tuning().neighbours
    work = sum(pass_work(n_rows, dimensions, each, metric) for each in (count, 2 * count))
    return work if pass_work(n_rows, dimensions, k, metric) > 2 * work else 0.0


def _near_centers(rows: Rows, centers: Floats, pool: ThreadPool) -> Labels:
    """The nearest of a few landmarks, and then the nearest of that one's neighbours."""
    count = tuning().neighbours
    landmarks = np.linspace(0, len(centers) - 1, count).astype(np.int32)
    homes = find_nearest(rows, centers[landmarks], pool).labels
    labels, step = np.empty_like(homes), 1 + LARGEST_COPY // centers.shape[1]
    for home, near in enumerate(neighbours_of(padded(centers), 2 * count, pool)[landmarks]):
        places = np.flatnonzero(homes == home)
        for some in (places[start : start + step] for start in range(0, len(places), step)):
            labels[some] = near[find_nearest(rows_at(rows, some), centers[near], pool).labels]
    return labels
