"""The columns that are clustered, as points, and what is wrong with them."""

import functools
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints, Points, renumbered, row_blocks
from clusterbench.common.errors import BadRow, InputError, check_count
from clusterbench.common.wording import OPTIONS
from clusterbench.preparing import advice
from clusterbench.preparing.choosing_columns import choose_columns, find_column, find_columns
from clusterbench.preparing.mixed_columns import Levels, choose_mixed, mixed_like
from clusterbench.reading.formats import open_source
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Row, Source

log = logging.getLogger(__name__)


class MissingValue(InputError):
    """A missing number, which preparing the table would fill."""


@dataclass(frozen=True)
class Table:
    source: Source
    columns: list[int]  # of the source
    points: Points  # (n, d); from a .npy file, mapped
    kept: Flags  # for each row of the source
    classes: Ints | None = None  # -1 for a row that has none
    weights: Floats | None = None
    levels: Levels | None = None  # with these, `points` are as in `mixed_columns`
    left_out: dict[str, str] = field(default_factory=dict)  # then also a column's name, and why

    @functools.cached_property
    def names(self) -> list[str]:
        """One for each of the d values."""
        return [name for column in self.columns for name in self.source.value_names(column)]

    @property
    def n_dropped(self) -> int:
        return len(self.kept) - len(self.points)

    def check_count(self, labels: Ints) -> None:
        dropped = len(self.kept) - int(np.count_nonzero(self.kept))
        check_count(self.source.name, self.source.n_rows, dropped, len(labels))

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
        return table_of(source, list(range(source.width)), levels={} if options.prepare else None)
    label, weight = (
        None if name is None else find_column(source, name)
        for name in (options.label_column, options.weight_column)
    )
    reserved = {column for column in (label, weight) if column is not None}
    if options.columns is None and weights is not None:
        reserved |= _holder_of(source, weights, set(find_columns(source, options.exclude)))
    if options.prepare:
        columns, points, levels, left_out = choose_mixed(source, options, reserved)
        whole = Table(
            source, columns, points, np.ones(len(points), np.bool_), None, None, levels, left_out
        )
    else:
        whole = _whole(source, choose_columns(source, options, reserved))
    table = _complete(whole, options.drop_missing, label, weight)
    if options.columns is None and advises:
        for doubt in _doubts(table):
            source.warn(doubt)
    source.forget_numbers()
    return table


def table_of(
    source: Source,
    columns: list[int],
    drop_missing: bool = False,
    time_unit: str | None = None,
    levels: Levels | None = None,
    label: int | None = None,
    weight: int | None = None,
) -> Table:
    whole = _whole(source, columns, time_unit, levels)
    # An array's faults are named by their indices, as its values are checked.
    return whole if source.is_bare else _complete(whole, drop_missing, label, weight)


def _whole(
    source: Source, columns: list[int], unit: str | None = None, levels: Levels | None = None
) -> Table:
    if levels is None:
        points = source.numbers(columns, unit=unit)
    else:
        points = mixed_like(source, columns, levels, unit)
    return Table(source, columns, points, np.ones(len(points), np.bool_), levels=levels)


def _complete(
    whole: Table, drop_missing: bool, label: int | None = None, weight: int | None = None
) -> Table:
    """With its classes and weights, and without the rows that lack a number that they need."""
    source, points, kept, weights = whole.source, whole.points, whole.kept, None
    needed = whole.columns if whole.levels is None or drop_missing else []
    if needed:
        kept = np.concatenate([np.isfinite(block).all(axis=1) for block in row_blocks(points)])
    if weight is not None:
        weights = source.numbers([weight]).astype(np.float64)
        if weights.shape[1] > 1:
            raise InputError(f"{source.name}: the weights are lists. Name a column of numbers.")
        kept = kept & np.isfinite(weights[:, 0])
    if not kept.all():
        first = int(kept.argmin())
        owners = [column for column in needed for _ in range(source.length_of(column))]
        values = points[first] if needed else []
        faulty = [c for c, value in zip(owners, values, strict=True) if not np.isfinite(value)]
        _refuse_or_mention(whole, faulty[0] if faulty else weight or 0, kept, drop_missing)
        points = points[kept]
    classes = None if label is None else _classes(source, label, kept)
    weights = None if weights is None else weights[kept, 0]
    return replace(whole, points=points, kept=kept, classes=classes, weights=weights)


def _classes(source: Source, column: int, kept: Flags) -> Ints | None:
    classes, name = source.classes(column)[kept], source.names[column]
    if not (count := np.count_nonzero(classes >= 0)):
        source.warn(f"column {name!r} has no classes in it, so nothing is scored against them.")
        return None
    if count < len(classes):
        source.note(
            f"{count} of {len(classes)} {'sampled ' * source.is_excerpt}rows have a class in "
            f"{name!r}. All are clustered, and only those are scored against it."
        )
    return renumbered(classes, classes >= 0)


def _holder_of(source: Source, weights: Floats, excluded: set[int]) -> set[int]:
    """The column that has those values, if it is not the only one of numbers."""

    def holds_weights(column: int) -> bool:
        return all(
            np.array_equal(source.numbers([column], stop).ravel(), weights[:stop])
            for stop in (10, None)
        )

    columns = [c for c, kind in enumerate(source.kinds) if kind in (Kind.NUMBER, Kind.VECTOR)]
    columns = [column for column in columns if column not in excluded]
    for column in filter(holds_weights, columns if len(columns) > 1 else ()):
        source.note(
            f"left out column {source.names[column]!r}, which holds the weights. "
            f"{source.wording.columns} brings it back."
        )
        return {column}
    return set()


def _doubts(table: Table) -> Iterator[str]:
    source, wording = table.source, table.source.wording
    kinds = {source.kinds[column]: source.names[column] for column in reversed(table.columns)}
    if Kind.VECTOR in kinds and len(table.columns) > 1:
        yield (
            f"the vectors in {kinds[Kind.VECTOR]!r} are clustered together with "
            f"{len(table.columns) - 1} other column(s). {wording.columns} can name them alone."
        )
    if table.levels is None:
        if Kind.CODE in kinds:
            yield f"column {kinds[Kind.CODE]!r} holds codes with leading zeros, but is clustered."
        yield from advice.doubts(table.points, table.names, wording)
    else:
        yield from advice.doubts_of_mixed(table.points, table.names, set(table.levels), wording)


def _refuse_or_mention(table: Table, column: int, kept: Flags, drop: bool) -> None:
    """`column` has the first fault."""
    source, first, wording = table.source, int(kept.argmin()), table.source.wording
    place = f"{source.place_of(first)}, column {source.names[column]!r}"
    cost = "such rows" if source.is_excerpt else f"{np.count_nonzero(~kept)} of {len(kept)} rows"
    if drop and source.is_excerpt:
        return  # they are counted once all parts are read
    if drop and kept.any():
        log.warning("Dropped %s for a missing or bad number; the first is %s.", cost, place)
        return
    fault, mend = source.diagnose(first, column, table.columns)
    mend = (
        mend or f"Correct it, or choose other columns with {wording.columns} or {wording.exclude}"
    )
    dropping = f" {wording.drop.format(cost)}." if kept.any() or source.is_excerpt else ""
    is_fillable = table.levels is None and column in table.columns and "is missing" in fault
    raise (MissingValue if is_fillable else InputError)(f"{place}: {fault}. {mend}.{dropping}")
