"""Open a file of any supported format as a `Sheet`, going by its content."""

import contextlib
import gzip
import io
import re
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from clusterbench.errors import InputError, TooLarge
from clusterbench.files import detect_encoding
from clusterbench.reading.arff import arff_sheet
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.sheet import Row, Sheet, delimited_sheet, lines_of
from clusterbench.reading.workbook import unreadable_workbook, workbook_sheet

MAX_BYTES = 2**30
STANDARD_INPUT = Path("-")

_TSPLIB = re.compile(r"^\s*(NODE_COORD_SECTION|EDGE_WEIGHT_(TYPE|SECTION))\b", re.MULTILINE)
_ARFF = re.compile(r"^\s*@(relation|attribute)\s", re.MULTILINE | re.IGNORECASE)


def open_sheet(path: Path, options: ReadOptions) -> Sheet:
    name = "standard input" if path == STANDARD_INPUT else str(path)
    mapped = _mapped(path)
    content = b"" if mapped is not None else _read_bytes(path, name)
    if content.startswith(b"PK\x03\x04"):
        _check_unpacked_size(content, name)
        return workbook_sheet(name, content, options.sheet, options.decimal)
    if options.sheet is not None:
        raise InputError(f"{name}: not an .xlsx workbook, so it has no sheets. Leave --sheet out.")
    if mapped is not None:
        return _array_sheet(name, mapped)
    if content.startswith(b"\x93NUMPY"):
        return _npy_sheet(name, content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: the old .xls format is not read. Save it as .xlsx or CSV.")
    encoding = options.encoding or detect_encoding(content, name)
    try:
        # A detected encoding has been tried on all the bytes already.
        text = (
            content.decode(encoding)
            if options.encoding
            else content[:400_000].decode(encoding, "ignore")
        )
        start = text[:100_000].replace("\r", "\n")
    except (LookupError, UnicodeDecodeError):
        raise InputError(f"{name}: cannot be read as {encoding}. Check --encoding.") from None
    if _TSPLIB.search(start):
        return _tsplib_sheet(name, list(lines_of(content, encoding)))
    if _ARFF.search(start):
        return arff_sheet(name, list(lines_of(content, encoding)), encoding)
    return delimited_sheet(name, content, encoding, options.delimiter)


def _mapped(path: Path) -> np.ndarray | None:
    """A sound .npy file is not read, so it may be of any size. Reading tells what ails another."""
    with contextlib.suppress(OSError, ValueError, EOFError):
        if path != STANDARD_INPUT and path.is_file():
            return np.lib.format.open_memmap(path, "r")
    return None


def _read_bytes(path: Path, name: str) -> bytes:
    try:
        if path == STANDARD_INPUT:
            content = _read_limited(sys.stdin.buffer, name)
        else:
            _check_size(path.stat().st_size, name)
            with path.open("rb") as file:
                content = _read_limited(file, name)
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}. Check the path.") from None
    if not content.startswith(b"\x1f\x8b"):
        return content
    _check_size(int.from_bytes(content[-4:], "little") if len(content) > 2**20 else 0, name)
    try:
        return _read_limited(gzip.GzipFile(fileobj=io.BytesIO(content)), name)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip data is damaged ({error}). Copy it again.") from None


def _read_limited(file: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(2**24):
        content.write(chunk)
        _check_size(content.tell(), name)
    return content.getvalue()


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise TooLarge(
            f"{name}: larger than the limit of {MAX_BYTES / 2**30:g} GiB, unpacked. Take a sample, "
            "or save it as an unpacked .npy file of float32 or float64, which may be of any size."
        )


def _npy_sheet(name: str, content: bytes) -> Sheet:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"{name}: {error}. Save an array of numbers with numpy.save.") from None
    return _array_sheet(name, array)


def _array_sheet(name: str, array: np.ndarray) -> Sheet:
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf" or array.size == 0:
        raise InputError(
            f"{name}: holds {array.dtype} of shape {array.shape}. Save real numbers, as (n, d)."
        )
    table = array.reshape(len(array), -1)
    if table.dtype not in (np.float32, np.float64):
        _check_size(array.nbytes, name)
        table = table.astype(np.float64)

    def rows() -> Iterator[Row]:
        return ((line, list(map(repr, row.tolist()))) for line, row in enumerate(table, start=1))

    return Sheet(name, rows, values=table)


def _check_unpacked_size(content: bytes, name: str) -> None:
    try:
        files = zipfile.ZipFile(io.BytesIO(content)).filelist
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise unreadable_workbook(name, error) from None
    _check_size(sum(file.file_size for file in files), name)


def _tsplib_sheet(name: str, lines: list[str]) -> Sheet:
    rows: list[Row] = []
    dimension, in_section = None, False
    for line, text in enumerate(lines, start=1):
        words = text.replace(":", " ").split()
        if words and words[0][0].isalpha():
            in_section = words[0] == "NODE_COORD_SECTION"
            dimension = words[-1] if words[0] == "DIMENSION" else dimension
        elif words and in_section:
            rows.append((line, words[1:]))
    if not rows:
        raise InputError(
            f"{name}: this TSPLIB file has no coordinates (no NODE_COORD_SECTION), only edge "
            "weights. Use an instance that has them."
        )
    if dimension is not None and dimension != str(len(rows)):
        raise InputError(
            f"{name}: DIMENSION is {dimension}, but {len(rows)} nodes follow. "
            "Get the whole file, or correct that line."
        )
    return Sheet(name, lambda: iter(rows), header=["x", "y", "z"][: max(2, len(rows[0][1]))])
