"""The baseline: random points as centres, and every point with its nearest."""

from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.kernels.assignment import assign


def random_clustering(problem: Problem) -> Solution:
    centers = random_centers(problem.points, problem.k, problem.rng)
    labels = assign(problem.points, centers, problem.metric)
    return Solution(labels, centers, distance_evaluations=len(labels) * problem.k)
