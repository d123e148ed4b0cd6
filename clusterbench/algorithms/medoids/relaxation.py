"""Raise the bound on all candidates, and swap from the medoids that its prices favour."""

import math
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.medoids.costs import Costs
from clusterbench.algorithms.medoids.prices import (
    FREE,
    IN,
    OUT,
    Ascent,
    Lists,
    add_gains,
    climb,
    fill_lists,
    new_ascent,
)
from clusterbench.algorithms.medoids.swapping import Medoids, descended_from
from clusterbench.algorithms.problem import Deadline, OutOfTime, Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning

FIX, CLOSE = -1, -2  # what a step of a proof does, if it does not branch on a candidate
_DECAY = 0.9  # of the step at each relisting at least, so that the ascent ends
_NEAR, _SLOWEST = 1e-3, 64  # a gap that the prices alone may close; times the usual steps
_ROUNDING = 1e-9  # of the sums in a bound
_LONGEST_LISTS = 2**25  # in all, and 400 MB


class Step(NamedTuple):
    prices: Floats
    action: int


class PricedSearch:
    """The best medoids so far, and what the prices have settled about any better ones."""

    def __init__(self, problem: Problem, costs: Costs, best: Medoids, gap: float) -> None:
        self.problem, self.costs, self.k, self._gap = problem, costs, problem.k, gap
        self.best, self.upper = best, best.value(costs.weights)
        self.lower, self.work = 0.0, 0
        self.status = np.full(costs.n, FREE, np.int64)
        self.steps: list[Step] = []  # the fixings so far
        self._proven = 0, np.zeros(costs.n)  # after so many steps, those prices give `lower`
        self._ranks = np.ones(costs.n, np.int64)  # of the medoid whose cost is each row's cap
        self.prices = costs.weights * (best.nearest + (best.second - best.nearest) / 4)
        self._step, self._tried = tuning().first_price_step, set[bytes]()

    @property
    def target(self) -> float:
        """A bound from here on settles it."""
        return self.upper * (1 - self._gap)

    @property
    def is_open(self) -> bool:
        return self.lower < self.target

    @property
    def root_steps(self) -> list[Step]:
        count, prices = self._proven
        return [*self.steps[:count], Step(prices, CLOSE)]

    def improve(self, most_work: float) -> None:
        """Until the bound stalls or that work is done. It may raise `OutOfTime`."""
        tuned, lists = tuning(), self.relisted(tuning().listed_costs * self.costs.n)
        slowness = 1
        while self.is_open and self.work < most_work and self._step > tuned.last_price_step:
            ascent, status = (
                new_ascent(self.prices, lists, self._step),
                self.status[lists.candidates],
            )
            for _ in range(tuned.climbs):
                bound = self.climb(lists, status, ascent, tuned.price_steps, slowness)
                self.swap_from(lists, status, ascent)
                self.problem.progress(min(self.work / most_work, 1))
                if self.rounded(bound, ascent.prices) >= self.target or self.work >= most_work:
                    break
            self.prices, self._step = ascent.prices, min(float(ascent.step[0]), _DECAY * self._step)
            self._ranks += self.prices >= lists.caps
            # Where many solutions tie, the prices have far to drift, and so must cool more slowly.
            is_near = self.upper - bound < _NEAR * self.upper
            if self._step <= tuned.last_price_step and is_near and slowness < _SLOWEST:
                slowness, self._step = 4 * slowness, tuned.first_price_step
            is_last = self.work >= most_work or self._step <= tuned.last_price_step
            lists = self.relisted(0 if is_last else tuned.listed_costs * self.costs.n)

    def complete_lists(self) -> Lists | None:
        """Of all candidates that are left, with room for the prices to rise. None if too long."""
        self._ranks += 1
        lists = self.relisted(_LONGEST_LISTS)
        return lists if len(lists.candidates) == (self.status != OUT).sum() else None

    def climb(
        self, lists: Lists, status: Ints, ascent: Ascent, steps: int, slowness: int = 1
    ) -> float:
        _heed(self.problem.deadline)
        tuned, aim = tuning(), self.upper
        settings = slowness * steps, float(tuned.price_memory), slowness * tuned.price_patience
        bound, work = climb(lists, status, self.k, self.costs.weights, aim, ascent, *settings)
        self.work += work
        return bound

    def swap_from(self, lists: Lists, status: Ints, ascent: Ascent) -> None:
        """The k that were most often chosen, among some more of them and the best medoids."""
        ranked = np.lexsort((ascent.gains, -ascent.shares.round(2), -status))
        start = np.sort(lists.candidates[ranked[: self.k]])
        if start.tobytes() not in self._tried:
            self._tried.add(start.tobytes())
            some = lists.candidates[ranked[: int(tuning().swapped_candidates.wanted(self.k))]]
            self.offer(start, np.union1d(some, self.best.rows))

    def offer(self, rows: Ints, candidates: Ints) -> None:
        candidates = np.union1d(candidates, rows)
        found, looked = descended_from(rows, self.costs, candidates, self.problem.deadline)
        self.work += 2 * looked
        if (value := found.value(self.costs.weights)) < self.upper:
            self.best, self.upper = found, value
            self.problem.improved(value)

    def rounded(self, bounds: Floats | float, prices: Floats) -> Floats:
        """Less what rounding may have added, and then up if all costs are whole."""
        safe = bounds - _ROUNDING * (2 * prices.sum() + np.abs(bounds))
        return np.asarray(np.ceil(safe) if self.costs.are_whole else safe)

    def fix(self, status: Ints, gains: Floats, prices: Floats) -> float:
        """Settle each candidate whose being in, or out, would raise the bound to the target.

        Gives that bound. `status` has all candidates that are left, and at least k of them.
        """
        free = np.flatnonzero(status == FREE)
        free, wanted = free[np.argsort(gains[free], kind="stable")], self.k - (status == IN).sum()
        chosen, others = free[:wanted], free[wanted:]
        bound = prices.sum() + gains[status == IN].sum() + gains[chosen].sum()
        if len(chosen) and len(others):
            with_it, without = gains[others] - gains[chosen[-1]], gains[others[0]] - gains[chosen]
            status[others[self.rounded(bound + with_it, prices) >= self.target]] = OUT
            status[chosen[self.rounded(bound + without, prices) >= self.target]] = IN
        return float(self.rounded(bound, prices))

    def relisted(self, most_entries: float) -> Lists:
        """Price all candidates that are left, fix some, and list those that gain the most."""
        costs, caps = self.costs, self._caps()
        gains, counts = np.zeros(costs.n), np.zeros(costs.n, np.int64)
        left = np.flatnonzero(self.status != OUT)
        for values, start, own in costs.blocks(_or_all(left, costs)):
            _heed(self.problem.deadline)
            own_gains, own_counts = np.zeros(len(own)), np.zeros(len(own), np.int64)
            add_gains(values, start, costs.weights, self.prices, caps, own_gains, own_counts)
            gains[own], counts[own] = own_gains, own_counts
        before, self.work = self.status.copy(), self.work + costs.n * len(left)
        if (bound := min(self.fix(self.status, gains, self.prices), self.target)) > self.lower:
            self.lower, self._proven = bound, (len(self.steps), self.prices)
        if (before != self.status).any():
            self.steps.append(Step(self.prices, FIX))
        left = np.flatnonzero(self.status != OUT)
        ranked = left[np.lexsort((self._turns(left, gains[left]), -self.status[left]))]
        count = np.searchsorted(counts[ranked].cumsum(), most_entries, "right")
        listed = np.sort(ranked[: max(count, 2 * self.k) if most_entries and self.is_open else 0])
        return self._lists_of(listed, counts[listed], caps)

    def _turns(self, candidates: Ints, gains: Floats) -> Ints:
        """Each one's rank in its own cluster. The best of all may lie in a single one."""
        labels = self.best.labels[candidates]
        order, turns = np.lexsort((gains, labels)), np.empty(len(labels), np.int64)
        turns[order] = np.arange(len(order)) - np.searchsorted(labels[order], labels[order])
        return turns

    def _lists_of(self, candidates: Ints, counts: Ints, caps: Floats) -> Lists:
        starts = np.append(0, counts.cumsum())
        lists = Lists(
            candidates, starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1]), caps
        )
        ends = np.full(self.costs.n, -1)
        ends[candidates] = starts[:-1]
        for values, start, own in self.costs.blocks(_or_all(candidates, self.costs)):
            fill_lists(values, start, self.costs.weights, ends[own], lists)
        self.work += 2 * self.costs.n * len(candidates)
        return lists

    def _caps(self) -> Floats:
        """A row's cost under its second nearest medoid, or a farther one if it has needed more."""
        caps, high = self.best.second.copy(), np.flatnonzero(self._ranks > 1)
        costs = np.pad(np.sort(self.best.costs[high]), ((0, 0), (0, 1)), constant_values=math.inf)
        caps[high] = costs[np.arange(len(high)), np.minimum(self._ranks[high], self.k)]
        return np.asarray(np.maximum(caps * self.costs.weights, self.prices))


def _or_all(candidates: Ints, costs: Costs) -> Ints:
    """To read all of a matrix is quicker than to pick a third of its columns."""
    return (
        np.arange(costs.n) if costs.points is None and 3 * len(candidates) > costs.n else candidates
    )


def _heed(deadline: Deadline) -> None:
    if deadline.passed():
        raise OutOfTime
