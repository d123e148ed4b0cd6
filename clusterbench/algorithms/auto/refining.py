"""From the centres of a sample to those of all rows, in memory and in parts alike.

The first pass shows what the sample missed. Far rows are then searched for again, in a sample that
is weighted by cost, or else set aside. Steps of k-means follow.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from clusterbench.algorithms.auto.far_rows import FarRows, far_cost
from clusterbench.algorithms.bulk.nearest import Nearest, nearest_centers
from clusterbench.algorithms.bulk.rows import costs_of, weighted
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.totals import Totals, totals_of
from clusterbench.algorithms.problem import Problem, Solution, ignore
from clusterbench.common.arrays import Floats, Ints, Points, as_measured
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.tuning import tuning


class FullPass(NamedTuple):
    """What came of giving each row its nearest centre. Those of blocks of rows add up."""

    sizes: Ints  # (k,) the rows that have any weight
    objective: float
    far: FarRows
    totals: Totals | None  # for the next step, if one is to follow
    labels: Ints | None = None  # (n,) if none is

    @classmethod
    def of_block(
        cls, rows: Rows, centers: Floats, found: Nearest, far_cost: float, sums_up_to: float | None
    ) -> "FullPass":
        labels, costs = found.labels.astype(np.int64), costs_of(rows, found.distances)
        counted = labels[rows.weights > 0] if len(rows.weights) else labels
        totals, far = None, FarRows.among(costs, labels, far_cost)
        if sums_up_to is not None:
            if sums_up_to < math.inf:
                rows = rows._replace(weights=weighted(rows, (costs <= sums_up_to).astype(float)))
            totals = totals_of(rows, centers, found.labels)
        sizes = np.bincount(counted, minlength=len(centers))
        return cls(sizes, float(costs.sum()), far, totals, labels)

    def plus(self, other: "FullPass") -> "FullPass":
        """Each block's far rows keep their places in it."""
        return FullPass(
            self.sizes + other.sizes,
            self.objective + other.objective,
            FarRows._make(map(np.concatenate, zip(self.far, other.far, strict=True))),
            self.totals and other.totals and self.totals.plus(other.totals),
        )


class AllRows(Protocol):
    n_rows: int

    def full_pass(self, centers: Floats, far_cost: float, sums_up_to: float | None) -> FullPass:
        """With the totals of the rows up to that cost; without one, with the labels."""

    def rows_at(self, places: Ints) -> tuple[Points, Floats | None]:
        """Their points, and their own weights."""


