"""Passes over rows in parts, which turn the clustering of a sample into one of them all."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clusterbench.algorithms.auto.auto import auto
from clusterbench.algorithms.auto.budget import Budget
from clusterbench.algorithms.auto.refining import FullPass, Refinement
from clusterbench.algorithms.bulk.nearest import find_nearest
from clusterbench.algorithms.bulk.rows import costs_of, rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints, Points, as_measured
from clusterbench.common.errors import check_count
from clusterbench.preparing.table import Table
from clusterbench.solving.assessing import Assessment
from clusterbench.solving.instance import Instance
from clusterbench.solving.labelling import Origin, model_of, reach_of
from clusterbench.solving.passes.blocks import BlockReader
from clusterbench.solving.passes.one_pass import Pass, PassTally
from clusterbench.solving.passes.sampling import table_again
from clusterbench.solving.settings import SOLVED


def label_in_passes(instance: Instance, problem: Problem, assessment: Assessment) -> Origin:
    """`assessment` is of the sample."""
    first, request = assessment.solution, instance.request
    effort = request.params["effort"]
    assert first.centers is not None and instance.sample is not None
    limit = request.time_limit and request.time_limit - problem.deadline.elapsed()
    sample = replace(problem, ks=(first.k,), criterion="", deadline=problem.deadline.another(limit))
    # Other centres than means cannot be added up from parts.
    steps = Budget(sample, effort).lloyd_steps(instance.sample.n_rows) * request.metric.has_means
    rows, weights = _RowsInParts(instance, 1 + steps), instance.table.weights
    places = rows.places if weights is None else rows.places[weights > 0]
    refinement = Refinement(rows, sample, places, partial(auto, effort=effort))
    refinement.has_outliers = bool(first.outliers)
    centers, found = refinement.run(first.centers, steps, request.chooses_k)
    if (start := _better_start(rows, found.objective)) is not None:
        centers, found = refinement.run(start, 0)
    labels, tally = found.labels, rows.tally
    assert labels is not None
    outliers = np.union1d(
        places[first.outliers], found.far.places if refinement.has_outliers else places[:0]
    )
    # The sample describes the clusters and names the outliers, so it needs some of each.
    lacking = np.setdiff1d(np.arange(first.k), labels[rows.places])
    members = np.array([np.argmax(labels == each) for each in lacking], np.int64)
    rows.add(np.append(outliers[: len(places)], members))

    instance, name, dropped = rows.instance, rows.sample.data.name, np.flatnonzero(labels < 0)
    check_count(name, rows.sample.n_rows, tally.n_dropped, len(labels) - len(dropped))
    tally.tell(name)
    instance.settings.progress_within(1, 1)(1)
    shown_outliers = np.flatnonzero(np.isin(rows.places, outliers))
    shown = replace(
        first, labels=labels[rows.places], centers=centers, outliers=shown_outliers.tolist()
    )
    whole = replace(
        shown,
        labels=labels[labels >= 0] if len(dropped) else labels,
        objective=found.objective,
        optimal=False,
        lower_bound=None,
        timed_out=first.timed_out or refinement.is_cut_short,
        seconds=problem.deadline.elapsed(),
        distance_evaluations=None,
        outliers=(outliers - np.searchsorted(dropped, outliers)).tolist(),
    )
    model = model_of(instance, shown, reach_of(instance.points, shown, request.metric))
    return Origin(instance, assessment, shown, whole, dropped, model)


class _RowsInParts:
    """The instance is its sample, and keeps the rows that are fetched."""

    def __init__(self, instance: Instance, planned_passes: int) -> None:
        assert instance.sample is not None
        self.instance, self.sample, self.n_rows = instance, instance.sample, instance.sample.n_rows
        self._reader = BlockReader.like(instance.table, instance.encoder, instance.request.metric)
        self._progress, self._step = SOLVED, (1 - SOLVED) / planned_passes
        self.tally = PassTally()  # of the last pass that gave labels

    @property
    def places(self) -> Ints:
        """Of the instance's points, among all rows."""
        return self.sample.places[self.instance.table.kept]

    def add(self, places: Ints) -> None:
        if (sample := self.sample.with_rows(places)) is not self.sample:
            table, self.sample = table_again(self._reader, self.instance.table, sample), sample
            points = self._reader.points(table)
            self.instance = replace(self.instance, table=table, points=points, sample=sample)

    def rows_at(self, places: Ints) -> tuple[Points, Floats | None]:
        self.add(places)
        order, weights = np.argsort(self.places), self.instance.table.weights
        own = order[np.searchsorted(self.places, places, sorter=order)]
        return self.instance.points[own], None if weights is None else weights[own]

    def full_pass(self, centers: Floats, far_cost: float, sums_up_to: float | None) -> FullPass:
        start, self._progress = self._progress, min(self._progress + self._step, 1)
        progress = self.instance.settings.progress_within(start, self._progress)
        search = partial(_search, self._reader, centers, far_cost, sums_up_to)
        labels = np.full(self.sample.n_rows, -1) if sums_up_to is None else None
        job, tally = Pass(self._reader, search, far_cost, labels is not None), PassTally()
        for each in self.sample.workers.map(job, self.sample.parts, progress):
            if labels is not None:
                labels[tally.n_rows : tally.n_rows + each.n_rows] = np.concatenate(each.labels)
            tally.add(replace(each, labels=[]))
        self.tally = self.tally if labels is None else tally
        assert tally.found is not None
        far = tally.found.far._replace(places=np.concatenate(tally.far))
        return tally.found._replace(far=far, labels=labels)


def _better_start(rows: _RowsInParts, objective: float) -> Floats | None:
    """The first centres, after one step, if they suit all rows better than the sample's did."""
    metric = rows.instance.request.metric
    if rows.instance.init is None:
        return None
    init = as_measured(rows.instance.init, metric)
    found = rows.full_pass(init, math.inf, math.inf)
    if found.objective >= objective:
        return None
    assert found.totals is not None
    return found.totals.means(init, metric.code) if metric.has_means else init


def _search(
    reader: BlockReader,
    centers: Floats,
    far_cost: float,
    sums_up_to: float | None,
    table: Table,
    threads: int,
) -> tuple[Any, Floats, FullPass]:
    with open_thread_pool(threads) as pool:
        rows = rows_of(reader.points(table), reader.metric.code, table.weights, pool)
        nearest = find_nearest(rows, centers, pool, measures=True)
    found = FullPass.of_block(rows, centers, nearest, far_cost, sums_up_to)
    return nearest.labels, costs_of(rows, nearest.distances), found._replace(labels=None)
