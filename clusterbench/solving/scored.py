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
from clusterbench.choosing.criteria import bulk_judge, criterion_of
from clusterbench.common.arrays import Flags, Floats, Ints, Points, as_classes, as_plain
from clusterbench.common.gaps import PROVEN_GAP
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
) -> tuple[Ints, float]:
    """Labels for all `points`, and what those add that were set aside. They move no centre."""
    assert rest.centers is not None
    labels, costs = np.empty(len(is_aside), np.int64), np.empty(0)
    labels[~is_aside] = rest.labels
    if is_aside.any():
        labels[is_aside], costs = nearest_centers(
            points[is_aside], rest.centers, problem.metric, problem.threads
        )
    return labels, float(costs.sum())


def _measure(problem: Problem, solution: Solution) -> tuple[Floats | None, float, float | None]:
    """The centres, the objective, and the criterion if there is one."""
    points, labels, centers = problem.points, solution.labels, solution.centers
    if problem.criterion in DP_CRITERIA:
        centers, objective = evaluate(problem, labels)
        return centers, objective, objective
    if solution.is_bulk or problem.weights is not None:
        return _measure_in_place(problem, solution)
    points = as_plain(points)
    centers = fit_centers(points, labels, problem.metric) if centers is None else centers
    value = criterion_of(points, labels, problem.criterion) if problem.criterion else None
    return centers, objective_of(points, labels, problem.metric, centers), value


def _measure_in_place(problem: Problem, solution: Solution) -> tuple[Floats, float, float | None]:
    labels, centers, criterion = solution.labels, solution.centers, problem.criterion
    with open_thread_pool(problem.threads) as pool:
        rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        centers = bulk_centers(rows, labels, pool) if centers is None else centers
        value = bulk_judge(rows, criterion, pool)(labels) if criterion else None
        return centers, bulk_objective(rows, centers, labels, pool), value
