"""The classical criteria, which judge a partition, and so choose among an algorithm's own."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.bulk.scoring import fitted_to
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import scatter_of
from clusterbench.choosing.silhouette import Silhouette
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.criteria import CRITERION_CODES, davies_bouldin, variance_ratio
from clusterbench.kernels.distances import SQEUCLIDEAN


def criterion_of(points: Floats, labels: Ints, criterion: str) -> float:
    """Of a partition. The criteria are Euclidean, whatever metric made it."""
    return judge_of(points, criterion)(labels)


def judge_of(points: Floats, criterion: str) -> Callable[[Ints], float]:
    """`criterion_of`, for many partitions of the same points."""
    if criterion == "silhouette":
        return Silhouette(points, SQEUCLIDEAN)
    scatter = scatter_of(points)

    def judge(labels: Ints) -> float:
        means = fit_centers(points, labels, SQEUCLIDEAN)
        squares = own_distances(points, means, labels, SQEUCLIDEAN)
        return _criterion_from(criterion, means, labels, squares, scatter)

    return judge


def _criterion_from(
    criterion: str, means: Floats, labels: NDArray[np.integer], squares: Floats, scatter: float
) -> float:
    """`squares` has each point's squared distance to its mean."""
    if criterion == "dbi":
        spreads = np.bincount(labels, np.sqrt(squares)) / np.bincount(labels)
        return davies_bouldin(means, spreads, np.ones(len(means), np.bool_))
    code = CRITERION_CODES[criterion]
    return variance_ratio(code, squares.sum(), scatter, len(labels), len(means))


def bulk_judge(rows: Rows, criterion: str, pool: ThreadPool) -> Callable[[Any], float]:
    """From labels to the criterion: Euclidean, and under cosine of the rows scaled to length 1."""
    if criterion == "silhouette":
        return Silhouette(rows.values, rows.metric)
    return lambda labels: _from_squares(rows, labels, criterion, pool)


def _from_squares(rows: Rows, labels: Ints | Labels, criterion: str, pool: ThreadPool) -> float:
    clustering = fitted_to(rows._replace(metric=SQEUCLIDEAN), labels, pool)
    clustering.measure()
    means, sizes = clustering.centers, clustering.clusters.counts
    between = sizes @ np.square(means - np.average(means, axis=0, weights=sizes)).sum(axis=1)
    squares = clustering.members.distances
    return _criterion_from(criterion, means, labels, squares, squares.sum() + between)


def best_by_criterion(problem: Problem, solutions: Iterator[Solution]) -> Solution:
    """`solutions` gives one for each k of the range, upwards, with the work that it alone took."""
    values: dict[int, float] = {}
    iterations = evaluations = 0
    for k, solution in enumerate(solutions, start=problem.k_min):
        values[k] = criterion_of(problem.points, solution.labels, problem.criterion or "f-test")
        if min(values, key=values.__getitem__) == k:
            best = solution
        iterations += solution.iterations or 0
        evaluations += solution.distance_evaluations or 0
        problem.progress(len(values) / (problem.k - problem.k_min + 1))
        if problem.deadline.passed():
            break
    best.iterations, best.distance_evaluations = iterations, evaluations
    best.criterion_by_k = values
    return best
