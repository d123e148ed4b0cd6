"""What reading a Parquet file whole and in parts have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from clusterbench.common.errors import ON_EVERY_WORKER, InputError

SUFFIXES = (".parquet", ".pq", ".parq")


def unpacked_bytes(metadata: Any) -> list[int]:
    """Of each row group. Runs and dictionaries pack values into less than the stated size."""
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    each = (map(group.column, range(group.num_columns)) for group in groups)
    return [sum(max(c.total_uncompressed_size, 4 * c.num_values) for c in own) for own in each]


@contextmanager
def damage_named(name: str, kind: str = "Parquet") -> Iterator[None]:
    import pyarrow as pa

    try:
        yield
    except (FileNotFoundError, PermissionError) as error:
        fault = "it is not there" if isinstance(error, FileNotFoundError) else "no permission"
        raise InputError(f"{name}: cannot be read: {fault}. {ON_EVERY_WORKER}") from None
    except (pa.ArrowException, OSError) as error:
        fault = str(error).strip().rstrip(".")
        raise InputError(f"{name}: the {kind} data is damaged ({fault}). Copy it again.") from None
