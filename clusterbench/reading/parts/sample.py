"""A fair sample of data in parts: one row from each run of rows, since files are often sorted."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.common.samples import SampleRule
from clusterbench.common.tuning import tuning
from clusterbench.reading.parts.base import Part, Parts
from clusterbench.reading.parts.workers import Site, Workers
from clusterbench.reading.source import HEAD_ROWS, WHOLE, Extent, Source

_MOST_VALUES = 2**25  # in a sample
_HEAD_VALUES, _FEWEST_IN_HEAD = 2**21, 20


class Excerpt(NamedTuple):
    rows: Any  # as from `Source.excerpt`
    names: list[Any]
    places: Ints  # in its part at first, and then among all rows


@dataclass(frozen=True)
class Sample:
    data: Parts
    workers: Workers
    parts: list[Part]  # counted, and with their weights
    excerpts: list[Excerpt]
    head: Source
    n_drawn: int  # its first rows, each of which stands for many
    n_drawn_from: int
    weights: Floats | None = None  # of all rows, if they came beside the data
    vector_lengths: dict[int, int] | None = None  # once its first rows have settled them

    @property
    def n_rows(self) -> int:
        """Of all the data."""
        return self.parts[-1].start + self.parts[-1].n_rows

    @cached_property
    def places(self) -> Ints:
        return np.concatenate([each.places for each in self.excerpts])

    @cached_property
    def source(self) -> Source:
        is_excerpt = self.n_drawn < self.n_rows
        extent = Extent(is_excerpt, head=self.head, vector_lengths=self.vector_lengths)
        return _joined(self.data, self.excerpts, extent)

    @property
    def own_weights(self) -> Floats | None:
        return None if self.weights is None else self.weights[self.places]

    @property
    def shares(self) -> Floats:
        """The rows that each of its own stands for. One that was added stands for itself."""
        is_drawn = np.arange(len(self.places)) < self.n_drawn
        return np.where(is_drawn, self.n_drawn_from / self.n_drawn, 1.0)

    def with_weights(self, weights: Floats) -> Self:
        parts = [replace(p, weights=weights[p.start : p.start + p.n_rows]) for p in self.parts]
        return replace(self, parts=parts, weights=weights)

    def redrawn(self, places: Ints, n_drawn_from: int) -> Self:
        """With those rows in place of its own."""
        other = self._of(self._fetched(places))
        return replace(other, n_drawn=len(places), n_drawn_from=n_drawn_from)

    def with_rows(self, places: Ints) -> Self:
        """Those are added at its end."""
        found = self._fetched(np.setdiff1d(places, self.places))
        return self._of([*self.excerpts, *found]) if found else self

    def _of(self, excerpts: list[Excerpt]) -> Self:
        return replace(self, excerpts=excerpts, vector_lengths=self.source.vector_lengths)

    def _fetched(self, places: Ints) -> list[Excerpt]:
        """`places` rise. Only the parts that have some are read."""
        parts = [
            p for p in self.parts if ((places >= p.start) & (places < p.start + p.n_rows)).any()
        ]
        found = self.workers.map(partial(_fetch, places), parts) if parts else ()
        return list(itertools.chain(*found))


def head_of(data: Parts, workers: Workers) -> Source:
    """The first rows, from as many parts as it takes. Whole data's columns are judged by them."""
    excerpts: list[Excerpt] = []
    most, parts, count = HEAD_ROWS, data.parts, 0
    while parts and count < most:
        rows_before = itertools.accumulate((part.n_rows for part in parts[:-1]), initial=count)
        n_parts = sum(before < most for before in rows_before) if count else 1
        found = workers.map(partial(_head, most - count), parts[:n_parts])
        for own, allowed in found:
            excerpts += own if count < most else []
            most, count = min(most, allowed), count + sum(len(each.places) for each in own)
        parts = parts[n_parts:]
    if not excerpts:
        raise InputError(f"{data.name}: there is no data in it.")
    return _joined(data, excerpts, WHOLE)


def draw_sample(
    data: Parts,
    k: int,
    check: Callable[[Source], object] | None,
    seed: int,
    workers: Workers,
    progress: Callable[[float], None],
) -> Sample:
    """`check` may refuse a block, as every row is read on the way."""
    head, rule = head_of(data, workers), SampleRule(limits().sample_rows, limits().sample_rows_each)
    most = max(_MOST_VALUES // _n_values(head), tuning().least_sample.rows_each * k)
    estimates = list(itertools.accumulate((part.n_rows for part in data.parts), initial=0))
    step = max(estimates[-1], 1) / rule.size(max(estimates[-1], 1), k, most)
    starts = zip(data.parts, estimates[:-1], strict=True)
    planned = [replace(part, start=start) for part, start in starts]
    parts, excerpts, start = [], [], 0
    drawn = workers.map(partial(_draw, step, check, seed), planned, progress)
    for part, (n_rows, own) in zip(planned, drawn, strict=True):
        if n_rows:
            parts.append(replace(part, start=start, n_rows=n_rows, is_counted=True))
        excerpts += [each._replace(places=each.places + start) for each in own]
        start += n_rows
    n_drawn = sum(len(each.places) for each in excerpts)
    return Sample(data, workers, parts, excerpts, head, n_drawn, start)


def _joined(data: Parts, excerpts: list[Excerpt], extent: Extent) -> Source:
    names = [name for each in excerpts for name in each.names]
    return data.joined([each.rows for each in excerpts], extent._replace(row_names=names))


def _n_values(source: Source) -> int:
    """In a row."""
    return sum(map(source.length_of, range(source.width)))


def _head(wanted: int, part: Part, site: Site) -> tuple[list[Excerpt], int]:
    """Its first rows, and how many of their width a head may have."""
    excerpts, count, allowed = [], 0, HEAD_ROWS
    for block in part.blocks():
        allowed = min(allowed, max(_HEAD_VALUES // _n_values(block), _FEWEST_IN_HEAD))
        if places := range(min(min(wanted, allowed) - count, block.n_rows)):
            excerpts.append(_excerpt(part, block, np.array(places), count))
        if (count := count + len(places)) >= min(wanted, allowed):
            break
    return excerpts, allowed


def _draw(
    step: float, check: Callable[[Source], object] | None, seed: int, part: Part, site: Site
) -> tuple[int, list[Excerpt]]:
    """The number of its rows, and one of every `step`. Each has the same chance."""
    rng, excerpts, first = np.random.default_rng([seed, part.start]), [], 0
    for block in site.counted(part.blocks()):
        if check:
            check(block)
        count = int(np.ceil(block.n_rows / step))
        offsets = rng.random(count) if step > 1 else np.zeros(count)
        places = np.unique(((np.arange(count) + offsets) * step).astype(np.int64))
        if len(places := places[places < block.n_rows]):
            excerpts.append(_excerpt(part, block, places, first))
        first += block.n_rows
    return first, excerpts


def _fetch(wanted: Ints, part: Part, site: Site) -> list[Excerpt]:
    excerpts, first = [], part.start
    for block in part.blocks():
        if len(places := wanted[(wanted >= first) & (wanted < first + block.n_rows)]):
            excerpts.append(_excerpt(part, block, places - first, first))
        first += block.n_rows
    return excerpts


def _excerpt(part: Part, block: Source, places: Ints, first: int) -> Excerpt:
    names = list(map(part.row_name, block.names_of(places.tolist())))
    return Excerpt(block.excerpt(places), names, places + first)
