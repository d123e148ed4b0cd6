"""An algorithm's answer, checked and scored on the problem's own points."""

from dataclasses import dataclass, field, replace

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.scoring import bulk_centers, bulk_objective
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.ordered.definition import evaluate
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.choosing.criteria import bulk_judge, criterion_of, judge_for
from clusterbench.common.arrays import (
    Flags,
    Floats,
    Ints,
    Points,
    as_classes,
    as_measured,
    as_plain,
    own_lengths,
)
from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.solving.entry import DP_CRITERIA

_PROVEN = PROVEN_GAP * (1 + 1e-6)


@dataclass(kw_only=True)
class ScoredSolution(Solution):
    """Its fields are explained as those of `Result`. Its centres are in scaled units."""

    k: int
    objective: float
    criterion_value: float | None
    seconds: float
    timed_out: bool
    outliers: list[int] = field(default_factory=list)


def with_enough_clusters(problem: Problem, solution: Solution, low: int, high: int) -> Solution:
    """Rounding can hide from an algorithm that two points differ. They are then parted here."""
    labels = solution.labels
    sizes = np.bincount(labels, minlength=0 if solution.centers is None else len(solution.centers))
    if np.count_nonzero(sizes) > high:
        raise RuntimeError("the algorithm returned more clusters than were asked for")
    if sizes.all() and len(sizes) >= low:
        return solution
    labels = as_classes(labels)
    for new in range(labels.max() + 1, low):
        firsts = problem.points[np.unique(labels, return_index=True)[1]]
        farthest = np.abs(problem.points - firsts[labels]).max(axis=1).argmax()
        copies = (problem.points == problem.points[farthest]).all(axis=1)
        labels[copies & (labels == labels[farthest])] = new
    return replace(solution, labels=labels, centers=None, optimal=False, lower_bound=None)


def score(problem: Problem, solution: Solution, seconds: float, timed_out: bool) -> ScoredSolution:
    centers, objective, value = _measure(problem, solution)
    optimal, remark, bound = bool(solution.optimal), solution.remark, solution.lower_bound
    if bound is None and optimal:
        bound = objective
    elif optimal and bound is not None and bound < objective * (1 - _PROVEN):
        optimal, remark = False, "The values have too few digits left for the proof to carry over."
    bound = None if bound is None else float(min(bound, objective))
    checked = {"centers": centers, "optimal": optimal, "lower_bound": bound, "remark": remark}
    return ScoredSolution(
        **vars(solution) | checked,
        k=int(solution.labels.max()) + 1,
        objective=objective,
        criterion_value=None if value is None else float(value),
        seconds=seconds,
        timed_out=timed_out,
    )


def with_rows_aside(
    rest: ScoredSolution, points: Points, is_aside: Flags, problem: Problem
) -> tuple[ScoredSolution, float]:
    """With labels for all `points`, and what those add that were set aside. They move no centre."""
    labels, costs = np.empty(len(is_aside), np.int64), np.empty(0)
    labels[~is_aside] = rest.labels
    medoids = None if rest.medoids is None else np.flatnonzero(~is_aside)[rest.medoids]
    if rest.centers is None:
        assert medoids is not None
        to_medoids = points[np.ix_(is_aside, medoids)]
        labels[is_aside], costs = to_medoids.argmin(axis=1), to_medoids.min(axis=1)
    elif is_aside.any():
        labels[is_aside], costs = nearest_centers(
            points[is_aside], rest.centers, problem.metric, problem.threads
        )
    return replace(rest, labels=labels, medoids=medoids), float(costs.sum())


def _measure(problem: Problem, solution: Solution) -> tuple[Floats | None, float, float | None]:
    """The centres, the objective, and the criterion if there is one."""
    points, labels, centers = problem.points, solution.labels, solution.centers
    if solution.medoids is not None:
        return _measure_to_medoids(problem, labels, solution.medoids)
    if problem.criterion in DP_CRITERIA:
        centers, objective = evaluate(problem, labels)
        return centers, objective, objective
    if solution.is_bulk or problem.weights is not None:
        return _measure_in_place(problem, solution)
    points = as_plain(points)
    centers = fit_centers(points, labels, problem.metric) if centers is None else centers
    value = criterion_of(points, labels, problem.criterion) if problem.criterion else None
    return centers, objective_of(points, labels, problem.metric, centers), value


def _measure_to_medoids(
    problem: Problem, labels: Ints, medoids: Ints
) -> tuple[Floats | None, float, float | None]:
    points, metric, centers = problem.points, BY_CODE[problem.metric], None
    if metric.is_matrix:
        costs = points[np.arange(len(points)), medoids[labels]].astype(np.float64)
    else:
        centers = as_measured(as_plain(points[medoids]), metric)
        costs = metric.factor * own_lengths(points, centers, labels, metric) ** metric.power
        if metric.is_sum_of_squares:  # whose root and square would round a whole number
            costs = own_distances(as_plain(points), centers, labels, problem.metric)
    value = judge_for(problem, problem.criterion)(labels) if problem.criterion else None
    return (
        centers,
        float(costs.sum() if problem.weights is None else costs @ problem.weights),
        value,
    )


def _measure_in_place(problem: Problem, solution: Solution) -> tuple[Floats, float, float | None]:
    labels, centers, criterion = solution.labels, solution.centers, problem.criterion
    with open_thread_pool(problem.threads) as pool:
        rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        centers = bulk_centers(rows, labels, pool) if centers is None else centers
        value = bulk_judge(rows, criterion, pool)(labels) if criterion else None
        return centers, bulk_objective(rows, centers, labels, pool), value
