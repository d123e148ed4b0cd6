"""Write a user's rows back, each with its cluster."""

import codecs
import itertools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from clusterbench.arrays import Ints
from clusterbench.files import write_atomically
from clusterbench.reading.body import as_csv
from clusterbench.reading.table import Table


def write_labelled(table: Table, labels: Ints, path: Path) -> None:
    """The cluster is empty for a row that was dropped."""
    layout, all_labels = table.layout, np.full(len(table.kept), -1)
    all_labels[table.kept] = labels
    delimiter = "\t" if path.suffix == ".tsv" else ";" if layout.sheet.delimiter == ";" else ","
    names = [f"column{n}" if text is None else text for n, text in enumerate(layout.headings, 1)]
    free = (f"cluster{suffix}" for suffix in itertools.chain([""], itertools.count(2)))
    header = as_csv([[*names, next(name for name in free if name not in layout.names)]], delimiter)
    parts: Iterable[bytes] = itertools.chain(
        [header.encode()], table.body.labelled(all_labels, delimiter)
    )
    # Keeping the encoding keeps the user's bytes, even if the code page was guessed wrongly.
    if (encoding := layout.sheet.encoding) != "utf-8":
        wide = encoding.startswith(("utf-16", "utf-32"))
        parts = codecs.iterencode(map(bytes.decode, parts), "utf-8-sig" if wide else encoding)
    write_atomically(path, parts)
