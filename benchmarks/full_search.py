"""Random swap and DLS with every distance computed: what the trial engine is measured against.

It is a fair rival: columns are contiguous, the loops vectorise, a chunk stays in the L1 cache, and
the sum of squares comes from the cluster sums. It draws the same random numbers as the product.
"""

import numpy as np
from numba import njit

from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.random import RandomState, below, new_state, uniform

CHUNK = 256


def full_search(points: Floats, k_min: int, k_max: int, iterations: int, seed: int) -> float:
    """The sum of squares that it ends with. A range is searched by DLS, with alpha 3."""
    rng = np.random.default_rng(seed)
    mean = points.mean(axis=0)
    centers = random_centers(points, k_min, rng) - mean
    return _search(
        np.ascontiguousarray((points - mean).T), centers, k_max, iterations, new_state(rng)
    )


@njit(fastmath={"contract"})
def _assign(
    columns: Floats, start: int, stop: int, centers: Floats, scratch: Floats, labels: Ints
) -> None:
    best, partial, size = scratch[0], scratch[1], stop - start
    best[:] = np.inf
    for cluster in range(len(centers)):
        if len(columns) > 2:
            partial[:] = 0.0
        for axis in range(2, len(columns)):
            column, at = columns[axis, start:stop], centers[cluster, axis]
            for i in range(size):
                partial[i] += (column[i] - at) ** 2
        xs, ys = columns[0, start:stop], columns[1, start:stop]
        x, y = centers[cluster, 0], centers[cluster, 1]
        for i in range(size):
            square = partial[i] + (xs[i] - x) ** 2 + (ys[i] - y) ** 2
            nearer = square < best[i]
            labels[i] = cluster if nearer else labels[i]
            best[i] = square if nearer else best[i]


@njit
def _trial(columns: Floats, centers: Floats) -> float:
    """Three partitions. Returns the sum of squares between clusters, or 0 if one empties."""
    scratch, labels = np.zeros((2, CHUNK)), np.zeros(CHUNK, np.int64)
    for _ in range(3):
        sums, counts = np.zeros(centers.shape), np.zeros(len(centers))
        for start in range(0, columns.shape[1], CHUNK):
            stop = min(start + CHUNK, columns.shape[1])
            _assign(columns, start, stop, centers, scratch, labels)
            for i in range(stop - start):
                counts[labels[i]] += 1
                for axis in range(len(columns)):
                    sums[labels[i], axis] += columns[axis, start + i]
        if counts.min() == 0:
            return 0.0
        centers[:] = sums / counts.reshape(-1, 1)
    return (sums * centers).sum()


@njit
def _search(
    columns: Floats, centers: Floats, k_max: int, iterations: int, random: RandomState
) -> float:
    n_points, k_min, scatter = columns.shape[1], len(centers), (columns**2).sum()
    best = within = np.inf
    for _ in range(iterations):
        k, choice = len(centers), uniform(random) if k_min < k_max else 1.0
        removals = additions = 1
        if choice < 0.25 and k < k_max:
            removals, additions = 0, 1 + int(uniform(random) ** 3 * (k_max - k))
        elif 0.25 <= choice < 0.5 and k > k_min:
            removals, additions = 1 + int(uniform(random) ** 3 * (k - k_min)), 0
        rows = list(range(k))
        for _ in range(removals):
            rows.pop(below(random, len(rows)))
        trial = np.empty((len(rows) + additions, len(columns)))
        for place in range(len(trial)):
            trial[place] = (
                centers[rows[place]] if place < len(rows) else columns[:, below(random, n_points)]
            )
        between = _trial(columns, trial)
        if between > 0:
            value = (scatter - between) / (n_points - len(trial)) / between * (len(trial) - 1)
            if value < best * (1 - 1e-10):
                best, within, centers = value, scatter - between, trial
    return within
