"""GAIS: a genetic algorithm whose crossover is iterative shrinking (Fränti and Virmajoki, 2006)."""

import itertools

import numpy as np

from clusterbench.algorithms.haste import search_deadline
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import TOLERANCE, commit, converge, incumbent_centers, new_engine

_PATIENCE, _MUTATION = 3, 0.3

Individual = tuple[float, Floats, Ints]  # the sum of squares, centres and labels


def gais(problem: Problem, population: int, generations: int) -> Solution:
    """Stops once a few generations in a row have brought nothing better."""
    points, k, deadline = problem.points, problem.k, search_deadline(problem, passes=2)

    def develop(centers: Floats) -> Individual:
        engine = new_engine(points, SQEUCLIDEAN, centers)
        converge(engine, k, 2)
        commit(engine)
        centers = incumbent_centers(engine)
        return objective_of(points, engine.labels, SQEUCLIDEAN, centers), centers, engine.labels

    def mutate(centers: Floats) -> Floats:
        """A random swap now and then brings in places that no parent has."""
        mutant = centers.copy()
        if problem.rng.random() < _MUTATION:
            mutant[problem.rng.integers(k)] = problem.rng.choice(points)
        return mutant

    def fittest(individuals: list[Individual]) -> list[Individual]:
        """Without copies, which would soon fill the population."""
        distinct = {f"{each[0]:.10e}": each for each in individuals}.values()
        return sorted(distinct, key=lambda each: each[0])[:population]

    founders = (each for each in range(population) if each == 0 or not deadline.passed())
    parents = fittest([develop(random_centers(points, k, problem.rng)) for _ in founders])
    done = idle = 0
    while done < generations and idle < _PATIENCE and not deadline.passed():
        # Elitist pairing: (0, 1), (0, 2), (1, 2), (0, 3), and so on.
        pairs = ((a, b) for later, b in enumerate(parents) for a in parents[:later])
        children = [
            develop(mutate(_cross(points, a[1], b[1], deadline)))
            for a, b in itertools.islice(pairs, population)
            if not deadline.passed()
        ]
        best, parents, done = parents[0][0], fittest([*parents, *children]), done + 1
        idle = 0 if parents[0][0] < best * (1 - TOLERANCE) else idle + 1
    return Solution(parents[0][2], parents[0][1], cut_short=deadline.passed(), iterations=done)


def _cross(points: Floats, a: Floats, b: Floats, deadline: Deadline) -> Floats:
    """Pool the parents' centres, and shrink them back to k."""
    labels = np.unique(assign(points, np.vstack([a, b]), SQEUCLIDEAN), return_inverse=True)[1]
    centers, sizes = fit_centers(points, labels, SQEUCLIDEAN), np.bincount(labels).astype(float)
    if len(centers) < len(a):
        return a
    seconds = np.full(len(points), -1)
    for _ in range(len(centers) - len(a)):
        if deadline.passed():
            return a
        _remove_cheapest(points, centers, sizes, labels, seconds, np.zeros(len(centers)))
    return centers[sizes > 0]


@hot
def _remove_cheapest(
    points: Floats, centers: Floats, sizes: Floats, labels: Ints, seconds: Ints, costs: Floats
) -> None:
    """Hand the points of the cluster that is cheapest to lose to their second choices."""
    for point in range(len(points)):
        own, second = labels[point], seconds[point]
        if second < 0 or second == own or sizes[second] == 0:
            second = seconds[point] = _second_choice(points[point], centers, sizes, own)
        joining = _joining_cost(points[point], centers[second], sizes[second])
        costs[own] += joining - distance(points[point], centers[own], SQEUCLIDEAN)
    loser = -1
    for cluster in range(len(centers)):
        if sizes[cluster] and (loser < 0 or costs[cluster] < costs[loser]):
            loser = cluster
    sizes[loser] = 0
    for point in range(len(points)):
        if labels[point] == loser:
            new = labels[point] = seconds[point]
            sizes[new] += 1
            for axis in range(points.shape[1]):
                centers[new, axis] += (points[point, axis] - centers[new, axis]) / sizes[new]


@inline
def _joining_cost(point: Floats, center: Floats, size: float) -> float:
    return distance(point, center, SQEUCLIDEAN) * size / (size + 1)


@inline
def _second_choice(point: Floats, centers: Floats, sizes: Floats, own: int) -> int:
    choice, cheapest = own, np.inf
    for cluster in range(len(centers)):
        if sizes[cluster] and cluster != own:
            cost = _joining_cost(point, centers[cluster], sizes[cluster])
            if cost < cheapest:
                choice, cheapest = cluster, cost
    return choice
