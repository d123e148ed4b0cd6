"""Write a user's rows back, each with its cluster."""

import codecs
import io
import itertools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from clusterbench.arrays import Ints
from clusterbench.files import write_atomically
from clusterbench.reading.csv_output import as_csv
from clusterbench.reading.source import Source
from clusterbench.reading.table import Table

PARQUET_SUFFIXES = (".parquet", ".pq")


def write_labelled(table: Table, labels: Ints, path: Path) -> None:
    """The cluster is empty for a row that was dropped."""
    source, all_labels = table.source, np.full(len(table.kept), -1)
    all_labels[table.kept] = labels
    names = [f"column{n}" if text is None else text for n, text in enumerate(source.headings, 1)]
    names.append(_free_name("cluster", set(source.names)))
    if (suffix := path.suffix.lower()) in PARQUET_SUFFIXES:
        write_atomically(path, _as_parquet(source, names, all_labels))
    else:
        delimiter = "\t" if suffix == ".tsv" else source.delimiter
        write_atomically(path, _as_text(source, names, all_labels, delimiter))


def _free_name(name: str, taken: set[str]) -> str:
    names = itertools.chain([name], (f"{name}{number}" for number in itertools.count(2)))
    return next(each for each in names if each not in taken)


def _as_text(source: Source, names: list[str], labels: Ints, delimiter: str) -> Iterable[bytes]:
    parts = itertools.chain([as_csv([names], delimiter).encode()], source.as_csv(labels, delimiter))
    if (encoding := source.encoding) == "utf-8":
        return parts
    # Keeping the encoding keeps the user's bytes, even if the code page was guessed wrongly.
    is_wide = encoding.startswith(("utf-16", "utf-32"))
    return codecs.iterencode(map(bytes.decode, parts), "utf-8-sig" if is_wide else encoding)


def _as_parquet(source: Source, names: list[str], labels: Ints) -> bytes:
    import pyarrow as pa
    import pyarrow.parquet

    distinct: list[str] = []  # its readers refuse two columns of one name
    taken: set[str] = set()
    for number, name in enumerate(names, start=1):
        distinct.append(_free_name(name or f"column{number}", taken))
        taken.add(distinct[-1])
    columns = [*source.as_arrow(), pa.array(labels, mask=labels < 0)]
    content = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns, distinct, metadata=source.metadata), content)
    return content.getvalue()
