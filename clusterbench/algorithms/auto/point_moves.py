"""Hartigan's moves of single points, which still lower the sum of squares where k-means stops."""

import numpy as np

from clusterbench.arrays import Floats, Ints
from clusterbench.compiling.jit import hot
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import TOLERANCE


def move_points(points: Floats, labels: Ints, centers: Floats) -> int:
    """Update `labels` and their means, `centers`, in place. Returns the number of moves."""
    sizes = np.bincount(labels).astype(float)
    _, nearest, second = two_nearest(points, centers, SQEUCLIDEAN)
    # Only points near a border can gain; the slack is for the centres' moves during the sweeps.
    leaving = nearest * (sizes / np.maximum(sizes - 1, 1))[labels]
    suspects = np.flatnonzero(second * sizes.min() / (sizes.min() + 1) < 1.1 * leaving)
    return _sweep(points, suspects, labels, centers, sizes)


@hot
def _sweep(points: Floats, suspects: Ints, labels: Ints, centers: Floats, sizes: Floats) -> int:
    moves = 0
    for row in suspects:
        point, old = points[row], labels[row]
        if sizes[old] == 1:
            continue
        saving = distance(point, centers[old], SQEUCLIDEAN) * sizes[old] / (sizes[old] - 1)
        new, cheapest = old, saving * (1 - TOLERANCE)
        for cluster in range(len(centers)):
            rise = (
                distance(point, centers[cluster], SQEUCLIDEAN)
                * sizes[cluster]
                / (sizes[cluster] + 1)
            )
            if cluster != old and rise < cheapest:
                new, cheapest = cluster, rise
        if new != old:
            labels[row] = new
            sizes[old] -= 1
            sizes[new] += 1
            for axis in range(len(point)):
                centers[old, axis] -= (point[axis] - centers[old, axis]) / sizes[old]
                centers[new, axis] += (point[axis] - centers[new, axis]) / sizes[new]
            moves += 1
    return moves
