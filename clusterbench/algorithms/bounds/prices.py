"""The price bound: a Lagrangian dual, smoothed and cooled.

For any prices on the points, no clustering costs less than their sum, minus k times the most that
one centre earns at them. A round improves the prices against a pool of centres, and then searches
all of space. That search gives the bound, and new centres for the pool. So the bound never rests
on the pool, the smoothing or the ascent.

A box that must hold a centre has a price too, which every centre in it earns.
"""

import copy
import math
from typing import Self

import numpy as np

from clusterbench.algorithms.bounds.boxes import Aim, survey
from clusterbench.algorithms.bounds.cooling import Cooling
from clusterbench.algorithms.bounds.levels import carried_down, levels_of
from clusterbench.algorithms.bounds.market import Frame, reach_of
from clusterbench.algorithms.bounds.pool import arranged, thinned
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.regions import Regions
from clusterbench.algorithms.bounds.rounding import Spread
from clusterbench.algorithms.bounds.smoothing import Smoothed, ascend, earnings_at
from clusterbench.algorithms.problem import Grounds
from clusterbench.arrays import Floats
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.distances import distances_to
from clusterbench.kernels.lanes import WIDTH

_STEPS = 40  # of the ascent, in a round
_HINGE_WIDTH, _TOLERANCE = 4, 0.3  # in temperatures
_ROUNDING = 1e-12  # of the sums in the bound, for each cluster


