"""Numbers and categories side by side, with their missing values, as `--prepare` takes a table.

A category's value is its place among its column's levels. A missing value is NaN, in either kind.
"""

import itertools
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import warn, wording
from clusterbench.preparing import advice
from clusterbench.preparing.choosing_columns import choose_columns, find_columns
from clusterbench.reading.numerals import is_infinite, is_missing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Distinct, Kind, Source

Levels = dict[int, list[str]]  # by the dimension that holds them, the commonest first

_MOST_LEVELS = 30
_LEAST_COVERED = 0.9  # of the filled cells, by those levels; or else the column is free text
_MOST_EMPTY = 0.6
_FIRST_ROWS = 1000
_OF_CATEGORIES = (Kind.TEXT, Kind.CATEGORY, Kind.CODE)
_FREE_TEXT = "too many different values"
_TRUTHS = {"true": "1", "false": "0"}


class Mixed(NamedTuple):
    columns: list[int]  # of the source
    points: Floats
    levels: Levels
    left_out: dict[str, str]  # a column's name, and why


def choose_mixed(source: Source, options: ReadOptions, reserved: set[int]) -> Mixed:
    """The columns that `options` names, or else all that can tell rows apart."""
    reasons: dict[int, str] = {}
    if is_named := options.columns is not None:
        columns = choose_columns(source, options, reserved)
    else:
        unwanted = reserved | set(find_columns(source, options.exclude))
        columns = [column for column in range(source.width) if column not in unwanted]
        reasons = dict(_plainly_useless(source, columns))
        columns = [column for column in columns if column not in reasons]
    distinct = _categories_among(source, columns)
    names = {}
    for column, cells in distinct.items():
        names[column], covered = _commonest(cells)
        if not is_named and (
            covered < _LEAST_COVERED or len(names[column]) > max(source.n_rows / 2, 2)
        ):
            reasons[column] = _FREE_TEXT
    columns = [column for column in columns if column not in reasons]
    points = _values(source, columns, {c: _coded(distinct[c], names[c]) for c in names})
    if not is_named:
        reasons |= _useless(source, columns, points)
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
    firsts = _first_dimensions(source, columns)
    levels = {first: names[c] for c, first in zip(columns, firsts, strict=True) if c in names}
    return Mixed(columns, points, levels, left_out)


def mixed_like(source: Source, columns: list[int], levels: Levels, unit: str | None) -> Floats:
    """New rows, with the levels of earlier ones. A level that is new counts as missing."""
    firsts = zip(columns, _first_dimensions(source, columns), strict=True)
    known = {column: levels[first] for column, first in firsts if first in levels}
    coded = {}
    for (column, names), cells in zip(known.items(), source.distinct(list(known)), strict=True):
        coded[column], keys = _coded(cells, names), set(map(_key, names))
        unseen = [repr(text) for text in cells[0] if _key(text) and _key(text) not in keys]
        if unseen and len(names) < _MOST_LEVELS:
            warn(
                source.name,
                f"column {source.names[column]!r} has values that the model has not seen, which "
                f"count as missing: {first_few(unseen, 5)}.",
            )
    strays = {}
    for column, (cells, words) in _with_words(
        source, [c for c in columns if c not in known]
    ).items():
        # A file has as text the truth values that a frame has as numbers.
        truths = np.full(len(cells[0]), np.nan)
        truths[list(words)] = [
            _TRUTHS.get(word.strip().casefold(), "nan") for word in words.values()
        ]
        numbers = source.numbers([column], unit=unit)[:, 0]
        coded[column] = np.where(np.isfinite(numbers), numbers, truths[cells[1]])
        if others := [word for place, word in words.items() if np.isnan(truths[place])]:
            strays[column] = others[0]
    _warn_of(source, strays)
    return _values(source, columns, coded, unit)


def has_categories(source: Source, clustered: list[int], options: ReadOptions) -> bool:
    """Whether columns that were left out by default would be taken as categories."""
    if options.columns is not None or source.is_bare:
        return False
    named = [*options.exclude, *filter(None, [options.label_column])]
    others = set(range(source.width)) - {*clustered, *find_columns(source, named)}
    textual = [column for column in others if source.kinds[column] in _OF_CATEGORIES]
    rows = source.rows_at(range(min(source.n_rows, _FIRST_ROWS))) if textual else []
    counts = (len({_key(cells[column]) for _, cells in rows} - {""}) for column in textual)
    return any(1 < count <= min(_MOST_LEVELS, len(rows) / 2) for count in counts)


