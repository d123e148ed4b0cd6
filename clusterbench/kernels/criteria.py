"""Criteria that compare clusterings with different numbers of clusters. Lower is better."""

import math

import numpy as np

from clusterbench.common.arrays import Flags, Floats
from clusterbench.compiling.jit import hot, runtime_int
from clusterbench.kernels.distances import SQEUCLIDEAN, distance

F_TEST, WB, DBI = map(runtime_int, range(3))
CRITERION_CODES = {"f-test": F_TEST, "wb": WB, "dbi": DBI}


@hot
def variance_ratio(criterion: int, within: float, scatter: float, n_points: int, k: int) -> float:
    """The F-test or the WB index, from the sums of squares within clusters and in all."""
    between = scatter - within
    if between <= 0 or k == 1 or k == n_points:
        return np.inf
    if criterion == WB:
        return k * within / between
    return (within / (n_points - k)) / (between / (k - 1))


@hot
def davies_bouldin(centers: Floats, spreads: Floats, alive: Flags) -> float:
    """Equation 2 of the DLS paper. A spread is the mean Euclidean distance to the centre."""
    total, k = 0.0, 0
    for a in range(len(alive)):
        if alive[a]:
            worst = 0.0
            for b in range(len(alive)):
                if alive[b] and b != a:
                    apart = distance(centers[a], centers[b], SQEUCLIDEAN)
                    if apart == 0:
                        return np.inf
                    worst = max(worst, (spreads[a] + spreads[b]) ** 2 / apart)
            total += math.sqrt(worst)
            k += 1
    return total / k if k > 1 else np.inf
