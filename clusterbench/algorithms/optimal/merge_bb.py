"""Merge-based branch-and-bound, with PNN's clustering as the first bound."""

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal.merge_tree import BOUNDS, search_merges
from clusterbench.algorithms.optimal.pnn import pnn_bound
from clusterbench.algorithms.problem import Problem, Solution


def merge_bb(problem: Problem, bound: str) -> Solution:
    problem = conditioned(problem)
    points, sizes = problem.points, np.ones(len(problem.points))
    first = pnn_bound(problem)
    found = search_merges(
        points, sizes, problem.metric, first, BOUNDS.index(bound), problem.deadline
    )
    # The strong bound assumes that merge costs never fall, which holds only on the greedy path.
    optimal = found.finished and bound != "strong"
    return Solution(found.labels, optimal=optimal, iterations=found.leaves, nodes=found.nodes)
