"""Compressed files, and archives of one table: what is in them, and how much."""

import bz2
import gzip
import io
import logging
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.common.text import first_few, printable
from clusterbench.reading.sizes import check_bytes

log = logging.getLogger(__name__)

ZIP = b"PK\x03\x04"
_PROBED_BYTES, _STEP_BYTES = 2**20, 2**16
_MOST_PROBED = 2**26  # unpacked
# What comes with a table in an archive, and is none.
_BESIDE_A_TABLE = re.compile(
    r"(readme|licen[cs]e|copying|citation|changelog)\b.*|index"
    r"|.*\.(md|rst|pdf|html?|docx?|rtf|names|png|jpe?g|gif|svg|py|r|ipynb|ya?ml|xml)",
    re.IGNORECASE,
)


class _Packing(NamedTuple):
    name: str
    start: bytes  # a pattern
    open: Callable[[IO[bytes], str], Any]


def is_packed(file: IO[bytes]) -> bool:
    """An .xlsx workbook is a zip too, but is read as it is."""
    return _packing_of(file) is not None


@contextmanager
def unpacked(file: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """Its content from the start, as a stream. If it is not packed, the file itself."""
    if (packing := _packing_of(file)) is None:
        yield file
        return
    try:
        yield packing.open(file, name)
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        fault = str(error).strip().rstrip(".")
        raise InputError(
            f"{name}: the {packing.name} data is damaged ({fault}). Copy it again."
        ) from None


def unpacked_size(file: IO[bytes], name: str) -> int:
    """About. It is seldom all unpacked for this."""
    return _size_of(file, name)[0]


def content_of(file: IO[bytes], name: str) -> bytes:
    """Unpacked. Nothing is kept of a file that may pass the limit, until it is counted."""
    (size, is_known), most = _size_of(file, name), limits().whole_bytes
    if is_known:
        check_bytes(name, size)
    if not is_packed(file):
        return file.read()
    if is_known or size <= most / 2:
        with unpacked(file, name) as stream:
            content = read_up_to(stream, allowed := min(2 * size, most))
        if len(content) <= allowed:
            return content
        del content
    with unpacked(file, name) as stream:
        check_bytes(name, _count_up_to(stream, most))
    with unpacked(file, name) as stream:
        return read_up_to(stream, most)


def read_up_to(stream: IO[bytes], most: int) -> bytes:
    """And a little more, if there is more."""
    content = io.BytesIO()
    while content.tell() <= most and (chunk := stream.read(2**22)):
        content.write(chunk)
    return content.getvalue()


def _count_up_to(stream: IO[bytes], most: float) -> int:
    count = 0
    while count <= most and (step := len(stream.read(_PROBED_BYTES))):
        count += step
    return count


def _size_of(file: IO[bytes], name: str) -> tuple[int, bool]:
    """Unpacked, and whether that can be held against the limit. If not, its start tells it."""
    packed, packing, size = file.seek(0, io.SEEK_END), _packing_of(file), 0
    if packing is None:
        return packed, True
    file.seek(-4, io.SEEK_END)
    stated = int.from_bytes(file.read(), "little")
    with unpacked(file, name) as stream:
        if packing.name == "zip":  # of which no more is unpacked than it states
            return _table_in(zipfile.ZipFile(file), name).file_size, True
        while file.tell() < _PROBED_BYTES and size < _MOST_PROBED:
            if not (step := len(stream.read(_STEP_BYTES))):
                return size, True
            size += step
        expected = size * packed // file.tell()
        if packing.name != "gzip":
            return expected, False
        # Its last bytes state the size: but only of its last member, and modulo 4 GiB.
        stated += 2**32 * max(round((expected - stated) / 2**32), 0)
        if expected / 2 < stated < 2 * expected:
            return stated, True
        size += (more := _count_up_to(stream, most := limits().whole_bytes))
        return (size, True) if more <= most else (size * packed // file.tell(), True)


def _packing_of(file: IO[bytes]) -> _Packing | None:
    """It leaves the file at its start."""
    file.seek(0)
    start = file.read(10)
    found = next((each for each in _PACKINGS if re.match(each.start, start, re.DOTALL)), None)
    found = None if start.startswith(ZIP) and _is_workbook(file) else found
    file.seek(0)
    return found


def _is_workbook(file: IO[bytes]) -> bool:
    """A zip that cannot be opened may be one, and is refused as such."""
    try:
        return "[Content_Types].xml" in zipfile.ZipFile(file).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return True


def _table_in(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise InputError(f"{name}: an OpenDocument file is not read. Save it as .xlsx or CSV.")
    paths = {each: PurePosixPath(each.filename) for each in archive.filelist if not each.is_dir()}
    files = [
        each
        for each, path in paths.items()
        if not any(part.startswith((".", "__MACOSX")) for part in path.parts)
    ]
    tables = [each for each in files if not _BESIDE_A_TABLE.fullmatch(paths[each].name)] or files
    if not tables:
        raise InputError(f"{name}: this archive is empty. Check that it is the right file.")
    if len(tables) > 1:
        are_arrays = all(each.filename.endswith(".npy") for each in tables)
        what, mend = (
            ("arrays", "Save one with numpy.save") if are_arrays else ("tables", "Unzip it")
        )
        raise InputError(
            f"{name}: it has {len(tables):,} {what}: {first_few([t.filename for t in tables])}. "
            f"{mend}, and name the one to read."
        )
    if len(files) > 1:
        log.info("%s: read %s, its only table.", name, printable(tables[0].filename))
    return tables[0]


def _zip(file: IO[bytes], name: str) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    table = _table_in(archive, name)
    try:
        return archive.open(table)
    except RuntimeError:
        raise InputError(
            f"{name}: it has a password, or is packed in a way that is not read. Unzip it."
        ) from None


class _KeptOpen(io.RawIOBase):
    """Arrow closes what it has read from."""

    def __init__(self, file: IO[bytes]) -> None:
        self.read = file.read  # type: ignore[method-assign]

    def readable(self) -> bool:
        return True


def _zstd(file: IO[bytes], name: str) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(pa.PythonFile(_KeptOpen(file), "r"), "zstd")


_PACKINGS = (
    _Packing("gzip", rb"\x1f\x8b", lambda file, _: gzip.GzipFile(fileobj=file)),
    _Packing("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", lambda file, _: bz2.BZ2File(file)),
    _Packing("xz", rb"\xfd7zXZ\x00", lambda file, _: lzma.LZMAFile(file)),  # noqa: SIM115
    _Packing("Zstandard", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd),
    _Packing("zip", ZIP, _zip),
)
