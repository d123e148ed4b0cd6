"""Points against centres, by full search."""

from typing import NamedTuple

import numpy as np

from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.distances import block_distances, distance, put_point
from clusterbench.kernels.jit import jit
from clusterbench.kernels.lanes import WIDTH, maximum, minimum, splat, store, where


@jit
def two_nearest(points: Floats, centers: Floats, metric: int) -> tuple[Ints, Floats, Floats]:
    """Each point's nearest centre (the first, in a tie), and its two smallest distances."""
    n_points = len(points)
    labels = np.empty(n_points, np.int64)
    nearest, second = np.empty(n_points + WIDTH), np.empty(n_points + WIDTH)
    block, winners = np.zeros((1, points.shape[1], WIDTH)), np.empty(WIDTH)
    for start in range(0, n_points, WIDTH):
        width = min(WIDTH, n_points - start)
        for lane in range(width):
            put_point(block, lane, points[start + lane])
        best, runner_up, winner = splat(np.inf), splat(np.inf), splat(0.0)
        for cluster in range(len(centers)):
            distances = block_distances(block[0], centers[cluster], metric)
            winner = where(distances < best, splat(cluster), winner)
            runner_up = minimum(runner_up, maximum(best, distances))
            best = minimum(best, distances)
        store(nearest[start:], best)
        store(second[start:], runner_up)
        store(winners, winner)
        for lane in range(width):
            labels[start + lane] = int(winners[lane])
    return labels, nearest[:n_points], second[:n_points]


def assign(points: Floats, centers: Floats, metric: int) -> Ints:
    return two_nearest(points, centers, metric)[0]


class Survey(NamedTuple):
    labels: Ints  # (n,) the nearest centre
    distances: Floats  # (n,) to it
    errors: Floats  # (k,) each cluster's sum of those
    utilities: Floats  # (k,) what the objective would rise by without the centre


def survey(points: Floats, centers: Floats, metric: int) -> Survey:
    labels, nearest, second = two_nearest(points, centers, metric)
    errors, utilities = (np.bincount(labels, x, len(centers)) for x in (nearest, second - nearest))
    return Survey(labels, nearest, errors.astype(np.float64), utilities.astype(np.float64))


@jit
def own_distances(points: Floats, centers: Floats, labels: Ints, metric: int) -> Floats:
    """Each point's distance to the centre of its label."""
    result = np.empty(len(points))
    for point in range(len(points)):
        result[point] = distance(points[point], centers[labels[point]], metric)
    return result
