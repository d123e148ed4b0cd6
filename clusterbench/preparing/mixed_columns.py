"""Numbers and categories side by side, with their missing values, as `--prepare` takes a table.

A category's value is its place among its column's levels. A missing value is NaN, in either kind.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import warn, wording
from clusterbench.preparing import advice
from clusterbench.preparing.cell_notes import ColumnNotes, Notes
from clusterbench.preparing.cell_values import Values, first_dimensions, only_words, read_values
from clusterbench.preparing.choosing_columns import choose_columns, find_columns
from clusterbench.preparing.levels import MOST_LEVELS, coded, commonest, key_of
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Distinct, Kind, Source
from clusterbench.reading.times import resembles_time

Levels = dict[int, list[str]]  # by the dimension that holds them, the commonest first

_LEAST_COVERED = 0.9  # of the filled cells, by its levels; or else the column is free text
_MOST_EMPTY = 0.6
_FIRST_ROWS = 1000
_OF_CATEGORIES = (Kind.TEXT, Kind.CATEGORY, Kind.CODE)
_TIMES = "times"


class Mixed(NamedTuple):
    columns: list[int]  # of the source
    points: Floats
    notes: Notes
    levels: Levels
    left_out: dict[str, str]  # a column's name, and why


def choose_mixed(source: Source, options: ReadOptions, reserved: set[int]) -> Mixed:
    """The columns that `options` names, or else all that can tell rows apart."""
    reasons: dict[int, str] = {}
    missing, codes = DeclaredMissing(options.missing), {*find_columns(source, options.categorical)}
    if is_named := options.columns is not None:
        columns = choose_columns(source, options, reserved)
    else:
        unwanted = reserved | set(find_columns(source, options.exclude))
        columns = [column for column in range(source.width) if column not in unwanted]
        reasons = dict(_plainly_useless(source, [c for c in columns if c not in codes]))
        columns = [column for column in columns if column not in reasons]
    distinct, numbers = _categories_among(source, columns, codes, missing)
    names = {}
    for column, cells in distinct.items():
        names[column], covered = commonest(cells, missing)
        is_free = covered < _LEAST_COVERED or len(names[column]) > max(source.n_rows / 2, 2)
        if is_free and not is_named and column not in codes:
            reasons[column] = _why_free(cells[0])
    columns = [column for column in columns if column not in reasons]
    known = {column: (distinct[column], names[column]) for column in columns if column in names}
    points, notes = _side_by_side(source, columns, numbers, known, missing)
    if not is_named:
        reasons |= _useless(source, columns, points, notes)
        is_kept = [c not in reasons for c in columns for _ in range(source.length_of(c))]
        points = points if all(is_kept) else np.compress(is_kept, points, axis=1)
        columns = [column for column in columns if column not in reasons]
    left_out = {source.names[c]: reasons[c] for c in sorted(reasons) if reasons[c]}
    if not columns:
        each = first_few([f"{name!r}: {why}" for name, why in left_out.items()])
        raise InputError(
            f"{source.name}: no column is left to tell the rows apart ({each or 'all excluded'}). "
            f"Name some with {wording().columns}."
        )
    firsts = first_dimensions(source, columns)
    levels = {first: names[c] for c, first in zip(columns, firsts, strict=True) if c in names}
    notes = {name: each for name, each in notes.items() if name not in left_out}
    return Mixed(columns, points, notes, levels, left_out)


def mixed_like(
    source: Source, columns: list[int], levels: Levels, missing: DeclaredMissing, unit: str | None
) -> tuple[Floats, Notes]:
    """New rows, with the levels of earlier ones. A level that is new counts as missing."""
    firsts = zip(columns, first_dimensions(source, columns), strict=True)
    names = {column: levels[first] for column, first in firsts if first in levels}
    found = source.distinct(list(names)) if names else []
    known = {c: (cells, names[c]) for c, cells in zip(names, found, strict=True)}
    numbers = _numbers(source, [c for c in columns if c not in known], missing, unit)
    return _side_by_side(source, columns, numbers, known, missing)


def has_categories(source: Source, clustered: list[int], options: ReadOptions) -> bool:
    """Whether columns that were left out by default would be taken as categories."""
    if options.columns is not None or source.is_bare:
        return False
    if options.categorical:
        return True
    named = [*options.exclude, *filter(None, [options.label_column])]
    others = set(range(source.width)) - {*clustered, *find_columns(source, named)}
    textual = [column for column in others if source.kinds[column] in _OF_CATEGORIES]
    rows = source.rows_at(range(min(source.n_rows, _FIRST_ROWS))) if textual else []
    counts = (len({key_of(cells[column]) for _, cells in rows} - {""}) for column in textual)
    return any(1 < count <= min(MOST_LEVELS, len(rows) / 2) for count in counts)


def _plainly_useless(source: Source, columns: list[int]) -> Iterator[tuple[int, str]]:
    """Told by their kinds and first rows. No reason is given for a column that nobody meant."""
    ids, rows = set(advice.plain_ids(source, columns)), None
    for column in columns:
        kind = source.kinds[column]
        is_unmeant = kind is Kind.EMPTY and not source.own_names[column]
        if kind in (Kind.INDEX, Kind.WEIGHT) or is_unmeant:
            yield column, ""
        elif column in ids:
            yield column, "an ID"
        elif kind in (Kind.EMPTY, Kind.TIME):
            yield column, "empty" if kind is Kind.EMPTY else _TIMES
        elif kind in _OF_CATEGORIES and source.n_rows > _FIRST_ROWS:
            rows = rows or source.rows_at(range(_FIRST_ROWS))
            if len(texts := {cells[column] for _, cells in rows}) > _FIRST_ROWS / 2:
                yield column, _why_free(list(texts))


def _why_free(texts: list[str]) -> str:
    some = texts[:_FIRST_ROWS]
    return _TIMES if 2 * sum(map(resembles_time, some)) > len(some) else "too many different values"


class _Numbers(NamedTuple):
    columns: list[int]
    values: Values


def _numbers(
    source: Source, columns: list[int], missing: DeclaredMissing, unit: str | None = None
) -> _Numbers:
    if not columns:
        return _Numbers([], Values(np.empty((source.n_rows, 0)), {}, {}))
    return _Numbers(columns, read_values(source, columns, missing, unit, is_prepared=True))


def _categories_among(
    source: Source, columns: list[int], codes: set[int], missing: DeclaredMissing
) -> tuple[dict[int, Distinct], _Numbers]:
    """Also those that mix a few numbers with words, such as 1, 2 and `3+`. Then all others."""
    codes = codes | set(advice.codes_by_name(source, columns))
    textual = sorted({c for c in columns if c in codes or source.kinds[c] in _OF_CATEGORIES})
    if lists := [source.names[column] for column in textual if column in source.vector_lengths]:
        raise InputError(
            f"{source.name}: column {lists[0]!r} holds lists, which cannot be codes. Take it out "
            f"of {wording().categorical}."
        )
    found = dict(zip(textual, source.distinct(textual) if textual else (), strict=True))
    numbers = _numbers(source, [column for column in columns if column not in found], missing)
    most = min(MOST_LEVELS // 2, source.n_rows / 2)
    words = only_words(source, *numbers) if missing.numbers else []
    few = {
        c: each for c, each in numbers.values.wordy.items() if len(each[0]) <= most or c in words
    }
    return found | few, numbers


def _side_by_side(
    source: Source,
    columns: list[int],
    numbers: _Numbers,
    known: Mapping[int, tuple[Distinct, list[str]]],
    missing: DeclaredMissing,
) -> tuple[Floats, Notes]:
    """`known` has the cells and the levels of each category."""
    starts = dict(zip(numbers.columns, first_dimensions(source, numbers.columns), strict=True))
    width = sum(map(source.length_of, columns))
    points = np.empty((source.n_rows, width), order="F")  # as it is read a column at a time
    notes: Notes = {}
    for column, first in zip(columns, first_dimensions(source, columns), strict=True):
        name, length = source.names[column], source.length_of(column)
        if column in known:
            points[:, first], notes[name] = _levels_of(source, name, *known[column], missing)
            continue
        own = points[:, first : first + length]
        own[:] = numbers.values.points[:, starts[column] : starts[column] + length]
        own[np.isinf(own)] = np.nan
        if name in numbers.values.notes:
            notes[name] = numbers.values.notes[name]
    return points, notes


def _levels_of(
    source: Source, name: str, cells: Distinct, levels: list[str], missing: DeclaredMissing
) -> tuple[Floats, ColumnNotes]:
    values, others = coded(cells, levels, missing)
    if others and len(levels) < MOST_LEVELS:
        unseen = first_few([repr(cells[0][place]) for place in others], 5)
        warn(
            source.name,
            f"column {name!r} has values that the model has not seen, which count as missing: "
            f"{unseen}.",
        )
    return values, ColumnNotes(n_rare=int(np.isin(cells[1], others).sum()) if others else 0)


def _useless(source: Source, columns: list[int], points: Floats, notes: Notes) -> dict[int, str]:
    reasons = {}
    for column, first in zip(columns, first_dimensions(source, columns), strict=True):
        values = points[:, first : first + source.length_of(column)]
        if (n_gaps := np.isnan(values[:, 0]).sum()) > _MOST_EMPTY * len(values):
            own = notes.get(source.names[column], ColumnNotes())
            is_unread = n_gaps - own.n_unread <= _MOST_EMPTY * len(values) and own.unread
            unread = f"mostly no numbers, such as {own.unread[0][:40]!r}" if is_unread else ""
            reasons[column] = unread or "mostly empty"
        elif (np.nanmin(values, axis=0) == np.nanmax(values, axis=0)).all():
            reasons[column] = "one value"
    return reasons
