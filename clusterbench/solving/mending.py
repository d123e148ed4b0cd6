"""Give the algorithm a k that was chosen first, and see that its clusters are the groups found."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.lloyd import bulk_lloyd
from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.choosing.choice import Choice, DenseGroups
from clusterbench.choosing.groups import centers_of, has_each_group, outliers_among
from clusterbench.common.arrays import Flags
from clusterbench.solving.request import Request
from clusterbench.solving.scored import ScoredSolution, score, with_rows_aside

Solve = Callable[[Problem, Request], Iterator[ScoredSolution]]

_MOST_ROUNDS = 5


def at_chosen_k(problem: Problem, request: Request, choice: Choice, solve: Solve) -> ScoredSolution:
    problem = replace(problem, ks=(choice.k,), criterion="")
    request = replace(request, ks=(choice.k,), criterion="")
    [solution] = solve(problem, request)
    seconds = choice.seconds + solution.seconds
    if choice.groups and not has_each_group(solution.labels, choice.groups):
        started = problem.deadline.elapsed()
        solution = _mended(problem, request, solve, solution, choice.groups)
        seconds += problem.deadline.elapsed() - started
    return replace(
        solution,
        criterion_value=choice.by_k.get(choice.k),
        criterion_by_k=choice.by_k,
        seconds=seconds,
        timed_out=solution.timed_out or (choice.was_hurried and not request.is_budget),
    )


def _mended(
    problem: Problem, request: Request, solve: Solve, first: ScoredSolution, groups: DenseGroups
) -> ScoredSolution:
    """Outliers that took centres are set aside. Failing that, it may start from the groups."""
    solution, is_aside = first, np.zeros(len(problem.points), np.bool_)
    for _ in range(0 if request.is_budget else _MOST_ROUNDS):
        outliers = outliers_among(solution.labels, is_aside, groups)
        if not outliers.any() or problem.deadline.passed():
            break
        is_aside |= outliers
        [rest] = solve(replace(problem, points=problem.points[~is_aside]), request)
        solution = _with_outliers(problem, rest, is_aside)
        if has_each_group(solution.labels, groups):
            return solution
    if request.algorithm.heeds_evidence:
        rest_problem = replace(problem, points=problem.points[~is_aside])
        start = centers_of(problem, groups, is_aside)
        nearest = nearest_centers(rest_problem.points, start, problem.metric)[0]
        for found in (bulk_lloyd(rest_problem, start, 100), Solution(nearest, start, is_bulk=True)):
            if len(np.unique(found.labels)) == problem.k:
                rest = score(rest_problem, found, 0.0, first.timed_out)
                solution = _with_outliers(problem, rest, is_aside)
                if has_each_group(solution.labels, groups):
                    return solution
    return first


def _with_outliers(problem: Problem, rest: ScoredSolution, is_aside: Flags) -> ScoredSolution:
    labels, cost = with_rows_aside(rest, problem.points, is_aside, problem)
    return replace(
        rest,
        labels=labels,
        objective=rest.objective + cost,
        optimal=False,
        lower_bound=None,
        grounds=None,
        outliers=np.flatnonzero(is_aside).tolist(),
    )
