"""The price bound: a Lagrangian dual, smoothed and cooled.

For any prices on the points, no clustering costs less than their sum, minus k times the most that
one centre earns at them. A round improves the prices against a pool of centres, and then searches
all of space. That search gives the bound, and new centres for the pool. So the bound never rests
on the pool, the smoothing or the ascent.

A box that must hold a centre has a price too, which every centre in it earns.
"""

import copy
import math
from typing import NamedTuple, Self

import numpy as np

from clusterbench.algorithms.bounds.climbing import climb
from clusterbench.algorithms.bounds.cooling import Cooling
from clusterbench.algorithms.bounds.kd_tree import Frame, list_blocks
from clusterbench.algorithms.bounds.levels import carried_down, levels_of
from clusterbench.algorithms.bounds.pool import arranged, thinned
from clusterbench.algorithms.bounds.pricing import PriceAim, Pricing, solve_pricing
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.regions import Regions
from clusterbench.algorithms.bounds.rounding import Spread
from clusterbench.algorithms.bounds.smoothing import Smoothed, ascend, earnings_at
from clusterbench.algorithms.problem import Grounds
from clusterbench.common.arrays import Floats
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.distances import SQEUCLIDEAN, distances_to

FEW_DIMENSIONS = 4  # in which a search of space is quick enough for every round

_MODEST, _SMALL_CLUSTER = 1000, 20  # points
_CLIMBS_FOR_EACH_CLUSTER = 20
_MORE_PATIENCE = 20  # with a search of space, once one has come to an end
_STEPS = 40  # of the ascent, in a round
_HINGE_WIDTH, _TOLERANCE = 4, 0.3  # in temperatures
_ROUNDING = 1e-12  # of the sums in the bound, for each cluster


class _Ascent(NamedTuple):
    """How the pool stands at the improved prices."""

    pool: Floats  # (centres, d)
    shares: Floats  # (centres,) of the k clusters
    earnings: Floats  # (centres,)
    bonuses: Floats  # (cells,) the prices of the boxes that a cell lies in
    total: float  # of all prices
    proximal_cost: float  # what the pull towards the old prices held back of the bound
    temperature: float