def _plainly_useless(source: Source, columns: list[int]) -> Iterator[tuple[int, str]]:
    """Told by their kinds and first rows. No reason is given for a column that nobody meant."""
    ids, rows = set(advice.plain_ids(source, columns)), None
    for column in columns:
        kind = source.kinds[column]
        if kind is Kind.INDEX or (kind is Kind.EMPTY and not source.own_names[column]):
            yield column, ""
        elif column in ids:
            yield column, "an ID"
        elif kind in (Kind.EMPTY, Kind.TIME):
            yield column, "empty" if kind is Kind.EMPTY else "times"
        elif kind in _OF_CATEGORIES and source.n_rows > _FIRST_ROWS:
            rows = rows or source.rows_at(range(_FIRST_ROWS))
            if len({cells[column] for _, cells in rows}) > _FIRST_ROWS / 2:
                yield column, _FREE_TEXT


def _categories_among(source: Source, columns: list[int]) -> dict[int, Distinct]:
    """Also those that mix a few numbers with words, such as 1, 2 and `3+`."""
    codes = set(advice.codes_by_name(source, columns))
    textual = {c for c in columns if c in codes or source.kinds[c] in _OF_CATEGORIES}
    found = dict(zip(sorted(textual), source.distinct(sorted(textual)), strict=True))
    strays = {}
    for column, (cells, words) in _with_words(
        source, [c for c in columns if c not in found]
    ).items():
        if len(cells[0]) > min(_MOST_LEVELS // 2, source.n_rows / 2):
            strays[column] = next(iter(words.values()))
        else:
            found[column] = cells
    _warn_of(source, strays)
    return found


def _with_words(source: Source, columns: list[int]) -> dict[int, tuple[Distinct, dict[int, str]]]:
    """The columns with cells that are neither numbers nor missing: all their cells, and those."""
    plain = [c for c in columns if source.length_of(c) == 1 and source.may_have_words(c)]
    if not plain:
        return {}
    is_nan = dict(zip(plain, np.isnan(source.numbers(plain)).T, strict=True))
    asked, found = [column for column in plain if is_nan[column].any()], {}
    for column, cells in zip(asked, source.distinct(asked) if asked else (), strict=True):
        texts = {place: cells[0][place] for place in np.unique(cells[1][is_nan[column]]).tolist()}
        words = {
            place: text
            for place, text in texts.items()
            if _key(text) and not (is_missing(text) or is_infinite(text))
        }
        if words:
            found[column] = cells, words
    return found


def _warn_of(source: Source, strays: Mapping[int, str]) -> None:
    if each := [f"{cell[:40]!r} in {source.names[c]!r}" for c, cell in strays.items()]:
        warn(
            source.name,
            f"cells that are no numbers count as missing, such as {first_few(each, 5)}.",
        )


def _key(cell: str) -> str:
    """The same for `Yes` and ` yes`, and for `1`, `1.0` and `True`. Empty if missing."""
    text = unicodedata.normalize("NFKC", cell).strip().casefold()
    if text != "none" and (is_missing(text) or text in ("<na>", "nat")):  # "None" is often a level
        return ""
    whole = text.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else _TRUTHS.get(text, text)


def _commonest(cells: Distinct) -> tuple[list[str], float]:
    """The levels, and the share of the filled cells that they cover."""
    texts, places = cells
    counts: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for count, text in sorted(zip((-np.bincount(places)).tolist(), texts, strict=True)):
        if key := _key(text):
            counts[key] = counts.get(key, 0) - count
            spellings.setdefault(key, text.strip())
    keys = sorted(counts, key=lambda key: (-counts[key], key))[:_MOST_LEVELS]
    covered = sum(counts[key] for key in keys) / sum(counts.values()) if keys else 1.0
    return [spellings[key] for key in keys], covered


def _coded(cells: Distinct, names: list[str]) -> Floats:
    places = {_key(name): place for place, name in enumerate(names)}
    return np.array([places.get(_key(text), np.nan) for text in cells[0]], np.float64)[cells[1]]


def _values(
    source: Source, columns: list[int], coded: Mapping[int, Floats], unit: str | None = None
) -> Floats:
    owners = [column for column in columns for _ in range(source.length_of(column))]
    points = np.empty((source.n_rows, len(owners)), order="F")  # as it is read a column at a time
    if numeric := [column for column in columns if column not in coded]:
        points[:, [owner not in coded for owner in owners]] = source.numbers(numeric, unit=unit)
    for values, owner in zip(points.T, owners, strict=True):
        if owner in coded:
            values[:] = coded[owner]
        else:
            values[np.isinf(values)] = np.nan
    return points


def _useless(source: Source, columns: list[int], points: Floats) -> dict[int, str]:
    reasons = {}
    for column, first in zip(columns, _first_dimensions(source, columns), strict=True):
        values = points[:, first : first + source.length_of(column)]
        if np.isnan(values[:, 0]).mean() > _MOST_EMPTY:
            reasons[column] = "mostly empty"
        elif (np.nanmin(values, axis=0) == np.nanmax(values, axis=0)).all():
            reasons[column] = "one value"
    return reasons


def _first_dimensions(source: Source, columns: list[int]) -> list[int]:
    return [0, *itertools.accumulate(map(source.length_of, columns))][:-1]
