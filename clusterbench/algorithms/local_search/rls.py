"""Randomised local search, or random swap: Figure 2 of Kärkkäinen and Fränti (2002)."""

import numpy as np

from clusterbench.algorithms.lloyd import engine_solution
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.engine import commit, cost, improves, iterate, new_engine
from clusterbench.kernels.random import RandomState, below, new_state
from clusterbench.kernels.trial import Engine, add_center, count_alive, remove_center, reset


def rls(problem: Problem, iterations: int, partitions: int) -> Solution:
    start = random_centers(problem.points, problem.k, problem.rng)
    engine = new_engine(problem.points, problem.metric, start)
    random = new_state(problem.rng)
    best, done = float(engine.groups.errors[: problem.k].sum()), 0
    for size in problem.deadline.slices(iterations):
        best = _try_swaps(engine, random, size, partitions, best)
        done += size
        problem.improved(best)
        problem.progress(done / iterations)
    return engine_solution(engine, done)


@hot
def _try_swaps(
    engine: Engine, random: RandomState, swaps: int, partitions: int, best: float
) -> float:
    k = engine.groups.size[0]
    for _ in range(swaps):
        random_swap(engine, random)
        iterate(engine, partitions)
        value = cost(engine) if count_alive(engine.trial) == k else np.inf
        if improves(value, best):
            best = value
            commit(engine)
        else:
            reset(engine)
    return best


@inline
def random_swap(engine: Engine, random: RandomState) -> None:
    """Move a random centre to a random point."""
    remove_center(engine, below(random, engine.groups.size[0]))
    add_center(engine, engine.points[below(random, len(engine.points))])
