"""Which columns are clustered: those that the user names, or else those of numbers."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import InputError, unknown
from clusterbench.common.text import first_few
from clusterbench.common.wording import tell, warn, wording
from clusterbench.preparing import advice
from clusterbench.preparing.cell_values import only_words, read_values
from clusterbench.reading.diagnosing import numbers_in_text, why_no_numbers
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Source

_LEFT_OUT = {
    (Kind.TEXT,): "the text column(s) {}.",
    (Kind.TEXT, Kind.TIME): "the column(s) of text or times: {}.",
    (Kind.EMPTY,): "the column(s) with no values: {}.",
    (Kind.CATEGORY,): "the column(s) of categories: {}.",
    (Kind.CODE,): "the column(s) of codes, such as postcodes: {}. {} brings them back.",
    (Kind.VECTOR,): "the column(s) of lists: {}. {} brings them back.",
}


def find_columns(source: Source, wanted: Iterable[str]) -> list[int]:
    """By name, by number from 1, or by a range of either: `3..7`, `3-7` or `height..weight`."""
    return [column for text in wanted for column in _span(source, text)]


def find_column(source: Source, name: str) -> int:
    if len(places := source.places.get(name, [])) > 1:
        raise InputError(f"{source.name}: two columns are called {name!r}. Use its number.")
    if places:
        return places[0]
    if name.isdecimal() and len(name) < 18 and 1 <= int(name) <= source.width:
        return int(name) - 1
    raise InputError(f"{source.name}: {unknown('column', name, source.names)}")


def _span(source: Source, text: str) -> range:
    ends = re.fullmatch(r"(.+?)\.\.(.+)", text) or re.fullmatch(r"(\d+)\s*-\s*(\d+)", text)
    first, last = (text, text) if text in source.places or not ends else ends.groups()
    first, last = first.strip(), last.strip()
    start, end = find_column(source, first), find_column(source, last)
    if start > end:
        raise InputError(f"{source.name}: the columns {text} run backwards. Write {last}..{first}.")
    return range(start, end + 1)


def choose_columns(source: Source, options: ReadOptions, reserved: set[int]) -> list[int]:
    """`reserved` are those that serve as classes or weights."""
    excluded = set(find_columns(source, options.exclude))
    if options.columns is None:
        columns = numeric_columns(source, excluded | reserved, options)
        return without_ids(source, columns) if options.leave_out_ids else columns
    columns = [c for c in find_columns(source, options.columns) if c not in excluded]
    if not columns:
        raise InputError(
            f"{source.name}: {wording().exclude} leaves none of {wording().columns}. Exclude fewer."
        )
    codes = set(columns) & set(find_columns(source, options.categorical))
    if codes and not options.prepare:
        named = wording()
        raise InputError(
            f"{source.name}: column {source.names[min(codes)]!r} is in {named.columns} and in "
            f"{named.categorical}, and codes are clustered only with {named.prepare}. Add that."
        )
    if repeats := repeated(source, columns):
        warn(source.name, repeats)
    return columns


def repeated(source: Source, columns: list[int]) -> str:
    """A warning, or nothing."""
    counts = Counter(columns).items()
    repeats = [f"{source.names[c]!r} {count} times" for c, count in counts if count > 1]
    return f"a repeated column counts that many times: {first_few(repeats)}." if repeats else ""


def numeric_columns(source: Source, reserved: set[int], options: ReadOptions) -> list[int]:
    """A notice names the others. Codes and times count only where there is nothing else."""
    kinds = {column: kind for column, kind in enumerate(source.kinds) if column not in reserved}
    told = {c: kinds.pop(c) for c in set(find_columns(source, options.categorical)) & set(kinds)}
    if (missing := DeclaredMissing(options.missing)).numbers:
        mixed = [c for c, kind in kinds.items() if kind is Kind.NUMBER and source.may_have_words(c)]
        words = only_words(source, mixed, read_values(source, mixed, missing)) if mixed else []
        kinds |= dict.fromkeys(words, Kind.TEXT)
    numbers = {Kind.NUMBER, Kind.AMOUNT} if options.knows_amounts else {Kind.NUMBER}
    if options.knows_codes_and_vectors:
        kinds |= dict.fromkeys(advice.codes_by_name(source, list(kinds)), Kind.CODE)
        choices = [{*numbers, Kind.VECTOR}, {Kind.CODE}, {Kind.TIME}]
    else:
        choices = [{*numbers, Kind.CODE}, {Kind.VECTOR}, {Kind.TIME}]
    present = set(kinds.values())
    if not (taken := next((each for each in choices if each & present), None)):
        why = why_no_numbers(source)
        if told:
            why = f"all its numbers are codes, which are clustered only with {wording().prepare}."
        elif any(source.kinds[column] in numbers for column in reserved):
            why = f"no column of numbers is left. Exclude fewer, or use {wording().columns}."
        raise InputError(f"{source.name}: {why}")
    _mention_left_out(source, {c: kind for c, kind in kinds.items() if kind not in taken})
    if names := [repr(source.names[column]) for column in sorted(told)]:
        tell(
            source.name,
            f"left out the column(s) of codes: {first_few(names)}. {wording().prepare} takes them "
            "as categories.",
        )
    return [column for column, kind in kinds.items() if kind in taken]


def has_codes_or_vectors(source: Source) -> bool:
    is_told_by_cells = Kind.CODE in source.kinds or Kind.VECTOR in source.kinds
    return is_told_by_cells or bool(advice.codes_by_name(source, list(range(source.width))))


def _mention_left_out(source: Source, kinds: dict[int, Kind]) -> None:
    has_times = Kind.TIME in kinds.values()
    for group, text in _LEFT_OUT.items():
        if Kind.TEXT in group and has_times != (Kind.TIME in group):
            continue
        columns = [c for c, kind in kinds.items() if kind in group]
        # A delimiter at the end of each line makes a column that nobody meant.
        columns = [c for c in columns if source.own_names[c] or kinds[c] is not Kind.EMPTY]
        if names := [_with_remark(source, column) for column in columns]:
            tell(source.name, "left out " + text.format(first_few(names), wording().columns))


def _with_remark(source: Source, column: int) -> str:
    name, count = repr(source.names[column]), numbers_in_text(source, column)
    return f"{name} (despite {count} numbers)" if count else name


def holder_of(source: Source, weights: Floats, excluded: set[int]) -> set[int]:
    """The column that has those values, if it is not the only one of numbers."""

    def holds_weights(column: int) -> bool:
        return all(
            np.array_equal(source.numbers([column], stop).ravel(), weights[:stop])
            for stop in (10, None)
        )

    columns = [c for c, kind in enumerate(source.kinds) if kind in (Kind.NUMBER, Kind.VECTOR)]
    columns = [column for column in columns if column not in excluded]
    for column in filter(holds_weights, columns if len(columns) > 1 else ()):
        tell(
            source.name,
            f"left out column {source.names[column]!r}, which holds the weights. "
            f"{wording().columns} brings it back.",
        )
        return {column}
    return set()


def without_ids(source: Source, columns: list[int]) -> list[int]:
    if ids := advice.plain_ids(source, columns):
        tell(
            source.name,
            f"left out column {first_few([repr(source.names[column]) for column in ids])}, as a "
            f"row number or ID. {wording().columns} brings it back.",
        )
    return sorted(set(columns) - set(ids))
