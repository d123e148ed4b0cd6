"""Bring far-flung points closer, so that arithmetic keeps the digits that decide the optimum.

Beside a fill value of 1e20, centring or a running sum rounds all other points to one. But no good
cluster spans so wide a gap. So it can shrink to a width that still none would span, and the best
partitions and their costs stay what they were.
"""

from dataclasses import replace

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats
from clusterbench.kernels.distances import SQEUCLIDEAN, distances_to

# A gap of fewer cluster radii than this leaves digits enough.
_HARMLESS = 1e4


def conditioned(problem: Problem) -> Problem:
    """The problem itself, or else one with other points and the same optima for `problem.k`."""
    points, k = problem.points, problem.k
    sample = points[:: 1 + len(points) // (1000 + 10 * k)]  # which spares most large sets a sort
    if k == 1 or np.ptp(points, axis=0).max() <= _HARMLESS * _least_radius(_gaps(sample), k):
        return problem
    gaps = _gaps(points)
    if gaps.max() <= _HARMLESS * _least_radius(gaps, k):
        return problem
    radius, squared = _covering_radius(points, k, problem.metric), problem.metric == SQEUCLIDEAN
    weights = problem.weights
    mass = len(points) if weights is None else weights.sum() / weights.min()
    # A cluster across this costs more than all points do within `radius` of their centres.
    width = 4 * radius * (mass**0.5 if squared else mass)
    if not 0 < max(width, _HARMLESS * radius) < gaps.max():
        return problem
    return replace(problem, points=np.column_stack([_narrowed(axis, width) for axis in points.T]))


def _gaps(points: Floats) -> Floats:
    return np.diff(np.sort(points, axis=0), axis=0)


def _least_radius(gaps: Floats, k: int) -> float:
    """k gaps on one axis part k + 1 points, so some cluster spans the k-th widest."""
    return np.partition(gaps, -k, axis=0)[-k].max() / 2 if k <= len(gaps) else 0.0


def _covering_radius(points: Floats, k: int, metric: int) -> float:
    """Of k centres picked farthest first; or of fewer, if k would leave no point apart."""
    nearest, radius = distances_to(points, points[0], metric), 0.0
    for _ in range(k):
        farthest = nearest.argmax()
        radius = nearest[farthest] or radius
        np.minimum(nearest, distances_to(points, points[farthest], metric), out=nearest)
    return float(radius**0.5 if metric == SQEUCLIDEAN else radius)


def _narrowed(values: Floats, width: float) -> Floats:
    """The values with no gap wider than `width`. The run that holds the median starts at 0."""
    order = np.argsort(values, kind="stable")
    runs = np.split(values[order], np.flatnonzero(np.diff(values[order]) > width) + 1)
    starts = np.cumsum([0.0, *(run[-1] - run[0] + width for run in runs[:-1])])
    starts -= starts[np.searchsorted(np.cumsum([len(run) for run in runs]), len(values) / 2)]
    result = np.empty_like(values)
    result[order] = np.concatenate([r - r[0] + s for r, s in zip(runs, starts, strict=True)])
    return result
