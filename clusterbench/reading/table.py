"""The columns that are clustered, as points, and what is wrong with them."""

import functools
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from clusterbench.arrays import Flags, Floats, Ints, Points, as_classes, row_blocks
from clusterbench.errors import BadRow, InputError
from clusterbench.reading import advice
from clusterbench.reading.columns import choose_columns, find_column
from clusterbench.reading.formats import open_source
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Row, Source
from clusterbench.reading.wording import OPTIONS

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Table:
    source: Source
    columns: list[int]  # of the source
    points: Points  # (n, d); from a .npy file, mapped
    kept: Flags  # for each row of the source
    classes: Ints | None = None
    weights: Floats | None = None

    @functools.cached_property
    def names(self) -> list[str]:
        """One for each of the d values."""
        return [name for column in self.columns for name in self.source.value_names(column)]

    @property
    def n_dropped(self) -> int:
        return len(self.kept) - len(self.points)

    def rows_of(self, points: list[int]) -> list[Row]:
        return self.source.rows_at(np.flatnonzero(self.kept)[points].tolist())

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """An error about the points names their row as the user knows it, and their file."""
        try:
            yield
        except InputError as error:
            if isinstance(error, BadRow) and error.array != "init" and not self.source.is_bare:
                what = "the weight" if error.array == "weights" else "the point"
                place = self.source.place_of(int(np.flatnonzero(self.kept)[error.row]))
                raise InputError(f"{place}: {what} {error.fault}") from None
            if self.source.wording is OPTIONS:
                raise InputError(f"{self.source.name}: {error}") from None
            raise


def read_table(path: Path, options: ReadOptions) -> Table:
    return select(open_source(path, options), options)


def select(
    source: Source, options: ReadOptions, weights: Floats | None = None, advises: bool = True
) -> Table:
    """`weights` are those that came beside the source, and may be one of its columns."""
    if source.is_bare:
        if options.columns is not None or options.exclude:
            raise InputError("columns= and exclude= are for a DataFrame of points. Slice an array.")
        return table_of(source, list(range(source.width)))
    label, weight = (
        None if name is None else find_column(source, name)
        for name in (options.label_column, options.weight_column)
    )
    columns = choose_columns(source, options, {c for c in (label, weight) if c is not None})
    if options.columns is None and weights is not None:
        columns = _without_weights(source, columns, weights)
    table = table_of(source, columns, options.drop_missing, label, weight)
    if options.columns is None and advises:
        for doubt in _doubts(table):
            source.warn(doubt)
    source.forget_numbers()
    return table


def table_of(
    source: Source,
    columns: list[int],
    drop_missing: bool = False,
    label: int | None = None,
    weight: int | None = None,
    time_unit: str | None = None,
) -> Table:
    points = source.numbers(columns, unit=time_unit)
    if source.is_bare:  # whose faults are named by their indices, as its values are checked
        return Table(source, columns, points, np.ones(len(points), np.bool_))
    kept, weights = np.concatenate([np.isfinite(b).all(axis=1) for b in row_blocks(points)]), None
    if weight is not None:
        weights = source.numbers([weight]).astype(np.float64)
        if weights.shape[1] > 1:
            raise InputError(f"{source.name}: the weights are lists. Name a column of numbers.")
        kept &= np.isfinite(weights[:, 0])
    if not kept.all():
        needed = columns if weight is None else [*columns, weight]
        _refuse_or_mention(source, needed, kept, drop_missing)
        points = points[kept]
    classes = None if label is None else as_classes(source.classes(label)[kept])
    return Table(
        source, columns, points, kept, classes, None if weights is None else weights[kept, 0]
    )


def _without_weights(source: Source, columns: list[int], weights: Floats) -> list[int]:
    def holds_weights(column: int) -> bool:
        return all(
            np.array_equal(source.numbers([column], stop).ravel(), weights[:stop])
            for stop in (10, None)
        )

    for column in filter(holds_weights, columns if len(columns) > 1 else ()):
        source.note(
            f"left out column {source.names[column]!r}, which holds the weights. "
            f"{source.wording.columns} brings it back."
        )
        return [each for each in columns if each != column]
    return columns


def _doubts(table: Table) -> Iterator[str]:
    source, wording = table.source, table.source.wording
    kinds = {source.kinds[column]: source.names[column] for column in reversed(table.columns)}
    if Kind.VECTOR in kinds and len(table.columns) > 1:
        yield (
            f"the vectors in {kinds[Kind.VECTOR]!r} are clustered together with "
            f"{len(table.columns) - 1} other column(s). {wording.columns} can name them alone."
        )
    if Kind.CODE in kinds:
        yield f"column {kinds[Kind.CODE]!r} holds codes with leading zeros, but is clustered."
    yield from advice.doubts(table.points, table.names, wording)


def _refuse_or_mention(source: Source, columns: list[int], kept: Flags, drop: bool) -> None:
    first, wording = int(kept.argmin()), source.wording
    owners = [column for column in columns for _ in range(source.length_of(column))]
    column = owners[int(np.isfinite(source.numbers(columns, first + 1)[first]).argmin())]
    place = f"{source.place_of(first)}, column {source.names[column]!r}"
    cost = f"{np.count_nonzero(~kept)} of {len(kept)} rows"
    if drop and kept.any():
        log.warning("Dropped %s for a missing or bad number; the first is %s.", cost, place)
        return
    fault, mend = source.diagnose(first, column, columns)
    mend = (
        mend or f"Correct it, or choose other columns with {wording.columns} or {wording.exclude}"
    )
    dropping = f" {wording.drop.format(cost)}." if kept.any() else ""
    raise InputError(f"{place}: {fault}. {mend}.{dropping}")
