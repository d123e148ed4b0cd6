"""Open anything: whole, or as parts if it is large or is for a Dask cluster."""

import contextlib
import io
import sys
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.common.dask_cluster import connected
from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.files import STANDARD_STREAM
from clusterbench.common.limits import limits
from clusterbench.reading import formats, packing
from clusterbench.reading.array_source import bare_array
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.npy import NpyParts
from clusterbench.reading.parts.text import TextParts
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.records.recognising import is_json
from clusterbench.reading.sizes import TooManyBytes
from clusterbench.reading.source import Source

_HEAD_BYTES = 4096


@contextlib.contextmanager
def open_data(
    given: Any,
    name: str,
    options: ReadOptions,
    threads: int = 1,
    scheduler: str | None = None,
    needs_all_rows: str = "",
) -> Iterator[tuple[Source | Parts, Workers]]:
    """The data, and the workers that read its parts.

    `name` is the argument's, and `needs_all_rows` names the setting that does, if there is one.
    """
    with contextlib.nullcontext() if scheduler is None else connected(scheduler) as client:
        data = _opened(given, name, options, client is not None, needs_all_rows)
        yield data, Workers(threads, client)


def is_outside_memory(given: Any) -> bool:
    is_dask = "dask" in sys.modules and hasattr(given, "to_delayed") and hasattr(given, "ndim")
    return is_dask or isinstance(given, str | PathLike)


def as_source(given: Any, name: str) -> Source:
    """Of a frame or an array."""
    if not isinstance(given, np.ndarray | list | tuple):
        from clusterbench.reading.frames.frame_source import is_frame, python_frame

        if is_frame(given):
            return python_frame(given, name)
    return bare_array(given, name)


def _opened(
    given: Any, name: str, options: ReadOptions, is_for_cluster: bool, needs_all_rows: str
) -> Source | Parts:
    if not is_outside_memory(given):
        if is_for_cluster:
            raise InputError(
                f"scheduler= cannot go with {name} that are in memory already. Pass a path or a "
                "Dask collection, or leave scheduler= out."
            )
        return as_source(given, name)
    if not isinstance(given, str | PathLike):
        from clusterbench.reading.parts.dask_collection import DaskParts

        return _whole_or_not(DaskParts(given, name), is_for_cluster, needs_all_rows)
    if parts := _parts_of(path := Path(given), options):
        return _whole_or_not(parts, is_for_cluster, needs_all_rows)
    if is_for_cluster:
        raise InputError(
            f"{formats.name_of(path)}: Dask's workers cannot read this in parts. Give a file of "
            "Parquet, Feather, .npy or UTF-8 text, or leave the scheduler out."
        )
    return formats.open_source(path, options)


def _whole_or_not(parts: Parts, is_for_cluster: bool, needs_all_rows: str) -> Source | Parts:
    if not needs_all_rows:
        if not is_for_cluster and parts.n_bytes <= parts.streamed_from:
            # A packed file may be larger than it says.
            with contextlib.suppress(TooManyBytes):
                return parts.whole()
        return parts
    if is_for_cluster:
        raise InputError(
            f"{needs_all_rows} needs all rows in memory, and so cannot go with a scheduler. Leave "
            "out one of the two."
        )
    if parts.n_bytes > (most := limits().whole_bytes) and not parts.can_be_mapped:
        mend = "call its compute() if they fit" if parts.is_lazy else "take a sample"
        raise TooLarge(
            f"{needs_all_rows} needs all rows in memory, and {parts.name} has "
            f"{parts.n_bytes / 2**30:.3g} GiB, unpacked, where the limit is "
            f"{most / 2**30:g}. Leave that out, or {mend}."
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
    if head.startswith(formats.FEATHER) and not is_packed:
        from clusterbench.reading.parts.feather import FeatherParts

        return FeatherParts(path)
    if (mapped := formats.mapped(path)) is not None:
        is_sound = mapped.ndim in (1, 2) and mapped.dtype.kind in "biuf" and mapped.size
        return NpyParts(path, mapped) if is_sound else None
    has_format = any(start and head.startswith(start) for start, _ in formats.READERS)
    if not head or b"\0" in head or has_format:  # UTF-16 has NUL bytes too
        return None
    if options.delimiter is None and is_json(head.decode("utf-8", "ignore")):
        from clusterbench.reading.parts.json_lines import JsonLinesParts

        return JsonLinesParts(path, options, size, is_packed)
    return TextParts(path, options, size, is_packed)


def _head_of(path: Path) -> tuple[bytes, int, bool]:
    """Its first bytes and its size, both unpacked, and whether it is packed."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                with packing.unpacked(file, str(path)) as stream:
                    head = stream.read(_HEAD_BYTES)
                if not packing.is_packed(io.BytesIO(head)):
                    return head, packing.unpacked_size(file, str(path)), packing.is_packed(file)
    return b"", 0, False
