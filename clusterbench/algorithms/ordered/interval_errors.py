"""The errors of all intervals of the units, one column at a time, in O(n) memory.

Each error is a generator. Its i-th array holds p([j, i]) for j = 0..i, and is valid until the next.
Errors only ever grow by what a unit adds, so none is a difference of large sums.
"""

from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.ordered.units import Units
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, distance
from clusterbench.kernels.linf_center import linf_center

Columns = Iterator[Floats]


def interval_errors(units: Units, error: str) -> Columns:
    if error != "R":
        return {"S": _pair_sums, "Sbar": _mean_pair_sums, "M": _diameters}[error](units)
    if units.is_matrix:
        return _medoid_errors(units)
    if units.metric == SQEUCLIDEAN:
        return _inertias(units)
    if units.metric == L1 or units.values.shape[1] == 1:
        return _median_errors(units)
    if units.values.shape[1] == 2:  # in the plane, L∞ is L1 after a turn by 45°
        centred = units.values - np.median(units.values, axis=0)
        turned = centred @ np.array([[0.5, 0.5], [0.5, -0.5]])
        return _median_errors(units._replace(values=turned))
    return _linf_errors(units)


def _pair_sums(units: Units) -> Columns:
    sums, weights = np.zeros(len(units.weights)), units.weights
    for i, weight in enumerate(weights):
        sums[: i + 1] += 2 * weight * np.cumsum((weights[: i + 1] * units.up_to(i))[::-1])[::-1]
        yield sums[: i + 1]


def _mean_pair_sums(units: Units) -> Columns:
    totals = np.zeros(len(units.weights))
    for i, sums in enumerate(_pair_sums(units)):
        totals[: i + 1] += units.weights[i]
        yield sums / totals[: i + 1]


def _diameters(units: Units) -> Columns:
    diameters = np.zeros(len(units.weights))
    for i in range(len(diameters)):
        farthest = np.maximum.accumulate(units.up_to(i)[::-1])[::-1]
        yield np.maximum(diameters[: i + 1], farthest, out=diameters[: i + 1])


def _inertias(units: Units) -> Columns:
    columns = np.ascontiguousarray(units.values.T)
    means, (totals, errors, shares) = np.zeros(columns.shape), np.zeros((3, len(units.weights)))
    for i, weight in enumerate(units.weights):
        _add_to_means(columns, weight, means, totals[: i + 1], errors, shares)
        yield errors[: i + 1]


@hot
def _add_to_means(
    columns: Floats, weight: float, means: Floats, totals: Floats, errors: Floats, shares: Floats
) -> None:
    """Welford's update of every interval. A mean is kept relative to its interval's first unit."""
    count = len(totals)
    for j in range(count):
        shares[j] = weight / (totals[j] + weight)
    for axis in range(len(columns)):
        column, mean, new = columns[axis], means[axis], columns[axis, count - 1]
        for j in range(count):
            gap = (new - column[j]) - mean[j]
            errors[j] += totals[j] * shares[j] * gap * gap
            mean[j] += shares[j] * gap
    for j in range(count):
        totals[j] += weight


def _median_errors(units: Units) -> Columns:
    columns = np.ascontiguousarray(units.values.T)
    orders = np.argsort(columns, axis=1, kind="stable")
    links = np.empty((2, len(units.weights) + 1), np.int64)
    for i in range(len(units.weights)):
        errors = np.zeros(i + 1)
        for column, order in zip(columns, orders, strict=True):
            _add_median_errors(column, units.weights, order, links[0], links[1], errors)
        yield errors


@hot
def _add_median_errors(
    values: Floats, weights: Floats, order: Ints, lower: Ints, higher: Ints, errors: Floats
) -> None:
    """Grow an interval leftwards from its last unit, following its median along a sorted list.

    Units are first unlinked from the list in order. Each remembers its neighbours, so in the
    reverse order each goes back to its place in constant time.
    """
    i, end = len(errors) - 1, len(values)
    previous = end
    for unit in order:
        if unit <= i:
            lower[unit], higher[previous], previous = previous, unit, unit
    higher[previous], lower[end] = end, previous
    for j in range(i):
        higher[lower[j]], lower[higher[j]] = higher[j], lower[j]

    median, below, above, error = i, 0.0, 0.0, 0.0
    for j in range(i - 1, -1, -1):
        higher[lower[j]] = lower[higher[j]] = j
        error += weights[j] * abs(values[j] - values[median])
        if values[j] <= values[median]:  # of equal values, the earlier unit comes first
            below += weights[j]
        else:
            above += weights[j]
        median, below, above, error = _slide(values, weights, lower, median, below, above, error)
        median, above, below, error = _slide(values, weights, higher, median, above, below, error)
        errors[j] += error


@inline
def _slide(
    values: Floats,
    weights: Floats,
    links: Ints,
    median: int,
    ahead: float,
    behind: float,
    error: float,
) -> tuple[int, float, float, float]:
    """Move the median along `links` while more than half of the weight lies that way."""
    while ahead > behind + weights[median] and links[median] != len(values):
        behind += weights[median]
        error -= (ahead - behind) * abs(values[links[median]] - values[median])
        median = links[median]
        ahead -= weights[median]
    return median, ahead, behind, error


def _linf_errors(units: Units) -> Columns:
    centers = units.values.copy()  # each interval starts from its centre in the column before
    for i in range(len(centers)):
        errors = np.empty(i + 1)
        _fit_intervals(units.values[: i + 1], units.weights[: i + 1], centers, errors)
        yield errors


@hot
def _fit_intervals(points: Floats, weights: Floats, centers: Floats, errors: Floats) -> None:
    for j in range(len(points)):
        linf_center(points[j:], weights[j:], centers[j])
        errors[j] = 0.0
        for unit in range(j, len(points)):
            errors[j] += weights[unit] * distance(points[unit], centers[j], LINF)


def _medoid_errors(units: Units) -> Columns:
    sums = np.zeros(units.values.shape)
    for i in range(len(sums)):
        errors = np.empty(i + 1)
        _add_to_medoids(units.values[i], units.weights, sums, errors)
        yield errors


@hot
def _add_to_medoids(row: Floats, weights: Floats, sums: Floats, errors: Floats) -> None:
    """sums[j, unit] is the error of the interval from j with that unit as its representative."""
    i, to_new = len(errors) - 1, 0.0
    for j in range(i, -1, -1):
        to_new += weights[j] * row[j]
        best = sums[j, i] = to_new
        candidates, distances = sums[j, j:i], row[j:i]
        for unit in range(i - j):
            candidates[unit] += weights[i] * distances[unit]
            best = candidates[unit] if candidates[unit] < best else best
        errors[j] = best
