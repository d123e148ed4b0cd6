"""Open a file of any supported format as a `Sheet`, going by its content."""

import contextlib
import csv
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
from clusterbench.reading.sheet import Row, Sheet, delimited_sheet, lines_of

MAX_BYTES = 2**30
STANDARD_INPUT = Path("-")

_TSPLIB = re.compile(r"^\s*(NODE_COORD_SECTION|EDGE_WEIGHT_(TYPE|SECTION))\b", re.MULTILINE)
_ARFF = re.compile(r"^\s*@(relation|attribute)\s", re.MULTILINE | re.IGNORECASE)
_ARFF_ATTRIBUTE = re.compile(r"""@attribute\s+('[^']*'|"[^"]*"|\S+)\s+(\S+).*""", re.IGNORECASE)


def open_sheet(path: Path, delimiter: str | None = None, encoding: str | None = None) -> Sheet:
    name = "standard input" if path == STANDARD_INPUT else str(path)
    if (mapped := _mapped(path)) is not None:
        return _array_sheet(name, mapped)
    content = _read_bytes(path, name)
    if content.startswith(b"\x93NUMPY"):
        return _npy_sheet(name, content)
    if content.startswith(b"PK\x03\x04"):
        return _xlsx_sheet(name, content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: the old .xls format is not read. Save it as .xlsx or CSV.")
    encoding = encoding or detect_encoding(content, name)
    try:
        start = content.decode(encoding)[:100_000].replace("\r", "\n")
    except (LookupError, UnicodeDecodeError):
        raise InputError(f"{name}: cannot be read as {encoding}. Check --encoding.") from None
    if _TSPLIB.search(start):
        return _tsplib_sheet(name, list(lines_of(content, encoding)))
    if _ARFF.search(start):
        return _arff_sheet(name, list(lines_of(content, encoding)), encoding)
    return delimited_sheet(name, content, encoding, delimiter)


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


def _xlsx_sheet(name: str, content: bytes) -> Sheet:
    """The first worksheet that has anything in it."""
    import openpyxl

    rows: list[Row] = []
    try:
        _check_size(sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(content)).filelist), name)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # some writers state them wrongly
            for line, values in enumerate(worksheet.iter_rows(values_only=True), start=1):
                cells = ["" if value is None else str(value) for value in values]
                if "".join(cells).strip():
                    rows.append((line, cells))
            if rows:
                name += f", sheet {worksheet.title!r}" if len(book.worksheets) > 1 else ""
                break
    except TooLarge:
        raise
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise InputError(
            f"{name}: not a readable .xlsx workbook ({error}). Unzip it, or save it again."
        ) from None
    width = max((len(cells) for _, cells in rows), default=0)
    padded = [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    return Sheet(name, lambda: iter(padded))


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


def _arff_sheet(name: str, lines: list[str], encoding: str) -> Sheet:
    header: list[str] = []
    text_columns = set()
    rows: list[Row] = []
    for line, text in enumerate(map(str.strip, lines), start=1):
        if attribute := _ARFF_ATTRIBUTE.fullmatch(text):
            if attribute[2].lower() not in ("numeric", "real", "integer"):
                text_columns.add(len(header))
            header.append(attribute[1].strip("'\""))
        elif text.startswith("{"):
            raise InputError(f"{name}, line {line}: sparse ARFF is not read. Save it as dense.")
        elif text and text[0] not in "%@":
            quote = "'" if "'" in text.split('"')[0] else '"'
            reader = csv.reader([text], quotechar=quote, escapechar="\\", skipinitialspace=True)
            rows.append((line, next(reader)))
    return Sheet(name, lambda: iter(rows), header, frozenset(text_columns), encoding=encoding)
