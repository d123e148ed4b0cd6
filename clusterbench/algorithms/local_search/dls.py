"""Dynamic local search: Figure 4 of Kärkkäinen and Fränti (2002), report A-2002-6.

Random swap that also adds and removes centres, and so finds their number as well as their places.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.lloyd import engine_solution
from clusterbench.algorithms.local_search.rls import random_swap, rls
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import scatter_of
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, runtime_bool
from clusterbench.kernels.criteria import CRITERION_CODES, DBI, davies_bouldin, variance_ratio
from clusterbench.kernels.engine import commit, cost, improves, iterate, measure, new_engine
from clusterbench.kernels.random import RandomState, below, new_state, uniform
from clusterbench.kernels.trial import Engine, add_center, count_alive, remove_center, reset

STOP_RULES = ("none", "static", "dynamic")
NEVER, STATIC, DYNAMIC = range(3)


class Rules(NamedTuple):
    k_min: int
    k_max: int
    alpha: float
    partitions: int
    drop_empty: bool
    criterion: int
    scatter: float  # the data's sum of squares about its mean


class Stopping(NamedTuple):
    rule: int
    min_iterations: int
    threshold: float
    settle: int
    check_every: int


class History(NamedTuple):
    """The incumbent after each iteration. Entry 0 is the random start, which any trial beats."""

    values: Floats
    ks: Ints
    k_since: Ints  # the iteration at which k last changed


def dls(
    problem: Problem,
    iterations: int | None,
    alpha: float,
    partitions: int,
    empty: str,
    stop: str,
    min_iterations: int,
    threshold: float,
    settle: int,
    check_every: int,
) -> Solution:
    if iterations is None:
        iterations = 2000 if stop == "none" else 100_000
    if problem.k == 1 or problem.k_min == len(problem.points):  # no criterion is defined there
        return rls(problem, 1, partitions)
    points = problem.points
    start = random_centers(points, problem.k_min, problem.rng)
    engine = new_engine(points, problem.metric, start, spare=problem.k - problem.k_min + 1)
    random = new_state(problem.rng)
    criterion = CRITERION_CODES[problem.criterion or "f-test"]
    search = Rules(
        problem.k_min, problem.k, alpha, partitions, empty == "drop", criterion, scatter_of(points)
    )
    stopping = Stopping(STOP_RULES.index(stop), min_iterations, threshold, settle, check_every)
    history = History(np.empty(iterations + 1), *np.empty((2, iterations + 1), np.int64))
    history.values[0], history.ks[0], history.k_since[0] = np.inf, problem.k_min, 1

    done = 0
    for size in problem.deadline.slices(iterations):
        done, stopped = _search(engine, random, search, stopping, history, done, size)
        problem.improved(float(engine.groups.errors[: history.ks[done]].sum()))
        problem.progress(done / iterations)
        if stopped:
            break
    solution = engine_solution(engine, done)
    accepted = 1 + np.flatnonzero(history.values[1 : done + 1] < history.values[:done])
    solution.trace = [(int(t), int(history.ks[t]), float(history.values[t])) for t in accepted]
    solution.criterion_by_k = {k: value for _, k, value in solution.trace}
    return solution


@hot
def _search(
    engine: Engine,
    random: RandomState,
    search: Rules,
    stopping: Stopping,
    history: History,
    done: int,
    iterations: int,
) -> tuple[int, bool]:
    for t in range(done + 1, done + iterations + 1):
        _apply_random_operation(engine, random, search)
        intended_k = count_alive(engine.trial)
        iterate(engine, search.partitions)
        k = count_alive(engine.trial)
        feasible = k == intended_k or (search.drop_empty and k >= search.k_min)
        value = _evaluate(engine, search, k) if feasible else np.inf
        if improves(value, history.values[t - 1]):
            commit(engine)
        else:
            reset(engine)
            value, k = history.values[t - 1], history.ks[t - 1]
        history.values[t], history.ks[t] = value, k
        history.k_since[t] = history.k_since[t - 1] if k == history.ks[t - 1] else t
        if should_stop(stopping, history, t):
            return t, True
    return done + iterations, False


@inline
def _apply_random_operation(engine: Engine, random: RandomState, search: Rules) -> None:
    """Add a quarter of the time and remove a quarter; otherwise, or if at that limit, swap."""
    k, choice = engine.groups.size[0], uniform(random)
    if choice < 0.25 and k < search.k_max:
        for _ in range(amount_of_change(uniform(random), search.alpha, search.k_max - k)):
            add_center(engine, engine.points[below(random, len(engine.points))])
    elif 0.25 <= choice < 0.5 and k > search.k_min:
        for removed in range(amount_of_change(uniform(random), search.alpha, k - search.k_min)):
            remove_center(engine, below(random, k - removed))
    else:
        random_swap(engine, random)


@hot
def amount_of_change(r: float, alpha: float, room: int) -> int:
    """Equation 3, for r in [0, 1) and `room` clusters between k and the limit."""
    return min(1 + int(r**alpha * room), room)


@inline
def _evaluate(engine: Engine, search: Rules, k: int) -> float:
    if search.criterion != DBI:
        return variance_ratio(search.criterion, cost(engine), search.scatter, len(engine.points), k)
    trial, spreads = engine.trial, engine.values
    measure(engine, runtime_bool(True), spreads)
    for slot in range(trial.size[0]):
        spreads[slot] /= max(trial.counts[slot], 1)
    return davies_bouldin(trial.centers, spreads, trial.alive[: trial.size[0]])


@hot
def should_stop(stopping: Stopping, history: History, t: int) -> bool:
    """The 50-50 ratio: the later half of the search gained next to nothing beside the earlier.

    The static rule counts from the first iteration, the dynamic one from the last change of k.
    """
    if stopping.rule == NEVER or t < stopping.min_iterations or t % stopping.check_every:
        return False
    first = 1 if stopping.rule == STATIC else history.k_since[t]
    if stopping.rule == DYNAMIC and t - first < stopping.settle:
        return False
    halfway = history.values[(first + t) // 2]
    return halfway - history.values[t] <= stopping.threshold * (history.values[first] - halfway)
