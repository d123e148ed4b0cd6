"""A start for diffuse data, such as real embeddings: clusters explain little of their scatter.

A split has nothing to go by there. Centres that start close to the mean, and move outwards
together, end lower.
"""

import numpy as np

from clusterbench.algorithms.auto.breathing import one_cluster
from clusterbench.algorithms.bulk.clustering import NEIGHBOURS, Clustering
from clusterbench.algorithms.bulk.lloyd import around
from clusterbench.algorithms.bulk.rows import points_at
from clusterbench.algorithms.bulk.sampling import sample_of
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.kernels.distances import L1, LINF

# Diffuse data spreads in so many directions, and a step of k-means leaves this much of its scatter.
_DIRECTIONS, _LEFT = 64, 0.75
_PAIRS = 400


def diffuse_start(
    whole: Rows, size: int, k: int, pool: ThreadPool, deadline: Deadline, rng: np.random.Generator
) -> Clustering | None:
    """A clustering of a sample; or None, if the data is not diffuse."""
    count, dimensions = whole.values.shape
    if k == 1 or whole.metric in (L1, LINF) or dimensions < _DIRECTIONS or count < 2 * _PAIRS:
        return None
    points = points_at(whole, rng.choice(count, 2 * _PAIRS, replace=False))
    mean = points.mean(axis=0)
    if _effective_dimension(points - mean) < _DIRECTIONS:
        return None
    rows = sample_of(whole, size, rng)
    drawn = points_at(rows, rng.integers(len(rows.values), size=3 * k)).reshape(3, k, -1)
    clustering = around(rows, mean + 0.1 * (drawn - mean).sum(axis=0), pool, deadline)
    clustering.recount()
    if clustering.value <= _LEFT * one_cluster(rows, pool, deadline).value:
        return None
    # Even at the lowest effort, a cheap round of moves frees the points from their first centres.
    if clustering.shortlist(NEIGHBOURS // 2 + 1, 0.9):
        clustering.move(3, 0.9)
    clustering.is_diffuse = True
    return clustering


def _effective_dimension(centred: np.ndarray) -> float:
    """The participation ratio of the covariance's eigenvalues, estimated from pairs of rows."""
    centred = centred / (np.abs(centred).max() or 1.0)
    products = (centred[:_PAIRS] * centred[_PAIRS:]).sum(axis=1)
    spread = np.square(products).mean()
    return float(np.square(centred).sum(axis=1).mean() ** 2 / spread) if spread else 0.0
