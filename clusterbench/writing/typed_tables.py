"""Labelled rows as Arrow's tables. Text gets the types that its cells allow."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from clusterbench.common.arrays import Ints
from clusterbench.common.text import free_name
from clusterbench.reading.numerals import is_missing
from clusterbench.reading.parts.base import Part
from clusterbench.reading.source import Kind, Source
from clusterbench.reading.text.text_source import TextSource

_WHOLE_NUMBER = r"^-?(0|[1-9]\d*)$"


def typed_tables(
    blocks: Iterator[tuple[Source, Ints]], names: list[str], first: Source, parts: list[Part]
) -> Iterator[Any]:
    distinct: dict[str, None] = {}  # readers refuse two columns of one name
    for number, name in enumerate(names, start=1):
        distinct[free_name(name or f"column{number}", distinct)] = None
    is_cut_text = isinstance(first, TextSource) and first.extent.is_excerpt
    types = _common_types(parts) if is_cut_text else None
    return (
        pa.table(
            [*_columns(source, types), pa.array(labels, mask=labels < 0)],
            list(distinct),
            metadata=getattr(source, "metadata", None),
        )
        for source, labels in blocks
    )


def _common_types(parts: list[Part]) -> list[Any]:
    """It takes a pass: one cell can turn a column of numbers into one of text."""
    blocks = (block for part in parts for block in part.blocks())
    each = zip(*([column.type for column in _columns(block)] for block in blocks), strict=True)
    found, numbers = [set(types) - {pa.null()} for types in each], {pa.int64(), pa.float64()}
    return [
        own.pop() if len(own) == 1 else pa.float64() if own == numbers else pa.string()
        for own in found
    ]


def _columns(source: Source, types: Sequence[Any] | None = None) -> list[Any]:
    """Text is given those types, or else what suits it."""

    def typed(column: int, cells: Any) -> Any:
        if types is not None and types[column] == pa.string():
            return cells
        if source.extent.is_excerpt and source.kinds[column] is Kind.EMPTY and _are_gaps(cells):
            return pa.nulls(len(cells), types and types[column])  # other blocks tell its type
        own = _parsed(source, column, cells)
        return own if types is None else own.cast(types[column], safe=False)

    columns = source.as_arrow()
    return (
        list(map(typed, itertools.count(), columns)) if isinstance(source, TextSource) else columns
    )


def _parsed(source: Source, column: int, cells: Any) -> Any:
    """Numbers as numbers, unless that would lose a cell, a digit or a leading zero."""
    if source.kinds[column] not in (Kind.NUMBER, Kind.VECTOR):
        return cells
    values = source.numbers([column])
    is_gap = np.isnan(values).any(axis=1)
    if not _are_gaps(cells.filter(is_gap)):
        return cells
    if column in source.vector_lengths:
        flat, length = pa.array(values.ravel()), values.shape[1]
        return pa.FixedSizeListArray.from_arrays(flat, length, mask=pa.array(is_gap))
    filled = pc.if_else(is_gap, None, pc.utf8_trim_whitespace(cells))
    if not pc.all(pc.match_substring_regex(filled, _WHOLE_NUMBER)).as_py():
        return pa.array(values[:, 0], mask=is_gap)
    return filled.cast(pa.int64()) if np.nanmax(np.abs(values)) < 2**63 else cells


def _are_gaps(cells: Any) -> bool:
    return all(map(is_missing, cells.unique().to_pylist()))
