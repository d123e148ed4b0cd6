"""A problem's points as `Rows`, without a copy, and their distances to given centres."""

import numpy as np

from clusterbench.algorithms.bulk.state import Labels, Rows, distance_to
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.work import row_work
from clusterbench.common.arrays import Floats, Ints, Points, read_only
from clusterbench.common.metrics import BY_CODE
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.distances import COSINE

# Values that a method may copy to float64; more are read in place.
LARGEST_COPY = 2**21

_NONE = np.empty(0)


def rows_of(points: Points, metric: int, weights: Floats | None, pool: ThreadPool) -> Rows:
    rows = Rows(read_only(points), _NONE, _NONE if weights is None else weights, metric)
    if metric != COSINE:
        return rows
    squares = own_distances(
        rows, np.zeros((1, points.shape[1])), np.zeros(len(points), np.int32), pool
    )
    return rows._replace(scales=1 / np.sqrt(squares))


def rows_at(rows: Rows, places: Ints | slice) -> Rows:
    scales, weights = (each[places] if len(each) else each for each in (rows.scales, rows.weights))
    return Rows(read_only(rows.values[places]), scales, weights, rows.metric)


def points_at(rows: Rows, places: Ints | Labels) -> Floats:
    points = rows.values[places].astype(np.float64)
    return points * rows.scales[places, None] if len(rows.scales) else points


def weighted(rows: Rows, values: Floats) -> Floats:
    return values * rows.weights if len(rows.weights) else values


def costs_of(rows: Rows, distances: Floats) -> Floats:
    """What each row adds to the objective."""
    factor = BY_CODE[rows.metric].factor
    return weighted(rows, distances if factor == 1 else factor * distances)


def padded(centers: Floats) -> Floats:
    k, dimensions = centers.shape
    result = np.zeros((k, dimensions + -dimensions % WIDTH))
    result[:, :dimensions] = centers
    return result


def own_distances(rows: Rows, centers: Floats, labels: Labels, pool: ThreadPool) -> Floats:
    """Each point's distance to the centre of its label."""
    distances, centers = np.empty(len(labels)), padded(centers)

    def job(start: int, stop: int) -> None:
        _measure(rows, centers, labels, start, stop, distances)

    pool.share_rows(job, len(labels), row_work(rows.values.shape[1]))
    return distances


@hot
def _measure(
    rows: Rows, centers: Floats, labels: Labels, start: int, stop: int, out: Floats
) -> None:
    for point in range(start, stop):
        out[point] = distance_to(rows, point, centers[labels[point]])
