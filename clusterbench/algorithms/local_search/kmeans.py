"""K-means, or the generalised Lloyd algorithm (Linde, Buzo and Gray, 1980), under any metric."""

import numpy as np

from clusterbench.algorithms.bulk.lloyd import bulk_lloyd
from clusterbench.algorithms.bulk.rows import LARGEST_COPY
from clusterbench.algorithms.lloyd import engine_solution, lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import as_plain, is_plain
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.engine import new_engine


def kmeans(problem: Problem, iterations: int) -> Solution:
    points, start = problem.points, problem.init
    if start is None:
        start = random_centers(points, problem.k, problem.rng).astype(np.float64)
    too_large_to_copy = points.size > LARGEST_COPY and not is_plain(points)
    if problem.weights is not None or BY_CODE[problem.metric].is_directional or too_large_to_copy:
        return bulk_lloyd(problem, start, iterations)
    engine = new_engine(as_plain(points), problem.metric, start)
    steps = lloyd(engine, problem.k, problem.deadline, iterations)
    return engine_solution(engine, steps)
