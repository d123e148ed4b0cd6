"""`auto`: the best clustering that a given effort buys."""

from dataclasses import replace
from functools import partial

from clusterbench.algorithms.auto.budget import Budget
from clusterbench.algorithms.auto.descents import descents
from clusterbench.algorithms.auto.in_memory import RowsInMemory
from clusterbench.algorithms.auto.refining import Refinement
from clusterbench.algorithms.auto.stages import in_stages
from clusterbench.algorithms.bulk.thread_pool import ThreadPool, open_thread_pool
from clusterbench.algorithms.ordered.fisher import MAX_TABLE
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Deadline, Problem, Solution, ignore
from clusterbench.algorithms.work import PACE
from clusterbench.common.arrays import Floats, Ints, as_plain, n_unlike_rows
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.samples import spaced_places

_BREAK_WORK = 300  # for each number and cluster, in the exact method for one column
_UNNOTICED = 1e-3  # seconds
_EFFORT_FOR_A_PROOF = 5
_ROUGH = "The time ran out before every point could be given its very nearest centre."


def auto(problem: Problem, effort: float, **_: int) -> Solution:
    """Its other parameter, and a range of k, are for `choosing/sweep`."""
    if is_column(problem):
        return Solution(next(best_breaks(without_limit(problem))), optimal=True)
    budget = Budget(problem, effort)
    if budget.is_all_on_engine:
        return descents(replace(problem, points=as_plain(problem.points)), budget)
    with open_thread_pool(problem.threads) as pool:
        pool.report = budget.reporter()
        rows = RowsInMemory(problem, pool)
        places = spaced_places(rows.n_rows, budget.n_rows, problem.rng)
        points, weights = rows.rows_at(places)
        sample = replace(problem, points=points, weights=weights, improved=ignore)
        centers, iterations = _search(replace(sample, deadline=budget.deadline), budget, pool)
        refinement = Refinement(rows, sample, places, partial(auto, effort=effort))
        refinement.is_cut_short = budget.deadline.passed()
        centers, found = refinement.run(centers, budget.lloyd_steps(rows.n_rows))
        assert found.labels is not None
        is_perfect = rows.are_all_on(centers, found.labels)
    is_one_mean = problem.k == 1 and BY_CODE[problem.metric].has_means
    return Solution(
        found.labels,
        centers,
        optimal=is_one_mean or is_perfect,
        iterations=iterations,
        distance_evaluations=pool.evaluations,
        is_bulk=True,
        cut_short=refinement.is_cut_short or not rows.is_exact,
        remark="" if rows.is_exact else _ROUGH,
    )


def _search(sample: Problem, budget: Budget, pool: ThreadPool) -> tuple[Floats, int | None]:
    """Centres, fewer than k if the sample has too few distinct rows; and the changes tried."""
    if not budget.uses_engine:
        return in_stages(sample, budget, pool)
    points = as_plain(sample.points)
    k = min(sample.k, n_unlike_rows(points))
    found = descents(replace(sample, points=points, ks=(k,)), budget)
    pool.evaluations += found.distance_evaluations or 0
    pool.spend(budget.work())
    assert found.centers is not None
    return found.centers, found.iterations


def good_labels(problem: Problem) -> Ints:
    """For the exact methods to start from. On the trial engine more effort costs them little."""
    quiet = replace(problem, progress=ignore)
    if is_column(problem):
        return next(best_breaks(replace(quiet, deadline=Deadline())))
    effort = _EFFORT_FOR_A_PROOF if Budget(quiet, 1).uses_engine else 1
    return auto(quiet, effort).labels


def is_column(problem: Problem) -> bool:
    """The exact method for one column has no answer until it ends, so it must fit the limit."""
    table = problem.k * len(problem.points)
    seconds = max(problem.deadline.left(), _UNNOTICED)
    fits = table <= MAX_TABLE and table * _BREAK_WORK / PACE < seconds
    return problem.points.shape[1] == 1 and not BY_CODE[problem.metric].is_directional and fits


def without_limit(column: Problem) -> Problem:
    return replace(column, points=as_plain(column.points), deadline=Deadline())
