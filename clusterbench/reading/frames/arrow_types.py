"""Arrow has several types for one kind of value. These are the ones that all its functions take."""

from typing import Any

import pyarrow as pa


def without_views(table: Any) -> Any:
    types = list(map(_unviewed, table.schema.types))
    if types == table.schema.types:
        return table
    fields = [field.with_type(own) for field, own in zip(table.schema, types, strict=True)]
    return table.cast(pa.schema(fields, table.schema.metadata))


def roomy(field: Any) -> Any:
    """A field that can hold this column of any other file too: with nulls, and with more levels."""
    kind = _unviewed(field.type)
    if pa.types.is_dictionary(kind):
        kind = pa.dictionary(pa.int32(), _unviewed(kind.value_type), kind.ordered)
    return field.with_type(kind).with_nullable(True)


def index_names(schema: Any) -> set[str]:
    """pandas saves its index among the columns, and says so."""
    try:
        return {name for name in schema.pandas_metadata["index_columns"] if type(name) is str}
    except (TypeError, KeyError, ValueError):
        return set()


def _unviewed(kind: Any) -> Any:
    if pa.types.is_string_view(kind):
        return pa.large_string()
    if pa.types.is_binary_view(kind):
        return pa.large_binary()
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_unviewed(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        item = kind.value_field.with_type(_unviewed(kind.value_type))
        return pa.list_(item) if pa.types.is_list(kind) else pa.large_list(item)
    return kind
