"""Give every row its nearest centre, and k-means on top of that."""

import numpy as np

from clusterbench.algorithms.bulk.clustering import NEIGHBOURS, Clustering
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool, open_thread_pool
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.arrays import Floats, Ints, Points, as_plain
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import COSINE

_LANDMARKS = 24
_FULL_SEARCH = 1e8  # coordinates times centres, below which the plain search is quick enough


def around(
    rows: Rows, centers: Floats, pool: ThreadPool, deadline: Deadline, n_neighbours: float = np.inf
) -> Clustering:
    """The rows, each with its nearest centre; or, trying only so many for each, a near one."""
    if rows.metric == COSINE:
        centers = centers / np.linalg.norm(centers, axis=1, keepdims=True)
    clustering, k, always = Clustering(rows, centers, pool, deadline), len(centers), Deadline()
    if k <= NEIGHBOURS:
        clustering.assign(k, always)
        return clustering
    # A first home nearby keeps the products precise, and is an answer if the time runs out.
    landmarks = np.linspace(0, k - 1, _LANDMARKS).astype(np.int32)
    clustering.assign(_LANDMARKS, always, among=landmarks[None])
    for each in [k] if n_neighbours >= k else [max(int(n_neighbours) // 2, NEIGHBOURS)] * 2:
        clustering.assign(each, deadline)
    return clustering


def assign_all(clustering: Clustering, deadline: Deadline) -> bool:
    """Leaves no cluster empty. Says whether there was time to find every nearest centre."""
    for _ in range(clustering.k):
        finished = clustering.assign(clustering.k, deadline)
        if not clustering.fill_empty() or not finished:
            break
    return finished


def nearest_centers(
    points: Points, centers: Floats, metric: int, threads: int = 1
) -> tuple[Ints, Floats]:
    """Each point's nearest centre and its distance, by whichever search suits their number."""
    if metric != COSINE and points.size * len(centers) < _FULL_SEARCH:
        return two_nearest(as_plain(points), as_plain(centers), metric)[:2]
    with open_thread_pool(threads) as pool:
        members = around(rows_of(points, metric, None, pool), centers, pool, Deadline()).members
    return members.labels.astype(np.int64), members.distances / (2 if metric == COSINE else 1)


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
            clustering.assign(clustering.k, problem.deadline)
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
