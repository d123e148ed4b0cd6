"""`auto`: the best clustering that a given effort buys, at a given k or over a range."""

import math
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.auto.choose_k import best_k, choose_k
from clusterbench.algorithms.auto.search import Candidate, Search
from clusterbench.algorithms.ordered.fisher import MAX_TABLE
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import criterion_of
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.engine import TOLERANCE

# The work that effort 1 buys on 10⁵ coordinates times centres. It grows slowly with those.
_WORK = 2.5e7
# Larger sets are searched on a sample, and only finished on all their points.
_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER = 20_000, 300


def auto(problem: Problem, effort: float, min_size: int) -> Solution:
    points = problem.points
    if points.shape[1] == 1 and problem.k * len(points) <= MAX_TABLE:
        return _solve_column(problem, min_size)

    search = Search(problem, _sample(problem))
    k, pool = problem.k, []
    values: dict[int, float] = {}
    if problem.k_min < problem.k:
        found, values = choose_k(problem, search, effort)
        k = best_k(values, {each: found[each].labels for each in found}, min_size)
        pool = [found[k]._replace(labels=found[k].labels.astype(np.int64))]

    pool = _spend(problem, search, k, pool, effort)
    best, trials, evaluations = pool[0], search.trials, search.evaluations
    if search.points is not points:
        whole = Search(replace(problem, ks=(k,)), points)
        best = _finish(whole, pool, effort)
        trials, evaluations = trials + whole.trials, evaluations + whole.evaluations
    if values and search.points is points:
        values[k] = criterion_of(points, best.labels, problem.criterion)
    return Solution(
        best.labels,
        best.centers,
        optimal=k == 1 or best.value == 0,
        iterations=trials,
        distance_evaluations=evaluations,
        criterion_by_k=values,
    )


def good_labels(problem: Problem) -> Ints:
    """For the exact methods to start from."""
    return auto(replace(problem, progress=lambda share: None), effort=10, min_size=1).labels


def _solve_column(problem: Problem, min_size: int) -> Solution:
    ks = tuple(range(problem.k_min, problem.k + 1))
    if len(ks) == 1:
        return Solution(next(best_breaks(problem)), optimal=True)
    labels, values = {}, {}
    for k, each in zip(ks, best_breaks(replace(problem, ks=ks)), strict=True):
        labels[k] = each.astype(np.min_scalar_type(k))
        values[k] = criterion_of(problem.points, each, problem.criterion)
    chosen = labels[best_k(values, labels, min_size)].astype(np.int64)
    return Solution(chosen, optimal=True, criterion_by_k=values)


def _spend(
    problem: Problem, search: Search, k: int, pool: list[Candidate], effort: float
) -> list[Candidate]:
    """Descend until the effort is used up, or the best has long stood or keeps being found."""
    budget = search.work + effort * _WORK * (search.points.size * k / 1e5) ** 0.3
    share = 1 if search.points is problem.points else 0.2  # the rest is on all points
    record, idle = math.inf, 0
    for best_few in search.evolve(k, pool):
        best = best_few[0].value
        record, idle = best, 0 if best < record * (1 - TOLERANCE) else idle + 1
        problem.progress(share * min(search.work / budget, 1))
        settled = search.rediscoveries[best] >= 1 + effort**0.5 or idle >= 6 * effort**0.5
        if k == 1 or best == 0 or settled or search.work >= budget or problem.deadline.passed():
            break
    return best_few


def _sample(problem: Problem) -> Floats:
    points, size = problem.points, max(_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER * problem.k)
    if len(points) <= 2 * size:
        return points
    # One point from each run of rows: files often keep like rows together, and then this is
    # a stratified sample.
    sample = points[((np.arange(size) + problem.rng.random(size)) * len(points) / size).astype(int)]
    return sample if len(np.unique(sample, axis=0)) > 2 * problem.k else points


def _finish(whole: Search, pool: list[Candidate], effort: float) -> Candidate:
    """Settle the sample's best solutions on all points. Swaps then find what it missed."""
    finalists = pool[: math.ceil(math.sqrt(effort))]
    ranked = sorted((whole.settled(c.centers) for c in finalists), key=lambda c: c.value)
    return whole.descend(ranked[0].centers, 5 + round(effort / 4), ranked[1:])