class Relaxation:
    """The bound for the clusterings whose centres respect some regions; at first, for all."""

    def __init__(self, proof: Proof, max_work: float) -> None:
        self._proof, self._max_work = proof, max_work
        self._frame = Frame(proof.points, proof.metric)
        self._levels = levels_of(self._frame.into(proof.points), self._frame.metric, proof.labels)
        market, rows, _, weight = self._levels[-1]
        self._regions = Regions.anywhere(self._levels[0].market.points)
        self._prices = _first_prices(proof)[rows]
        self._cooling = Cooling.first(proof.upper / proof.k / weight)
        self._set_pool(proof.rng.choice(market.points, min(len(rows), 8 * proof.k), False))
        self.bound, self.depth = 0.0, 0
        self._hope = math.inf  # an estimate of where the bound is heading
        self.has_failed = False  # the search of space was too much work

    def branches(self, low: Floats, high: Floats) -> list[Self]:
        children, cluster_gap = [], (self._proof.upper - self.bound) / self._proof.k
        for regions in self._regions.branches(low, high):
            if len(regions.lows):
                child = copy.copy(self)
                child._regions, child.depth, child._hope = regions, self.depth + 1, math.inf
                child._cooling = self._cooling.reheated(cluster_gap)
                new_boxes = regions.inside.shape[1] - self._regions.inside.shape[1]
                child._prices = np.pad(self._prices, (0, new_boxes))
                children.append(child)
        return children

    def is_settled(self, precision: float) -> bool:
        """Whether more rounds would gain less than this share of what is missing."""
        proof = self._proof
        is_cold = self._cooling.temperature * proof.k < 1e-3 * proof.gap * proof.upper
        is_close = self._hope - self.bound < precision * (proof.target - self.bound)
        is_done = (is_cold and len(self._levels) == 1) or is_close or self.bound >= proof.target
        return self.has_failed or is_done

    def spread(self) -> Spread:
        return Spread(*self._shares, self._proof.k, self._proof.rng)

    def suggestion(self) -> Floats:
        return self._frame.out_of(self.spread().whole_centers())

    def improve(self) -> None:
        """One round."""
        proof, regions, temperature = self._proof, self._regions, self._cooling.temperature
        market, rows, *_ = self._levels[-1]
        smoothed = self._smoothed()
        padded = ascend(smoothed, _STEPS, proof.deadline)
        pool, self._prices = smoothed.reach.centers, padded[smoothed.demands > 0]
        self._shares = pool, smoothed.shares

        box_prices = np.maximum(self._prices[len(rows) :], 0)
        total = self._prices[: len(rows)].sum() + box_prices.sum()
        bonuses, earnings = regions.inside @ box_prices, np.empty(len(pool))
        earnings_at(market, smoothed.reach, padded, earnings)
        earnings += bonuses[smoothed.cells]
        aim = Aim(earnings.max(), temperature, _TOLERANCE * temperature)
        cells = regions.lows, regions.highs, bonuses
        found = survey(market, self._prices, cells, aim, proof.deadline, self._max_work)
        if found.ceiling == math.inf:
            self.has_failed = True
            return
        if len(self._levels) == 1:
            self._conclude(total, found.ceiling)

        self._refresh_pool(np.vstack([pool, found.centers]), np.append(earnings, found.earnings))
        strain = float(np.square(padded - smoothed.anchor) @ smoothed.stiffness)
        surprise = (found.ceiling - aim.level) / temperature
        if not self._cooling.learn(surprise, strain / proof.k / temperature):
            return
        if len(self._levels) == 1:
            pool_bound = total - smoothed.shares @ earnings
            self._hope = max(pool_bound, self.bound + proof.k * temperature) + strain
        elif self._cooling.temperature < proof.upper / len(proof.points):
            self._prices = carried_down(self._prices, self._levels.pop(), self._levels[-1])
            self._cooling = Cooling(WIDTH * self._cooling.temperature)

    def _conclude(self, total: float, ceiling: float) -> None:
        proof = self._proof
        rounding = _ROUNDING * (np.abs(self._prices).sum() + ceiling)
        ceiling += rounding + self._frame.error
        bound = total - proof.k * (ceiling + rounding)
        self.bound = max(self.bound, bound)
        if self.depth == 0:
            prices = np.empty(len(self._prices))
            prices[self._levels[0].rows] = self._prices
            proof.establish(Grounds(bound, "prices", {"prices": prices, "ceiling": ceiling}))

    def _smoothed(self) -> Smoothed:
        market, rows, sizes, _ = self._levels[-1]
        inside, temperature = self._regions.inside, self._cooling.temperature
        places, boxes = WIDTH * len(market.blocks), inside.shape[1]
        inside = np.pad(inside, ((0, 0), (0, -boxes % WIDTH)))
        demands = np.zeros(places + inside.shape[1])
        demands[: len(rows)] = demands[places : places + boxes] = 1
        # A centre's earnings change by a temperature if all its cluster's prices move this far.
        scales = np.full(len(demands), temperature)
        scales[: len(rows)] /= sizes
        prices = -_HINGE_WIDTH * scales  # padding never pays
        prices[demands > 0] = self._prices
        likely_highest = prices + demands * (3 * _HINGE_WIDTH * scales + 0.05 * np.abs(prices))
        pool, cells = self._regions.place(self._pool)
        return Smoothed(
            market,
            reach_of(market, pool, likely_highest[:places]),
            cells,
            inside.reshape(len(inside), -1, WIDTH),
            self._proof.k,
            temperature,
            _HINGE_WIDTH * scales,
            demands,
            prices,
            self._cooling.stiffness / scales,
            shares=np.empty(len(pool)),
        )

    def _refresh_pool(self, centers: Floats, earnings: Floats) -> None:
        deficits = (earnings.max() - earnings) / self._cooling.temperature
        best, sizes = self._frame.into(self._proof.centers), np.bincount(self._proof.labels)
        self._set_pool(thinned(centers, deficits, best, sizes, self._frame.metric))

    def _set_pool(self, centers: Floats) -> None:
        self._pool = arranged(np.vstack([self._frame.into(self._proof.centers), centers]))


def _first_prices(proof: Proof) -> Floats:
    """Midway between each point's own centre and the next, but not far above its own."""
    own = own_distances(proof.points, proof.centers, proof.labels, proof.metric)
    other = np.full(len(own), np.inf)
    for cluster, center in enumerate(proof.centers):
        lengths = distances_to(proof.points, center, proof.metric)
        np.minimum(other, lengths, out=other, where=proof.labels != cluster)
    margin = 3 * proof.upper / proof.k / np.bincount(proof.labels)[proof.labels]
    return np.minimum((own + other) / 2, own + margin)
