"""Whether the density dips between two groups of points, along the line that best parts them."""

import math

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import inline, jit
from clusterbench.kernels.median import median

# The line has this many bins between the groups' medians, and half as many beyond each.
_BINS = 40
# In bins: half the window at each median, half that between them, and how far that is off centre.
# The last is for small groups that lie far apart.
_WINDOWS = ((10, 10, 0), (6, 7, 0), (6, 7, -6), (6, 7, 6), (2, 16, 0))
_SHALLOW = 0.8  # a valley this dense, beside the lower peak, is no dip however sure
_OVERFIT = 3.0  # standard errors, for each axis to a point


@jit
def dip(first: Floats, second: Floats) -> float:
    """How surely there is one, in standard errors."""
    direction = _parting_direction(first, second)
    firsts, seconds = _along(first, direction), _along(second, direction)
    start, end = median(firsts, 0.0), median(seconds, 0.0)
    if end <= start:
        return -np.inf
    below = np.zeros(2 * _BINS + 1)
    for places in (firsts, seconds):
        for place in places:
            at = ((place - start) / (end - start) + 0.5) * _BINS
            if 0 <= at < 2 * _BINS:
                below[int(at) + 1] += 1
    for edge in range(2 * _BINS):
        below[edge + 1] += below[edge]

    best = -np.inf
    for peak, valley, shift in _WINDOWS:
        high = min(_count(below, _BINS // 2, peak), _count(below, 3 * _BINS // 2, peak))
        low = _count(below, _BINS + shift, valley)
        # The point that a window is centred on tells nothing.
        sureness = _root_deviance(max(high - 1, 0.0), peak, low, valley)
        best = max(best, min(sureness, 0.0) if low / valley > _SHALLOW * high / peak else sureness)
    # A direction fitted to few points finds a dip by chance.
    return best - _OVERFIT * max(len(direction) - 2, 0) / min(len(first), len(second))


@inline
def _count(below: Floats, middle: int, half_width: int) -> float:
    return below[middle + half_width] - below[middle - half_width]


@inline
def _root_deviance(high: float, high_width: float, low: float, low_width: float) -> float:
    """Of the test that two Poisson counts have one rate; positive if the first is the denser."""
    rate, deviance = (high + low) / (high_width + low_width), 0.0
    if high:
        deviance += 2 * high * math.log(high / (rate * high_width))
    if low:
        deviance += 2 * low * math.log(low / (rate * low_width))
    return math.copysign(math.sqrt(max(deviance, 0.0)), high / high_width - low / low_width)


@jit
def _along(points: Floats, direction: Floats) -> Floats:
    places = np.zeros(len(points))
    for row in range(len(points)):
        for axis in range(len(direction)):
            places[row] += points[row, axis] * direction[axis]
    return places


@jit
def _parting_direction(first: Floats, second: Floats) -> Floats:
    """Fisher's, shrunk towards the line between the means when the points are few."""
    dimensions = first.shape[1]
    scatter, direction = np.zeros((dimensions, dimensions)), np.zeros(dimensions)
    for sign, group in ((-1, first), (1, second)):
        mean = np.zeros(dimensions)
        for i in range(dimensions):
            for row in range(len(group)):
                mean[i] += group[row, i]
            mean[i] /= len(group)
            direction[i] += sign * mean[i]
        for row in range(len(group)):
            for i in range(dimensions):
                for j in range(dimensions):
                    scatter[i, j] += (group[row, i] - mean[i]) * (group[row, j] - mean[j])
    spread = 1e-12
    for i in range(dimensions):
        spread += scatter[i, i]
    for i in range(dimensions):
        scatter[i, i] += spread / (len(first) + len(second))
    _solve(scatter, direction)
    return direction


@inline
def _solve(matrix: Floats, vector: Floats) -> None:
    """In place, by Gauss-Jordan, which a positive definite matrix allows without pivots."""
    for i in range(len(vector)):
        for j in range(len(vector)):
            if j != i:
                factor = matrix[j, i] / matrix[i, i]
                vector[j] -= factor * vector[i]
                for axis in range(len(vector)):
                    matrix[j, axis] -= factor * matrix[i, axis]
    for i in range(len(vector)):
        vector[i] /= matrix[i, i]
