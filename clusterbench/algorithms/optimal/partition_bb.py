"""Partition-based search: in full, or with the bound of Koontz, Narendra and Fukunaga (1975)."""

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal.assignment_tree import search_assignments
from clusterbench.algorithms.optimal.pnn import pnn_bound
from clusterbench.algorithms.problem import Problem, Solution


def partition_bb(problem: Problem, bound: str, start: str) -> Solution:
    """The partial bound: the points assigned so far never cost less once more have joined."""
    problem = conditioned(problem)
    points = problem.points
    any_labels = np.minimum(np.arange(len(points)), problem.k - 1)
    first = pnn_bound(problem) if start == "pnn" else (any_labels, np.inf)
    rest = np.full(len(points) + 1, -np.inf if bound == "none" else 0.0)
    found = search_assignments(points, problem.metric, first, rest, problem.deadline)
    return Solution(
        found.labels, optimal=found.finished, iterations=found.leaves, nodes=found.nodes
    )
