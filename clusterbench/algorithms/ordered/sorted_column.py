"""The optimal breaks of one column under SR, in O(k n log n).

Interval errors of sorted numbers are Monge: the best start of the last interval never moves left
as the end moves right. So each end is searched only between the answers of its neighbours.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.ordered.double_double import Pair, add, exact_sum, multiply, subtract
from clusterbench.algorithms.ordered.fisher import new_starts, trace_back
from clusterbench.algorithms.problem import OutOfTime, Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, runtime_int
from clusterbench.compiling.lanes import WIDTH, counting, first_lowest, load, minimum, splat, where
from clusterbench.kernels.distances import SQEUCLIDEAN

# Plain floats will do while the optimum is at least this share of the error of one cluster.
_WELL_CONDITIONED = 1e-6
_PRECISE_ENOUGH = 1e-14  # likewise, for pairs of floats
_BRIEF = 30_000  # numbers times clusters that take about a millisecond, and are never given up
_WEIGHT, _SUM, _SQUARES = range(3)


class _Prefixes(NamedTuple):
    values: Floats  # (n,) sorted
    sums: Floats  # (3, parts, n + 8): running sums about the middle value
    squared: bool
    precise: bool  # each sum has a low part too; needed with weights


def best_breaks(problem: Problem) -> Iterator[Ints]:
    """The optimal labels, in the input's order, for each of the problem's ks. Raises OutOfTime."""
    order = np.argsort(problem.points[:, 0])
    starts = new_starts(problem.k, len(order))
    weighted = problem.weights is not None
    share = _fill(problem, order, starts, precise=weighted)
    if share < _WELL_CONDITIONED and not weighted:
        share = _fill(problem, order, starts, precise=True)
    for k in problem.ks:
        if share < _PRECISE_ENOUGH:  # each k then closes the gaps that it can
            _fill(conditioned(replace(problem, ks=(k,))), order, starts[:k], precise=True)
        labels = np.empty_like(order)
        labels[order] = trace_back(starts, k, len(order))
        yield labels


def _fill(problem: Problem, order: Ints, starts: Ints, precise: bool) -> float:
    """Returns the optimum for the largest k, as a share of that for one cluster."""
    values, n_units = problem.points[order, 0], len(order)
    sums = np.zeros((3, 1 + precise, n_units + WIDTH))
    _accumulate(
        values, np.ones(n_units) if problem.weights is None else problem.weights[order], sums
    )
    prefixes = _Prefixes(values, sums, bool(problem.metric == SQEUCLIDEAN), precise)
    best, before = np.full((2, n_units + WIDTH), np.inf)
    _first_layer(prefixes, best)
    whole = best[n_units]
    for s in range(1, len(starts)):
        if s * n_units > _BRIEF and problem.deadline.passed():
            raise OutOfTime
        best, before = before, best
        _next_layer(prefixes, before, best, starts[s], s, s == len(starts) - 1)
        problem.progress(s / len(starts))
    return best[n_units] / whole if whole else 1.0


@hot
def _accumulate(values: Floats, weights: Floats, sums: Floats) -> None:
    middle = values[len(values) // 2]
    for power in range(3):
        running = (0.0, 0.0)
        for unit in range(len(values)):
            term = (weights[unit], 0.0)
            for _ in range(power):
                term = multiply(term, exact_sum(values[unit], -middle))
            running = add(running, term)
            for part in range(sums.shape[1]):
                sums[power, part, unit + 1] = running[part]


@hot
def _first_layer(prefixes: _Prefixes, best: Floats) -> None:
    for end in range(1, len(prefixes.values) + 1):
        best[end] = _error(prefixes, runtime_int(0), end)


@hot
def _next_layer(
    prefixes: _Prefixes, before: Floats, best: Floats, starts: Ints, s: int, is_last: bool
) -> None:
    """Solve the last end, then the ends halfway between those already solved, and so on."""
    n_units = len(prefixes.values)
    starts[n_units], best[n_units] = _best_start(prefixes, before, s, n_units - 1, n_units)
    stride = 1
    while 2 * stride < n_units - s:
        stride *= 2
    while stride and not is_last:
        for end in range(s + stride, n_units, 2 * stride):
            first = starts[end - stride] if end - stride > s else s
            last = min(starts[min(end + stride, n_units)], end - 1)
            starts[end], best[end] = _best_start(prefixes, before, first, last, end)
        stride //= 2


@inline
def _best_start(
    prefixes: _Prefixes, before: Floats, first: int, last: int, end: int
) -> tuple[int, float]:
    if prefixes.squared and not prefixes.precise:
        sums, squares = prefixes.sums[_SUM, 0], prefixes.sums[_SQUARES, 0]
        lowest, places = splat(np.inf), splat(first)
        for j in range(first, last + 1, WIDTH):
            total = splat(sums[end]) - load(sums[j:])
            errors = (
                splat(squares[end]) - load(squares[j:]) - total * total / (splat(end) - counting(j))
            )
            joined = where(counting(j) <= splat(last), load(before[j:]) + errors, splat(np.inf))
            places = where(joined < lowest, counting(j), places)
            lowest = minimum(joined, lowest)
        return first_lowest(lowest, places)
    place, least = first, np.inf
    for j in range(first, last + 1):
        value = before[j] + _error(prefixes, j, end)
        place = j if value < least else place
        least = min(value, least)
    return place, least


@inline
def _error(prefixes: _Prefixes, start: int, end: int) -> float:
    if prefixes.precise:
        return _precise_error(prefixes, start, end)
    sums = prefixes.sums[_SUM, 0]
    if prefixes.squared:
        squares = prefixes.sums[_SQUARES, 0]
        return squares[end] - squares[start] - (sums[end] - sums[start]) ** 2 / (end - start)
    # The upper half less the lower half.
    return (sums[end] - sums[(start + end + 1) >> 1]) - (sums[(start + end) >> 1] - sums[start])


@hot
def _precise_error(prefixes: _Prefixes, start: int, end: int) -> float:
    weight = _between(prefixes.sums[_WEIGHT], start, end)
    total = _between(prefixes.sums[_SUM], start, end)
    if prefixes.squared:
        mean = (total[0] / weight[0], 0.0)
        # The squares about the rounded mean, which is too close to the true one to matter.
        pull = subtract(add(total, total), multiply(mean, weight))
        return subtract(_between(prefixes.sums[_SQUARES], start, end), multiply(mean, pull))[0]
    low, high = start, end - 1
    while low < high:
        middle = (low + high) >> 1
        if 2 * _between(prefixes.sums[_WEIGHT], start, middle + 1)[0] < weight[0]:
            low = middle + 1
        else:
            high = middle
    values = prefixes.values
    median = exact_sum(values[low], -values[len(values) // 2])
    weight_below = _between(prefixes.sums[_WEIGHT], start, low)
    total_below = _between(prefixes.sums[_SUM], start, low)
    excess = subtract(weight, add(weight_below, weight_below))
    return subtract(subtract(total, add(total_below, total_below)), multiply(median, excess))[0]


@inline
def _between(running: Floats, start: int, end: int) -> Pair:
    return subtract((running[0, end], running[1, end]), (running[0, start], running[1, start]))
