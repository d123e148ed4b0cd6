"""Write a user's rows back, each with its cluster."""

import csv
import io
import itertools
from pathlib import Path

from clusterbench.arrays import Ints
from clusterbench.files import as_inert, write_atomically
from clusterbench.reading.table import Table


def write_labelled(table: Table, labels: Ints, path: Path) -> None:
    """The cluster is empty for a row that was dropped."""
    layout, text = table.layout, io.StringIO()
    delimiter = "\t" if path.suffix == ".tsv" else ";" if layout.sheet.delimiter == ";" else ","
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    names = layout.names if layout.header else [f"column{name}" for name in layout.names]
    free = (f"cluster{suffix}" for suffix in itertools.chain([""], itertools.count(2)))
    writer.writerow([*map(as_inert, names), next(name for name in free if name not in names)])
    next_label = iter(labels.tolist())
    for (_, cells), kept in zip(layout.rows(), table.kept, strict=True):
        writer.writerow([*map(as_inert, cells), next(next_label) if kept else ""])
    # Keeping the encoding keeps the user's bytes, even if the code page was guessed wrongly.
    encoding = layout.sheet.encoding
    wide = encoding.startswith(("utf-16", "utf-32"))
    write_atomically(path, text.getvalue().encode("utf-8-sig" if wide else encoding))
