"""Swap a medoid for another row, for as long as that lowers the objective.

As in FasterPAM (Schubert and Rousseeuw, 2021), one look at a candidate's costs prices its swap with
every medoid. Here a block of candidates is priced at once, in loops without a branch, and a swap
then reprices only the rows that it changes (after Resende and Werneck, 2007).
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.medoids.costs import Costs, look_ahead
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints, Points, as_plain
from clusterbench.compiling.jit import hot, inline

_KEPT_VALUES = 2**24
_LEAST_GAIN = 1e-12  # of the objective; less may be rounding


class Medoids(NamedTuple):
    rows: Ints  # (k,)
    costs: Floats  # (n, k), not weighted
    labels: Ints  # (n,), the nearest
    rivals: Ints  # the second nearest; -1 if k is 1
    nearest: Floats  # the costs of those two
    second: Floats

    def value(self, weights: Floats) -> float:
        return float(self.nearest @ weights)


def medoids_at(costs: Costs, rows: Ints) -> Medoids:
    places, values = np.empty((2, costs.n), np.int64), np.empty((2, costs.n))
    medoids = Medoids(rows.astype(np.int64), as_plain(costs.to(rows)), *places, *values)
    _rank_all(medoids)
    return medoids


def drawn_medoids(costs: Costs, k: int, rng: np.random.Generator) -> Ints:
    """Each by its cost under the earlier ones, as k-means++ does; but a third more at a time."""
    rows, nearest = np.empty(0, np.int64), np.ones(costs.n)
    while len(rows) < k:
        # The least of these keys are a draw by weight. Rows that cost nothing come last.
        keys = rng.exponential(size=costs.n) / np.maximum(costs.weights * nearest, 1e-300)
        keys[rows] = np.inf
        count = min(1 + len(rows) // 3, k - len(rows))
        new = np.argpartition(keys, count - 1)[:count]
        own = costs.to(new).min(axis=1)
        rows, nearest = np.append(rows, new), np.minimum(nearest, own) if len(rows) else own
    return rows


def descended_from(
    rows: Ints, costs: Costs, candidates: Ints, deadline: Deadline
) -> tuple[Medoids, int]:
    """With the count of `descend`. The candidates rise, and include those rows."""
    originals = np.arange(costs.n)
    # To pick a few columns from a matrix takes longer than to use them, so that is done once.
    if len(candidates) < costs.n and costs.n * len(candidates) <= _KEPT_VALUES:
        costs, originals = costs.only_to(candidates), candidates
    medoids = medoids_at(costs, np.searchsorted(originals, rows))
    looked = descend(costs, medoids, np.searchsorted(originals, candidates), deadline)
    return medoids._replace(rows=originals[medoids.rows]), looked


def descend(
    costs: Costs, medoids: Medoids, candidates: Ints, deadline: Deadline, passes: float = np.inf
) -> int:
    """Until no swap with those candidates gains. Says how many of their costs it looked at."""
    n_blocks, idle, looked = costs.count_blocks(candidates), 0, 0
    scratch = np.empty((len(medoids.rows) + 2, costs.block_width)), np.empty(costs.n)
    while True:
        for block in costs.blocks(candidates):
            least = _LEAST_GAIN * medoids.value(costs.weights)
            idle = 1 if _swap_within(*block, costs.weights, medoids, *scratch, least) else idle + 1
            looked += len(block.candidates)
            if idle >= n_blocks or looked >= passes * len(candidates) or deadline.passed():
                return looked * costs.n


@hot
def _rank_all(medoids: Medoids) -> None:
    for row in range(len(medoids.labels)):
        _rank(medoids, row)


@inline
def _rank(medoids: Medoids, row: int) -> None:
    label, rival, nearest, second = -1, -1, np.inf, np.inf
    for place, cost in enumerate(medoids.costs[row]):
        if cost < nearest:
            label, rival, nearest, second = place, label, cost, nearest
        elif cost < second:
            rival, second = place, cost
    medoids.labels[row], medoids.rivals[row] = label, rival
    medoids.nearest[row], medoids.second[row] = nearest, second


@inline
def _count_row(costs: Points, weight: float, medoids: Medoids, row: int, changes: Floats) -> None:
    """A swap's change is the sum of two: the last row of `changes`, for adding its candidate, and
    the medoid's own row, for then removing that."""
    nearest, second = medoids.nearest[row], medoids.second[row]
    adding, removing = changes[len(changes) - 1], changes[medoids.labels[row]]
    for place in range(len(costs)):
        cost = np.float64(costs[place])
        adding[place] += weight * ((cost if cost < nearest else nearest) - nearest)
        cost = cost if cost < second else second
        removing[place] += weight * ((cost if cost > nearest else nearest) - nearest)


@hot
def _swap_within(
    values: Points,
    start: int,
    candidates: Ints,
    weights: Floats,
    medoids: Medoids,
    changes: Floats,
    column: Floats,
    least: float,
) -> int:
    """Make the best swap, while any gains. Says how many it made."""
    width, count = len(candidates), 0
    changes[:] = 0.0
    for row in range(len(weights)):
        look_ahead(values, row, start, width)
        _count_row(values[row, start : start + width], weights[row], medoids, row, changes)
    while True:
        leaving, coming = _best_swap(changes, width)
        for row in range(len(weights)):
            column[row] = values[row, start + coming]
        if not _gains(column, weights, medoids, leaving, least):
            return count
        medoids.rows[leaving], count = candidates[coming], count + 1
        for row in range(len(weights)):
            medoids.costs[row, leaving] = cost = column[row]
            has_lost = leaving == medoids.labels[row] or leaving == medoids.rivals[row]
            if has_lost or cost < medoids.second[row]:
                own = values[row, start : start + width]
                _count_row(own, -weights[row], medoids, row, changes)
                _rank(medoids, row)
                _count_row(own, weights[row], medoids, row, changes)


@inline
def _best_swap(changes: Floats, width: int) -> tuple[int, int]:
    """The medoid and the candidate, by their places."""
    k = len(changes) - 2
    adding, cheapest = changes[k + 1], changes[k]
    cheapest[:] = np.inf
    for medoid in range(k):
        removing = changes[medoid]
        for place in range(width):
            change, least = removing[place], cheapest[place]
            cheapest[place] = change if change < least else least
    coming = leaving = 0
    for place in range(width):
        if adding[place] + cheapest[place] < adding[coming] + cheapest[coming]:
            coming = place
    while changes[leaving, coming] > cheapest[coming]:
        leaving += 1
    return leaving, coming


@inline
def _gains(costs: Floats, weights: Floats, medoids: Medoids, leaving: int, least: float) -> bool:
    """Worked out afresh, as sums that are taken from again drift."""
    change = 0.0
    for row in range(len(weights)):
        kept = medoids.second[row] if medoids.labels[row] == leaving else medoids.nearest[row]
        change += weights[row] * (min(costs[row], kept) - medoids.nearest[row])
    return change < -least
