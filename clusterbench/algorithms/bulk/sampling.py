"""Samples of rows that stand for all of them."""

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.rows import rows_at, weighted
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.common.arrays import Ints

_SURE_SHARE = 0.1  # of a sample by distance, for the very farthest rows


def sample_of(rows: Rows, size: int, rng: np.random.Generator) -> Rows:
    count = len(rows.values)
    return rows if size == count else rows_at(rows, spaced_places(count, size, rng))


def spaced_places(count: int, size: int, rng: np.random.Generator) -> Ints:
    """One from each run of rows. Files often keep like rows together, which this stratifies."""
    return ((np.arange(size) + rng.random(size)) * count / size).astype(np.int64)


def tail_weight(clustering: Clustering) -> float:
    """The mean square of the rows' costs over their squared mean; 2 for a Gaussian in the plane.

    An even sample needs about so many times a coreset's rows, to judge the objective as well.
    """
    costs = weighted(clustering.rows, clustering.members.distances)
    if not 1e-150 < (whole := float(costs.sum())) < 1e150:  # the squares would leave the floats
        costs, whole = costs / (whole or 1.0), 1.0
    return len(costs) * float(np.einsum("i,i", costs, costs)) / whole**2


def has_far_row(clustering: Clustering) -> bool:
    """Whether one row costs a good part of what a cluster does, and so may deserve a centre."""
    costs = weighted(clustering.rows, clustering.members.distances)
    return bool(costs.max() * clustering.k > 0.3 * costs.sum())


def coreset(clustering: Clustering, size: int, rng: np.random.Generator) -> Rows:
    """A sample that favours costly rows and small clusters, with weights that make up for it."""
    rows, count, sizes = clustering.rows, clustering.n, clustering.clusters.counts
    costs = weighted(rows, clustering.members.distances)
    some = np.sort(costs[spaced_places(count, size, rng)])
    ceiling = some[-1 - int(_SURE_SHARE * size * size / count)]
    chances = np.minimum(costs, ceiling)
    chances *= size / 2 / (np.minimum(some, ceiling).mean() * count or 1.0)
    chances += (size / 4 * (1 / count + 1 / (len(sizes) * np.maximum(sizes, 1))))[
        clustering.members.labels
    ]
    chances[(costs > ceiling) | (chances > 1)] = 1
    running = np.cumsum(chances)
    places = np.unique(np.searchsorted(running, np.arange(rng.random(), running[-1])))
    sample = rows_at(rows, places)
    return sample._replace(weights=weighted(sample, 1 / chances[places]))
