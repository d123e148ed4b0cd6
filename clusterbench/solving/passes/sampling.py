"""A sample of data in parts as a table, and what its encoder must take from all rows."""

from dataclasses import replace
from functools import partial, reduce

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import SQUARES, Metric
from clusterbench.common.wording import held_notices
from clusterbench.preparing.checks import as_points, as_weights, count_distinct
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.scaling import Moments, Scaling
from clusterbench.preparing.table import Table, select
from clusterbench.reading.parts.base import Part, Parts, changed
from clusterbench.reading.parts.sample import Sample, draw_sample
from clusterbench.reading.parts.workers import Site, Workers
from clusterbench.reading.source import Source
from clusterbench.solving.passes.blocks import BlockReader
from clusterbench.solving.passes.usable_rows import are_usable, find_usable
from clusterbench.solving.request import Request
from clusterbench.solving.settings import DRAWN, Settings

_LEAST_USABLE = 0.1  # of a sample's rows; with fewer it is drawn again, from the usable ones


def sampled_table(
    data: Parts, workers: Workers, request: Request, settings: Settings
) -> tuple[Table, Floats | None, Sample | None]:
    """With the weights that came beside its rows, and no sample if those are all the rows."""
    options, metric = settings.options, request.metric
    check = None if options.prepare else partial(_check, SQUARES if settings.scale else metric)
    progress = settings.progress_within(0, DRAWN / 2 if settings.scale else DRAWN)
    k = 1 if request.is_open else request.ks[-1]
    sample = draw_sample(data, k, check, settings.seed, workers, progress)
    if settings.weights is not None:
        sample = sample.with_weights(as_weights(settings.weights, sample.n_rows))
    if not sample.source.extent.is_excerpt:
        return select(sample.source, options, sample.own_weights), sample.own_weights, None
    # A sampled row that lacks a number is not refused yet, as it may not be the first.
    lenient = replace(options, drop_missing=options.drop_missing or not options.prepare)
    table = select(sample.source, lenient, sample.own_weights)
    table = replace(table, selection=table.selection._replace(drop_missing=options.drop_missing))
    reader = BlockReader.like(table, Encoder.of_columns(table), metric)
    if table.n_dropped and not options.drop_missing:
        list(workers.map(partial(_read_all, reader), sample.parts))
        raise changed(data.name)
    table = reader.weighted(table, sample.own_weights)
    table, sample = _with_enough_points(reader, table, sample, request.ks[0], settings.seed)
    return table, None, sample


def table_again(reader: BlockReader, table: Table, sample: Sample) -> Table:
    """The same columns, of a sample that now has other rows."""
    if sample.source is table.source:
        return table
    with held_notices.set_to([]):  # they were told the first time
        other = reader.encoder.table(sample.source, table.selection)
    return reader.weighted(replace(other, left_out=table.left_out), sample.own_weights)


def scaled_by_all_rows(
    encoder: Encoder, table: Table, sample: Sample, settings: Settings
) -> Encoder:
    job = partial(_moments_in, BlockReader.like(table, replace(encoder, scaling=None), SQUARES))
    found = sample.workers.map(job, sample.parts, settings.progress_within(DRAWN / 2, DRAWN))
    moments = reduce(Moments.plus, filter(None, found))
    return replace(encoder, scaling=Scaling.of(moments, str(settings.scale)))


def _check(metric: Metric, block: Source) -> None:
    """While an array's bad value can still be named by its index."""
    if block.is_bare:
        as_points(block.numbers(range(block.width)), metric, True, first_row=block.names_of([0])[0])


def _read_all(reader: BlockReader, part: Part, site: Site) -> None:
    for _ in reader.tables(part, site):
        pass


def _with_enough_points(
    reader: BlockReader, table: Table, sample: Sample, k: int, seed: int
) -> tuple[Table, Sample]:
    """Nearly all rows may be dropped, have no weight, or be copies of a few."""
    find = partial(find_usable, reader, sample, sample.n_drawn)
    if are_usable(table).sum() < _LEAST_USABLE * sample.n_drawn:
        if not (found := find(seed)).n_usable:
            raise InputError(
                f"{sample.data.name}: no row is left, as each lacks a number or has the weight 0. "
                "Check the columns and the weights."
            )
        sample = sample.redrawn(found.places, found.n_usable)
        table = table_again(reader, table, sample)
    if count_distinct(table.points[are_usable(table)], reader.metric, k) < k:
        sample = sample.with_rows(find(None).places)
    return table_again(reader, table, sample), sample


def _moments_in(reader: BlockReader, part: Part, site: Site) -> Moments | None:
    each = [
        Moments.of(reader.points(table), table.weights)
        for table, _ in reader.tables(part, site)
        if are_usable(table).any()
    ]
    return reduce(Moments.plus, each) if each else None
