"""JSON with an object to a line.

Python reads the first lines, and any that bring a new key or type. Arrow reads the others, several
times faster. It is always told their types: left to itself it makes text into times, refuses a
column of mixed cells, and sets no limit on the keys.
"""

import codecs
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.json

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.reading.records.columns import Piece, nested_columns, piece_of
from clusterbench.reading.records.recognising import COMMENT
from clusterbench.reading.sizes import check_filled_in

_BEFORE = re.compile(rf"(?:\s|{COMMENT})*".encode())
_FIRST_SHARE = 64  # the first lines are this many times fewer than a run of the others


def has_record_to_a_line(content: bytes, encoding: str) -> bool:
    """Going by the first line. Another must follow."""
    content = _in_utf8(content, encoding)
    start = min(len(content), 4096) - len(_BEFORE.sub(b"", content[:4096], count=1))
    end = content.find(b"\n", start)
    if end < 0 or content[start : start + 1] != b"{" or not content[end : end + 4096].strip():
        return False
    try:
        return isinstance(json.loads(content[start:end]), dict)
    except (ValueError, RecursionError):
        return False


def pieces_of(name: str, content: bytes, encoding: str, line: int = 1) -> Iterator[Piece]:
    """`line` is that of the content's start."""
    content, schema, start = _in_utf8(content, encoding), None, 0
    while start < len(content):
        size = limits().quick_block_bytes // (1 if schema else _FIRST_SHARE)
        end = content.find(b"\n", start + size) + 1 or len(content)
        run = content[start:end]
        codes = np.frombuffer(run, np.uint8)
        starts = np.append(codes[0], codes[1:][codes[:-1] == ord("\n")])
        lines: Sequence[int] = range(line, line + len(starts))
        start, line = end, line + len(lines)
        is_regular = schema and (starts == ord("{")).all()
        if (columns := _by_arrow(name, run, len(lines), schema) if is_regular else None) is None:
            records, lines = _by_python(name, run, lines)
            columns = nested_columns(name, records)
            schema = _widened(schema, columns)
        if lines:
            yield piece_of(name, columns, lines)


def not_json(name: str, line: int, error: Exception) -> InputError:
    fault = error.msg if isinstance(error, json.JSONDecodeError) else "it cannot be parsed"
    return InputError(
        f"{name}, line {line}: not valid JSON ({fault}). Correct it; or if the file is no JSON, "
        "name its --delimiter."
    )


def not_a_record(name: str, row: int) -> InputError:
    return InputError(
        f"{name}, row {row}: this is no object in braces, as the first is. Correct or remove it."
    )


def _in_utf8(content: bytes, encoding: str) -> bytes:
    is_so = codecs.lookup(encoding).name in ("utf-8", "utf-8-sig")
    return (content if is_so else content.decode(encoding).encode()).removeprefix(codecs.BOM_UTF8)


def _by_arrow(name: str, run: bytes, n_lines: int, schema: Any) -> dict[str, Any] | None:
    """None unless each line is one object, with no other keys and types than those."""
    check_filled_in(name, n_lines, len(schema))
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(run),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(run) + 1),
            pyarrow.json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="error"),
        )
    except pa.ArrowException:
        return None
    columns = (column.combine_chunks() for column in table.columns)
    return dict(zip(schema.names, columns, strict=True)) if len(table) == n_lines else None


def _by_python(name: str, run: bytes, lines: Sequence[int]) -> tuple[list[Any], Sequence[int]]:
    records, found = [], []
    for line, text in zip(lines, run.removesuffix(b"\n").split(b"\n"), strict=True):
        if text := _BEFORE.sub(b"", text.removeprefix(codecs.BOM_UTF8), count=1).rstrip(b"\x1a"):
            try:
                records.append(json.loads(text.decode()))
            except (ValueError, RecursionError) as error:
                raise not_json(name, line, error) from None
            if not isinstance(records[-1], dict):
                raise not_a_record(name, line)
            found.append(line)
    return records, lines if len(found) == len(lines) else found


def _widened(schema: Any, columns: dict[str, Any]) -> Any:
    own = pa.schema({key: column.type for key, column in columns.items()})
    try:
        return pa.unify_schemas([schema, own], promote_options="permissive") if schema else own
    except pa.ArrowException:
        return own
