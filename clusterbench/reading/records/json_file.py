"""A whole file of JSON, in any of the shapes that a table is saved in."""

import itertools
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from clusterbench.common.errors import InputError
from clusterbench.common.wording import tell
from clusterbench.reading.array_source import ArraySource
from clusterbench.reading.numerals import text_of
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.records.columns import (
    Piece,
    common_types,
    joined,
    nested_columns,
    piece_of,
)
from clusterbench.reading.records.json_lines import (
    has_record_to_a_line,
    not_a_record,
    not_json,
    pieces_of,
)
from clusterbench.reading.records.recognising import COMMENT
from clusterbench.reading.sizes import check_filled_in
from clusterbench.reading.source import WHOLE, Source
from clusterbench.reading.text.sheet import Sheet
from clusterbench.reading.text.text_source import text_source

_PIECE_ROWS = 5000  # as Python's objects they take many times their size
_RUN_CHARACTERS = 2**16
_BETWEEN_OBJECTS = re.compile(r"\}[ \t\r\n]*,[ \t\r\n]*(?=\{)")
_DECODER = json.JSONDecoder()
_BLANKS = re.compile(rf"(?:[ \t\r\n\x1a\ufeff]+|{COMMENT})*")
_LINE_OF_A_LIST = re.compile(r"\[(?!\s*[\[{])[^\n]*\][ \t\r]*\n\s*\[")


def json_source(name: str, content: bytes, encoding: str, options: ReadOptions) -> Source:
    if has_record_to_a_line(content, encoding):
        return _of_pieces(name, list(pieces_of(name, content, encoding)))
    rows = _rows_in(name, content.decode(encoding))
    first = list(itertools.islice(rows, 1))
    rows = itertools.chain(first, rows)
    if first and not isinstance(first[0], dict):
        return _of_lists(name, rows, options)
    return _of_pieces(name, list(_pieces_of_records(name, rows)))


def _of_pieces(name: str, pieces: list[Piece]) -> Source:
    if not (types := common_types(name, (piece.types for piece in pieces))):
        raise InputError(f"{name}: there is no data in it.")
    return joined(name, pieces, types, WHOLE)


def _pieces_of_records(name: str, rows: Iterator[Any]) -> Iterator[Piece]:
    first = 1
    while records := list(itertools.islice(rows, _PIECE_ROWS)):
        numbers = range(first, first := first + len(records))
        for number, record in zip(numbers, records, strict=True):
            if not isinstance(record, dict):
                raise not_a_record(name, number)
        yield piece_of(name, nested_columns(name, records), numbers)


def _of_lists(name: str, given: Iterable[Any], options: ReadOptions) -> Source:
    """Plain numbers are an array. Other rows are like a text file's, and may have a header."""
    rows = [_compact(row if isinstance(row, list) else [row]) for row in given]
    if all(isinstance(row, np.ndarray) and len(row) == len(rows[0]) for row in rows):
        return ArraySource(name, np.array(rows, np.float64))
    check_filled_in(name, len(rows), max(map(len, rows)))
    cells = (row.tolist() if isinstance(row, np.ndarray) else row for row in rows)
    texts = [(n, list(map(text_of, row)) or [""]) for n, row in enumerate(cells, start=1)]
    return text_source(Sheet(name, lambda: iter(texts)), options)


def _compact(row: list[Any]) -> Any:
    is_plain = row and set(map(type, row)) <= {int, float}
    return values if is_plain and (values := np.array(row)).dtype != object else row


def _rows_in(name: str, text: str) -> Iterator[Any]:
    """The items of its list; or its values, which follow one another; or what its object holds."""
    start = _after_blanks(text, 0)
    if text.startswith("[", start) and not _LINE_OF_A_LIST.match(text, start):
        return _items(name, text, start)
    values = _values(name, text, start)
    some = list(itertools.islice(values, 2))
    return iter(_rows_of_object(name, some[0])) if len(some) == 1 else itertools.chain(some, values)


def _values(name: str, text: str, place: int) -> Iterator[Any]:
    while place < len(text):
        value, place = _value_at(name, text, place)
        yield value


def _items(name: str, text: str, place: int) -> Iterator[Any]:
    """A few at a time. Files that were joined have a list each."""
    while place < len(text):
        place = next_try = _after(name, text, place, "[")
        while not text.startswith("]", place):
            if place >= next_try:
                items, end = _run_of_items(text, place)
                yield from items
                place, next_try = (end, end) if items else (place, end)
            item, place = _value_at(name, text, place)
            yield item
            place = place if text.startswith("]", place) else _after(name, text, place, ",")
        place = _after(name, text, place, "]")


def _run_of_items(text: str, place: int) -> tuple[list[Any], int]:
    """With the place after them. None are given if what seemed to end an item did not."""
    if not (between := _BETWEEN_OBJECTS.search(text, place + _RUN_CHARACTERS)):
        return [], len(text)
    try:
        return json.loads(f"[{text[place : between.start() + 1]}]"), between.end()
    except (ValueError, RecursionError):
        return [], between.end()


def _after(name: str, text: str, place: int, mark: str) -> int:
    if not text.startswith(mark, place):
        error = json.JSONDecodeError(f"Expecting {mark!r}", text, place)
        raise not_json(name, error.lineno, error)
    return _after_blanks(text, place + 1)


def _value_at(name: str, text: str, place: int) -> tuple[Any, int]:
    """With the place of what follows it."""
    try:
        value, end = _DECODER.raw_decode(text, place)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None) or text.count("\n", 0, place) + 1
        raise not_json(name, line, error) from None
    return value, _after_blanks(text, end)


def _after_blanks(text: str, place: int) -> int:
    blanks = _BLANKS.match(text, place)
    return blanks.end() if blanks else place


def _rows_of_object(name: str, content: dict[str, Any]) -> Iterable[Any]:
    """pandas's shapes, and the answer of a web service. Any other object is one row."""
    values = list(content.values())
    holders = [key for key, each in content.items() if _is_list_of(dict, each)]
    if len(holders) > 1:
        raise InputError(
            f"{name}: it has {len(holders)} tables, under the keys {str(holders)[1:-1][:200]}. "
            "Save the one to read in a file of its own."
        )
    if holders:
        tell(name, f"read the rows under the key {holders[0]!r}.")
        return content[holders[0]]
    keys, rows = content.get("columns"), content.get("data")
    if _is_list_of(list, rows) and isinstance(keys, list):
        return _named(name, list(map(text_of, keys)), content["data"])
    if len(values) < 2 or not (_is_list_of(dict, values) or _is_list_of(list, values)):
        return [content]
    shapes = {len(each) if isinstance(each, list) else frozenset(each) for each in values}
    if len(shapes) > 1:
        return [content]
    if isinstance(values[0], dict) and not all(map(str.isdecimal, values[0])):
        tell(name, "each outer key is read as a row. To be sure of that, save it as JSON Lines.")
        return ({"": key} | each for key, each in content.items())
    tell(name, "each outer key is read as a column. To be sure of that, save it as JSON Lines.")
    columns = (each if isinstance(each, list) else map(each.get, values[0]) for each in values)
    return _named(name, list(content), zip(*columns, strict=True))


def _named(name: str, keys: list[str], rows: Iterable[Any]) -> Iterator[dict[str, Any]]:
    for number, row in enumerate(rows, start=1):
        if not len(row) == len(keys) == len(set(keys)):
            raise InputError(
                f"{name}, row {number}: {len(row)} cells, for {len(set(keys))} different names of "
                "columns. Give each cell a name of its own."
            )
        yield dict(zip(keys, row, strict=True))


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(type(each) is kind for each in value)
