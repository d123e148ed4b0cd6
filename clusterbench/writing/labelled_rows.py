"""Write a user's rows back, each with its cluster, a block at a time."""

import codecs
import io
import itertools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.common.arrays import Ints
from clusterbench.common.errors import check_count
from clusterbench.common.files import write_atomically
from clusterbench.common.text import free_name
from clusterbench.preparing.table import Table
from clusterbench.reading.csv_output import as_csv
from clusterbench.reading.frames.parquet_file import SUFFIXES
from clusterbench.reading.parts.base import Part, Parts, changed
from clusterbench.reading.source import Source

Labelled = tuple[Source, Ints]  # the label is -1 for a row that was dropped, and is written empty


def write_labelled(table: Table, labels: Ints, path: Path) -> None:
    table.check_count(labels)
    all_labels = np.full(len(table.kept), -1)
    all_labels[table.kept] = labels
    write_blocks(iter([(table.source, all_labels)]), path)


def write_blocks(blocks: Iterator[Labelled], path: Path, data: Parts | None = None) -> None:
    """Those of `data`, if there is more than one."""
    is_parquet = path.suffix.lower() in SUFFIXES
    types = data.arrow_types() if data and is_parquet else None
    source, _ = first = next(blocks)
    names = [f"column{n}" if text is None else text for n, text in enumerate(source.headings, 1)]
    names.append(free_name("cluster", set(source.names)))
    blocks = map(_counted, itertools.chain([first], blocks))
    if is_parquet:
        write_atomically(path, _as_parquet(blocks, names, types))
    else:
        delimiter = "\t" if path.suffix.lower() == ".tsv" else source.delimiter
        write_atomically(path, _as_text(blocks, names, delimiter, source.encoding))


def beside_blocks(
    parts: list[Part],
    labels: Iterator[Ints],
    progress: Callable[[float], None] = lambda share: None,
) -> Iterator[Labelled]:
    """The parts' blocks, with labels that come for one block or more at a time."""
    at_hand, done, total = np.empty(0, np.int64), 0, sum(part.n_rows for part in parts)
    for block in (block for part in parts for block in part.blocks()):
        at_hand = at_hand if len(at_hand) else next(labels, at_hand)
        if len(at_hand) < block.n_rows:
            raise changed(block.name)
        yield block, at_hand[: block.n_rows]
        at_hand, done = at_hand[block.n_rows :], done + block.n_rows
        progress(min(done / total, 1))
    if len(at_hand) or next(labels, None) is not None:
        raise changed(block.name)


def _counted(block: Labelled) -> Labelled:
    source, labels = block
    check_count(source.name, source.n_rows, 0, len(labels))
    return block


def _as_text(
    blocks: Iterable[Labelled], names: list[str], delimiter: str, encoding: str
) -> Iterable[bytes]:
    rows = (text for source, labels in blocks for text in source.as_csv(labels, delimiter))
    texts = itertools.chain([as_csv([names], delimiter).encode()], rows)
    if encoding == "utf-8":
        return texts
    # Keeping the encoding keeps the user's bytes, even if the code page was guessed wrongly.
    is_wide = encoding.startswith(("utf-16", "utf-32"))
    return codecs.iterencode(map(bytes.decode, texts), "utf-8-sig" if is_wide else encoding)


def _as_parquet(
    blocks: Iterator[Labelled], names: list[str], types: list[Any] | None
) -> Iterator[bytes]:
    import pyarrow as pa
    import pyarrow.parquet

    distinct: list[str] = []  # its readers refuse two columns of one name
    taken: set[str] = set()
    for number, name in enumerate(names, start=1):
        distinct.append(free_name(name or f"column{number}", taken))
        taken.add(distinct[-1])
    tables = (
        pa.table(
            [*source.as_arrow(types), pa.array(labels, mask=labels < 0)],
            distinct,
            metadata=source.metadata,
        )
        for source, labels in blocks
    )
    first, content = next(tables), io.BytesIO()
    with pyarrow.parquet.ParquetWriter(content, first.schema) as writer:
        for table in itertools.chain([first], tables):
            writer.write_table(table)
            yield content.getvalue()
            content.truncate(content.seek(0))  # Arrow counts its own place in the file
    yield content.getvalue()
