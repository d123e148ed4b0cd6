"""A Parquet file, or a folder of them, by row groups."""

import functools
import logging
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.common.text import first_few
from clusterbench.reading.formats import open_source
from clusterbench.reading.frames.arrow_types import index_names, roomy
from clusterbench.reading.frames.frame_source import FrameSource
from clusterbench.reading.frames.parquet_file import SUFFIXES, damage_named, unpacked_bytes
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts, changed
from clusterbench.reading.sizes import check_width
from clusterbench.reading.source import Extent, Source

log = logging.getLogger(__name__)

_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"
_READ_BUFFER = 2**20  # without one, Arrow reads a row group's whole column at once


@dataclass(frozen=True, kw_only=True)
class ParquetPart(Part):
    path: Path  # absolute
    name_in_folder: str  # empty for a lone file
    groups: range
    first_row: int  # in its file, from 0
    block_rows: int
    schema: Any  # that of all files
    keys: dict[str, str | None]  # from folders such as `year=2020`

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        first = self.first_row + 1
        for table in self.tables(columns):
            own = extent._replace(row_names=range(first, first + len(table)))
            yield FrameSource(self.name, table, own)
            first += len(table)

    def tables(self, columns: Sequence[int] | None = None) -> Iterator[Any]:
        names = self.schema.names
        wanted = None if columns is None else sorted({names[column] for column in columns})
        # Arrow takes a dot in a name for a path, and a repeated name for all that have it.
        if wanted and (any("." in name for name in names) or len(set(names)) < len(names)):
            wanted = None
        with damage_named(self.name), _opened(self.path) as file:
            for batch in file.iter_batches(self.block_rows, self.groups, wanted):
                if len(batch):
                    yield self._conformed(batch)

    def row_name(self, name: Any) -> Any:
        return f"{name} of {self.name_in_folder}" if self.name_in_folder else name

    def _conformed(self, batch: Any) -> Any:
        if batch.schema.equals(self.schema):
            return pa.Table.from_batches([batch]).replace_schema_metadata(self.schema.metadata)
        found = dict(zip(batch.schema.names, batch.columns, strict=True))
        keys = {key: pa.scalar(value, pa.string()) for key, value in self.keys.items()}
        found = {key: pa.repeat(value, len(batch)) for key, value in keys.items()} | found
        columns = [
            self._cast(found[field.name], field)
            if field.name in found
            else pa.nulls(len(batch), field.type)
            for field in self.schema
        ]
        return pa.Table.from_arrays(columns, schema=self.schema)

    def _cast(self, column: Any, field: Any) -> Any:
        """Beside a file of floats, a whole number may be rounded as any of them is."""
        try:
            return column.cast(field.type, safe=not pa.types.is_floating(field.type))
        except pa.ArrowException as error:
            raise InputError(
                f"{self.name}: column {field.name!r} does not fit the type that the other files "
                f"need, {field.type} ({error}). Save them all with the same types."
            ) from None


class ParquetParts(Parts):
    def __init__(self, path: Path) -> None:
        self.name, self._path, self.streamed_from = str(path), path, limits().whole_parquet_bytes
        self._footers = {file: _footer(file) for file in _files_of(path)}
        self.n_bytes = sum(sum(unpacked_bytes(each)) for each, _ in self._footers.values())

    def whole(self) -> Source:
        if not self._path.is_dir():
            return open_source(self._path, ReadOptions())
        parts = (part for part in self.parts if isinstance(part, ParquetPart))
        pieces = [(part, pa.concat_tables(part.tables())) for part in parts]
        if short := [part for part, table in pieces if len(table) != part.n_rows]:
            raise changed(short[0].name)
        names = _RowNames([(part, len(table)) for part, table in pieces])
        return self.joined([table for _, table in pieces], Extent(row_names=names))

    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        return FrameSource(self.name, pa.concat_tables(excerpts), extent)

    def _cut(self) -> list[Part]:
        parts: list[Part] = []
        for file, (metadata, _) in self._footers.items():
            sizes, first, first_row, size, n_rows = unpacked_bytes(metadata), 0, 0, 0, 0
            for group, group_bytes in enumerate(sizes):
                size, n_rows = size + group_bytes, n_rows + metadata.row_group(group).num_rows
                if n_rows and (size >= self.part_bytes or group == len(sizes) - 1):
                    part = ParquetPart(
                        n_rows=n_rows,
                        path=file.absolute(),
                        name=str(file),
                        name_in_folder="" if file == self._path else self._relative(file),
                        groups=range(first, group + 1),
                        first_row=first_row,
                        block_rows=1 + limits().block_bytes * n_rows // max(size, 1),
                        schema=self._schema,
                        keys=self._keys(file),
                    )
                    parts.append(part)
                    first, first_row, size, n_rows = group + 1, first_row + n_rows, 0, 0
        if not parts:
            raise InputError(f"{self.name}: there is no data in it.")
        return parts

    def _relative(self, file: Path) -> str:
        return file.relative_to(self._path).as_posix()

    def _keys(self, file: Path) -> dict[str, str | None]:
        folders = () if file == self._path else file.relative_to(self._path).parts[:-1]
        pairs = (folder.split("=", 1) for folder in folders if "=" in folder)
        return {
            unquote(key): None if value == _NULL_KEY else unquote(value) for key, value in pairs
        }

    @functools.cached_property
    def _schema(self) -> Any:
        """The files' columns may be in any order, and narrower in one than in another."""
        filled = {file: schema for file, (each, schema) in self._footers.items() if each.num_rows}
        (first, schema), *others = _comparable(filled).items()
        for file, other in others:
            if sorted(other.names) != sorted(schema.names):
                raise InputError(
                    f"{file}: its columns are not those of {first}. {_difference(other, schema)} "
                    "Give all files the same columns, or move this one out of the folder."
                )
            try:
                if not other.equals(schema):
                    schema = pa.unify_schemas([schema, other], promote_options="permissive")
            except pa.ArrowException as error:
                raise InputError(
                    f"{file}: a column has another type than in {first} ({error}). Save it with "
                    "the same types, or move it out of the folder."
                ) from None
        for key in dict.fromkeys(key for file in filled for key in self._keys(file)):
            if key not in schema.names:
                schema = schema.append(pa.field(key, pa.dictionary(pa.int32(), pa.string())))
        return schema


