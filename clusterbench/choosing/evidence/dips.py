"""Whether the density dips between two groups of points, along the line that best parts them."""

import math

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.tuning import tuning
from clusterbench.compiling.jit import inline, jit
from clusterbench.kernels.engine import TOLERANCE
from clusterbench.kernels.median import median


def dip(first: Floats, second: Floats) -> float:
    """How surely there is one, in standard errors."""
    tuned = tuning()
    sureness = _dip(first, second, tuned.bins // 2, tuned.narrow_window, 1.0 - tuned.least_depth)
    # A direction fitted to few points finds a dip by chance.
    return sureness - tuned.overfit * max(first.shape[1] - 2, 0) / min(len(first), len(second))


@jit
def _dip(first: Floats, second: Floats, half: int, narrow: int, shallow: float) -> float:
    """The line has `half` bins before one group's median, twice as many up to the other's, and
    `half` beyond. A valley that is `shallow` times as dense as the lower peak is no dip."""
    direction = _parting_direction(first, second)
    firsts, seconds = _along(first, direction), _along(second, direction)
    start, end = median(firsts, 0.0), median(seconds, 0.0)
    if end <= start:
        return -np.inf
    middle, best = 2 * half, -np.inf
    below = np.zeros(2 * middle + 1)
    for places in (firsts, seconds):
        for place in places:
            at = (place - start) / (end - start) * middle + half
            if 0 <= at < 2 * middle:
                below[int(at) + 1] += 1
    for edge in range(2 * middle):
        below[edge + 1] += below[edge]

    # Half the window at each median, half that between them, and how far that is off centre.
    # The last is for small groups that lie far apart.
    wide, tight, off = half // 2, max(narrow // 2 - 1, 1), narrow - 1
    windows = (
        (wide, wide, 0),
        (off, narrow, 0),
        (off, narrow, -off),
        (off, narrow, off),
        (tight, half - 2 * tight, 0),
    )
    for peak, valley, shift in windows:
        high = min(_count(below, half, peak), _count(below, middle + half, peak))
        low = _count(below, middle + shift, valley)
        # The point that a window is centred on tells nothing.
        sureness = _root_deviance(max(high - 1, 0.0), peak, low, valley)
        best = max(best, min(sureness, 0.0) if low / valley > shallow * high / peak else sureness)
    return best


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
    spread = TOLERANCE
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
