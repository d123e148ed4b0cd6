"""Choose k first, give the algorithm that k, and see that its clusters are the groups found."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.lloyd import bulk_lloyd
from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import (
    CLEAR,
    CLOSE_CALL,
    FAIRLY_CLEAR,
    Deadline,
    Groups,
    Problem,
    Solution,
)
from clusterbench.algorithms.scoring import contingency
from clusterbench.choosing.evidence.weighing import weigh_evidence
from clusterbench.choosing.stability import choose_by_stability
from clusterbench.common.arrays import Flags, Floats, Ints, as_plain, unit_rows
from clusterbench.compiling.jit import clock
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import COSINE, SQEUCLIDEAN
from clusterbench.solving.entry import EVIDENCE
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result, score

Run = Callable[[Problem, Request], Result]

_MOST_OUTLIERS = 0.02  # the share of the rows that a cluster of outliers may have
_MOST_ROUNDS = 5
_OTHER_BORDERS = "The groups are not round, so the borders of these clusters are not theirs."


def chosen_first(problem: Problem, request: Request, run: Run) -> Result:
    """The choice has half of a time limit."""
    started, hurried = clock(), replace(problem, deadline=Deadline(problem.deadline.left() / 2))
    hurried = replace(hurried, improved=lambda objective: None)
    is_by_evidence = request.criterion == EVIDENCE
    choice = (
        weigh_evidence(hurried) if is_by_evidence else choose_by_stability(hurried, request.is_open)
    )
    seconds, was_hurried = clock() - started, hurried.deadline.passed()
    problem = replace(problem, ks=(choice.k,), criterion="")
    request = replace(request, ks=(choice.k,), criterion="")
    result = run(problem, request)
    clarity, remarks = choice.clarity, [choice.remark]
    if choice.groups and not _has_each_group(result.labels, choice.groups):
        started, first_seconds = clock(), result.seconds
        result = _mended(problem, request, run, result, choice.groups)
        result = replace(result, seconds=first_seconds + clock() - started)
        if not _has_each_group(result.labels, choice.groups):
            clarity = FAIRLY_CLEAR if clarity == CLEAR else clarity
            remarks.append(_OTHER_BORDERS)
    return replace(
        result,
        criterion_value=choice.by_k.get(choice.k),
        criterion_by_k=choice.by_k,
        remark=" ".join(filter(None, [*remarks, result.remark])),
        runner_up=choice.runner_up,
        clarity=CLOSE_CALL if was_hurried else clarity,
        are_segments=not is_by_evidence and choice.k > 1 and not choice.groups,
        seconds=result.seconds + seconds,
        timed_out=result.timed_out or (was_hurried and not request.is_budget),
    )


def _mended(problem: Problem, request: Request, run: Run, first: Result, groups: Groups) -> Result:
    """Outliers that took centres are set aside. `auto` may also start again from the groups."""
    result, is_aside = first, np.zeros(len(problem.points), np.bool_)
    for _ in range(_MOST_ROUNDS * (not request.is_budget)):
        outliers = _outliers(result.labels, is_aside, groups)
        if not outliers.any() or problem.deadline.passed():
            break
        is_aside |= outliers
        rest = run(replace(problem, points=problem.points[~is_aside]), request)
        result = _with_all_rows(problem, rest, is_aside)
        if _has_each_group(result.labels, groups):
            return result
    if request.algorithm.name == "auto":
        rest_problem = replace(problem, points=problem.points[~is_aside])
        start = _centers_of(problem, groups, is_aside)
        nearest = nearest_centers(rest_problem.points, start, problem.metric)[0]
        for solution in (
            bulk_lloyd(rest_problem, start, 100),
            Solution(nearest, start, is_bulk=True),
        ):
            if len(np.unique(solution.labels)) == problem.k:
                rest = score(rest_problem, solution, 0.0, first.timed_out)
                result = _with_all_rows(problem, rest, is_aside)
                if _has_each_group(result.labels, groups):
                    return result
    return first


def _homes(labels: Ints, groups: Groups) -> Ints:
    """For each group, the cluster that has most of it."""
    return contingency(groups.labels, labels[groups.rows]).argmax(axis=1)


def _has_each_group(labels: Ints, groups: Groups) -> bool:
    homes = _homes(labels, groups)
    return len(np.unique(homes)) == len(homes)


def _outliers(labels: Ints, is_aside: Flags, groups: Groups) -> Flags:
    """The rows of the small clusters that are no group's."""
    is_stray = np.bincount(labels[~is_aside], minlength=labels.max() + 1) <= max(
        _MOST_OUTLIERS * len(labels), 2
    )
    is_stray[_homes(labels, groups)] = False
    return is_stray[labels] & ~is_aside


def _centers_of(problem: Problem, groups: Groups, is_aside: Flags) -> Floats:
    counts = ~is_aside[groups.rows]
    counts |= ~np.isin(groups.labels, groups.labels[counts])  # no group is left empty
    points, labels = as_plain(problem.points[groups.rows[counts]]), groups.labels[counts]
    if problem.metric == COSINE:
        return unit_rows(fit_centers(unit_rows(points), labels, SQEUCLIDEAN))
    return fit_centers(points, labels, problem.metric)


def _with_all_rows(problem: Problem, rest: Result, is_aside: Flags) -> Result:
    """Each row that was set aside joins its nearest centre, and does not move it."""
    assert rest.centers is not None
    labels, objective = np.empty(len(is_aside), np.int64), rest.objective
    labels[~is_aside] = rest.labels
    if is_aside.any():
        labels[is_aside], costs = nearest_centers(
            problem.points[is_aside], rest.centers, problem.metric
        )
        objective += float(costs.sum())
    outliers = np.flatnonzero(is_aside).tolist()
    return replace(
        rest,
        labels=labels,
        objective=objective,
        optimal=False,
        lower_bound=None,
        grounds=None,
        outliers=outliers,
    )
