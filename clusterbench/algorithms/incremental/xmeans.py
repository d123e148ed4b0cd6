"""X-means (Pelleg and Moore, 2000): k-means that splits the clusters whose BIC gains by it."""

import math
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import own_distances, two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import incumbent_centers, new_engine, restart
from clusterbench.kernels.trial import Engine

_MOST_STEPS = 100  # with means under L1 or L∞, k-means may cycle


def xmeans(problem: Problem, center: str, start: str, scaled: bool) -> Solution:
    """With `scaled`, the rows keep the clusters that they have on the scaled columns."""
    if not scaled:
        return _grow(problem, center, start)
    lows, spans = problem.points.min(axis=0), np.ptp(problem.points, axis=0)
    points = (problem.points - lows) / np.where(spans > 0, spans, 1)
    found = _grow(replace(problem, points=points), center, start)
    assert found.centers is not None
    return replace(found, centers=lows + spans * found.centers)


def _grow(problem: Problem, center: str, start: str) -> Solution:
    """Grow to the top of the range, and keep the best model by BIC.

    A given k grows from one cluster, or with `start="k"` is k-means from that many random points.
    """
    problem = replace(problem, deadline=search_deadline(problem, passes=2))
    points, metric, deadline = problem.points, problem.metric, problem.deadline
    # Counted as a dimension, a constant column would multiply the gain of each split.
    dimensions = int(np.count_nonzero(np.ptp(points, axis=0)))
    first_k = problem.k_min if len(problem.ks) == 2 or start == "k" else 1
    by_means = center == "mean" and metric != SQEUCLIDEAN
    whole = _KMeans(problem, points, by_means, spare=problem.k)
    centers = random_centers(points, first_k, problem.rng)
    best: tuple[float, Solution] | None = None
    split_evaluations = 0
    while True:
        centers, labels = whole.converge(centers)
        k, score = len(centers), bic(points, centers, labels, metric, dimensions)
        if k >= problem.k_min and (best is None or score > best[0]):
            best = score, Solution(labels, centers)
        problem.progress(k / problem.k)
        splits = {}
        for cluster in range(k):
            if k == problem.k or deadline.passed():
                break
            members = points[labels == cluster]
            if (members != members[0]).any():
                part = _KMeans(problem, members, by_means)
                splits[cluster] = _split(problem, part, centers[cluster], dimensions)
                split_evaluations += part.evaluations
        if k == problem.k or deadline.passed():
            solution = best[1] if best else in_haste(problem, problem.k_min, centers)
            evaluations = whole.evaluations + split_evaluations
            return replace(solution, cut_short=deadline.passed(), distance_evaluations=evaluations)
        ranked = sorted(splits, key=lambda cluster: -splits[cluster][0])
        # If no split pays by itself, the best is made anyway: one cluster may hide several.
        chosen = ([c for c in ranked if splits[c][0] > 0] or ranked[:1])[: problem.k - k]
        children = [splits[cluster][1] for cluster in chosen]
        centers = np.vstack([np.delete(centers, chosen, axis=0), *children])


class _KMeans:
    """K-means on some points, with the best centres for the metric or else with means."""

    def __init__(self, problem: Problem, points: Floats, by_means: bool, spare: int = 1) -> None:
        self.points, self.evaluations = points, 0
        self._problem, self._by_means, self._spare = problem, by_means, spare
        self._engine: Engine | None = None

    def converge(self, centers: Floats) -> tuple[Floats, Ints]:
        if self._by_means:
            return self._converge_by_means(centers)
        if self._engine is None:
            self._engine = new_engine(self.points, self._problem.metric, centers, self._spare)
        else:
            restart(self._engine, centers)
        lloyd(self._engine, len(centers), self._problem.deadline)
        self.evaluations = int(self._engine.evaluations[0])
        return incumbent_centers(self._engine), self._engine.labels.copy()

    def _converge_by_means(self, centers: Floats) -> tuple[Floats, Ints]:
        before = np.empty(0, np.int64)
        for _ in range(_MOST_STEPS):
            labels, distances, _ = two_nearest(self.points, centers, self._problem.metric)
            self.evaluations += len(labels) * len(centers)
            sizes = np.bincount(labels, minlength=len(centers))
            for empty in np.flatnonzero(sizes == 0):  # it takes the farthest point that is spared
                farthest = np.where(sizes[labels] > 1, distances, -1).argmax()
                sizes[[labels[farthest], empty]] += -1, 1
                labels[farthest] = empty
            centers = fit_centers(self.points, labels, SQEUCLIDEAN)
            if np.array_equal(labels, before) or self._problem.deadline.passed():
                break
            before = labels
        return centers, labels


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
    problem: Problem, part: _KMeans, center: Floats, dimensions: int
) -> tuple[float, Floats]:
    """Two-means from either side of the centre: its gain in BIC, and its centres."""
    members = part.points
    offset = problem.rng.normal(size=len(center)) * members.std(axis=0)
    halves, labels = part.converge(np.array([center - offset, center + offset]))
    whole = bic(members, center[None], np.zeros(len(members), np.int64), problem.metric, dimensions)
    return bic(members, halves, labels, problem.metric, dimensions) - whole, halves
