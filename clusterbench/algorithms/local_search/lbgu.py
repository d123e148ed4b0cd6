"""LBG-U (Fritzke, 1997): move the least useful centre to where the error is, while that helps."""

import math

import numpy as np

from clusterbench.algorithms.lloyd import engine_solution, lloyd, settle
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.kernels.assignment import errors_and_utilities
from clusterbench.kernels.engine import TOLERANCE, commit, cost, incumbent_centers, new_engine
from clusterbench.kernels.trial import Engine, add_center, remove_center, reset

_OFFSET = 0.01  # of the cluster's root-mean-square radius


def lbgu(problem: Problem) -> Solution:
    start = random_centers(problem.points, problem.k, problem.rng)
    engine = new_engine(problem.points, problem.metric, start, spare=2)
    return engine_solution(engine, optimise(problem, engine, problem.k))


def optimise(problem: Problem, engine: Engine, k: int) -> int:
    """Run LBG-U from the engine's trial, and return the number of k-means steps."""
    steps = lloyd(engine, k, problem.deadline)
    while k > 1 and not problem.deadline.passed():
        centers = incumbent_centers(engine)
        _, _, errors, utilities = errors_and_utilities(problem.points, centers, problem.metric)
        engine.evaluations[0] += k * len(problem.points)
        worst = int(errors.argmax())
        utilities[worst] = np.inf
        direction = problem.rng.normal(size=centers.shape[1])
        radius = math.sqrt(errors[worst] / max(engine.groups.counts[worst], 1))
        offset = _OFFSET * radius * direction / np.linalg.norm(direction)
        for index in sorted((worst, int(utilities.argmin())), reverse=True):
            remove_center(engine, index)
        add_center(engine, centers[worst] + offset)
        add_center(engine, centers[worst] - offset)
        steps += settle(engine, k, problem.deadline)
        if not cost(engine) < errors.sum() * (1 - TOLERANCE):
            reset(engine)
            break
        commit(engine)
    return steps
