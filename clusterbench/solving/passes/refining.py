"""From the centres of a sample to a clustering of all rows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints, unit_rows
from clusterbench.common.errors import check_count
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import COSINE, L1, LINF, METRIC_CODES
from clusterbench.reading.parts.workers import Workers
from clusterbench.solving.fitting import fit, with_model
from clusterbench.solving.model import reach_of
from clusterbench.solving.passes.one_pass import Pass, Tally
from clusterbench.solving.passes.sampled import Sampled
from clusterbench.solving.result import Origin, Result, Whole

_MOMENTUM = 0.8
_LEAST_GAIN = 1e-4  # of a step, for another to be taken
# A row is far if it costs what so many of the sample's do, with all the rows that they stand for.
_FAR = 20
_MOST_FAR = 0.5  # times the sample's rows


def fit_in_passes(
    sampled: Sampled, seed: int, workers: Workers, progress: Callable[[float], None]
) -> Result:
    if sampled.drawn.is_whole:
        return fit(sampled.instance, seed, workers.threads, progress)[0]
    return _Refinement(sampled, seed, workers, progress).result()


class _Refinement:
    def __init__(
        self, sampled: Sampled, seed: int, workers: Workers, progress: Callable[[float], None]
    ) -> None:
        self._sampled, self._seed, self._workers, self._progress = sampled, seed, workers, progress
        self._request = request = sampled.instance.request
        self._metric = METRIC_CODES[request.metric]
        # A median cannot be added up from parts, so one pass only looks for far rows.
        self._has_means = self._metric not in (L1, LINF)
        effort = request.params["effort"]
        self._most_steps = (
            math.ceil(4 * effort**0.4) if self._has_means else int(self._metric == L1)
        )
        self._began, self._deadline = clock(), Deadline(request.time_limit)
        self._done, self._pass_seconds, self._is_cut_short = 0, 0.0, False

    def result(self) -> Result:
        first = self._on_sample()
        centers = self._improved(first.required_model().scaled_centers)
        self._done = 1 + self._most_steps
        centers, tally, labels = self._labelled(centers)
        if (start := self._better_start(tally.objective)) is not None:
            centers, tally, labels = self._labelled(start)
        # The sample describes the clusters, so it needs a row of each.
        lacking = np.setdiff1d(np.arange(first.k), labels[self._sampled.drawn.places])
        firsts = [int(np.argmax(labels == each)) for each in lacking]
        sampled = self._sampled.with_rows(np.array(firsts, np.int64), self._workers)
        shown = replace(first, labels=labels[sampled.drawn.places], centers=centers)
        shown = with_model(
            shown,
            sampled.instance,
            reach_of(sampled.instance.points, centers, shown.labels, self._request.metric),
        )
        dropped = np.flatnonzero(labels < 0)
        sample = sampled.drawn.sample
        check_count(sample.data.name, sample.n_rows, tally.n_dropped, len(labels) - len(dropped))
        tally.tell(sample.source)
        outliers = sampled.drawn.places[first.outliers]
        whole = Whole(sample.data, sample.parts, dropped, shown, sampled.drawn.shares)
        return replace(
            shown,
            labels=labels[labels >= 0] if len(dropped) else labels,
            objective=tally.objective,
            optimal=False,
            lower_bound=None,
            timed_out=first.timed_out or self._is_cut_short,
            seconds=clock() - self._began,
            distance_evaluations=None,
            outliers=(outliers - np.searchsorted(dropped, outliers)).tolist(),
            origin=Origin(sampled.instance, self._seed, whole),
        )

    def _on_sample(self) -> Result:
        """It has half of a time limit."""
        instance, limit = self._sampled.instance, self._request.time_limit
        hurried = replace(instance, request=replace(self._request, time_limit=limit and limit / 2))
        [result] = fit(hurried, self._seed, self._workers.threads, self._report)
        self._done = 1
        return result

    def _improved(self, centers: Floats) -> Floats:
        """Steps of k-means. Means drift one way for many steps, so centres go ahead of them."""
        means, objective, far_cost = centers, math.inf, self._far_cost(centers)
        # With k chosen, a far row is an outlier: it neither takes a centre nor drags one away.
        is_k_given = not self._request.chooses_k
        for step in range(self._most_steps):
            if self._deadline.left() < 2 * self._pass_seconds or self._deadline.passed():
                self._is_cut_short = True
                break
            tally = self._summed(centers, far_cost, sums_far_rows=is_k_given)
            far = np.concatenate(tally.far)
            if step == 0 and is_k_given and len(far):
                centers = means = self._with_far_rows(far, centers)
                continue
            if not self._has_means:
                break
            assert tally.totals is not None
            before, means = means, tally.totals.means(centers, self._metric)
            gain = tally.totals.masses @ np.square(means - centers).sum(axis=1)
            if gain <= _LEAST_GAIN * tally.objective:
                break
            momentum = _MOMENTUM if step > 0 and tally.objective < objective else 0.0
            centers, objective = means + momentum * (means - before), tally.objective
            centers = unit_rows(centers) if self._metric == COSINE else centers
        return means

    def _better_start(self, objective: float) -> Floats | None:
        """The first centres, after one step, if they suit all rows better than the sample's did."""
        if (init := self._sampled.instance.init) is None:
            return None
        init = unit_rows(init) if self._metric == COSINE else init
        tally = self._summed(init, math.inf)
        if tally.objective >= objective:
            return None
        assert tally.totals is not None
        return tally.totals.means(init, self._metric) if self._has_means else init

    def _far_cost(self, centers: Floats) -> float:
        """By the usual cost of a point, which a far one in the sample must not sway."""
        instance, costs = self._sampled.instance, self._nearest(centers)[1]
        costs = costs if instance.weights is None else costs * instance.weights
        usual = np.minimum(costs, np.quantile(costs, 0.999)).mean()
        return float(_FAR * usual * self._sampled.drawn.shares[0])

    def _with_far_rows(self, far: Ints, centers: Floats) -> Floats:
        """Solve again, on the sample and on the far rows that it had missed or overrated."""
        most = int(_MOST_FAR * self._sampled.drawn.n_drawn)
        taken = far[:: -(-len(far) // max(most, 1))]
        self._sampled = sampled = self._sampled.with_rows(taken, self._workers)
        instance, shares = sampled.instance, sampled.drawn.shares
        shares[np.isin(sampled.drawn.places, far)] = 0
        shares[np.isin(sampled.drawn.places, taken)] = len(far) / len(taken)
        # A far row that the sample happened to have may be alone at its centre.
        labels = self._nearest(centers)[0]
        is_alone = np.bincount(labels)[labels] == 1
        shares[is_alone] = np.minimum(shares[is_alone], 1)
        weights = shares if instance.weights is None else shares * instance.weights
        limit = self._request.time_limit and max(self._deadline.left() / 3, 1e-3)
        request = replace(self._request, time_limit=limit, criterion="")
        again = replace(instance, request=request, weights=weights, init=centers)
        return fit(again, self._seed, self._workers.threads)[0].required_model().scaled_centers

    def _labelled(self, centers: Floats) -> tuple[Floats, Tally, Ints]:
        """A centre that is nearest to no row moves to the sample's farthest, for another pass."""
        for _ in range(len(centers)):
            labels, sizes = np.full(self._sampled.drawn.sample.n_rows, -1), np.zeros(len(centers))
            tally = Tally()
            for each in self._tallies(Pass(self._sampled.drawn.conversion, centers, math.inf)):
                labels[tally.n_rows : tally.n_rows + each.n_rows] = np.concatenate(each.labels)
                sizes += each.sizes(len(centers))
                tally.add(replace(each, labels=[]))
            if sizes.all():
                break
            centers = centers.copy()
            for empty in np.flatnonzero(sizes == 0):
                centers[empty] = self._sampled.instance.points[self._nearest(centers)[1].argmax()]
            centers = unit_rows(centers) if self._metric == COSINE else centers
        return centers, tally, labels

    def _nearest(self, centers: Floats) -> tuple[Ints, Floats]:
        """For the sample's points."""
        points = self._sampled.instance.points
        return nearest_centers(points, centers, self._metric, self._workers.n_threads)

    def _summed(self, centers: Floats, far_cost: float, sums_far_rows: bool = True) -> Tally:
        """One pass, for the clusters' totals."""
        tally, conversion = Tally(), self._sampled.drawn.conversion
        for each in self._tallies(Pass(conversion, centers, far_cost, True, sums_far_rows)):
            tally.add(each)
        return tally

    def _tallies(self, job: Pass) -> Iterator[Tally]:
        """One pass, a part at a time."""
        began = clock()
        yield from self._workers.map(job, self._sampled.drawn.sample.parts, self._report)
        self._done, self._pass_seconds = self._done + 1, clock() - began

    def _report(self, share: float) -> None:
        """The sample's search counts as one pass."""
        self._progress(min((self._done + share) / (2 + self._most_steps), 1))
