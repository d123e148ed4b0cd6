"""An instance of a sample, and what it takes to go back to all rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.errors import InputError
from clusterbench.common.wording import ARGUMENTS
from clusterbench.preparing.choosing_columns import find_column
from clusterbench.preparing.scaling import Moments, Scaling
from clusterbench.preparing.schema import Schema
from clusterbench.preparing.table import Table
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts, changed
from clusterbench.reading.parts.sample import Sample, draw_sample
from clusterbench.reading.parts.workers import Site, Workers
from clusterbench.reading.source import Source
from clusterbench.solving.instance import Instance, chosen_table, instance_from
from clusterbench.solving.passes.conversion import Conversion
from clusterbench.solving.passes.one_pass import moments_in
from clusterbench.solving.passes.usable_rows import are_usable, find_usable
from clusterbench.solving.request import Request
from clusterbench.solving.validation import as_weights, check_takes_weights, count_distinct

_LEAST_USABLE = 0.1  # of a sample's rows; with fewer it is drawn again, from the usable ones


@dataclass(frozen=True)
class Drawn:
    """A sample, as a table."""

    sample: Sample
    table: Table
    conversion: Conversion
    label_column: int | None
    given: Floats | None  # the weights of all rows, if they came beside the data
    n_drawn: int  # the sample's first rows, each of which stands for many
    n_drawn_from: int

    @property
    def is_whole(self) -> bool:
        return self.n_drawn == self.sample.n_rows

    @property
    def places(self) -> Ints:
        """Of the table's points, among all rows."""
        return self.sample.places[self.table.kept]

    @property
    def shares(self) -> Floats:
        """The rows that each point stands for. One that was added stands for itself."""
        is_drawn = np.arange(len(self.sample.places)) < self.n_drawn
        return np.where(is_drawn, self.n_drawn_from / self.n_drawn, 1.0)[self.table.kept]

    @property
    def weights(self) -> Floats | None:
        """Of the table's points."""
        return self.conversion.weights(self.table, _at(self.given, self.sample.places))

    def of(self, sample: Sample) -> "Drawn":
        """The same columns, of other rows."""
        if sample is self.sample:
            return self
        sample.source.notices = []  # they were told the first time
        table = self.conversion.table(sample.source, self.label_column)
        sample.source.notices = None
        return replace(self, sample=sample, table=replace(table, left_out=self.table.left_out))


@dataclass(frozen=True)
class Sampled:
    instance: Instance
    drawn: Drawn

    def with_rows(self, places: Ints, workers: Workers) -> "Sampled":
        drawn = self.drawn.of(self.drawn.sample.with_rows(places, workers))
        if drawn is self.drawn:
            return self
        table, points = drawn.table, drawn.conversion.points(drawn.table)
        return Sampled(
            replace(self.instance, table=table, points=points, weights=drawn.weights), drawn
        )


def sampled_instance(
    data: Parts,
    request: Request,
    options: ReadOptions,
    scale: str | None,
    init: Source | None,
    weights: ArrayLike | None,
    seed: int,
    workers: Workers,
    progress: Callable[[float], None],
) -> Sampled:
    if weights is not None or options.weight_column is not None:
        check_takes_weights(request, data.wording)
    is_scaled = scale not in (None, "none")
    checked = None if options.prepare else "sqeuclidean" if is_scaled else request.metric
    part_of = 2 if is_scaled else 1
    sample = draw_sample(
        data,
        1 if request.is_open else request.ks[-1],
        checked,
        seed,
        workers,
        lambda share: progress(share / part_of),
    )
    given = None if weights is None else as_weights(weights, sample.n_rows, request.metric)
    sample = sample if given is None else sample.with_weights(given)
    source = sample.source
    # A sampled row that lacks a number is not refused yet, as it may not be the first.
    waits = source.is_excerpt and not options.prepare
    lenient = replace(options, drop_missing=options.drop_missing or waits)
    table = chosen_table(source, request, lenient, scale, _at(given, sample.places))
    conversion = Conversion(
        Schema.of(table),
        table.columns,
        source.vector_lengths,
        Scaling.of(table.points, None),
        request.metric,
        options.drop_missing,
        data.wording is ARGUMENTS,
        _column(source, options.weight_column),
    )
    if table.n_dropped and not options.drop_missing:
        _refuse_first_bad_row(conversion, sample, workers)
    label_column = _column(source, options.label_column)
    drawn = Drawn(sample, table, conversion, label_column, given, len(sample.places), sample.n_rows)
    if not drawn.is_whole:
        drawn = _with_enough_points(drawn, request.ks[0], seed, workers)
    instance = instance_from(
        drawn.table, request, options, scale, init, _at(given, drawn.sample.places)
    )
    if is_scaled and not drawn.is_whole:
        instance = _scaled_by_all_rows(instance, drawn, workers, lambda x: progress((1 + x) / 2))
    return Sampled(
        instance, replace(drawn, conversion=replace(conversion, scaling=instance.scaling))
    )


def _refuse_first_bad_row(conversion: Conversion, sample: Sample, workers: Workers) -> None:
    list(workers.map(partial(_convert, conversion), sample.parts))
    raise changed(sample.data.name)


def _convert(conversion: Conversion, part: Part, site: Site) -> None:
    for block in site.blocks(part, conversion.needed):
        conversion.table(block)


def _with_enough_points(drawn: Drawn, k: int, seed: int, workers: Workers) -> Drawn:
    """Nearly all rows may be dropped, have no weight, or be copies of a few."""
    conversion, parts, size = drawn.conversion, drawn.sample.parts, drawn.n_drawn
    if are_usable(drawn.table, drawn.weights).sum() < _LEAST_USABLE * size:
        found = find_usable(conversion, parts, size, seed, workers)
        if not found.n_usable:
            raise InputError(
                f"{drawn.sample.data.name}: no row is left, as each lacks a number or has the "
                "weight 0. Check the columns and the weights."
            )
        drawn = drawn.of(drawn.sample.of_rows(found.places, workers))
        drawn = replace(drawn, n_drawn=len(found.places), n_drawn_from=found.n_usable)
    usable = drawn.table.points[are_usable(drawn.table, drawn.weights)]
    if count_distinct(usable, conversion.metric, k) < k:
        found = find_usable(conversion, parts, size, None, workers)
        drawn = drawn.of(drawn.sample.with_rows(found.places, workers))
    return drawn


def _scaled_by_all_rows(
    old: Instance, drawn: Drawn, workers: Workers, progress: Callable[[float], None]
) -> Instance:
    """`drawn` converts without scaling."""
    assert isinstance(old.scaling, Scaling)
    job = partial(moments_in, replace(drawn.conversion, metric="sqeuclidean"))
    moments = reduce(Moments.plus, filter(None, workers.map(job, drawn.sample.parts, progress)))
    scaling = Scaling.from_moments(moments, old.scaling.kind)
    points = replace(drawn.conversion, scaling=scaling).points(old.table)
    init = None if old.init is None else scaling.apply(old.scaling.undo(old.init))
    return replace(old, scaling=scaling, points=points, init=init)


def _column(source: Source, name: str | None) -> int | None:
    return None if name is None else find_column(source, name)


def _at(weights: Floats | None, places: Ints) -> Floats | None:
    return None if weights is None else weights[places]
