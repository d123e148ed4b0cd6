"""The classical criteria, which judge a partition, and so choose among an algorithm's own."""

import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.bulk.scoring import fitted_to
from clusterbench.algorithms.bulk.state import Labels, Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import COUNTS, Problem, Solution
from clusterbench.algorithms.scoring import scatter_of
from clusterbench.choosing.silhouette import Silhouette
from clusterbench.common.arrays import Floats, Ints, as_measured, as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import BY_CODE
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
    if ":" in criterion:
        return partial(_by_own_criterion, criterion, points)
    scatter = scatter_of(points)

    def judge(labels: Ints) -> float:
        means = fit_centers(points, labels, SQEUCLIDEAN)
        squares = own_distances(points, means, labels, SQEUCLIDEAN)
        return _criterion_from(criterion, means, labels, squares, scatter)

    return judge


def judge_for(problem: Problem, criterion: str) -> Callable[[Ints], float]:
    """Of a problem's own points, or of its matrix."""
    if (metric := BY_CODE[problem.metric]).is_matrix:
        return Silhouette(problem.points, problem.metric)
    return judge_of(as_measured(as_plain(problem.points), metric), criterion)


def _by_own_criterion(name: str, points: Floats, labels: Ints) -> float:
    """A user's function. With a minus before its name, its highest value is the best."""
    value = pkgutil.resolve_name(name.removeprefix("-"))(points.copy(), labels.astype(np.int64))
    if np.ndim(value) or np.asarray(value).dtype.kind not in "iuf" or np.isnan(value):
        raise InputError(
            f"the criterion {name} gave {str(value)[:60]} for {labels.max() + 1} clusters. It must "
            "return one number; inf rules a clustering out."
        )
    return -float(value) if name.startswith("-") else float(value)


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
    if ":" in criterion:
        return judge_of(as_measured(as_plain(rows.values), BY_CODE[rows.metric]), criterion)
    return lambda labels: _from_squares(rows, labels, criterion, pool)


def _from_squares(rows: Rows, labels: Ints | Labels, criterion: str, pool: ThreadPool) -> float:
    clustering = fitted_to(rows._replace(metric=SQEUCLIDEAN), labels, pool)
    clustering.measure()
    means, sizes = clustering.centers, clustering.clusters.counts
    between = sizes @ np.square(means - np.average(means, axis=0, weights=sizes)).sum(axis=1)
    squares = clustering.members.distances
    return _criterion_from(criterion, means, labels, squares, squares.sum() + between)


def best_by_criterion(problem: Problem, solutions: Iterator[Solution]) -> Solution:
    """Brute force, as in Section 2.2 of the DLS paper.

    `solutions` gives one for each k of the range, upwards, with the work that it alone took.
    """
    judge, n_ks = judge_for(problem, problem.criterion or "f-test"), problem.k - problem.k_min + 1
    values: dict[int, float] = {}
    work: dict[str, Any] = dict.fromkeys(COUNTS)
    for k, solution in enumerate(solutions, start=problem.k_min):
        values[k] = judge(solution.labels)
        if min(values, key=values.__getitem__) == k:
            best = solution
        for name in (each for each in COUNTS if getattr(solution, each) is not None):
            work[name] = (work[name] or 0) + getattr(solution, name)
        problem.progress(len(values) / n_ks)
        if problem.deadline.passed():
            break
    is_optimal = best.optimal and len(values) == n_ks
    return replace(best, criterion_by_k=values, optimal=is_optimal, history=[], **work)
