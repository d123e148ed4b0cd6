"""`auto`: the best clustering that a given effort buys."""

from dataclasses import replace

from clusterbench.algorithms.auto.descents import descents, engine_points
from clusterbench.algorithms.auto.stages import in_stages
from clusterbench.algorithms.bulk.rows import LARGEST_COPY
from clusterbench.algorithms.haste import pass_seconds
from clusterbench.algorithms.ordered.fisher import MAX_TABLE
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Deadline, Problem, Solution, ignore
from clusterbench.common.arrays import Ints, as_plain
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.distances import SQEUCLIDEAN

# In coordinates times centres: where the bulk path takes over in any dimension, and in many.
_LARGE, _LARGE_IF_WIDE = 1e8, 2e6
_WIDE, _WIDE_FOR_ONE_MEAN = 32, 8
_COLUMN_SECONDS = 3e-8  # for each number and cluster
_BRIEF = 1e-3  # seconds
_FIRST_PASSES = 8  # what the engine's first answer costs; the bulk path's costs less


def auto(problem: Problem, effort: float, **_: int) -> Solution:
    """Its other parameter, and a range of k, are for `choosing/sweep`."""
    if is_column(problem):
        return Solution(next(best_breaks(without_limit(problem))), optimal=True)
    if takes_bulk_path(problem, effort):
        return in_stages(problem, effort)
    return descents(problem, engine_points(problem), [], effort)


def takes_bulk_path(problem: Problem, effort: float) -> bool:
    """The trial engine prunes by radii, which pays only on modest data of few dimensions."""
    if problem.weights is not None or BY_CODE[problem.metric].is_directional:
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
    quiet = replace(problem, progress=ignore)
    if is_column(problem):
        return next(best_breaks(replace(quiet, deadline=Deadline())))
    return descents(quiet, engine_points(quiet), [], effort=5).labels


def is_column(problem: Problem) -> bool:
    """The exact method for one column has no answer until it ends, so it must fit the limit."""
    table = problem.k * len(problem.points)
    fits = table <= MAX_TABLE and table * _COLUMN_SECONDS < max(problem.deadline.left(), _BRIEF)
    return problem.points.shape[1] == 1 and not BY_CODE[problem.metric].is_directional and fits


def without_limit(column: Problem) -> Problem:
    return replace(column, points=as_plain(column.points), deadline=Deadline())
