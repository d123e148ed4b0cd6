"""Prove a strong heuristic solution optimal for the sum of squares, or better it."""

import math

from clusterbench.algorithms.auto.auto import good_labels
from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal import pair_bound
from clusterbench.algorithms.optimal.column_bound import bound_by_columns
from clusterbench.algorithms.optimal.proof import Proof
from clusterbench.algorithms.optimal.repetitive_bb import branch
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.errors import TooLarge

# About a third of a second. Branching either finishes early or takes very long.
_FIRST_NODES = 2e7
# Pricing by boxes grows steeply with the dimension.
_MAX_PRICED_DIMENSIONS = 8


def exact(problem: Problem, method: str, gap: float) -> Solution:
    """`auto` branches briefly, tries the two linear programs, and then branches to the end."""
    (n_points, dimensions), automatic = problem.points.shape, method == "auto"
    if method == "cuts" and n_points > pair_bound.MAX_POINTS:
        raise TooLarge(
            f"method cuts holds at most {pair_bound.MAX_POINTS} points, and there are {n_points}. "
            "Use method auto instead."
        )
    if automatic and dimensions == 1:
        return Solution(next(best_breaks(problem)), optimal=True)
    problem = conditioned(problem)
    solution = Solution(good_labels(problem), lower_bound=0.0)
    if problem.k == 1 or objective_of(problem.points, solution.labels, problem.metric) == 0:
        return Solution(solution.labels, optimal=True)
    if automatic or method == "branch":
        solution = branch(
            problem, solution.labels, "pairs", _FIRST_NODES if automatic else math.inf
        )
        if solution.optimal or not automatic:
            return solution

    upper = objective_of(problem.points, solution.labels, problem.metric)
    unit = upper / n_points
    points = (problem.points - problem.points.mean(axis=0)) / math.sqrt(unit)
    lower = (solution.lower_bound or 0.0) / unit
    proof = Proof(points, problem.k, gap, problem.deadline, solution.labels, n_points, lower)
    if method == "columns" or (automatic and dimensions <= _MAX_PRICED_DIMENSIONS):
        bound_by_columns(proof)
    if proof.is_open and method != "columns" and n_points <= pair_bound.MAX_POINTS:
        pair_bound.bound_by_cuts(proof)
    if proof.is_open and automatic:
        solution = branch(problem, proof.labels, "pairs")
        if not solution.optimal:
            solution.lower_bound = max(solution.lower_bound or 0.0, proof.lower * unit)
        return solution
    proven = proof.lower >= proof.target
    return Solution(
        proof.labels, optimal=proven, lower_bound=proof.lower * unit, nodes=solution.nodes
    )
