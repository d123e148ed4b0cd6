"""X-means (Pelleg and Moore, 2000): k-means that splits the clusters whose BIC gains by it."""

import math

import numpy as np

from clusterbench.algorithms.lloyd import engine_solution, lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import incumbent_centers, new_engine, restart


def xmeans(problem: Problem) -> Solution:
    """Grow to the top of the range, and keep the best model by BIC. A given k grows from 1."""
    points, metric = problem.points, problem.metric
    # Counted as a dimension, a constant column would multiply the gain of each split.
    dimensions = int(np.count_nonzero(np.ptp(points, axis=0)))
    first_k = problem.k_min if len(problem.ks) == 2 else 1
    engine = new_engine(
        points, metric, random_centers(points, first_k, problem.rng), spare=problem.k
    )
    best: tuple[float, Solution] | None = None
    while True:
        k = int(engine.groups.size[0])
        lloyd(engine, k, problem.deadline)
        centers = incumbent_centers(engine)
        score = bic(points, centers, engine.labels, metric, dimensions)
        if k >= problem.k_min and (best is None or score > best[0]):
            best = score, engine_solution(engine)
        problem.progress(k / problem.k)
        if best is not None and (k == problem.k or problem.deadline.passed()):
            best[1].distance_evaluations = int(engine.evaluations[0])
            return best[1]

        splits = {}
        for cluster in range(k):
            members = points[engine.labels == cluster]
            if (members != members[0]).any():
                gain, halves, evaluations = _split(problem, members, centers[cluster], dimensions)
                splits[cluster] = gain, halves
                engine.evaluations[0] += evaluations
        ranked = sorted(splits, key=lambda cluster: -splits[cluster][0])
        # If no split pays by itself, the best is made anyway: one cluster may hide several.
        chosen = ([c for c in ranked if splits[c][0] > 0] or ranked[:1])[: problem.k - k]
        children = [splits[cluster][1] for cluster in chosen]
        restart(engine, np.vstack([np.delete(centers, chosen, axis=0), *children]))


def bic(points: Floats, centers: Floats, labels: Ints, metric: int, dimensions: int) -> float:
    """Up to a constant, for equal clusters whose density falls as exp(-distance / scale).

    That is the Gaussian model of X-means under squared distance, and Laplace's under L1.
    """
    n_points, k = len(points), len(centers)
    error = own_distances(points, centers, labels, metric).sum()
    if n_points == k:
        return -math.inf
    if error == 0:
        return math.inf
    sizes = np.bincount(labels)
    power = 2 if metric == SQEUCLIDEAN else 1
    fit = -dimensions / power * (n_points * math.log(error / (n_points - k)) + n_points - k)
    mixing = float((sizes * np.log(sizes / n_points)).sum())
    return fit + mixing - k * (dimensions + 1) / 2 * math.log(n_points)


def _split(
    problem: Problem, members: Floats, center: Floats, dimensions: int
) -> tuple[float, Floats, int]:
    """Two-means from either side of the centre: its gain in BIC, its centres and its work."""
    offset = problem.rng.normal(size=len(center)) * members.std(axis=0)
    engine = new_engine(members, problem.metric, np.array([center - offset, center + offset]))
    lloyd(engine, 2, problem.deadline)
    halves = incumbent_centers(engine)
    whole = bic(members, center[None], np.zeros(len(members), np.int64), problem.metric, dimensions)
    gain = bic(members, halves, engine.labels, problem.metric, dimensions) - whole
    return gain, halves, int(engine.evaluations[0])
