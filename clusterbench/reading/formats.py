"""Open a file of any supported format, going by its content; or data that is in Python already."""

import contextlib
import gzip
import io
import re
import sys
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.files import STANDARD_STREAM, detect_encoding
from clusterbench.common.wording import OPTIONS
from clusterbench.reading.array_source import ArraySource, bare_array
from clusterbench.reading.frames.parquet_file import damage_named, unpacked_bytes
from clusterbench.reading.options import ReadOptions, check_width
from clusterbench.reading.source import Source
from clusterbench.reading.text.arff import arff_sheet
from clusterbench.reading.text.delimited import delimited_sheet
from clusterbench.reading.text.sheet import Row, Sheet, lines_of
from clusterbench.reading.text.text_source import TextSource
from clusterbench.reading.text.workbook import unreadable_workbook, workbook_sheet

MAX_BYTES = 2**30

_FORMATS = "CSV, TSV, blank-separated text, TSPLIB, ARFF, .xlsx, Parquet, .npy and .fvecs"
_VECS_TYPES = {".fvecs": "<f4", ".ivecs": "<i4", ".bvecs": "u1"}
_TSPLIB = re.compile(r"^\s*(NODE_COORD_SECTION|EDGE_WEIGHT_(TYPE|SECTION))\b", re.MULTILINE)
_ARFF = re.compile(r"^\s*@(relation|attribute)\s", re.MULTILINE | re.IGNORECASE)
_CONTROL_CODE = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


class TooManyBytes(TooLarge):
    """To be read whole."""


def as_source(data: Any, name: str) -> Source:
    """Of a frame or an array. `name` is the argument's."""
    if not isinstance(data, np.ndarray | list | tuple):
        from clusterbench.reading.frames.frame_source import FrameSource, is_frame

        if is_frame(data):
            return FrameSource("init" if name == "init" else "the DataFrame", data)
    return bare_array(data, name)


def open_source(path: Path, options: ReadOptions) -> Source:
    name = "standard input" if path == STANDARD_STREAM else str(path)
    array = mapped(path)
    content = b"" if array is not None else _read_bytes(path, name)
    if content.startswith(b"PK\x03\x04"):
        _check_workbook(content, name)
        return TextSource(workbook_sheet(name, content, options.sheet, options.decimal), options)
    if options.sheet is not None:
        raise InputError(f"{name}: not an .xlsx workbook, so it has no sheets. Leave --sheet out.")
    if array is not None:
        return array_source(name, array)
    if content.startswith(b"\x93NUMPY"):
        return array_source(name, _npy_array(name, content))
    if content.startswith(b"PAR1") and (content.endswith(b"PAR1") or b"\0" in content[:4096]):
        return _parquet_source(name, content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: the old .xls format is not read. Save it as .xlsx or CSV.")
    if (vectors := _vecs_array(name, content)) is not None:
        return array_source(name, vectors)
    return TextSource(text_sheet(name, content, options), options)


def open_sheet(path: Path) -> Sheet:
    """Of a text file."""
    return text_sheet(str(path), _read_bytes(path, str(path)), ReadOptions())


def text_sheet(name: str, content: bytes, options: ReadOptions) -> Sheet:
    if (encoding := options.encoding or detect_encoding(content)) is None:
        raise _binary_file(name)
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
    if len(_CONTROL_CODE.findall(start)) > 3 + len(start) / 50:
        raise _binary_file(name)
    if _TSPLIB.search(start):
        return _tsplib_sheet(name, list(lines_of(content, encoding)))
    if _ARFF.search(start):
        return arff_sheet(name, list(lines_of(content, encoding)), encoding)
    return delimited_sheet(name, content, encoding, options.delimiter)


def _binary_file(name: str) -> InputError:
    return InputError(
        f"{name}: a binary file of an unknown format; it is not text, or has NUL bytes. Save it in "
        f"one of the formats that are read: {_FORMATS}."
    )


def mapped(path: Path) -> np.ndarray | None:
    """A sound .npy file is not read, so it may be of any size. Reading tells what ails another."""
    with contextlib.suppress(OSError, ValueError, EOFError):
        if path != STANDARD_STREAM and path.is_file():
            return np.lib.format.open_memmap(path, "r")
    return None


def _read_bytes(path: Path, name: str) -> bytes:
    try:
        if path == STANDARD_STREAM:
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
        raise TooManyBytes(
            f"{name}: larger than the limit of {MAX_BYTES / 2**30:g} GiB, unpacked. Take a sample, "
            "or save it as a file of Parquet, .npy or UTF-8 text: `cluster` and `assign` read "
            "those at any size."
        )


def _npy_array(name: str, content: bytes) -> np.ndarray:
    try:
        return np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"{name}: {error}. Save an array of numbers with numpy.save.") from None


def _vecs_array(name: str, content: bytes) -> np.ndarray | None:
    """TEXMEX's format: each row is its length as an int32, and then its values.

    Only the file's name tells whole numbers from floats.
    """
    named = _VECS_TYPES.get(Path(name.lower().removesuffix(".gz")).suffix)
    item, length = np.dtype(named or "<f4"), int.from_bytes(content[:4], "little")
    if 0 < length < 2**20 and len(content) % (4 + length * item.itemsize) == 0:
        rows = np.frombuffer(content, [("length", "<i4"), ("values", item, (length,))])
        if (rows["length"] == length).all() and (named or len(rows) > 1):
            return rows["values"].astype(np.result_type(item, np.float32))
    if named:
        raise InputError(f"{name}: its rows differ in length, or it is cut short. Copy it again.")
    return None


def array_source(name: str, array: np.ndarray) -> Source:
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf" or array.size == 0:
        raise InputError(
            f"{name}: holds {array.dtype} of shape {array.shape}. Save real numbers, as (n, d)."
        )
    values = array.reshape(len(array), -1)
    if values.dtype not in (np.float32, np.float64):
        _check_size(array.nbytes, name)
        values = values.astype(np.float64)
    return ArraySource(name, values)


def _parquet_source(name: str, content: bytes) -> Source:
    import pyarrow as pa
    import pyarrow.parquet

    from clusterbench.reading.frames.frame_source import FrameSource

    with damage_named(name):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content), pre_buffer=False)
        check_width(name, file.metadata.num_columns)
        _check_size(sum(unpacked_bytes(file.metadata)), name)
        return FrameSource(name, file.read(), OPTIONS)


def _check_workbook(content: bytes, name: str) -> None:
    try:
        files = zipfile.ZipFile(io.BytesIO(content)).filelist
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise unreadable_workbook(name, error) from None
    if not any(file.filename == "[Content_Types].xml" for file in files):
        raise InputError(
            f"{name}: a zip archive, such as .npz or .ods, and no .xlsx workbook. Unzip it, or "
            f"save it in one of the formats that are read: {_FORMATS}."
        )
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
