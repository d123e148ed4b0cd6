"""A start for diffuse data, such as real embeddings: clusters explain little of their scatter.

A split has nothing to go by there. Centres that start close to the mean, and move outwards
together, end lower.
"""

import numpy as np

from clusterbench.algorithms.auto.breathing import one_cluster
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.labelling import around
from clusterbench.algorithms.bulk.rows import points_at
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Problem
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import L1, LINF

_PAIRS = 400  # which give the effective dimension to within a tenth


def diffuse_start(rows: Rows, problem: Problem, pool: ThreadPool) -> Clustering | None:
    """None if the data is not diffuse."""
    (count, dimensions), tuned, rng = rows.values.shape, tuning(), problem.rng
    is_wide = dimensions >= tuned.diffuse_directions and count >= 2 * _PAIRS
    if problem.k == 1 or rows.metric in (L1, LINF) or not is_wide or problem.deadline.passed():
        return None
    points = points_at(rows, rng.choice(count, 2 * _PAIRS, replace=False))
    mean = points.mean(axis=0)
    if _effective_dimension(points - mean) < tuned.diffuse_directions:
        return None
    drawn = points_at(rows, rng.integers(count, size=2 * problem.k)).reshape(2, problem.k, -1)
    centers = mean + tuned.diffuse_spread * (drawn - mean).sum(axis=0)
    clustering = around(rows, centers, pool, problem.deadline)
    clustering.recount()
    scatter = one_cluster(rows, pool, problem.deadline).value
    if clustering.value <= (1 - tuned.diffuse_gain) * scatter:
        return None
    # Even at the lowest effort, a cheap round of moves frees the points from their first centres.
    if clustering.shortlist(tuned.neighbours // 2 + 1, tuned.momentum):
        clustering.move(tuned.sweeps, tuned.momentum)
    clustering.is_diffuse = True
    return clustering


def _effective_dimension(centred: np.ndarray) -> float:
    """The participation ratio of the covariance's eigenvalues, estimated from pairs of rows."""
    centred = centred / (np.abs(centred).max() or 1.0)
    products = (centred[:_PAIRS] * centred[_PAIRS:]).sum(axis=1)
    spread = np.square(products).mean()
    return float(np.square(centred).sum(axis=1).mean() ** 2 / spread) if spread else 0.0
