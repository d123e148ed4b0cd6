"""Arrow's tables as JSON, with an object to a line. What JSON has no number for is null."""

import json
import math
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from clusterbench.reading.text.arrow_text import Column, bytes_of, strings

_BATCH_BYTES = 2**23


def as_json_lines(tables: Iterator[Any]) -> Iterator[bytes]:
    for table in tables:
        keys = [f"{',' if n else '{'}{_dumped(name)}:" for n, name in enumerate(table.column_names)]
        step = 1 + _BATCH_BYTES * len(table) // (table.nbytes + len(table) * len("".join(keys)))
        for start in range(0, len(table), step):
            columns = (_texts(each.combine_chunks()) for each in table.slice(start, step).columns)
            pieces = [piece for pair in zip(keys, columns, strict=True) for piece in pair]
            yield bytes_of(pc.binary_join_element_wise(*pieces, "}\n", ""))


def as_json_list(tables: Iterator[Any]) -> Iterator[bytes]:
    before = b"[\n"
    for lines in as_json_lines(tables):
        yield before + lines[:-1].replace(b"\n", b",\n")
        before = b",\n"
    yield b"\n]\n"


def _texts(column: Any) -> Column:
    kind = column.type
    if pa.types.is_floating(kind):
        column = column.cast(pa.float32()) if kind == pa.float16() else column
        texts = pc.if_else(pc.is_finite(column), column.cast(pa.string()), None)
    elif pa.types.is_integer(kind) or pa.types.is_boolean(kind) or pa.types.is_decimal(kind):
        texts = column.cast(pa.string())
    elif pa.types.is_string(kind) or pa.types.is_large_string(kind) or _is_time(kind):
        texts = _quoted(column.cast(pa.string()))
    elif (
        pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)
    ):
        ends = pc.cumulative_sum(pc.list_value_length(column).fill_null(0)).cast(pa.int32())
        offsets = pa.concat_arrays([pa.array([0], pa.int32()), ends])
        items = pc.binary_join(pa.ListArray.from_arrays(offsets, _texts(column.flatten())), ",")
        texts = pc.if_else(
            column.is_valid(), pc.binary_join_element_wise("[", items, "]", ""), None
        )
    else:
        texts = strings(list(map(_dumped, column.to_pylist())))
    return texts.fill_null("null")


def _is_time(kind: Any) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind) or pa.types.is_time(kind))


def _quoted(cells: Column) -> Column:
    needs_care = pc.match_substring_regex(cells, r'["\\\x00-\x1f]').fill_null(False)
    quoted = pc.binary_join_element_wise('"', cells, '"', "")
    texts = list(map(_dumped, cells.filter(needs_care).to_pylist()))
    return pc.replace_with_mask(quoted, needs_care, strings(texts)) if texts else quoted


def _dumped(value: Any) -> str:
    return json.dumps(_finite(value), ensure_ascii=False, separators=(",", ":"), default=str)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
