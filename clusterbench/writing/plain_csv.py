"""Rows of text as CSV, in which every cell stays one cell, and stays text."""

import csv
from collections.abc import Iterable, Iterator
from types import SimpleNamespace

from clusterbench.common.arrays import Ints
from clusterbench.common.errors import check_count
from clusterbench.common.files import as_inert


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
    start = 0
    for chunk in chunks:
        own, start = labels[start : start + len(chunk)].tolist(), start + len(chunk)
        check_count("the output", start, 0, min(start, len(labels)))
        rows = zip(chunk, own, strict=True)
        yield as_csv([[*row, str(n) if n >= 0 else ""] for row, n in rows], delimiter).encode()
    check_count("the output", start, 0, len(labels))
