"""`auto` over a range: sketch a solution for every k, and work only on those that could win."""

from dataclasses import replace

import numpy as np

from clusterbench.algorithms.auto.auto import is_column, takes_bulk_path, without_limit
from clusterbench.algorithms.auto.breathing import adjust, grow, one_cluster
from clusterbench.algorithms.auto.descents import descents, engine_points
from clusterbench.algorithms.auto.engine_budget import EngineBudget
from clusterbench.algorithms.auto.search import Candidate, Search, first_patience
from clusterbench.algorithms.auto.stages import in_stages
from clusterbench.algorithms.bulk.resizing import dissolve, split
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.sampling import sample_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.choosing.criteria import bulk_judge, criterion_of, judge_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import errors_and_utilities, own_distances

_SKETCH_STEPS = 3
_BULK_SAMPLE, _BULK_SAMPLE_PER_CLUSTER = 10_000, 100
_CONTENDERS = 3
_MAY_WIN = 1.1  # a sketch whose criterion is this close to the best may yet beat it


def sweep(problem: Problem, effort: float, min_size: int) -> Solution:
    if is_column(problem):
        return _sweep_column(without_limit(problem), min_size)
    if takes_bulk_path(problem, effort):
        found, values = _sketch_in_bulk(problem)
    else:
        search = Search(problem, engine_points(problem))
        found, values = _sketch(problem, search, effort)
    k = _best_k(values, {each: found[each].labels for each in found}, min_size)
    if takes_bulk_path(problem, effort):  # which it may only now, with less time left
        solution = in_stages(replace(problem, ks=(k,), init=found[k].centers), effort)
    else:
        start = found[k]._replace(labels=found[k].labels.astype(np.int64))
        solution = descents(replace(problem, ks=(k,)), search.points, [start], effort)
        if len(search.points) == len(problem.points):
            values[k] = criterion_of(search.points, solution.labels, problem.criterion)
    cut_short = solution.cut_short or problem.k not in values
    return replace(solution, criterion_by_k=values, cut_short=cut_short)


def _sweep_column(problem: Problem, min_size: int) -> Solution:
    ks = tuple(range(problem.k_min, problem.k + 1))
    labels, values, judge = {}, {}, judge_of(problem.points, problem.criterion)
    for k, each in zip(ks, best_breaks(replace(problem, ks=ks)), strict=True):
        labels[k] = each.astype(np.min_scalar_type(k))
        values[k] = judge(each)
    chosen = labels[_best_k(values, labels, min_size)].astype(np.int64)
    return Solution(chosen, optimal=True, criterion_by_k=values)


def _sketch(
    problem: Problem, search: Search, effort: float
) -> tuple[dict[int, Candidate], dict[int, float]]:
    """The best solution found for each k, and its criterion."""
    points, deadline = search.points, problem.deadline
    judge = judge_of(points, problem.criterion)
    found: dict[int, Candidate] = {}
    values: dict[int, float] = {}

    def keep(candidate: Candidate) -> None:
        k = len(candidate.centers)
        if k not in found or candidate.value < found[k].value:
            found[k] = candidate._replace(labels=candidate.labels.astype(np.min_scalar_type(k)))
            values[k] = judge(candidate.labels)

    def one_more(k: int) -> Floats:
        _, centers, labels = found[k]
        distances = own_distances(points, centers, labels.astype(np.int64), search.metric)
        return search.seeds(k + 1, centers, distances)

    def one_fewer(k: int) -> Floats:
        utilities = errors_and_utilities(points, found[k].centers, search.metric).utilities
        return np.delete(found[k].centers, utilities.argmin(), axis=0)

    keep(search.settled(search.seeds(problem.k_min), _SKETCH_STEPS))
    while max(found) < problem.k and not deadline.passed():
        keep(search.settled(one_more(max(found)), _SKETCH_STEPS))
        problem.progress(0.3 * len(found) / (problem.k - problem.k_min + 1))
    # Coming down from too many centres mends the clusters that going up had missed.
    for k in range(max(found), problem.k_min, -1):
        if not deadline.passed():
            keep(search.settled(one_fewer(k), _SKETCH_STEPS))

    refined: set[int] = set()
    while not deadline.passed():
        ranked = sorted(values, key=values.__getitem__)[
            : round(_CONTENDERS * max(effort, 1) ** 0.5)
        ]
        best = ranked[0]
        contenders = [k for k in ranked if values[k] <= _MAY_WIN * values[best]]
        waiting = [k for k in (*contenders, best - 1, best + 1) if k in found and k not in refined]
        if not waiting:
            break
        k = waiting[0]
        if abs(k - best) == 1:
            keep(search.settled(one_more(best) if k > best else one_fewer(best)))
        search.hard_stop = search.work + EngineBudget(points.size * k, effort).longest
        keep(search.descend(found[k].centers, first_patience(k), []))
        refined.add(k)
    return found, values


def _sketch_in_bulk(problem: Problem) -> tuple[dict[int, Candidate], dict[int, float]]:
    """The same sketches on the bulk path, one split or one removal apart."""
    found: dict[int, Candidate] = {}
    values: dict[int, float] = {}
    rng, span = problem.rng, problem.k - problem.k_min
    # The other half of a time limit is for the k that is chosen.
    deadline = problem.deadline.another(problem.deadline.left() / 2)

    def keep() -> None:
        k, labels = clustering.k, clustering.members.labels
        if k not in found or clustering.value < found[k].value:
            small = labels.astype(np.min_scalar_type(k))
            found[k] = Candidate(clustering.value, clustering.centers, small)
            values[k] = judge(labels)

    with open_thread_pool(problem.threads) as pool:
        whole = rows_of(problem.points, problem.metric, None, pool)
        size = max(_BULK_SAMPLE, _BULK_SAMPLE_PER_CLUSTER * problem.k)
        for rows in (
            (sample_of(whole, size, rng), whole) if 2 * size < len(whole.values) else [whole]
        ):
            clustering = one_cluster(rows, pool, deadline)
            grow(clustering, problem.k_min, rng)
            if clustering.k == problem.k_min:  # or else the sample has too few distinct points
                break
        judge = bulk_judge(rows, problem.criterion, pool)
        keep()
        for step in range(2 * span):
            k = clustering.k
            if step < span:
                split(clustering, 1, np.ones(k), rng)
            elif k > problem.k_min:
                dissolve(clustering, 1, np.ones(k))
            if not adjust(clustering):
                break
            keep()
            problem.progress(0.7 * step / (2 * span))
    return found, values


def _best_k(values: dict[int, float], labels: dict[int, Ints], min_size: int) -> int:
    """The k with the lowest criterion, less the clusters that only set stray points apart.

    A lone point lowers the criterion when it gets a centre of its own. It counts for nothing if
    the solution with one cluster fewer has as many clusters of `min_size` points.
    """

    def n_real(k: int) -> int:
        return int((np.bincount(labels[k]) >= min_size).sum())

    k = min(values, key=values.__getitem__)
    while k - 1 in values and values[k] > 0 and n_real(k - 1) >= n_real(k):
        k -= 1
    return k
