"""Repetitive branch-and-bound (Brusco, 2006).

It solves ever longer suffixes of the points. Each optimum bounds the cost of the points that are
still unassigned in the later, larger searches.
"""

import math

import numpy as np

from clusterbench.algorithms.auto.auto import good_labels
from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal.assignment_tree import search_assignments
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import distances_to, pairwise_distances


def repetitive_bb(problem: Problem, order: str) -> Solution:
    problem = conditioned(problem)
    return branch(problem, good_labels(problem), order)


def branch(problem: Problem, known: Ints, order: str, max_nodes: float = math.inf) -> Solution:
    """Prove the `known` labels optimal, or better them."""
    metric, k = problem.metric, problem.k
    if problem.deadline.passed():
        return Solution(known, lower_bound=0.0, nodes=0)
    rows = ORDERINGS[order](problem.points, metric)
    points, known_in_order = problem.points[rows], known[rows]
    rest, labels, nodes = np.zeros(len(points) + 1), np.arange(k), 0
    for start in range(len(points) - k - 1, -1, -1):
        suffix = points[start:]
        nearest = assign(suffix[:1], fit_centers(suffix[1:], labels, metric), metric)
        guesses = [np.append(nearest, labels), known_in_order[start:]]
        first = min(
            ((g, objective_of(suffix, g, metric)) for g in guesses if len(set(g.tolist())) == k),
            key=lambda guess: guess[1],
        )
        found = search_assignments(
            suffix, metric, first, rest[start:], problem.deadline, max_nodes - nodes
        )
        nodes += found.nodes
        if not found.finished or (start and problem.deadline.passed()):
            if start == 0:
                known = found.labels[np.argsort(rows)]
            return Solution(known, lower_bound=rest[start + 1], nodes=nodes)
        labels, rest[start] = found.labels, found.cost
    return Solution(labels[np.argsort(rows)], optimal=True, nodes=nodes)


def _farthest_first(points: Floats, metric: int) -> Ints:
    """Far-flung points early, so that a wrong assignment costs much at once."""
    gaps = distances_to(points, points.mean(axis=0), metric)
    rows = [int(gaps.argmax())]
    gaps[:] = np.inf
    while len(rows) < len(points):
        gaps = np.minimum(gaps, distances_to(points, points[rows[-1]], metric))
        gaps[rows[-1]] = -1
        rows.append(int(gaps.argmax()))
    return np.array(rows)


def _pairs_apart(points: Floats, metric: int) -> Ints:
    """Brusco's order: the nearest pair at the two ends, then the nearest of the rest, inwards."""
    gaps = pairwise_distances(points, metric)
    np.fill_diagonal(gaps, np.inf)
    nearest, free = gaps.argmin(axis=1), np.ones(len(points), np.bool_)
    front, back = [], []
    for _ in range(len(points) // 2):
        a = np.where(free, gaps[np.arange(len(points)), nearest], np.inf).argmin()
        pair = [a, nearest[a]]
        front.append(pair[0])
        back.append(pair[1])
        free[pair], gaps[:, pair] = False, np.inf
        orphans = free & ~free[nearest]
        nearest[orphans] = gaps[orphans].argmin(axis=1)
    return np.array([*front, *np.flatnonzero(free), *reversed(back)])


ORDERINGS = {"farthest": _farthest_first, "pairs": _pairs_apart}
