"""The linear-programming bound of De Rosa and Khajavirad, by cutting planes.

Z[i, j] is 1/size if points i and j share a cluster, and 0 otherwise. The sum of squares is then
Σ_{i<j} d²(i, j) Z[i, j]; Z is symmetric, its rows sum to 1, its trace is k, and
Z[i, j] + Z[i, l] ≤ Z[i, i] + Z[j, l]. Those last constraints are added only when they are violated.
Under L1 and L∞ the same sum is below the cost, so the bound holds, but is weak.
"""

import numpy as np

from clusterbench.algorithms.bounds.linear_program import Program
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.rounding import centers_of_pairs
from clusterbench.arrays import Floats, Ints
from clusterbench.compiling.jit import jit
from clusterbench.kernels.distances import pairwise_distances

_CUT = np.array([1.0, 1.0, -1.0, -1.0])
_VIOLATION = 1e-7
_CUTS_PER_POINT = 20
_IDLE_ROUNDS = 2


def bound_by_cuts(proof: Proof) -> None:
    points, n_points = proof.points, len(proof.points)
    unit = proof.upper / n_points  # which suits the solver's tolerances
    first, second = np.triu_indices(n_points)
    variable = np.empty((n_points, n_points), np.int64)
    variable[first, second] = variable[second, first] = np.arange(len(first))
    costs = pairwise_distances(points, proof.metric)[first, second] / unit
    equations = np.vstack([variable, variable.diagonal()])
    sums = np.append(np.ones(n_points), proof.k)

    program = Program(proof.deadline)
    program.add_columns(costs)
    program.add_rows(sums, sums, equations, np.ones(equations.shape))
    cuts, idle = np.empty((0, 4), np.int64), np.empty(0, np.int64)
    highest = 0.0
    while proof.is_open and (solution := program.solve()):
        values, duals = solution
        prices, penalties = duals[: len(sums)], np.minimum(duals[len(sums) :], 0)
        reduced = (
            costs
            - np.bincount(equations.ravel(), np.repeat(prices, n_points))
            - np.bincount(cuts.ravel(), np.outer(penalties, _CUT).ravel(), len(costs))
        )
        # This holds for any duals: a row of Z sums to 1, so it adds at least its lowest cost.
        shared = reduced[variable] / (2 - np.eye(n_points))
        bound = prices @ sums + shared.min(axis=1).sum()
        rose, highest = bound > highest * (1 + 1e-9), max(highest, bound)
        proof.raise_floor(bound * unit, "a linear program")
        proof.offer(centers_of_pairs(values[variable], points, proof.k))

        idle = np.where(values[cuts] @ _CUT < -_VIOLATION, idle + 1, 0)
        if rose:  # dropping cuts while the bound stalls could go round in circles
            dropped = np.flatnonzero(idle >= _IDLE_ROUNDS)
            program.highs.deleteRows(len(dropped), dropped + len(sums))
            cuts, idle = np.delete(cuts, dropped, axis=0), np.delete(idle, dropped)
        new = _most_violated(values[variable], variable)
        if not len(new):
            return
        bounds = np.full(len(new), -np.inf), np.zeros(len(new))
        program.add_rows(*bounds, new, np.tile(_CUT, (len(new), 1)))
        cuts, idle = np.vstack([cuts, new]), np.append(idle, np.zeros(len(new), np.int64))


def _most_violated(shares: Floats, variable: Ints) -> Ints:
    """The variables (cuts, 4) of each point's worst violations."""
    excess, partner = _worst_partners(shares)
    j = np.argsort(-excess, axis=1, kind="stable")[:, :_CUTS_PER_POINT]
    i = np.broadcast_to(np.arange(len(shares))[:, None], j.shape)
    violated = excess[i, j] > _VIOLATION
    i, j = i[violated], j[violated]
    j, other = np.minimum(j, partner[i, j]), np.maximum(j, partner[i, j])
    terms = [variable[i, j], variable[i, other], variable[i, i], variable[j, other]]
    return np.unique(np.column_stack(terms), axis=0)


@jit
def _worst_partners(shares: Floats) -> tuple[Floats, Ints]:
    """For each i and j, the l that violates the constraint most, and by how much."""
    excess, partner = np.zeros(shares.shape), np.zeros(shares.shape, np.int64)
    for i in range(len(shares)):
        for j in range(len(shares)):
            for other in range(len(shares) if j != i and shares[i, j] > 0 else 0):
                amount = shares[i, j] + shares[i, other] - shares[i, i] - shares[j, other]
                if amount > excess[i, j] and other != i and other != j:
                    excess[i, j], partner[i, j] = amount, other
    return excess, partner
