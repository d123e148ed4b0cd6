"""Open a file of any supported format, going by its content."""

import contextlib
import io
import re
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

import numpy as np

from clusterbench.common.errors import InputError
from clusterbench.common.files import STANDARD_STREAM, detect_encoding
from clusterbench.common.limits import limits
from clusterbench.common.wording import tell
from clusterbench.reading import packing
from clusterbench.reading.array_source import ArraySource
from clusterbench.reading.frames.parquet_file import damage_named, unpacked_bytes
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.records.recognising import is_json
from clusterbench.reading.sizes import check_bytes, check_width
from clusterbench.reading.source import WHOLE, Extent, Source
from clusterbench.reading.text.arff import arff_sheet
from clusterbench.reading.text.delimited import delimited_sheet
from clusterbench.reading.text.sheet import Sheet, lines_of
from clusterbench.reading.text.text_source import text_source
from clusterbench.reading.text.triangle import as_square
from clusterbench.reading.text.tsplib import tsplib_sheet
from clusterbench.reading.text.workbook import unreadable_workbook, workbook_sheet

FEATHER = (b"ARROW1\0\0", b"\xff\xff\xff\xff")  # as a file and as a stream

_FORMATS = "delimited text, JSON, TSPLIB, ARFF, .xlsx, Parquet, Feather, .npy and .fvecs"
_VECS_TYPES = {"fvecs": "<f4", "ivecs": "<i4", "bvecs": "u1"}
_TSPLIB = re.compile(r"^\s*(NODE_COORD_SECTION|EDGE_WEIGHT_(TYPE|SECTION))\b", re.MULTILINE)
_ARFF = re.compile(r"^\s*@(relation|attribute)\s", re.MULTILINE | re.IGNORECASE)
_CONTROL_CODE = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MOST_PACKINGS = 2  # one inside the other, as a .csv.gz in a zip


def open_source(path: Path, options: ReadOptions) -> Source:
    name = name_of(path)
    array = mapped(path)
    content = b"" if array is not None else _read_bytes(path, name)
    if options.sheet is not None and not content.startswith(packing.ZIP):
        raise InputError(f"{name}: not an .xlsx workbook, so it has no sheets. Leave --sheet out.")
    if array is not None:
        return array_source(name, array)
    readers = (read for start, read in READERS if content.startswith(start))
    source = next(filter(None, (read(name, content, options) for read in readers)))
    for remark in source.remarks():
        tell(name, remark)
    return source


def name_of(path: Path) -> str:
    return "standard input" if path == STANDARD_STREAM else str(path)


def open_sheet(path: Path) -> Sheet:
    """Of a text file."""
    return text_sheet(str(path), _read_bytes(path, str(path)), ReadOptions())


def text_sheet(name: str, content: bytes, options: ReadOptions) -> Sheet:
    encoding, start = text_start(name, content, options)
    return _sheet(name, content, encoding, start, options)


def text_start(name: str, content: bytes, options: ReadOptions) -> tuple[str, str]:
    """Its encoding, and as much of the text as tells its format."""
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
    return encoding, start


def is_delimited(start: str) -> bool:
    return not (_TSPLIB.search(start) or _ARFF.search(start))


def _sheet(name: str, content: bytes, encoding: str, start: str, options: ReadOptions) -> Sheet:
    if is_delimited(start):
        return delimited_sheet(name, content, encoding, options.delimiter)
    lines = list(lines_of(content, encoding))
    return tsplib_sheet(name, lines) if _TSPLIB.search(start) else arff_sheet(name, lines, encoding)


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
            content = _all_of(sys.stdin.buffer, name)
        else:
            with path.open("rb") as file:
                content = _all_of(file, name, is_on_disk=path.is_file())
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}. Check the path.") from None
    for _ in range(_MOST_PACKINGS):
        if packing.is_packed(packed := io.BytesIO(content)):
            content = packing.content_of(packed, name)
    return content


