"""The columns that are clustered, as points, and what is wrong with them."""

import functools
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints, Points, renumbered, row_blocks
from clusterbench.common.errors import BadRow, InputError
from clusterbench.common.wording import tell, warn, wording
from clusterbench.preparing import advice, cell_notes, missing_codes
from clusterbench.preparing.cell_notes import Notes
from clusterbench.preparing.cell_values import first_dimensions, read_values
from clusterbench.preparing.choosing_columns import (
    choose_columns,
    find_column,
    find_columns,
    holder_of,
)
from clusterbench.preparing.matrix_table import filled_out, matrix_columns, uncondensed, unit_names
from clusterbench.preparing.mixed_columns import Levels, choose_mixed, mixed_like
from clusterbench.reading.diagnosing import fault_at
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Row, Source

log = logging.getLogger(__name__)


class MissingValue(InputError):
    """A missing number, which preparing the table would fill."""


class ColumnSelection(NamedTuple):
    """What is taken of a source, or of each block of some data."""

    columns: list[int]
    drop_missing: bool = False
    label: int | None = None
    weight: int | None = None
    missing: DeclaredMissing = DeclaredMissing()
    is_matrix: bool = False  # which can lose no row or column, and have no cell filled in


@dataclass(frozen=True)
class Table:
    source: Source
    selection: ColumnSelection
    points: Points  # (n, d), in the data's own units; from a .npy file, mapped
    kept: Flags  # for each row of the source
    classes: Ints | None = None  # -1 for a row that has none
    weights: Floats | None = None
    levels: Levels | None = None  # with these, `points` are as in `mixed_columns`
    left_out: dict[str, str] = field(default_factory=dict)  # then also a column's name, and why
    notes: Notes = field(default_factory=dict)

    @property
    def columns(self) -> list[int]:
        return self.selection.columns

    @functools.cached_property
    def names(self) -> list[str]:
        """One for each of the d values."""
        return self.source.value_names(*self.columns)

    @property
    def unit_names(self) -> list[str] | None:
        """What the header of a matrix calls its rows and columns."""
        is_named = self.selection.is_matrix and len(self.columns) == len(self.points)
        return unit_names(self.source, self.columns) if is_named else None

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
            if wording().is_python:
                raise
            raise InputError(f"{self.source.name}: {error}") from None


def select(source: Source, options: ReadOptions, weights: Floats | None = None) -> Table:
    """`weights` are those that came beside the source, and may be one of its columns."""
    source = uncondensed(source) if options.is_matrix else source
    if source.is_bare:
        return _of_an_array(source, options)
    label, weight = (
        None if name is None else find_column(source, name)
        for name in (options.label_column, options.weight_column)
    )
    if weight is None and weights is None:
        weight = _own_weights(source, options)
    reserved = {column for column in (label, weight) if column is not None}
    if options.columns is None and weights is not None and not options.is_matrix:
        reserved |= holder_of(source, weights, set(find_columns(source, options.exclude)))
    missing = DeclaredMissing(options.missing)
    if options.prepare:
        columns, points, notes, levels, left_out = choose_mixed(source, options, reserved)
    else:
        choose = matrix_columns if options.is_matrix else choose_columns
        columns, levels, left_out = choose(source, options, reserved), None, {}
        if options.knows_amounts:
            points, notes, _ = read_values(source, columns, missing)
        else:
            points, notes = source.numbers(columns), {}
        points = filled_out(source.name, points) if options.is_matrix else points
    selection = ColumnSelection(
        columns, options.drop_missing, label, weight, missing, options.is_matrix
    )
    table = replace(table_of(source, selection, points, notes, levels), left_out=left_out)
    if options.columns is None and not options.is_matrix:
        for doubt in advice.doubts(source, columns, table.points, levels):
            warn(source.name, doubt)
    if not options.is_matrix and (
        doubt := missing_codes.warning(table.points, table.names, _measures(table))
    ):
        warn(source.name, doubt)
    source.forget_numbers()
    return table


def _of_an_array(source: Source, options: ReadOptions) -> Table:
    if options.columns is not None or options.exclude:
        raise InputError("columns= and exclude= are for a DataFrame of points. Slice an array.")
    if options.categorical:
        raise InputError("categorical= names columns of a DataFrame. Make one of the array.")
    columns, missing = list(range(source.width)), DeclaredMissing(options.missing)
    selection = ColumnSelection(columns, missing=missing, is_matrix=options.is_matrix)
    if options.prepare:
        return table_of(source, selection, *mixed_like(source, columns, {}, missing, None), {})
    points = read_values(source, columns, missing).points
    return table_of(
        source, selection, filled_out(source.name, points) if options.is_matrix else points, {}
    )


