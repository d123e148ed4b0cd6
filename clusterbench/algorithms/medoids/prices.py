"""The Lagrangian bound. Each row has a price, in place of the duty to have exactly one medoid.

A candidate's gain is the sum of min(0, cost − price) over the rows. No k medoids cost less than the
sum of the prices and the k lowest gains. Only costs below a row's price count, so the prices are
held under caps, and each candidate lists just its rows below those.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.medoids.costs import look_ahead
from clusterbench.common.arrays import Floats, Ints, Points
from clusterbench.compiling.jit import hot, inline, jit

OUT, FREE, IN = -1, 0, 1  # what is settled of a candidate


class Lists(NamedTuple):
    candidates: Ints  # (m,)
    starts: Ints  # (m + 1,) in the next two
    rows: np.ndarray  # of uint32, so that no index is checked for being negative
    costs: Floats  # weighted
    caps: Floats  # (n,)


class Ascent(NamedTuple):
    """Subgradient steps along the mean of the last directions, which damps their zigzag."""

    prices: Floats  # (n,), weighted: the best so far
    gains: Floats  # (m,) at those
    trial: Floats  # (n,)
    direction: Floats
    shares: Floats  # (m,) how often each was among the k of late
    step: Floats  # (1,) as a share of what would close the gap


def new_ascent(prices: Floats, lists: Lists, step: float) -> Ascent:
    prices, count = np.minimum(prices, lists.caps), len(lists.candidates)
    zeros = np.zeros(len(prices))
    return Ascent(prices, np.zeros(count), prices.copy(), zeros, np.zeros(count), np.full(1, step))


@hot
def add_gains(
    values: Points,
    start: int,
    weights: Floats,
    prices: Floats,
    caps: Floats,
    gains: Floats,
    counts: Ints,
) -> None:
    """Of a block of candidates, with the lengths that their lists would have."""
    for row in range(len(weights)):
        look_ahead(values, row, start, len(gains))
        own = values[row, start : start + len(gains)]
        weight, price, cap = weights[row], prices[row], caps[row]
        for place in range(len(gains)):
            cost = weight * own[place]
            gains[place] += (cost if cost < price else price) - price
            counts[place] += cost < cap


@hot
def fill_lists(values: Points, start: int, weights: Floats, ends: Ints, lists: Lists) -> None:
    """Those of a block. `ends` has where each has got to, or -1 for a candidate that has none."""
    for row in range(len(weights)):
        look_ahead(values, row, start, len(ends))
        own, weight, cap = values[row, start : start + len(ends)], weights[row], lists.caps[row]
        for place in range(len(ends)):
            cost = weight * own[place]
            if cost < cap and ends[place] >= 0:
                lists.rows[ends[place]], lists.costs[ends[place]] = row, cost
                ends[place] += 1


@jit
def climb(
    lists: Lists,
    status: Ints,
    k: int,
    weights: Floats,
    target: float,
    ascent: Ascent,
    steps: int,
    memory: float,
    patience: int,
) -> tuple[float, int]:
    """The best bound on the listed candidates, and the entries of the lists that it read.

    `status` is of those candidates, and leaves at least k of them.
    """
    trial, direction, n_rows = ascent.trial, ascent.direction, len(weights)
    live, gains = np.flatnonzero(status != OUT), np.zeros(len(status))
    keys, slope, best, idle, work = np.empty(len(status)), np.empty(n_rows), -np.inf, 0, 0
    _copy(ascent.prices, trial)
    for number in range(steps):
        for candidate in live:
            gains[candidate] = _gain_of(lists, candidate, trial)
            keys[candidate] = -np.inf if status[candidate] == IN else gains[candidate]
            work += lists.starts[candidate + 1] - lists.starts[candidate] + 10
        bound, slope[:] = trial.sum(), 1.0
        fresh = max(1 - memory, 1 / (number + 1))
        for candidate in live:
            ascent.shares[candidate] *= 1 - fresh / 2 if number else 0.0
        _put_lowest_first(live, keys, k)
        for candidate in live[:k]:
            bound += gains[candidate]
            ascent.shares[candidate] += fresh / 2 if number else 1.0
            for entry in range(lists.starts[candidate], lists.starts[candidate + 1]):
                slope[lists.rows[entry]] -= lists.costs[entry] < trial[lists.rows[entry]]
        idle += 1
        if bound > best:
            best, idle = bound, 0
            _copy(trial, ascent.prices)
            _copy(gains, ascent.gains)
        elif idle >= patience:
            idle, ascent.step[0] = 0, ascent.step[0] * 0.7
            if best - bound > target - best:  # it has gone astray
                _copy(ascent.prices, trial)
                continue
        norm = 0.0
        for row in range(n_rows):
            is_held = slope[row] > 0 and trial[row] >= lists.caps[row]
            direction[row] += fresh * ((0.0 if is_held else slope[row]) - direction[row])
            norm += weights[row] * direction[row] ** 2
        work += 8 * n_rows
        if bound >= target or norm == 0:
            break
        length = ascent.step[0] * (target - bound) / norm
        for row in range(n_rows):
            moved = trial[row] + length * weights[row] * direction[row]
            trial[row] = max(min(moved, lists.caps[row]), 0.0)
    return best, work


@inline
def _put_lowest_first(order: Ints, keys: Floats, k: int) -> None:
    """Hoare's selection. NumPy's `argpartition` takes ten seconds to compile."""
    low, high = 0, len(order) - 1
    while low < high:
        pivot, left, right = keys[order[k - 1]], low, high
        while left <= right:
            while keys[order[left]] < pivot:
                left += 1
            while keys[order[right]] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        low, high = left if right < k - 1 else low, right if left > k - 1 else high


@inline
def _copy(values: Floats, out: Floats) -> None:
    """Assigning to a slice takes seconds to compile."""
    for place in range(len(values)):
        out[place] = values[place]


@inline
def _gain_of(lists: Lists, candidate: int | np.integer, prices: Floats) -> float:
    """In two sums, so that the processor need not wait for one."""
    start, stop = lists.starts[candidate], lists.starts[candidate + 1]
    costs, rows = lists.costs[start:stop], lists.rows[start:stop]
    even = odd = 0.0
    for entry in range(len(costs) // 2):
        even += min(costs[2 * entry] - prices[rows[2 * entry]], 0.0)
        odd += min(costs[2 * entry + 1] - prices[rows[2 * entry + 1]], 0.0)
    if len(costs) % 2:
        even += min(costs[len(costs) - 1] - prices[rows[len(costs) - 1]], 0.0)
    return even + odd