def _all_of(file: IO[bytes], name: str, is_on_disk: bool = False) -> bytes:
    if is_on_disk:
        return packing.content_of(file, name)
    content = packing.read_up_to(file, limits().whole_bytes)
    check_bytes(name, len(content))
    return content


def _npy(name: str, content: bytes, options: ReadOptions) -> Source:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"{name}: {error}. Save an array of numbers with numpy.save.") from None
    return array_source(name, array)


def _vecs(name: str, content: bytes, options: ReadOptions) -> Source | None:
    """TEXMEX's format: each row is its length as an int32, and then its values.

    Only the file's name tells whole numbers from floats.
    """
    endings = Path(name.lower()).name.split(".")[1:][-2:]  # the last may be that of a packing
    named = next(filter(None, map(_VECS_TYPES.get, endings)), None)
    item, length = np.dtype(named or "<f4"), int.from_bytes(content[:4], "little")
    if 0 < length < 2**20 and len(content) % (4 + length * item.itemsize) == 0:
        rows = np.frombuffer(content, [("length", "<i4"), ("values", item, (length,))])
        if (rows["length"] == length).all() and (named or len(rows) > 1):
            return array_source(name, rows["values"].astype(np.result_type(item, np.float32)))
    if named:
        raise InputError(f"{name}: its rows differ in length, or it is cut short. Copy it again.")
    return None


def array_source(name: str, array: np.ndarray, extent: Extent = WHOLE) -> Source:
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf" or array.size == 0:
        raise InputError(
            f"{name}: holds {array.dtype} of shape {array.shape}. Save real numbers, as (n, d)."
        )
    values = array.reshape(len(array), -1)
    if values.dtype not in (np.float32, np.float64):
        check_bytes(name, array.nbytes)
        values = values.astype(np.float64)
    return ArraySource(name, values, extent)


def _parquet(name: str, content: bytes, options: ReadOptions) -> Source | None:
    if not (content.endswith(b"PAR1") or b"\0" in content[:4096]):
        return None  # text, whose first column has that name
    import pyarrow as pa
    import pyarrow.parquet

    from clusterbench.reading.frames.frame_source import FrameSource

    with damage_named(name):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content), pre_buffer=False)
        check_width(name, file.metadata.num_columns)
        check_bytes(name, sum(unpacked_bytes(file.metadata)))
        return FrameSource(name, file.read())


def _feather(name: str, content: bytes, options: ReadOptions) -> Source:
    from clusterbench.reading.frames.feather_file import feather_source

    return feather_source(name, content)


def _workbook(name: str, content: bytes, options: ReadOptions) -> Source:
    try:
        files = zipfile.ZipFile(io.BytesIO(content)).filelist
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise unreadable_workbook(name, error) from None
    check_bytes(name, sum(file.file_size for file in files))
    return text_source(workbook_sheet(name, content, options.sheet, options.decimal), options)


def _old_workbook(name: str, content: bytes, options: ReadOptions) -> Source:
    raise InputError(f"{name}: the old .xls format is not read. Save it as .xlsx or CSV.")


def _text(name: str, content: bytes, options: ReadOptions) -> Source:
    encoding, start = text_start(name, content, options)
    if options.delimiter is None and is_json(start):
        from clusterbench.reading.records.json_file import json_source

        return json_source(name, content, encoding, options)
    sheet = _sheet(name, content, encoding, start, options)
    if options.is_matrix and sheet.delimiter:
        sheet = as_square(sheet, options.delimiter is None)
    return text_source(sheet, options)


# A file's first bytes, and what reads such a file. They are tried in order, and each may decline.
READERS: tuple[tuple[bytes, Callable[[str, bytes, ReadOptions], Source | None]], ...] = (
    (packing.ZIP, _workbook),
    (b"\x93NUMPY", _npy),
    (b"PAR1", _parquet),
    *((start, _feather) for start in FEATHER),
    (b"\xd0\xcf\x11\xe0", _old_workbook),
    (b"", _vecs),
    (b"", _text),
)
