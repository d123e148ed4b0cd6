"""Rows of text as CSV, in which every cell stays one cell, and stays text."""

import csv
from collections.abc import Iterable, Iterator
from types import SimpleNamespace

from clusterbench.arrays import Ints
from clusterbench.files import as_inert


def as_csv(rows: Iterable[list[str]], delimiter: str) -> str:
    lines: list[str] = []
    # The writer quotes a carriage return only if that is part of its own line ending.
    writer = csv.writer(
        SimpleNamespace(write=lines.append), delimiter=delimiter, lineterminator="\r\n"
    )
    writer.writerows(map(as_inert, cells) for cells in rows)
    return "".join(f"{line[:-2]}\n" for line in lines)


def labelled_csv(
    chunks: Iterable[list[list[str]]], labels: Ints, delimiter: str
) -> Iterator[bytes]:
    texts = (str(label) if label >= 0 else "" for label in labels.tolist())
    for chunk in chunks:
        yield as_csv([[*cells, next(texts)] for cells in chunk], delimiter).encode()
