"""Points against centres, by full search."""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import WIDTH, maximum, minimum, splat, store, where
from clusterbench.kernels.distances import block_distances, distance, put_point


def two_nearest(points: Floats, centers: Floats, metric: int) -> tuple[Ints, Floats, Floats]:
    """Each point's nearest centre (the first, in a tie), and its two smallest distances."""
    found = np.empty((3, len(points) + WIDTH))
    _find_two(points, centers, metric, np.zeros((1, points.shape[1], WIDTH)), found)
    labels, nearest, second = found[:, : len(points)]
    return labels.astype(np.int64), nearest, second


@hot
def _find_two(points: Floats, centers: Floats, metric: int, block: Floats, found: Floats) -> None:
    for start in range(0, len(points), WIDTH):
        for lane in range(min(WIDTH, len(points) - start)):
            put_point(block, lane, points[start + lane])
        best, runner_up, winner = splat(np.inf), splat(np.inf), splat(0.0)
        for cluster in range(len(centers)):
            distances = block_distances(block[0], centers[cluster], metric)
            winner = where(distances < best, splat(cluster), winner)
            runner_up = minimum(runner_up, maximum(best, distances))
            best = minimum(best, distances)
        store(found[0][start:], winner)
        store(found[1][start:], best)
        store(found[2][start:], runner_up)


def assign(points: Floats, centers: Floats, metric: int) -> Ints:
    return two_nearest(points, centers, metric)[0]


class ErrorsAndUtilities(NamedTuple):
    labels: Ints  # (n,) the nearest centre
    distances: Floats  # (n,) to it
    errors: Floats  # (k,) each cluster's sum of those
    utilities: Floats  # (k,) what the objective would rise by without the centre


def errors_and_utilities(points: Floats, centers: Floats, metric: int) -> ErrorsAndUtilities:
    labels, nearest, second = two_nearest(points, centers, metric)
    errors, utilities = (np.bincount(labels, x, len(centers)) for x in (nearest, second - nearest))
    return ErrorsAndUtilities(
        labels, nearest, errors.astype(np.float64), utilities.astype(np.float64)
    )


def own_distances(points: Floats, centers: Floats, labels: Ints, metric: int) -> Floats:
    """Each point's distance to the centre of its label."""
    result = np.empty(len(points))
    _measure_own(points, centers, labels, metric, result)
    return result


@hot
def _measure_own(points: Floats, centers: Floats, labels: Ints, metric: int, out: Floats) -> None:
    for point in range(len(points)):
        out[point] = distance(points[point], centers[labels[point]], metric)
