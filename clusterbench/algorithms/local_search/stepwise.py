"""Stepwise clustering: each k starts from the solution before it, with a random point added."""

from collections.abc import Callable, Iterator

from clusterbench.algorithms.lloyd import engine_solution, lloyd
from clusterbench.algorithms.local_search import lbgu
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.kernels.engine import new_engine
from clusterbench.kernels.trial import Engine, add_center


def stepwise_gla(problem: Problem) -> Iterator[Solution]:
    return _grow(problem, lambda problem, engine, k: lloyd(engine, k, problem.deadline))


def stepwise_lbgu(problem: Problem) -> Iterator[Solution]:
    return _grow(problem, lbgu.optimise)


def _grow(problem: Problem, optimise: Callable[[Problem, Engine, int], int]) -> Iterator[Solution]:
    points = problem.points
    start = random_centers(points, problem.k_min, problem.rng)
    engine = new_engine(points, problem.metric, start, spare=problem.k - problem.k_min + 2)
    for k in range(problem.k_min, problem.k + 1):
        if k > problem.k_min:
            add_center(engine, points[problem.rng.integers(len(points))])
        yield engine_solution(engine, optimise(problem, engine, k))
        engine.evaluations[0] = 0
