"""K-means, or the generalised Lloyd algorithm (Linde, Buzo and Gray, 1980), under any metric."""

from clusterbench.algorithms.lloyd import engine_solution, lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.kernels.engine import new_engine


def kmeans(problem: Problem, iterations: int) -> Solution:
    start = random_centers(problem.points, problem.k, problem.rng)
    engine = new_engine(problem.points, problem.metric, start)
    steps = lloyd(engine, problem.k, problem.deadline, iterations)
    return engine_solution(engine, steps)
