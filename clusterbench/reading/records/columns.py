"""Records as Arrow's columns. A key is a column, and one inside another is `outer.inner`."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from clusterbench.common.errors import InputError
from clusterbench.reading.frames import spark_vectors
from clusterbench.reading.frames.frame_source import FrameSource
from clusterbench.reading.numerals import text_of
from clusterbench.reading.sizes import check_filled_in, check_width
from clusterbench.reading.source import Extent

Types = dict[str, Any]  # Arrow's, by column

_DEEPEST = 8  # below that, an object is one cell of text
_PLAIN = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}


class Piece(NamedTuple):
    """Some records that follow one another."""

    columns: dict[str, Any]
    names: Sequence[int]  # their lines, or their numbers

    @property
    def types(self) -> Types:
        return {name: column.type for name, column in self.columns.items()}


def nested_columns(name: str, records: Sequence[Any], depth: int = 0) -> dict[str, Any]:
    """Each record is a dict. An object in one becomes a struct."""
    keys = dict.fromkeys(itertools.chain.from_iterable(records))
    check_width(name, len(keys), is_exact=False)
    check_filled_in(name, len(records), len(keys))
    return {
        _as_utf8(key): _column(name, [each.get(key) for each in records], depth) for key in keys
    }


def piece_of(name: str, columns: dict[str, Any], names: Sequence[int]) -> Piece:
    flat: dict[str, Any] = {}
    for key, column in _flattened(columns.items()):
        if flat.setdefault(key, column) is not column:
            raise InputError(f"{name}: two columns would be called {key!r}. Rename a key.")
    return Piece(flat, names)


def common_types(name: str, found: Iterable[Types]) -> Types:
    """In the order in which the keys first come. Cells of unlike types are all kept, as text."""
    types: Types = {}
    for own in found:
        types |= {key: _wider(types.get(key, kind), kind) for key, kind in own.items()}
        check_width(name, len(types), is_exact=False)
    outer = {key[:place] for key in types for place, mark in enumerate(key) if mark == "."}
    return {key: kind for key, kind in types.items() if key not in outer or kind != pa.null()}


def joined(name: str, pieces: list[Piece], types: Types, extent: Extent) -> FrameSource:
    check_filled_in(name, sum(len(piece.names) for piece in pieces), len(types))
    tables = (
        pa.table({key: _cast(piece, key, kind) for key, kind in types.items()}) for piece in pieces
    )
    names = [piece.names for piece in pieces]
    is_unbroken = names[-1][-1] + 1 - names[0][0] == sum(map(len, names))
    has_ranges = is_unbroken and all(isinstance(each, range) for each in names)
    lines = range(names[0][0], names[-1][-1] + 1) if has_ranges else [*itertools.chain(*names)]
    return FrameSource(name, pa.concat_tables(tables), extent._replace(row_names=lines))


def _column(name: str, cells: list[Any], depth: int) -> Any:
    kinds = set(map(type, cells)) - {type(None)}
    if not kinds:
        return pa.nulls(len(cells))
    try:
        if kinds == {dict} and all(
            spark_vectors.is_one(cell) for cell in cells if cell is not None
        ):
            return pa.array(cells, spark_vectors.arrow_type())
        if kinds == {dict} and depth < _DEEPEST and any(cells):
            inner = nested_columns(name, [cell or {} for cell in cells], depth + 1)
            return pa.StructArray.from_arrays(list(inner.values()), list(inner))
        if kinds == {list}:
            items = set(map(type, itertools.chain.from_iterable(filter(None, cells))))
            return pa.array(cells, pa.list_(_type_of(items - {type(None)})))
        return pa.array(cells, _type_of(kinds))
    except (pa.ArrowException, LookupError, OverflowError, UnicodeError, TypeError):
        return _as_text(cells)


def _type_of(kinds: set[type]) -> Any:
    """It raises a LookupError if they have none in common."""
    if len(kinds - {int} if float in kinds else kinds) > 1:
        raise LookupError
    return _PLAIN[float if float in kinds else kinds.pop()] if kinds else pa.null()


def _flattened(columns: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, Any]]:
    for key, column in columns:
        if pa.types.is_struct(column.type) and column.type != spark_vectors.arrow_type():
            names = [f"{key}.{field.name}" for field in column.type]
            yield from _flattened(zip(names, column.flatten(), strict=True))
        else:
            yield key, column


@functools.cache
def _wider(one: Any, other: Any) -> Any:
    if one == other or pa.null() in (one, other):
        return other if one == pa.null() else one
    if {one, other} == {pa.int64(), pa.float64()}:
        return pa.float64()
    if pa.types.is_list(one) and pa.types.is_list(other):
        items = one.value_type, other.value_type
        if (wider := _wider(*items)) != pa.string() or set(items) <= {pa.string(), pa.null()}:
            return pa.list_(wider)
    return pa.string()


def _cast(piece: Piece, key: str, kind: Any) -> Any:
    if (column := piece.columns.get(key)) is None or column.type == pa.null():
        return pa.nulls(len(piece.names), kind)
    if kind == pa.string() != column.type:
        return _as_text(column.to_pylist())
    return column.cast(kind, safe=False)


def _as_text(cells: list[Any]) -> Any:
    texts = [None if cell is None else _as_utf8(text_of(cell)) for cell in cells]
    return pa.array(texts, pa.string())


def _as_utf8(text: str) -> str:
    """JSON allows half of a surrogate pair, as in a text that was cut inside an emoji."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
