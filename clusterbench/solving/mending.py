"""Give the algorithm a k that was chosen first, and see that its clusters are the groups found."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.lloyd import MAX_STEPS
from clusterbench.algorithms.local_search.kmeans import kmeans
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.choosing.choice import Choice
from clusterbench.choosing.groups import centers_of, has_each_group
from clusterbench.common.arrays import Flags, Floats
from clusterbench.preparing.checks import count_distinct
from clusterbench.solving.request import Request
from clusterbench.solving.scored import ScoredSolution, score, with_rows_aside

Solve = Callable[[Problem, Request], Iterator[ScoredSolution]]


def at_chosen_k(problem: Problem, request: Request, choice: Choice, solve: Solve) -> ScoredSolution:
    """Outliers are set aside first, so that they take no centre."""
    rest = problem = replace(problem, ks=(choice.k,), criterion="")
    request, started = replace(request, ks=(choice.k,), criterion=""), problem.deadline.elapsed()
    is_aside = np.zeros(len(problem.points), np.bool_)
    if len(choice.outliers):
        points = np.delete(problem.points, choice.outliers, axis=0)
        if count_distinct(points, request.metric, choice.k) == choice.k:
            is_aside[choice.outliers], rest = True, replace(problem, points=points)
    [found] = solve(rest, request)
    solution = _with_outliers(problem, found, is_aside)
    groups = choice.groups
    if groups and request.algorithm.heeds_evidence and not has_each_group(solution.labels, groups):
        others = _from_centers(rest, centers_of(problem, groups), solution.timed_out)
        mended = (_with_outliers(problem, each, is_aside) for each in others)
        solution = next((each for each in mended if has_each_group(each.labels, groups)), solution)
    return replace(
        solution,
        criterion_value=choice.by_k.get(choice.k),
        criterion_by_k=choice.by_k,
        seconds=choice.seconds + problem.deadline.elapsed() - started,
        timed_out=solution.timed_out or (choice.was_hurried and not request.is_budget),
    )


def _from_centers(problem: Problem, start: Floats, timed_out: bool) -> Iterator[ScoredSolution]:
    """K-means from those, and then they themselves."""
    nearest = nearest_centers(problem.points, start, problem.metric)[0]
    settled = kmeans(replace(problem, init=start), MAX_STEPS, "random", 1)
    for found in (settled, Solution(nearest, start, is_bulk=settled.is_bulk)):
        if len(np.unique(found.labels)) == problem.k:
            yield score(problem, found, 0.0, timed_out)


def _with_outliers(problem: Problem, rest: ScoredSolution, is_aside: Flags) -> ScoredSolution:
    if not is_aside.any():
        return rest
    whole, cost = with_rows_aside(rest, problem.points, is_aside, problem)
    return replace(
        whole,
        objective=rest.objective + cost,
        optimal=False,
        lower_bound=None,
        grounds=None,
        outliers=np.flatnonzero(is_aside).tolist(),
    )
