"""`auto`: the best clustering that a given effort buys, at a given k or over a range."""

from dataclasses import replace

import numpy as np

from clusterbench.algorithms.auto.descents import descents, engine_points
from clusterbench.algorithms.auto.search import Search
from clusterbench.algorithms.auto.stages import in_stages
from clusterbench.algorithms.bulk.rows import LARGEST_COPY
from clusterbench.algorithms.haste import pass_seconds
from clusterbench.algorithms.ordered.fisher import MAX_TABLE
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import criterion_of, judge_of
from clusterbench.choosing.sweep import best_k, choose_k, choose_k_in_bulk
from clusterbench.common.arrays import Ints, as_plain
from clusterbench.kernels.distances import COSINE, SQEUCLIDEAN

# In coordinates times centres: where the bulk path takes over in any dimension, and in many.
_LARGE, _LARGE_IF_WIDE = 1e8, 2e6
_WIDE, _WIDE_FOR_ONE_MEAN = 32, 8
_COLUMN_SECONDS = 3e-8  # for each number and cluster
_BRIEF = 1e-3  # seconds
_FIRST_PASSES = 8  # what the engine's first answer costs; the bulk path's costs less


def auto(problem: Problem, effort: float, min_size: int) -> Solution:
    if is_column(problem):
        whole = replace(problem, points=as_plain(problem.points), deadline=Deadline())
        return _solve_column(whole, min_size)
    if problem.k_min == problem.k:
        if takes_bulk_path(problem, effort):
            return in_stages(problem, effort)
        return descents(problem, engine_points(problem), [], effort)

    if takes_bulk_path(problem, effort):
        found, values = choose_k_in_bulk(problem)
    else:
        search = Search(problem, engine_points(problem))
        found, values = choose_k(problem, search, effort)
    k = best_k(values, {each: found[each].labels for each in found}, min_size)
    chosen = replace(problem, ks=(k,))
    if takes_bulk_path(problem, effort):
        solution = in_stages(replace(chosen, init=found[k].centers), effort)
    else:
        start = found[k]._replace(labels=found[k].labels.astype(np.int64))
        solution = descents(chosen, search.points, [start], effort)
        if len(search.points) == len(problem.points):
            values[k] = criterion_of(search.points, solution.labels, problem.criterion)
    cut_short = solution.cut_short or problem.k not in values
    return replace(solution, criterion_by_k=values, cut_short=cut_short)


def takes_bulk_path(problem: Problem, effort: float) -> bool:
    """The trial engine prunes by radii, which pays only on modest data of few dimensions."""
    if problem.weights is not None or problem.metric == COSINE:
        return True
    if _FIRST_PASSES * pass_seconds(problem) > max(problem.deadline.left(), 10 * _BRIEF):
        return True
    size, dimensions = problem.points.size, problem.points.shape[1]
    one_mean = problem.metric == SQEUCLIDEAN and problem.k_min == problem.k
    is_wide = dimensions >= (_WIDE_FOR_ONE_MEAN if one_mean else _WIDE)
    return size > LARGEST_COPY or size * problem.k >= (
        _LARGE_IF_WIDE if is_wide else _LARGE * min(effort, 1)
    )


def good_labels(problem: Problem) -> Ints:
    """For the exact methods to start from."""
    quiet = replace(problem, progress=lambda share: None)
    if is_column(problem):
        return next(best_breaks(replace(quiet, deadline=Deadline())))
    return descents(quiet, engine_points(quiet), [], effort=5).labels


def is_column(problem: Problem) -> bool:
    """The exact method for one column has no answer until it ends, so it must fit the limit."""
    table = problem.k * len(problem.points)
    fits = table <= MAX_TABLE and table * _COLUMN_SECONDS < max(problem.deadline.left(), _BRIEF)
    return problem.points.shape[1] == 1 and problem.metric != COSINE and fits


def _solve_column(problem: Problem, min_size: int) -> Solution:
    ks = tuple(range(problem.k_min, problem.k + 1))
    if len(ks) == 1:
        return Solution(next(best_breaks(problem)), optimal=True)
    labels, values, judge = {}, {}, judge_of(problem.points, problem.criterion)
    for k, each in zip(ks, best_breaks(replace(problem, ks=ks)), strict=True):
        labels[k] = each.astype(np.min_scalar_type(k))
        values[k] = judge(each)
    chosen = labels[best_k(values, labels, min_size)].astype(np.int64)
    return Solution(chosen, optimal=True, criterion_by_k=values)
