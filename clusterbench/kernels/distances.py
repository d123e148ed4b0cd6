"""The three metrics, between two points or between a block of eight points and one.

Both forms add the coordinates in the same order, so they agree to the last bit. Differences are
taken before anything is squared, so a large offset costs no precision.
"""

import math

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.metrics import METRICS
from clusterbench.compiling.jit import hot, inline, runtime_int
from clusterbench.compiling.lanes import WIDTH, Lanes, load, maximum, splat

# Kernels take a code, since a jitted function as an argument would miss the disk cache.
METRIC_CODES = {name: runtime_int(metric.code) for name, metric in METRICS.items()}
SQEUCLIDEAN, L1, LINF, COSINE = (METRIC_CODES[n] for n in ("sqeuclidean", "l1", "linf", "cosine"))


@inline
def distance(a: Floats, b: Floats, metric: int) -> float:
    result = 0.0
    if metric == SQEUCLIDEAN:
        for axis in range(len(a)):
            gap = a[axis] - b[axis]
            result += gap * gap
    elif metric == L1:
        for axis in range(len(a)):
            result += abs(a[axis] - b[axis])
    else:
        for axis in range(len(a)):
            gap = abs(a[axis] - b[axis])
            result = gap if gap > result else result
    return result


@inline
def extend(partial: Lanes, gap: Lanes, metric: int) -> Lanes:
    """Distances over some axes, extended by one more axis."""
    if metric == SQEUCLIDEAN:
        return partial + gap * gap
    if metric == L1:
        return partial + abs(gap)
    return maximum(partial, abs(gap))


@inline
def block_distances(block: Floats, center: Floats, metric: int) -> Lanes:
    """Distances from a (dimensions, 8) block of points to a centre."""
    if len(center) == 2 and metric == SQEUCLIDEAN:
        across, up = load(block[0]) - splat(center[0]), load(block[1]) - splat(center[1])
        return across * across + up * up
    result = splat(0.0)
    for axis in range(len(center)):
        result = extend(result, load(block[axis]) - splat(center[axis]), metric)
    return result


@inline
def to_length(value: float, metric: int) -> float:
    """A distance on the scale where the triangle inequality holds."""
    return math.sqrt(value) if metric == SQEUCLIDEAN else value


@inline
def from_length(length: float, metric: int) -> float:
    return length * length if metric == SQEUCLIDEAN else length


@inline
def put_point(blocks: Floats, position: int, point: Floats) -> None:
    for axis in range(len(point)):
        blocks[position // WIDTH, axis, position % WIDTH] = point[axis]


def to_blocks(points: Floats, fill: float = np.inf) -> Floats:
    """Points (n, d) as blocks (ceil(n / 8), d, 8), the last one padded with `fill`."""
    n_points, dimensions = points.shape
    padded = np.full((n_points + -n_points % WIDTH, dimensions), fill)
    padded[:n_points] = points
    return padded.reshape(-1, WIDTH, dimensions).transpose(0, 2, 1).copy()


@hot
def _fill_distances(points: Floats, center: Floats, metric: int, out: Floats) -> None:
    for point in range(len(points)):
        out[point] = distance(points[point], center, metric)


def distances_to(points: Floats, center: Floats, metric: int) -> Floats:
    """The distance of each point (n, d) to one centre (d,)."""
    out = np.empty(len(points))
    _fill_distances(points, center, metric, out)
    return out


def pairwise_distances(points: Floats, metric: int) -> Floats:
    """(n, n)."""
    out = np.empty((len(points), len(points)))
    for point, row in zip(points, out, strict=True):
        _fill_distances(points, point, metric, row)
    return out