class Refinement:
    def __init__(
        self, rows: AllRows, sample: Problem, places: Ints, search: Callable[[Problem], Solution]
    ) -> None:
        """`sample` is the problem on the rows at `places`, with the deadline for all passes."""
        self._rows, self._sample, self._places, self._search = rows, sample, places, search
        self._metric, self._far_cost = BY_CODE[sample.metric], math.inf
        self._pass_seconds = 0.0
        self.is_cut_short = self.has_outliers = False

    def run(
        self, centers: Floats, steps: int, is_k_chosen: bool = False
    ) -> tuple[Floats, FullPass]:
        """At most so many steps. The pass that it ends with has the labels."""
        if is_k_chosen:
            found = self._without_far_rows(centers, steps)
        elif len(self._places) < self._rows.n_rows and not self.is_cut_short:
            centers, found = self._with_far_rows(centers, steps)
        else:
            found = self._pass(centers, steps)
        return self._after_steps(centers, found, steps)

    def _without_far_rows(self, centers: Floats, steps: int) -> FullPass:
        labels, costs = self._nearest(centers)
        self._far_cost = far_cost(costs, labels)
        found = self._pass(centers, steps)
        self.has_outliers |= found.far.are_outliers(found.objective, len(centers))
        has_summed_them = self.has_outliers and found.labels is None
        return self._pass(centers, steps) if has_summed_them else found

    def _with_far_rows(self, centers: Floats, steps: int) -> tuple[Floats, FullPass]:
        """For as long as the sample proves to have been misleading."""
        labels, costs = self._nearest(centers)
        self._far_cost = far_cost(costs)
        found = self._pass(centers, steps)
        n_sampled, n_rows = len(self._places), found.sizes.sum()
        shares = np.full(n_sampled, n_rows / n_sampled)  # the rows that each stands for
        while (
            n_sampled < n_rows
            and self._has_time()
            and self._was_misled(found, labels, costs, shares)
        ):
            shares, sample = self._sample_again(found, labels, shares), self._sample
            weights = shares if sample.weights is None else shares * sample.weights
            limit = sample.deadline.another(sample.deadline.left() / 2 - self._pass_seconds)
            quiet = replace(sample, deadline=limit, progress=ignore, improved=ignore)
            better = self._search(replace(quiet, weights=weights, init=centers)).centers
            assert better is not None
            centers, enough = better, found.objective * (1 - tuning().great_gain)
            found = self._pass(centers, steps)
            if found.objective >= enough:
                break
            labels, costs = self._nearest(centers)
        return centers, found

    def _was_misled(self, found: FullPass, labels: Ints, costs: Floats, shares: Floats) -> bool:
        """By lacking distinct rows or far ones, or by a rare row that seemed to stand for many."""
        k, dimensions = len(found.sizes), self._sample.points.shape[1]
        if k < self._sample.k or (found.sizes[labels] < shares / 2).any():
            return True
        far_costs = shares * costs * (costs > self._far_cost)
        expected = np.bincount(labels, far_costs, k).astype(float)
        return len(found.far.lacking_centers(found.objective, expected, dimensions)) > 0

    def _sample_again(self, found: FullPass, labels: Ints, shares: Floats) -> Floats:
        """Far rows are drawn by their cost. In each cluster, the sample stands for the others."""
        far = found.far
        drawn, drawn_shares = far.draw(found.objective / len(shares), self._sample.rng)
        n_near = found.sizes - np.bincount(far.labels, minlength=len(found.sizes))
        is_kept = ~np.isin(self._places, far.places) & (n_near[labels] > 0)
        labels, shares = labels[is_kept], shares[is_kept]
        self._places = np.append(self._places[is_kept], drawn)
        points, weights = self._rows.rows_at(self._places)
        self._sample = replace(self._sample, points=points, weights=weights)
        near_shares = shares * n_near[labels] / np.bincount(labels, shares)[labels]
        return np.append(near_shares, drawn_shares)

    def _after_steps(self, centers: Floats, found: FullPass, steps: int) -> tuple[Floats, FullPass]:
        """Means drift one way for many steps, so the centres go ahead of them."""
        means, objective, refills = centers, 0.0, len(centers)
        while found.labels is None or (refills and not found.sizes.all()):
            if not found.sizes.all() and refills:
                centers, refills = self._refilled(centers, found.sizes), refills - 1
            else:
                assert found.totals is not None
                fitted = found.totals.means(centers, self._sample.metric)
                shifts = np.linalg.norm(fitted - centers, self._metric.order, axis=1)
                gain = found.totals.masses @ shifts**self._metric.power
                is_worthwhile = gain > tuning().least_gain * found.objective and self._has_time()
                steps = steps - 1 if is_worthwhile else 0
                is_ahead = steps and self._metric.has_means and found.objective < objective
                ahead = tuning().lloyd_momentum * (fitted - means) if is_ahead else 0
                means, objective = fitted, found.objective
                centers = as_measured(means + ahead, self._metric)
            found = self._pass(centers, steps)
        return centers, found

    def _refilled(self, centers: Floats, sizes: Ints) -> Floats:
        """A centre that is nearest to no row moves to the sample's farthest."""
        centers, costs = centers.copy(), self._nearest(centers)[1]
        for empty in np.flatnonzero(sizes == 0):
            centers[empty] = self._sample.points[costs.argmax()]
            costs = np.minimum(costs, self._nearest(centers[[empty]])[1])
        return as_measured(centers, self._metric)

    def _pass(self, centers: Floats, steps: int) -> FullPass:
        began, sums_up_to = self._sample.deadline.elapsed(), None
        if steps and self._has_time():
            sums_up_to = self._far_cost if self.has_outliers else math.inf
        found = self._rows.full_pass(centers, self._far_cost, sums_up_to)
        self._pass_seconds = self._sample.deadline.elapsed() - began
        return found

    def _has_time(self) -> bool:
        """For a pass, and then another that labels."""
        self.is_cut_short |= self._sample.deadline.left() <= 2 * self._pass_seconds
        return not self.is_cut_short

    def _nearest(self, centers: Floats) -> tuple[Ints, Floats]:
        """The sample's labels and costs."""
        sample = self._sample
        labels, costs = nearest_centers(sample.points, centers, sample.metric, sample.threads)
        return labels, costs if sample.weights is None else costs * sample.weights