def _own_weights(source: Source, options: ReadOptions) -> int | None:
    """The column of those that the format has, unless it is excluded or is clustered."""
    named = find_columns(source, [*options.exclude, *(options.columns or ())])
    last = source.width - 1
    return last if source.has_weights and last not in named else None


def _measures(table: Table) -> list[int]:
    """The dimensions that are neither categories, times nor parts of a vector."""
    source, levels = table.source, table.levels or {}
    firsts = zip(table.columns, first_dimensions(source, table.columns), strict=True)
    plain = (Kind.NUMBER, Kind.AMOUNT)
    return [first for c, first in firsts if source.kinds[c] in plain and first not in levels]


def table_of(
    source: Source,
    selection: ColumnSelection,
    points: Points,
    notes: Notes,
    levels: Levels | None = None,
) -> Table:
    """With its classes and weights, and without the rows that lack a number that they need."""
    kept, weights, missing = np.ones(len(points), np.bool_), None, selection.missing
    # An array's faults are named by their indices, as its values are checked.
    needs_all = (levels is None or selection.drop_missing) and (bool(missing) or not source.is_bare)
    if needs_all:
        kept = np.concatenate([np.isfinite(block).all(axis=1) for block in row_blocks(points)])
    if selection.weight is not None:
        read = read_values(source, [selection.weight], missing)
        weights, notes = read.points.astype(np.float64), notes | read.notes
        if weights.shape[1] > 1:
            raise InputError(f"{source.name}: the weights are lists. Name a column of numbers.")
        kept &= np.isfinite(weights[:, 0])
    cell_notes.check_agree(notes)
    if not source.extent.is_excerpt:  # or else they are told once all parts are read
        for level, text in cell_notes.notices(notes):
            tell(source.name, text, level)
    if not kept.all():
        owners = [column for column in selection.columns for _ in range(source.length_of(column))]
        is_bad = ~np.isfinite(points[kept.argmin()])
        column = owners[is_bad.argmax()] if needs_all and is_bad.any() else selection.weight or 0
        _refuse_or_mention(source, selection, column, kept, is_prepared=levels is not None)
        points = points[kept]
    classes = None if selection.label is None else _classes(source, selection.label, missing, kept)
    weights = None if weights is None else weights[kept, 0]
    return Table(source, selection, points, kept, classes, weights, levels, notes=notes)


def _classes(source: Source, column: int, missing: DeclaredMissing, kept: Flags) -> Ints | None:
    classes, name = source.classes(column)[kept], source.names[column]
    if missing:
        [(texts, places)] = source.distinct([column])
        classes[np.array([text in missing for text in texts])[places[kept]]] = -1
    if not (count := np.count_nonzero(classes >= 0)):
        warn(
            source.name, f"column {name!r} has no classes in it, so nothing is scored against them."
        )
        return None
    if count < len(classes):
        rows = "sampled rows" if source.extent.is_excerpt else "rows"
        tell(
            source.name,
            f"{count} of {len(classes)} {rows} have a class in {name!r}. All are clustered, and "
            "only those are scored against it.",
        )
    return renumbered(classes, classes >= 0)


def _refuse_or_mention(
    source: Source, selection: ColumnSelection, column: int, kept: Flags, is_prepared: bool
) -> None:
    """`column` has the first fault."""
    first, is_excerpt, named = int(kept.argmin()), source.extent.is_excerpt, wording()
    if selection.drop_missing and is_excerpt:
        return  # they are counted once all parts are read
    place = f"{source.place_of(first)}, column {source.names[column]!r}"
    cost = "such rows" if is_excerpt else f"{np.count_nonzero(~kept)} of {len(kept)} rows"
    if selection.drop_missing and kept.any():
        log.warning("Dropped %s for a missing or bad number; the first is %s.", cost, place)
        return
    fault = fault_at(source, first, column, selection.columns, selection.missing)
    if selection.is_matrix and column in selection.columns:
        mend = fault.mend or "Give it a number; a pair that must stay apart can have a large one"
        raise InputError(f"{place}: {fault.text}. {mend}.")
    mend = (
        fault.mend or f"Correct it, or choose other columns with {named.columns} or {named.exclude}"
    )
    dropping = f" {named.drop.format(cost)}." if kept.any() or is_excerpt else ""
    is_fillable = fault.is_gap and column in selection.columns and not is_prepared
    raise (MissingValue if is_fillable else InputError)(f"{place}: {fault.text}. {mend}.{dropping}")
