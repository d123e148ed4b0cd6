"""From the centres of a sample to a clustering of all rows."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clusterbench.algorithms.bulk.nearest import find_nearest, nearest_centers
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.bulk.totals import Totals, totals_of
from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints, as_measured
from clusterbench.common.errors import check_count
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.preparing.table import Table
from clusterbench.solving.assessing import Assessment
from clusterbench.solving.instance import Instance
from clusterbench.solving.labelling import Origin, model_of, reach_of
from clusterbench.solving.passes.blocks import BlockReader
from clusterbench.solving.passes.one_pass import Pass, PassTally
from clusterbench.solving.passes.sampling import table_again
from clusterbench.solving.settings import SOLVED
from clusterbench.solving.solve import problem_of, solve

_MOMENTUM = 0.8
_LEAST_GAIN = 1e-4  # of a step, for another to be taken
# A row is far if it costs what so many of the sample's do, with all the rows that they stand for.
_FAR = 20
_MOST_FAR = 0.5  # times the sample's rows


def label_in_passes(instance: Instance, problem: Problem, assessment: Assessment) -> Origin:
    """`assessment` is of the sample."""
    first, passes = assessment.solution, _Passes(instance, problem)
    assert first.centers is not None
    centers, tally, labels = passes.labelled(passes.improved(first.centers))
    if (start := passes.better_start(tally.objective)) is not None:
        centers, tally, labels = passes.labelled(start)
    # The sample describes the clusters, so it needs a row of each.
    lacking = np.setdiff1d(np.arange(first.k), labels[passes.places])
    passes.add_rows(np.array([np.argmax(labels == each) for each in lacking], np.int64))

    instance, name, dropped = passes.instance, passes.sample.data.name, np.flatnonzero(labels < 0)
    check_count(name, passes.sample.n_rows, tally.n_dropped, len(labels) - len(dropped))
    tally.tell(name)
    shown = replace(first, labels=labels[passes.places], centers=centers)
    outliers = passes.places[first.outliers]
    whole = replace(
        shown,
        labels=labels[labels >= 0] if len(dropped) else labels,
        objective=tally.objective,
        optimal=False,
        lower_bound=None,
        timed_out=first.timed_out or passes.is_cut_short,
        seconds=problem.deadline.elapsed(),
        distance_evaluations=None,
        outliers=(outliers - np.searchsorted(dropped, outliers)).tolist(),
    )
    model = model_of(instance, shown, reach_of(instance.points, shown, instance.request.metric))
    return Origin(instance, assessment, shown, whole, dropped, model)


class _Passes:
    def __init__(self, instance: Instance, problem: Problem) -> None:
        assert instance.sample is not None
        self.instance, self.sample, self._request = instance, instance.sample, instance.request
        self._metric = self._request.metric
        self._code = problem.metric
        self._threads = problem.threads
        self._reader = BlockReader.like(instance.table, instance.encoder, self._metric)
        # Other centres cannot be added up from parts. One pass then looks for far rows, which need
        # weights to be fitted.
        self._most_steps = int(self._metric.takes_weights)
        if self._metric.has_means:
            self._most_steps = math.ceil(4 * self._request.params["effort"] ** 0.4)
        limit = self._request.time_limit
        self._deadline = problem.deadline.another(limit and limit - problem.deadline.elapsed())
        self._done, self._pass_seconds, self.is_cut_short = 0, 0.0, False

    @property
    def places(self) -> Ints:
        """Of the instance's points, among all rows."""
        return self.sample.places[self.instance.table.kept]

    def add_rows(self, places: Ints) -> None:
        if (sample := self.sample.with_rows(places)) is not self.sample:
            table, self.sample = table_again(self._reader, self.instance.table, sample), sample
            points = self._reader.points(table)
            self.instance = replace(self.instance, table=table, points=points, sample=sample)

    def improved(self, centers: Floats) -> Floats:
        """Steps of k-means. Means drift one way for many steps, so centres go ahead of them."""
        means, objective, far_cost = centers, math.inf, self._far_cost(centers)
        # With k chosen, a far row is an outlier: it neither takes a centre nor drags one away.
        is_k_given = not self._request.chooses_k
        for step in range(self._most_steps):
            if self._deadline.left() < 2 * self._pass_seconds or self._deadline.passed():
                self.is_cut_short = True
                break
            tally = self._summed(centers, far_cost, math.inf if is_k_given else far_cost)
            far = np.concatenate(tally.far)
            if step == 0 and is_k_given and len(far):
                centers = means = self._with_far_rows(far, centers)
                continue
            if not self._metric.has_means:
                break
            assert tally.totals is not None
            before, means = means, tally.totals.means(centers, self._code)
            gain = tally.totals.masses @ np.square(means - centers).sum(axis=1)
            if gain <= _LEAST_GAIN * tally.objective:
                break
            momentum = _MOMENTUM if step > 0 and tally.objective < objective else 0.0
            centers = as_measured(means + momentum * (means - before), self._metric)
            objective = tally.objective
        self._done = self._most_steps
        return means

    def better_start(self, objective: float) -> Floats | None:
        """The first centres, after one step, if they suit all rows better than the sample's did."""
        if self.instance.init is None:
            return None
        init = as_measured(self.instance.init, self._metric)
        tally = self._summed(init, math.inf, math.inf)
        if tally.objective >= objective:
            return None
        assert tally.totals is not None
        return tally.totals.means(init, self._code) if self._metric.has_means else init

    def labelled(self, centers: Floats) -> tuple[Floats, PassTally, Ints]:
        """A centre that is nearest to no row moves to the sample's farthest, for another pass."""
        for _ in range(len(centers)):
            labels, sizes = np.full(self.sample.n_rows, -1), np.zeros(len(centers))
            tally, search = PassTally(), partial(_search, self._reader, centers, None)
            for each in self._tallies(Pass(self._reader, search, math.inf)):
                labels[tally.n_rows : tally.n_rows + each.n_rows] = np.concatenate(each.labels)
                sizes += each.sizes(len(centers))
                tally.add(replace(each, labels=[]))
            if sizes.all():
                break
            centers = centers.copy()
            for empty in np.flatnonzero(sizes == 0):
                centers[empty] = self.instance.points[self._nearest(centers)[1].argmax()]
            centers = as_measured(centers, self._metric)
        return centers, tally, labels

    def _far_cost(self, centers: Floats) -> float:
        """By the usual cost of a point, which a far one in the sample must not sway."""
        weights, costs = self.instance.table.weights, self._nearest(centers)[1]
        costs = costs if weights is None else costs * weights
        usual = np.minimum(costs, np.quantile(costs, 0.999)).mean()
        return float(_FAR * usual * self.sample.shares[self.instance.table.kept][0])

    def _with_far_rows(self, far: Ints, centers: Floats) -> Floats:
        """Solve again, on the sample and on the far rows that it had missed or overrated."""
        taken = far[:: -(-len(far) // max(int(_MOST_FAR * self.sample.n_drawn), 1))]
        self.add_rows(taken)
        table = self.instance.table
        shares = self.sample.shares[table.kept]
        shares[np.isin(self.places, far)] = 0
        shares[np.isin(self.places, taken)] = len(far) / len(taken)
        # A far row that the sample happened to have may be alone at its centre.
        labels = self._nearest(centers)[0]
        is_alone = np.bincount(labels)[labels] == 1
        shares[is_alone] = np.minimum(shares[is_alone], 1)
        weights = shares if table.weights is None else shares * table.weights
        limit = self._request.time_limit and max(self._deadline.left() / 3, 1e-3)
        request = replace(self._request, time_limit=limit, criterion="")
        with table.blamed():
            problem = problem_of(
                self.instance.points, request, self.instance.settings.seed, weights
            )
            [solution] = solve(replace(problem, init=centers, threads=self._threads), request)
        assert solution.centers is not None
        return solution.centers

    def _nearest(self, centers: Floats) -> tuple[Ints, Floats]:
        """For the sample's points."""
        return nearest_centers(self.instance.points, centers, self._code, self._threads)

    def _summed(self, centers: Floats, far_cost: float, highest_summed: float) -> PassTally:
        tally, search = PassTally(), partial(_search, self._reader, centers, highest_summed)
        for each in self._tallies(Pass(self._reader, search, far_cost, gives_labels=False)):
            tally.add(each)
        return tally

    def _tallies(self, job: Pass) -> Iterator[PassTally]:
        """One pass, a part at a time."""
        began, step = self._deadline.elapsed(), (1 - SOLVED) / (1 + self._most_steps)
        start = min(SOLVED + self._done * step, 1)
        progress = self.instance.settings.progress_within(start, min(start + step, 1))
        yield from self.sample.workers.map(job, self.sample.parts, progress)
        self._done, self._pass_seconds = self._done + 1, self._deadline.elapsed() - began


def _search(
    reader: BlockReader, centers: Floats, highest_summed: float | None, table: Table, threads: int
) -> tuple[Any, Floats, Totals | None]:
    """The totals are of the rows up to that cost. Without one, there are none."""
    weights = 1.0 if table.weights is None else table.weights
    with open_thread_pool(threads) as pool:
        code = METRIC_CODES[reader.metric.name]
        rows = rows_of(reader.points(table), code, table.weights, pool)
        labels, costs = find_nearest(rows, centers, pool, measures=True)
    costs *= reader.metric.factor * weights
    if highest_summed is None:
        return labels, costs, None
    if highest_summed < math.inf:
        rows = rows._replace(weights=np.where(costs > highest_summed, 0.0, weights))
    return labels, costs, totals_of(rows, centers, labels)