def _comparable(schemas: dict[Path, Any]) -> dict[Path, Any]:
    """Without an index that pandas saved in some files only, as it does unless that counts up."""
    everywhere = set.intersection(*(set(schema.names) for schema in schemas.values()))
    stray = set().union(*map(index_names, schemas.values())) - everywhere
    if named := sorted(name for name in stray if not name.startswith("__index_level_")):
        log.warning("Left out the index %s, which only some files have.", first_few(named))
    sound = (each.metadata for each in schemas.values() if not stray & set(each.names))
    metadata = next(sound, None)
    return {
        file: pa.schema([roomy(field) for field in schema if field.name not in stray], metadata)
        for file, schema in schemas.items()
    }


class _RowNames(Sequence[Any]):
    """Made as they are asked for."""

    def __init__(self, pieces: list[tuple[ParquetPart, int]]) -> None:
        self._pieces = pieces

    def __len__(self) -> int:
        return sum(count for _, count in self._pieces)

    def __getitem__(self, place: Any) -> Any:
        for part, count in self._pieces:
            if place < count:
                return part.row_name(part.first_row + 1 + place)
            place -= count
        raise IndexError(place)


def _opened(path: Path) -> Any:
    return pq.ParquetFile(
        path, pre_buffer=False, buffer_size=_READ_BUFFER, page_checksum_verification=True
    )


def _footer(path: Path) -> tuple[Any, Any]:
    with damage_named(str(path)), _opened(path) as file:
        check_width(str(path), file.metadata.num_columns)
        return file.metadata, file.schema_arrow


def _files_of(path: Path) -> list[Path]:
    """In the order of their names, where part 10 follows part 9. Spark's `_SUCCESS` is no data."""
    if not path.is_dir():
        return [path]
    files = []
    for folder, folders, names in os.walk(path, followlinks=True, onerror=_refuse):
        folders[:] = [name for name in folders if name[0] not in "._" or "=" in name]
        files += [Path(folder, name) for name in names if name[0] not in "._"]
    if others := [file for file in files if not _is_parquet(file)]:
        files, names = sorted(set(files) - set(others)), sorted(each.name for each in others)
        if files:
            log.warning("%s: skipped what is not Parquet: %s.", path, first_few(names))
    if not files:
        raise InputError(f"{path}: this folder has no Parquet files. Name a file instead.")

    def order(file: Path) -> list[Any]:
        return [
            int(word) if i % 2 else word for i, word in enumerate(re.split(r"(\d+)", str(file)))
        ]

    return sorted(sorted(files), key=order)


def _refuse(error: OSError) -> None:
    raise InputError(f"{error.filename}: cannot be read: {error.strerror}. Check its permissions.")


def _is_parquet(file: Path) -> bool:
    """Hive gives its files no suffix."""
    if file.suffix:
        return file.suffix.lower() in SUFFIXES
    with damage_named(str(file)), file.open("rb") as content:
        return content.read(4) == b"PAR1"


def _difference(found: Any, wanted: Any) -> str:
    lacks = [repr(name) for name in wanted.names if name not in found.names]
    adds = [repr(name) for name in found.names if name not in wanted.names]
    faults = [
        f"{how} {first_few(each)}" for how, each in (("lacks", lacks), ("adds", adds)) if each
    ]
    return f"It {' and '.join(faults) or 'repeats one'}."
