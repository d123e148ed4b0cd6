"""Jensen's dynamic program over subsets, exact for any dissimilarity. A subset is a bit mask."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from clusterbench.algorithms.ordered.convex_dp import convex_dp
from clusterbench.algorithms.ordered.units import Units
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import hot, jit
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, distance, pairwise_distances
from clusterbench.kernels.linf_center import linf_center


def jensen_dp(problem: Problem) -> Iterator[Solution]:
    units, by_sum, deadline = Units.of(problem), problem.criterion[0] == "S", problem.deadline
    errors = subset_errors(units, problem.criterion[1:], deadline)
    # layers[s][subset] is its best value in s + 1 clusters. The cluster of the last unit is always
    # split off first, so only subsets without that unit are ever asked for.
    layers = [errors]
    while len(layers) < problem.k - 1 and not deadline.passed():
        layer, done = np.full(len(errors) // 2, np.inf), 0
        for size in deadline.slices(len(layer), first=256):
            _fill_layer(errors, layers[-1], by_sum, layer, done, done + size)
            done += size
        layers.append(layer)
        problem.progress(len(layers) / problem.k)
    if deadline.passed():
        for solution in convex_dp(replace(problem, deadline=Deadline()), None):
            yield Solution(
                solution.labels, remark="The time ran out; these are the best intervals."
            )
        return

    for k in problem.ks:
        labels, left = np.zeros(len(units.weights), np.int64), len(errors) - 1
        for s in range(k - 1, 0, -1):
            cluster = _best_split(errors, layers[s - 1], by_sum, left)[0]
            labels[cluster >> np.arange(len(labels)) & 1 == 1] = s
            left ^= cluster
        yield Solution(labels, optimal=True)


@hot
def _fill_layer(
    errors: Floats, before: Floats, by_sum: bool, layer: Floats, start: int, stop: int
) -> None:
    for subset in range(max(start, 1), stop):
        layer[subset] = _best_split(errors, before, by_sum, subset)[1]


@hot
def _best_split(errors: Floats, before: Floats, by_sum: bool, subset: int) -> tuple[int, float]:
    """The Jensen equality: the best cluster for the subset's last unit, and the value it gives."""
    last = 1
    while 2 * last <= subset:
        last *= 2
    others = rest = subset ^ last
    cluster, best = 0, np.inf
    while rest:
        earlier, own = before[np.uint64(rest)], errors[np.uint64(subset ^ rest)]
        value = earlier + own if by_sum else max(earlier, own)
        if value < best:
            cluster, best = subset ^ rest, value
        rest = (rest - 1) & others
    return cluster, best


def subset_errors(units: Units, error: str, deadline: Deadline) -> Floats:
    """The cluster error of each of the 2ⁿ subsets."""
    values, metric, weights = units
    if error == "R" and metric == LINF:
        errors, done = np.zeros(2 ** len(values)), 0
        for size in deadline.slices(len(errors), first=256):
            _fit_subsets(values, weights, errors, done, done + size)
            done += size
        return errors
    if error == "R" and metric == L1:  # on each axis, some member is a median
        axes = (np.abs(column[:, None] - column) for column in values.T)
        return reduce(np.add, (_medoid_errors(gaps, weights, deadline) for gaps in axes))
    matrix = values if units.is_matrix else pairwise_distances(values, metric)
    if error == "R" and metric != SQEUCLIDEAN:
        return _medoid_errors(matrix, weights, deadline)

    # The subsets whose last unit is `unit` are the earlier subsets, each with that unit added.
    errors = np.zeros(1)
    for unit, row in enumerate(matrix):
        if error == "M":
            added = np.maximum(errors, _over_subsets(row[:unit], np.maximum))
        else:
            added = errors + 2 * weights[unit] * _over_subsets((weights * row)[:unit], np.add)
        errors = np.concatenate([errors, added])
    if error in ("Sbar", "R"):  # the squares about a mean are half of Sbar
        errors[1:] /= _over_subsets(weights, np.add)[1:] * (2 if error == "R" else 1)
    return errors


def _over_subsets(terms: Floats, join: np.ufunc) -> Floats:
    """The sum, or the maximum, of the terms in each subset."""
    result = np.zeros(2 ** len(terms))
    for unit, term in enumerate(terms):
        join(result[: 2**unit], term, out=result[2**unit : 2 ** (unit + 1)])
    return result


def _medoid_errors(matrix: Floats, weights: Floats, deadline: Deadline) -> Floats:
    errors = np.full(2 ** len(matrix), np.inf)
    for unit, row in enumerate(matrix):
        if deadline.passed():
            break
        with_unit = errors.reshape(-1, 2, 2**unit)[:, 1]
        sums = _over_subsets(np.delete(weights * row, unit), np.add)
        np.minimum(with_unit, sums.reshape(with_unit.shape), out=with_unit)
    return errors


@jit
def _fit_subsets(points: Floats, weights: Floats, errors: Floats, start: int, stop: int) -> None:
    members = np.empty(points.shape)
    shares = np.empty(len(points))
    center = np.empty(points.shape[1])
    for subset in range(max(start, 1), stop):
        size = 0
        for unit in range(len(points)):
            if subset >> unit & 1:
                for axis in range(len(center)):
                    members[size, axis] = center[axis] = points[unit, axis]
                shares[size] = weights[unit]
                size += 1
        linf_center(members[:size], shares[:size], center)
        for member in range(size):
            errors[subset] += shares[member] * distance(members[member], center, LINF)
