"""A fair sample of data in parts: one row from each run of rows, since files are often sorted."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.errors import InputError
from clusterbench.preparing.advice import FIRST_ROWS
from clusterbench.reading.parts.base import Part, Parts
from clusterbench.reading.parts.workers import Site, Workers
from clusterbench.reading.source import Source
from clusterbench.solving.validation import as_points

# A sample has so many rows, or so many for each cluster, as far as so many values allow.
_ROWS, _ROWS_EACH, _VALUES = 200_000, 200, 2**25
_FEWEST_EACH = 20
_HEAD_VALUES, _FEWEST_IN_HEAD = 2**21, 20


class Excerpt(NamedTuple):
    rows: Any  # as from `Source.excerpt`
    names: list[Any]
    places: Ints  # in its part at first, and then among all rows


@dataclass(frozen=True)
class Sample:
    data: Parts
    parts: list[Part]  # counted, and with their weights
    excerpts: list[Excerpt]
    head: Source

    @property
    def n_rows(self) -> int:
        """Of all the data."""
        return self.parts[-1].start + self.parts[-1].n_rows

    @cached_property
    def places(self) -> Ints:
        return np.concatenate([each.places for each in self.excerpts])

    @cached_property
    def source(self) -> Source:
        source = _joined(self.data, self.excerpts)
        source.is_excerpt, source.head = len(self.places) < self.n_rows, self.head
        source.vector_lengths = self.head.vector_lengths | source.vector_lengths
        return source

    def with_weights(self, weights: Floats) -> Self:
        parts = [replace(p, weights=weights[p.start : p.start + p.n_rows]) for p in self.parts]
        return replace(self, parts=parts)

    def of_rows(self, places: Ints, workers: Workers) -> Self:
        """Those in place of its own."""
        return replace(self, excerpts=self._fetched(places, workers))

    def with_rows(self, places: Ints, workers: Workers) -> Self:
        """Those are added at its end."""
        found = self._fetched(np.setdiff1d(places, self.places), workers)
        return replace(self, excerpts=[*self.excerpts, *found]) if found else self

    def _fetched(self, places: Ints, workers: Workers) -> list[Excerpt]:
        """`places` rise. Only the parts that have some are read."""
        parts = [
            p for p in self.parts if ((places >= p.start) & (places < p.start + p.n_rows)).any()
        ]
        found = workers.map(partial(_fetch, places), parts) if parts else ()
        return list(itertools.chain(*found))


def head_of(data: Parts, workers: Workers) -> Source:
    """The first rows, from as many parts as it takes. Whole data's columns are judged by them."""
    excerpts: list[Excerpt] = []
    most, parts, count = FIRST_ROWS, data.parts, 0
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
    return _joined(data, excerpts)


def draw_sample(
    data: Parts,
    k: int,
    metric_to_check: str | None,
    seed: int,
    workers: Workers,
    progress: Callable[[float], None],
) -> Sample:
    head = head_of(data, workers)
    size = max(min(max(_ROWS, _ROWS_EACH * k), _VALUES // _n_values(head)), _FEWEST_EACH * k)
    estimates = list(itertools.accumulate((part.n_rows for part in data.parts), initial=0))
    # Data that is hardly larger than a sample is taken whole.
    step = estimates[-1] / size if estimates[-1] > 1.5 * size else 1.0
    starts = zip(data.parts, estimates[:-1], strict=True)
    planned = [replace(part, start=start) for part, start in starts]
    parts, excerpts, start = [], [], 0
    drawn = workers.map(partial(_draw, step, metric_to_check, seed), planned, progress)
    for part, (n_rows, own) in zip(planned, drawn, strict=True):
        if n_rows:
            parts.append(replace(part, start=start, n_rows=n_rows, is_counted=True))
        excerpts += [each._replace(places=each.places + start) for each in own]
        start += n_rows
    return Sample(data, parts, excerpts, head)


def _joined(data: Parts, excerpts: list[Excerpt]) -> Source:
    source = data.joined([each.rows for each in excerpts])
    source.row_names = [name for each in excerpts for name in each.names]
    return source


def _n_values(source: Source) -> int:
    """In a row."""
    return sum(map(source.length_of, range(source.width)))


def _head(wanted: int, part: Part, site: Site) -> tuple[list[Excerpt], int]:
    """Its first rows, and how many of their width a head may have."""
    excerpts, count, allowed = [], 0, FIRST_ROWS
    for block in part.blocks():
        allowed = min(allowed, max(_HEAD_VALUES // _n_values(block), _FEWEST_IN_HEAD))
        if places := range(min(min(wanted, allowed) - count, block.n_rows)):
            excerpts.append(_excerpt(part, block, np.array(places), count))
        if (count := count + len(places)) >= min(wanted, allowed):
            break
    return excerpts, allowed


def _draw(
    step: float, metric_to_check: str | None, seed: int, part: Part, site: Site
) -> tuple[int, list[Excerpt]]:
    """The number of its rows, and one of every `step`. Each has the same chance."""
    rng, excerpts, first = np.random.default_rng([seed, part.start]), [], 0
    for block in site.blocks(part):
        if block.is_bare and metric_to_check:  # while a bad value can still be named by its index
            values = block.numbers(range(block.width))
            as_points(values, metric_to_check, True, first_row=block.names_of([0])[0])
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
