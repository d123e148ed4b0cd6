"""Competitive agglomeration (Frigui and Krishnapuram, 1997).

Fuzzy c-means with m = 2, from too many clusters. A bias in the memberships lets large clusters
take from small ones, and a cluster that falls below the threshold is dropped.
"""

import math

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.haste import search_deadline
from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import (
    WIDTH,
    counting,
    load,
    maximum,
    minimum,
    splat,
    store,
    where,
)
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.distances import SQEUCLIDEAN, block_distances, to_blocks
from clusterbench.kernels.engine import new_engine

_PLAIN_STEPS = 5  # of fuzzy c-means, so that the competition starts from meaningful sizes
_STILL = 1e-6  # a squared move this share of the mean error counts as none
_SIZE, _WEIGHT, _ERROR, _COORDINATES = range(4)


def competitive_agglomeration(
    problem: Problem, threshold: float, eta: float, tau: float, iterations: int
) -> Solution:
    problem, deadline = conditioned(problem), search_deadline(problem, passes=4)
    n_points, spread = len(problem.points), problem.points.std(axis=0).max() or 1.0
    points = (problem.points - problem.points.mean(axis=0)) / spread
    blocks, centers = to_blocks(points, fill=0.0), random_centers(points, problem.k, problem.rng)
    sizes, alpha, evaluations = np.zeros(len(centers)), 0.0, 0
    for step in range(-_PLAIN_STEPS, iterations):
        sums = np.zeros((len(centers), _COORDINATES + points.shape[1], WIDTH))
        _add_memberships(
            blocks, n_points, centers, sizes, alpha, sums, np.empty((len(centers), WIDTH))
        )
        evaluations += n_points * len(centers)
        totals = sums.sum(axis=2)
        sizes, weights, error = totals[:, _SIZE], totals[:, _WEIGHT], totals[:, _ERROR].sum()
        alive = (weights > 0) & (sizes >= (threshold * n_points if step >= 0 else 0))
        alive[np.argsort(-sizes)[: problem.k_min]] = True
        fitted = totals[:, _COORDINATES:] / np.maximum(weights, 1e-300)[:, None]
        still = (
            alive.all() and ((fitted - centers) ** 2).sum(axis=1).max() < _STILL * error / n_points
        )
        centers, sizes = fitted[alive], sizes[alive]
        if (step >= 0 and still) or deadline.passed():
            break
        if step >= -1:
            alpha = eta * math.exp(-(step + 1) / tau) * error / (sizes**2).sum()
    labels = np.unique(assign(points, centers, SQEUCLIDEAN), return_inverse=True)[1]
    if labels.max() + 1 < problem.k_min:  # some fuzzy clusters are nearest to no point
        engine = new_engine(points, SQEUCLIDEAN, centers[: problem.k_min])
        lloyd(engine, problem.k_min, problem.deadline, max_steps=1)
        labels = engine.labels
    steps = step + 1 + _PLAIN_STEPS
    return Solution(
        labels, cut_short=deadline.passed(), iterations=steps, distance_evaluations=evaluations
    )


@hot
def _add_memberships(
    blocks: Floats,
    n_points: int,
    centers: Floats,
    sizes: Floats,
    alpha: float,
    sums: Floats,
    closeness: Floats,
) -> None:
    """Sum u, u², u²d² and u²x for each cluster, without ever holding the n × k memberships u."""
    zero, one = splat(0.0), splat(1.0)
    for block in range(len(blocks)):
        all_closeness = sized_closeness = zero
        for cluster in range(len(centers)):
            squares = block_distances(blocks[block], centers[cluster], SQEUCLIDEAN)
            close = one / (squares + splat(1e-18))
            store(closeness[cluster], close)
            all_closeness += close
            sized_closeness += close * splat(sizes[cluster])
        share, usual_size = one / all_closeness, sized_closeness / all_closeness
        real = counting(block * WIDTH) < splat(n_points)
        for cluster in range(len(centers)):
            close, own = load(closeness[cluster]), sums[cluster]
            rate = share + splat(alpha) * (splat(sizes[cluster]) - usual_size)
            membership = where(real, minimum(maximum(close * rate, zero), one), zero)
            if membership != zero:
                weight = membership * membership
                store(own[_SIZE], load(own[_SIZE]) + membership)
                store(own[_WEIGHT], load(own[_WEIGHT]) + weight)
                store(own[_ERROR], load(own[_ERROR]) + weight / close)
                for axis in range(blocks.shape[1]):
                    row = own[_COORDINATES + axis]
                    store(row, load(row) + weight * load(blocks[block, axis]))
