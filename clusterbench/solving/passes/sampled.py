"""An instance of a sample, and what it takes to go back to all rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.arrays import Floats, Ints
from clusterbench.preparing.scaling import Moments, Scaling
from clusterbench.reading.columns import find_column
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.source import Source
from clusterbench.reading.wording import ARGUMENTS
from clusterbench.solving.instance import Instance, instance_of
from clusterbench.solving.passes.conversion import Conversion
from clusterbench.solving.passes.one_pass import moments_in
from clusterbench.solving.passes.sample import Sample, draw_sample
from clusterbench.solving.passes.workers import Workers
from clusterbench.solving.request import Request
from clusterbench.solving.validation import as_weights, check_takes_weights


@dataclass(frozen=True)
class Sampled:
    instance: Instance
    sample: Sample
    conversion: Conversion
    weights: Floats | None  # of all rows, if they came beside the data
    n_drawn: int  # the sample's first rows, each of which stands for many

    @property
    def is_whole(self) -> bool:
        return self.n_drawn == self.sample.n_rows

    @property
    def places(self) -> Ints:
        """Of the instance's points, among all rows."""
        return self.sample.places[self.instance.table.kept]

    @property
    def shares(self) -> Floats:
        """The rows that each point stands for. One that was added stands for itself."""
        is_drawn = np.arange(len(self.sample.places)) < self.n_drawn
        return np.where(is_drawn, self.sample.n_rows / self.n_drawn, 1.0)[self.instance.table.kept]

    def with_rows(self, places: Ints, workers: Workers) -> "Sampled":
        sample, old = self.sample.with_rows(places, workers), self.instance
        if sample is self.sample:
            return self
        sample.source.notices = []  # they were told the first time
        table = self.conversion.table(
            sample.source, _column(sample.source, old.options.label_column)
        )
        table = replace(table, left_out=old.table.left_out)
        weights = self.conversion.weights(table, _at(self.weights, sample.places))
        instance = replace(old, table=table, points=self.conversion.points(table), weights=weights)
        return replace(self, instance=instance, sample=sample)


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
    instance = instance_of(source, request, options, scale, init, _at(given, sample.places))
    table, weight_column = instance.table, _column(source, options.weight_column)
    conversion = Conversion(
        instance.schema,
        table.columns,
        instance.scaling,
        request.metric,
        options.drop_missing,
        data.wording is ARGUMENTS,
        weight_column,
    )
    sampled = Sampled(instance, sample, conversion, given, len(sample.places))
    if is_scaled and not sampled.is_whole:
        return _scaled_by_all_rows(sampled, workers, lambda share: progress((1 + share) / 2))
    return sampled


def _scaled_by_all_rows(
    sampled: Sampled, workers: Workers, progress: Callable[[float], None]
) -> Sampled:
    old = sampled.instance
    assert isinstance(old.scaling, Scaling)
    unscaled = Scaling.of(old.table.points, None)
    job = partial(moments_in, replace(sampled.conversion, scaling=unscaled, metric="sqeuclidean"))
    moments = reduce(Moments.plus, filter(None, workers.map(job, sampled.sample.parts, progress)))
    scaling = Scaling.from_moments(moments, old.scaling.kind)
    conversion = replace(sampled.conversion, scaling=scaling)
    init = None if old.init is None else scaling.apply(old.scaling.undo(old.init))
    instance = replace(old, scaling=scaling, points=conversion.points(old.table), init=init)
    return replace(sampled, instance=instance, conversion=conversion)


def _column(source: Source, name: str | None) -> int | None:
    return None if name is None else find_column(source, name)


def _at(weights: Floats | None, places: Ints) -> Floats | None:
    return None if weights is None else weights[places]
