"""Brute force: Figure 3 of the DLS paper. Random swap from scratch, for every k in the range."""

from collections.abc import Iterator
from dataclasses import replace

from clusterbench.algorithms.local_search.rls import rls
from clusterbench.algorithms.problem import Problem, Solution, ignore


def brute_force(problem: Problem, iterations: int, partitions: int) -> Iterator[Solution]:
    for k in range(problem.k_min, problem.k + 1):
        yield rls(replace(problem, ks=(k,), progress=ignore), iterations, partitions)