class Relaxation:
    """The bound for the clusterings whose centres respect some regions; at first, for all."""

    def __init__(self, proof: Proof) -> None:
        self._proof, self._max_work = proof, _work_for_a_trial(proof)
        self._frame = Frame(proof.points, proof.metric)
        self._levels = levels_of(self._frame.into(proof.points), self._frame.metric, proof.labels)
        tree, rows, _, weight = self._levels[-1]
        self._regions = Regions.anywhere(self._levels[0].tree.points)
        self._prices = _first_prices(proof)[rows]
        self._cooling = Cooling.first(proof.upper / proof.k / weight)
        self._set_pool(proof.rng.choice(tree.points, min(len(rows), 8 * proof.k), False))
        self._climbs, self._has_priced = proof.points.shape[1] > FEW_DIMENSIONS, False
        self.bound, self.depth = 0.0, 0
        self._likely_limit = math.inf  # of the bound
        self.has_failed = False  # the search of space was too much work

    def branches(self, low: Floats, high: Floats) -> list[Self]:
        children, cluster_gap = [], (self._proof.upper - self.bound) / self._proof.k
        for regions in self._regions.branches(low, high):
            if len(regions.lows):
                child = copy.copy(self)
                child._regions, child.depth, child._likely_limit = regions, self.depth + 1, math.inf
                child._cooling = self._cooling.reheated(cluster_gap)
                new_boxes = regions.inside.shape[1] - self._regions.inside.shape[1]
                child._prices = np.pad(self._prices, (0, new_boxes))
                children.append(child)
        return children

    def is_settled(self, precision: float) -> bool:
        """Whether more rounds would gain less than this share of what is missing."""
        proof = self._proof
        is_cold = self._cooling.temperature * proof.k < 1e-3 * proof.gap * proof.upper
        is_close = self._likely_limit - self.bound < precision * (proof.target - self.bound)
        is_done = (is_cold and len(self._levels) == 1) or is_close or self.bound >= proof.target
        return self.has_failed or is_done

    def spread(self) -> Spread:
        return Spread(*self._shares, self._proof.k, self._proof.rng)

    def suggestion(self) -> Floats:
        return self._frame.out_of(self.spread().whole_centers())

    def improve(self) -> None:
        """One round."""
        ascent = self._ascend()
        if (priced := self._price(ascent)) is None:
            self.has_failed = True
            return
        centers, earnings, highest = priced
        self._refresh_pool(centers, earnings)
        if not self._cool(ascent, highest):
            return
        if len(self._levels) == 1:
            self._estimate_limit(ascent, highest)
        elif self._cooling.temperature < self._proof.upper / len(self._proof.points):
            self._go_to_finer_level()

    def _ascend(self) -> _Ascent:
        """Improve the prices against the pool."""
        tree, rows, *_ = self._levels[-1]
        smoothed = self._smoothed()
        padded = ascend(smoothed, _STEPS, self._proof.deadline)
        pool, self._prices = smoothed.lists.centers, padded[smoothed.demands > 0]
        self._shares = pool, smoothed.shares
        box_prices = np.maximum(self._prices[len(rows) :], 0)
        bonuses, earnings = self._regions.inside @ box_prices, np.empty(len(pool))
        earnings_at(tree, smoothed.lists, padded, earnings)
        return _Ascent(
            pool,
            smoothed.shares,
            earnings + bonuses[smoothed.cells],
            bonuses,
            total=self._prices[: len(rows)].sum() + box_prices.sum(),
            proximal_cost=float(np.square(padded - smoothed.anchor) @ smoothed.proximal_weights),
            temperature=self._cooling.temperature,
        )

    def _price(self, ascent: _Ascent) -> tuple[Floats, Floats, float] | None:
        """The pool with new centres, what each earns, and the most that any is thought to earn.
        None if the search of space is too much work."""
        centers, earnings = ascent.pool, ascent.earnings
        if self._climbs:
            peaks, heights = self._climb(centers, ascent.shares, ascent.bonuses)
            centers, earnings = np.vstack([centers, peaks]), np.append(earnings, heights)
        highest = earnings.max()
        if self._climbs and not self._is_worth_pricing(ascent.total - self._proof.k * highest):
            return centers, earnings, highest
        found = self._search_space(ascent, highest)
        if found.ceiling == math.inf:
            return None
        if not self._has_priced:
            self._has_priced, self._max_work = True, _MORE_PATIENCE * self._max_work
        if len(self._levels) == 1:
            self._conclude(ascent.total, found.ceiling)
        centers, earnings = np.vstack([centers, found.centers]), np.append(earnings, found.earnings)
        return centers, earnings, found.ceiling

    def _search_space(self, ascent: _Ascent, highest: float) -> Pricing:
        tolerance = _TOLERANCE * ascent.temperature
        wanted = highest + tolerance if self._climbs else highest - ascent.temperature
        aim = PriceAim(highest, wanted, ascent.temperature, tolerance)
        cells = self._regions.lows, self._regions.highs, ascent.bonuses
        tree, deadline = self._levels[-1].tree, self._proof.deadline
        return solve_pricing(tree, self._prices, cells, aim, deadline, self._max_work)

    def _cool(self, ascent: _Ascent, highest: float) -> bool:
        """Says whether the prices had settled enough for that."""
        surprise = (highest - ascent.earnings.max()) / ascent.temperature
        strain = ascent.proximal_cost / self._proof.k / ascent.temperature
        return self._cooling.learn(surprise, strain)

    def _estimate_limit(self, ascent: _Ascent, highest: float) -> None:
        k = self._proof.k
        pool_bound = ascent.total - float(ascent.shares @ ascent.earnings)
        reached = max(self.bound, ascent.total - k * highest)
        self._likely_limit = (
            max(pool_bound, reached + k * ascent.temperature) + ascent.proximal_cost
        )

    def _go_to_finer_level(self) -> None:
        self._prices = carried_down(self._prices, self._levels.pop(), self._levels[-1])
        self._cooling = Cooling(WIDTH * self._cooling.temperature)

    def _climb(self, pool: Floats, shares: Floats, bonuses: Floats) -> tuple[Floats, Floats]:
        """From the centres with the largest shares, and from as many points."""
        proof, regions, tree = self._proof, self._regions, self._levels[-1].tree
        count = _CLIMBS_FOR_EACH_CLUSTER * (proof.k + 1)
        drawn = proof.rng.choice(tree.points, min(count, len(tree.points)), False)
        starts, cells = regions.place(np.vstack([pool[np.argsort(-shares)[:count]], drawn]))
        boxes = regions.lows[cells], regions.highs[cells]
        peaks, earnings = climb(tree, self._prices, starts, *boxes, proof.deadline)
        return peaks, earnings + bonuses[cells]

    def _is_worth_pricing(self, estimate: float) -> bool:
        """At first, to learn if one can be done; then when it would close most of the gap, or when
        the prices have nearly settled. Under L1 and L∞ always, as climbing misses many peaks."""
        if not self._has_priced or self._frame.metric != SQEUCLIDEAN:
            return True
        target = self._proof.target
        missing = target - estimate + _TOLERANCE * self._cooling.temperature * self._proof.k
        is_settling = self._likely_limit - estimate < 0.03 * missing
        return len(self._levels) == 1 and (missing < (target - self.bound) / 10 or is_settling)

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
        tree, rows, sizes, _ = self._levels[-1]
        inside, temperature = self._regions.inside, self._cooling.temperature
        places, boxes = WIDTH * len(tree.blocks), inside.shape[1]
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
            tree,
            list_blocks(tree, pool, likely_highest[:places]),
            cells,
            inside.reshape(len(inside), -1, WIDTH),
            self._proof.k,
            temperature,
            _HINGE_WIDTH * scales,
            demands,
            prices,
            self._cooling.proximal_weight / scales,
            shares=np.empty(len(pool)),
        )

    def _refresh_pool(self, centers: Floats, earnings: Floats) -> None:
        deficits = (earnings.max() - earnings) / self._cooling.temperature
        best, sizes = self._frame.into(self._proof.centers), np.bincount(self._proof.labels)
        self._set_pool(thinned(centers, deficits, best, sizes, self._frame.metric))

    def _set_pool(self, centers: Floats) -> None:
        self._pool = arranged(np.vstack([self._frame.into(self._proof.centers), centers]))


def _work_for_a_trial(proof: Proof) -> float:
    """In points looked at. Past eight dimensions it ends soon, if few of them matter, or never.

    Under squared distance the semidefinite bound is at hand. It is the quicker for a modest number
    of points, unless the clusters are small.
    """
    n_points, dimensions = proof.points.shape
    if proof.metric == SQEUCLIDEAN and dimensions > FEW_DIMENSIONS and n_points <= _MODEST:
        return 3e8 if n_points <= _SMALL_CLUSTER * proof.k and dimensions <= 7 else 3e6
    return (1e8 if dimensions <= 8 else 1e7) + 2000 * n_points


def _first_prices(proof: Proof) -> Floats:
    """Midway between each point's own centre and the next, but not far above its own."""
    own = own_distances(proof.points, proof.centers, proof.labels, proof.metric)
    other = np.full(len(own), np.inf)
    for cluster, center in enumerate(proof.centers):
        lengths = distances_to(proof.points, center, proof.metric)
        np.minimum(other, lengths, out=other, where=proof.labels != cluster)
    margin = 3 * proof.upper / proof.k / np.bincount(proof.labels)[proof.labels]
    return np.minimum((own + other) / 2, own + margin)
