"""Columns as numbers: with their amounts read, and without the values that mean "missing"."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Points
from clusterbench.common.errors import InputError
from clusterbench.common.wording import wording
from clusterbench.preparing.cell_notes import SHOWN_CELLS, ColumnNotes, Example, Notes
from clusterbench.reading.amounts import (
    PERCENT,
    WRITTEN_WITH_POINT,
    Amount,
    Notation,
    parse_amount,
    told_mark,
)
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.numerals import is_empty_list, is_missing
from clusterbench.reading.source import Distinct, Source

TRUTHS = {"true": "1", "false": "0"}


class Values(NamedTuple):
    points: Points  # with NaN for a cell that gives no number
    notes: Notes
    # By column, of those with limits or with words that were not read: their different cells.
    wordy: dict[int, Distinct]


def read_values(
    source: Source,
    columns: Sequence[int],
    missing: DeclaredMissing,
    unit: str | None = None,
    is_prepared: bool = False,
) -> Values:
    """A prepared table takes `<10` for 10 and `true` for 1, and notes what it cannot read."""
    points, notes, wordy = source.numbers(columns, unit=unit), {}, {}
    if source.is_bare and not (missing or is_prepared):
        return Values(points, {}, {})
    firsts = first_dimensions(source, columns)
    asked = [
        (column, first)
        for column, first in zip(columns, firsts, strict=True)
        if column not in source.vector_lengths
        and source.may_have_words(column)
        and np.isnan(points[:, first]).any()
    ]
    points = points.astype(np.float64) if asked else points
    found = source.distinct([column for column, _ in asked]) if asked else []
    for (column, first), cells in zip(asked, found, strict=True):
        reader = _ColumnReader(source, column, missing, is_prepared)
        notes[source.names[column]] = reader.fill(points[:, first], cells)
        if reader.has_words:
            wordy[column] = cells
    for name, each in _not_finite(source, columns, points, missing) if is_prepared else ():
        notes[name] = notes.get(name, ColumnNotes()).plus(each)
    if missing.numbers and (is_declared := _are_among(points, missing.numbers)).any():
        points = np.where(is_declared, np.nan, points)
    return Values(points, notes, wordy)


def only_words(source: Source, columns: Sequence[int], values: Values) -> list[int]:
    """Those that seemed to have numbers, but only as some number means "missing"."""
    firsts = zip(columns, first_dimensions(source, columns), strict=True)
    return [
        c for c, first in firsts if c in values.wordy and np.isnan(values.points[:, first]).all()
    ]


def first_dimensions(source: Source, columns: Sequence[int]) -> list[int]:
    """Where each column's values start in a point."""
    return np.cumsum([0, *map(source.length_of, columns)]).tolist()[:-1]


def _are_among(points: Points, numbers: list[float]) -> Flags:
    """In the points' own precision, as float32 has no -999.9."""
    with np.errstate(over="ignore"):
        return np.isin(points, np.array(numbers).astype(points.dtype))


