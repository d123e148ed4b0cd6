"""Open data whole, or as parts if it is large or is for a Dask cluster."""

import contextlib
import gzip
import zlib
from os import PathLike
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.files import STANDARD_STREAM
from clusterbench.common.wording import ARGUMENTS
from clusterbench.reading import formats
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.dask_collection import DaskParts, is_dask_collection
from clusterbench.reading.parts.gzip_size import unpacked_size
from clusterbench.reading.parts.npy import NpyParts
from clusterbench.reading.parts.text import TextParts
from clusterbench.reading.source import Source

_HEAD_BYTES = 4096
_NO_TEXT = (b"PK\x03\x04", b"\x93NUMPY", b"PAR1", b"\xd0\xcf\x11\xe0")


def open_file(
    path: Path, options: ReadOptions, is_for_cluster: bool, needs_all_rows: str = ""
) -> Source | Parts:
    """`needs_all_rows` names the setting that does, if there is one."""
    if parts := _parts_of(path, options):
        return _whole_or_not(parts, is_for_cluster, needs_all_rows)
    if is_for_cluster:
        raise InputError(
            f"{'standard input' if path == STANDARD_STREAM else path}: Dask's workers cannot read "
            "this in parts. Give a file of Parquet, .npy or UTF-8 text, or leave the scheduler out."
        )
    return formats.open_source(path, options)


def is_outside_memory(data: Any) -> bool:
    return isinstance(data, str | PathLike) or is_dask_collection(data)


def open_argument(
    data: Any, name: str, options: ReadOptions, is_for_cluster: bool, needs_all_rows: str = ""
) -> Source | Parts:
    """In Python, where `name` is the argument's."""
    if isinstance(data, str | PathLike):
        opened = open_file(Path(data), options, is_for_cluster, needs_all_rows)
        opened.wording = ARGUMENTS
        return opened
    if is_dask_collection(data):
        return _whole_or_not(DaskParts(data, name), is_for_cluster, needs_all_rows)
    if is_for_cluster:
        raise InputError(
            f"scheduler= cannot go with {name} that are in memory already. Pass a path or a Dask "
            "collection, or leave scheduler= out."
        )
    return formats.as_source(data, name)


def _whole_or_not(parts: Parts, is_for_cluster: bool, needs_all_rows: str) -> Source | Parts:
    if not needs_all_rows:
        if not is_for_cluster and parts.n_bytes <= parts.streamed_from:
            # A packed file may be larger than it says.
            with contextlib.suppress(formats.TooManyBytes):
                return parts.whole()
        return parts
    if is_for_cluster:
        raise InputError(
            f"{needs_all_rows} needs all rows in memory, and so cannot go with a scheduler. Leave "
            "out one of the two."
        )
    if parts.n_bytes > formats.MAX_BYTES and not parts.can_be_mapped:
        mend = "call its compute() if they fit" if parts.is_lazy else "take a sample"
        raise TooLarge(
            f"{needs_all_rows} needs all rows in memory, and {parts.name} has "
            f"{parts.n_bytes / 2**30:.3g} GiB, unpacked, where the limit is "
            f"{formats.MAX_BYTES / 2**30:g}. Leave that out, or {mend}."
        )
    return parts.whole()


def _parts_of(path: Path, options: ReadOptions) -> Parts | None:
    """None for what can only be read whole, and for a file that cannot be read at all."""
    if path == STANDARD_STREAM or (options.sheet is not None and not path.is_dir()):
        return None
    head, size, is_packed = _head_of(path)
    if path.is_dir() or (head.startswith(b"PAR1") and b"\0" in head and not is_packed):
        from clusterbench.reading.parts.parquet import ParquetParts

        return ParquetParts(path)
    if (mapped := formats.mapped(path)) is not None:
        is_sound = mapped.ndim in (1, 2) and mapped.dtype.kind in "biuf" and mapped.size
        return NpyParts(path, mapped) if is_sound else None
    # UTF-16 has NUL bytes, as binary formats do.
    is_text = head and b"\0" not in head and not head.startswith(_NO_TEXT)
    return TextParts(path, options, size, is_packed) if is_text else None


def _head_of(path: Path) -> tuple[bytes, int, bool]:
    """Its first bytes and its size, both unpacked, and whether it is gzipped."""
    with contextlib.suppress(OSError, EOFError, zlib.error):
        if path.is_file():
            with path.open("rb") as file:
                head, size = file.read(_HEAD_BYTES), path.stat().st_size
                if not head.startswith(b"\x1f\x8b"):
                    return head, size, False
                file.seek(0)
                head = gzip.GzipFile(fileobj=file).read(_HEAD_BYTES)
                return head, unpacked_size(file, size), True
    return b"", 0, False
