"""Hartigan's moves of single points, which still lower the sum of squares where k-means stops."""

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import TOLERANCE


def move_points(points: Floats, labels: Ints, centers: Floats, second: Floats, slack: float) -> int:
    """Update `labels` and their means, `centers`, in place. Returns the number of moves.

    `second` has each point's distance to the second nearest centre.
    """
    scratch = np.zeros(len(centers)), np.empty_like(labels)
    return _move(points, labels, centers, second, 1.0 + slack, *scratch)


@hot
def _move(
    points: Floats,
    labels: Ints,
    centers: Floats,
    second: Floats,
    slack: float,
    sizes: Floats,
    suspects: Ints,
) -> int:
    smallest, count, moves = np.inf, 0, 0
    for label in labels:
        sizes[label] += 1
    for size in sizes:
        smallest = min(smallest, size)
    for row in range(len(points)):
        size = sizes[labels[row]]
        leaving = distance(points[row], centers[labels[row]], SQEUCLIDEAN) * size / max(size - 1, 1)
        suspects[count] = row
        count += second[row] * smallest / (smallest + 1) < slack * leaving
    for _ in range(count):
        moved = _sweep(points, suspects[:count], labels, centers, sizes)
        moves += moved
        if not moved:
            break
    return moves


@inline
def _sweep(points: Floats, suspects: Ints, labels: Ints, centers: Floats, sizes: Floats) -> int:
    moves = 0
    for row in suspects:
        point, old = points[row], labels[row]
        if sizes[old] == 1:
            continue
        saving = distance(point, centers[old], SQEUCLIDEAN) * sizes[old] / (sizes[old] - 1)
        new, cheapest = old, saving * (1 - TOLERANCE)
        for cluster in range(len(centers)):
            size = sizes[cluster]
            rise = distance(point, centers[cluster], SQEUCLIDEAN) * size / (size + 1)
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