class _ColumnReader:
    def __init__(
        self, source: Source, column: int, missing: DeclaredMissing, is_prepared: bool
    ) -> None:
        self._source, self._column = source, column
        self._missing, self._is_prepared = missing, is_prepared
        self.has_words = False

    def fill(self, values: Floats, cells: Distinct) -> ColumnNotes:
        """Replaces what it can of the NaNs."""
        (texts, places), rows = cells, np.flatnonzero(np.isnan(values))
        n_plain = int(np.count_nonzero(values)) - len(rows)
        own, firsts, counts = np.unique(places[rows], return_index=True, return_counts=True)
        order = np.argsort(firsts)
        words = [
            (place, texts[place].strip(), row, count)
            for place, row, count in zip(
                *(each[order].tolist() for each in (own, rows[firsts], counts)), strict=True
            )
            if not self._is_gap(texts[place])
        ]
        amounts = [parse_amount(text) for _, text, _, _ in words]
        mark, read = self._source.told_decimal or _told_by(amounts), np.full(len(texts), np.nan)
        notes, n_amounts, unread = ColumnNotes(), 0, []
        noted: set[tuple[Notation, bool]] = set()
        for (place, text, row, count), amount in zip(words, amounts, strict=True):
            value = self._value(amount, mark, text, row) if amount else math.nan
            if amount and not math.isnan(value):
                if (form := (amount.notation, amount.digits.isdecimal())) not in noted:
                    noted.add(form)
                    self._note(notes, amount, mark, Example(text, value), row)
                n_amounts += count
            elif self._is_prepared and text.casefold() in TRUTHS:
                value = float(TRUTHS[text.casefold()])
            elif self._is_prepared:
                unread.append((text, count))
            read[place] = value
            self.has_words |= math.isnan(value) or bool(amount and amount.notation.is_limit)
        values[rows] = read[places[rows]]
        shown = tuple(text for text, _ in unread[:SHOWN_CELLS])
        n_plain = n_plain if PERCENT in notes.units else 0
        n_unread = sum(count for _, count in unread)
        return replace(notes, n_amounts=n_amounts, n_plain=n_plain, n_unread=n_unread, unread=shown)

    def _is_gap(self, text: str) -> bool:
        is_declared = bool(self._missing.texts) and text in self._missing
        return is_declared or is_missing(text) or text in ("<NA>", "NaT")

    def _value(self, amount: Amount, mark: str, text: str, row: int) -> float:
        notation = amount.notation
        if notation.is_limit and not self._is_prepared:
            return math.nan
        if mark:
            # The column's plain numbers were read with a point, unless the source says otherwise.
            is_odd = mark == "," != self._source.told_decimal and text == amount.digits
            return math.nan if is_odd else amount.value(mark)
        if _is_doubtful(amount):
            mend = "Convert the column to numbers"
            raise InputError(
                f"{self._source.place_of(row)}, column {self._source.names[self._column]!r}: in "
                f"{text!r} the mark may set off decimals or thousands. "
                f"{mend if wording().is_python else 'In a text file, name it with --decimal'}."
            )
        return amount.value(".")

    def _note(
        self, notes: ColumnNotes, amount: Amount, mark: str, example: Example, row: int
    ) -> None:
        notation = amount.notation
        notes.notations.setdefault(notation, example)
        mark = "" if amount.digits.isdecimal() else mark or "."
        for key, found in ((notation.unit, notes.units), (mark, notes.marks)):
            if key and key not in found:
                found[key] = example._replace(place=self._source.place_of(row))


def _told_by(amounts: list[Amount | None]) -> str:
    """The decimal mark that the first telling one has, or nothing."""
    marks = map(told_mark, filter(None, amounts))
    return next((mark for mark in marks if mark in (".", ",")), "")


def _is_doubtful(amount: Amount) -> bool:
    """`1,234%` and `1.234 €` are. `$1,234`, `(1,234)` and `1.234%` are read in the English way."""
    unit = amount.notation.unit
    if not unit or unit in WRITTEN_WITH_POINT or told_mark(amount) != "?":
        return False
    return unit != PERCENT or "," in amount.digits


def _not_finite(
    source: Source, columns: Sequence[int], points: Points, missing: DeclaredMissing
) -> Iterator[tuple[str, ColumnNotes]]:
    """Infinities, and cells of a column of vectors that are none."""
    has_infinity = np.ravel(np.isinf(points).any(axis=0))
    for column, first in zip(columns, first_dimensions(source, columns), strict=True):
        own = slice(first, first + source.length_of(column))
        if has_infinity[own].any() and "inf" not in missing:
            count = int(np.isinf(points[:, own]).any(axis=1).sum())
            yield source.names[column], ColumnNotes(n_unread=count, unread=("inf",))
        if column in source.vector_lengths:
            rows = np.flatnonzero(np.isnan(points[:, own]).all(axis=1)).tolist()
            cells = (cells[column] for _, cells in source.rows_at(rows)) if rows else ()
            odd = [c for c in cells if not (is_missing(c) or is_empty_list(c) or c in missing)]
            if odd:
                shown = tuple(dict.fromkeys(odd))[:SHOWN_CELLS]
                yield source.names[column], ColumnNotes(n_unread=len(odd), unread=shown)
