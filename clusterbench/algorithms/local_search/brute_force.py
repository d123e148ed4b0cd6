"""Brute force: Figure 3 of the DLS paper. Random swap from scratch, for every k in the range."""

from dataclasses import replace

from clusterbench.algorithms.local_search.rls import rls
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.choosing.criteria import best_by_criterion


def brute_force(problem: Problem, iterations: int, partitions: int) -> Solution:
    ks = range(problem.k_min, problem.k + 1)
    each_k = (replace(problem, ks=(k,), progress=lambda share: None) for k in ks)
    return best_by_criterion(problem, (rls(fixed, iterations, partitions) for fixed in each_k))
