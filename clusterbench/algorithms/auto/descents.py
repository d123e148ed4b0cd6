"""`auto`'s path on the trial engine: descend until the effort is spent."""

import math

import numpy as np

from clusterbench.algorithms.auto.engine_budget import EngineBudget
from clusterbench.algorithms.auto.search import Candidate, Search
from clusterbench.algorithms.bulk.sampling import spaced_places
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.arrays import as_plain
from clusterbench.kernels.engine import TOLERANCE

# Larger sets are searched on a sample, and only finished on all their points.
_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER = 20_000, 300


def engine_search(problem: Problem) -> Search:
    points, size = problem.points, max(_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER * problem.k)
    if len(points) > 2 * size:
        sample = points[spaced_places(len(points), size, problem.rng)]
        points = sample if len(np.unique(sample, axis=0)) > 2 * problem.k else points
    return Search(problem, as_plain(points))


def descents(problem: Problem, search: Search, pool: list[Candidate], effort: float) -> Solution:
    """`pool` has solutions to go on from."""
    is_sample = len(search.points) < len(problem.points)
    pool = _spend(problem, search, pool, effort, share=0.2 if is_sample else 1)
    best, trials, evaluations = pool[0], search.trials, search.evaluations
    if is_sample:
        whole = Search(problem, as_plain(problem.points))
        best = _finish(problem, whole, pool, effort)
        trials, evaluations = trials + whole.trials, evaluations + whole.evaluations
    return Solution(
        best.labels,
        best.centers,
        optimal=problem.k == 1 or best.value == 0,
        iterations=trials,
        distance_evaluations=evaluations,
    )


def _spend(
    problem: Problem, search: Search, pool: list[Candidate], effort: float, share: float
) -> list[Candidate]:
    """Descend until the effort is used up, or the best has long stood or keeps being found."""
    k, record, idle = problem.k, math.inf, 0
    budget = EngineBudget(search.points.size * k, effort, search.work)
    search.hard_stop = budget.hard_stop
    search.report = lambda: problem.progress(share * min(search.work / budget.work, 1))
    if problem.init is not None:
        pool = [search.descend(problem.init, 10 + k // 2, [])]
    for best_few in search.evolve(k, pool):
        best = best_few[0].value
        record, idle = best, 0 if best < record * (1 - TOLERANCE) else idle + 1
        search.report()
        is_settled = budget.keeps_finding(search.rediscoveries[best]) or budget.has_long_stood(idle)
        is_spent = search.work >= budget.work or problem.deadline.passed()
        if k == 1 or best == 0 or is_settled or is_spent:
            break
    return best_few


def _finish(problem: Problem, whole: Search, pool: list[Candidate], effort: float) -> Candidate:
    """Settle the sample's best solutions on all points. Swaps then find what it missed."""
    finalists = [each.centers for each in pool[: math.ceil(math.sqrt(effort))]]
    finalists += [] if problem.init is None else [problem.init]
    in_time = (c for i, c in enumerate(finalists) if i == 0 or not problem.deadline.passed())
    ranked = sorted(map(whole.settled, in_time), key=lambda each: each.value)
    whole.hard_stop = EngineBudget(whole.points.size * problem.k, effort, whole.work).hard_stop
    return whole.descend(ranked[0].centers, 5 + round(effort / 4), ranked[1:])
