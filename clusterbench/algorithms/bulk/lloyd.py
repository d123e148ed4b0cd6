"""A clustering around given centres, and k-means on top of that."""

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.nearest import find_nearest, pass_work
from clusterbench.algorithms.bulk.neighbours import neighbours_of
from clusterbench.algorithms.bulk.rows import padded, rows_at, rows_of
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool, open_thread_pool
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.common.arrays import Floats, unit_rows
from clusterbench.kernels.distances import COSINE

_LANDMARKS, _NEAR = 30, 90
_HURRIED_VALUES = 2**20  # at a time


def around(rows: Rows, centers: Floats, pool: ThreadPool, deadline: Deadline) -> Clustering:
    """The rows, each with its nearest centre; or, past the deadline, with a near one."""
    centers = unit_rows(centers) if rows.metric == COSINE else centers
    clustering = Clustering(rows, centers, pool, deadline)
    can_hurry = hurried_work(clustering.n, clustering.d, len(centers), rows.metric) > 0
    labels, distances = find_nearest(rows, centers, pool, deadline if can_hurry else None)
    clustering.is_assigned = len(labels) == clustering.n
    if not clustering.is_assigned:
        rest = _near_centers(rows_at(rows, slice(len(labels), None)), centers, pool)
        labels, distances = np.concatenate([labels, rest]), clustering.members.distances
    clustering.members = clustering.members._replace(labels=labels, distances=distances)
    clustering.clusters.counts[:] = np.bincount(labels, minlength=len(centers))
    return clustering


def hurried_work(n_points: int, dimensions: int, k: int, metric: int) -> float:
    """To give every point a near centre; 0 if the nearest is hardly slower."""
    work = 2.5 * pass_work(n_points, dimensions, _NEAR, metric)
    return work if pass_work(n_points, dimensions, k, metric) > 1.2 * work else 0.0


def _near_centers(rows: Rows, centers: Floats, pool: ThreadPool) -> Labels:
    """The nearest of a few landmarks, and then the nearest of that one's neighbours."""
    landmarks = np.linspace(0, len(centers) - 1, _LANDMARKS).astype(np.int32)
    homes = find_nearest(rows, centers[landmarks], pool).labels
    labels, step = np.empty_like(homes), 1 + _HURRIED_VALUES // centers.shape[1]
    for home, near in enumerate(neighbours_of(padded(centers), _NEAR, pool)[landmarks]):
        places = np.flatnonzero(homes == home)
        for some in (places[start : start + step] for start in range(0, len(places), step)):
            labels[some] = near[find_nearest(rows_at(rows, some), centers[near], pool).labels]
    return labels


def assign_all(clustering: Clustering, deadline: Deadline) -> bool:
    """Leaves no cluster empty. Says whether there was time to find every nearest centre."""
    for _ in range(clustering.k):
        finished = clustering.assign(deadline)
        if not clustering.fill_empty() or not finished:
            break
    return finished


def bulk_lloyd(problem: Problem, start: Floats, max_steps: int) -> Solution:
    """K-means, step for step as on the trial engine."""
    with open_thread_pool(problem.threads) as pool:
        rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        clustering, steps = around(rows, start, pool, problem.deadline), 0
        while clustering.clusters.stale.any():
            clustering.refit(exactly=True)
            steps += 1
            is_over = steps >= max_steps or problem.deadline.passed()
            if len(empty := np.flatnonzero(clustering.clusters.counts == 0)):
                clustering.measure()
                if is_over:
                    clustering.fill_empty()
                    clustering.refit(exactly=True)
                else:
                    clustering.place(empty[0], clustering.members.distances.argmax())
            if is_over:
                break
            clustering.assign(problem.deadline)
            problem.progress(steps / max_steps)
    return bulk_solution(clustering, steps)


def bulk_solution(clustering: Clustering, iterations: int) -> Solution:
    labels, evaluations = clustering.members.labels.astype(np.int64), clustering.pool.evaluations
    return Solution(
        labels,
        clustering.centers,
        iterations=iterations,
        distance_evaluations=evaluations,
        is_bulk=True,
    )
