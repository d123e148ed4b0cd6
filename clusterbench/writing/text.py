"""Labelled rows as delimited text, in the manner of the file that they came from."""

import codecs
import itertools
from collections.abc import Iterable, Iterator

from clusterbench.common.arrays import Ints, row_blocks
from clusterbench.common.text import printable_lines
from clusterbench.reading.array_source import ArraySource
from clusterbench.reading.source import Source
from clusterbench.reading.text.text_source import TextSource
from clusterbench.writing.plain_csv import as_csv, labelled_csv

_BATCH_CELLS = 2**20


def as_text(
    blocks: Iterable[tuple[Source, Ints]],
    names: list[str],
    first: Source,
    is_tabbed: bool,
    is_shown: bool,
) -> Iterable[bytes]:
    """`is_shown` on a terminal, which a control code in a cell could rewrite."""
    sheet = first.sheet if isinstance(first, TextSource) else None
    delimiter = "\t" if is_tabbed else ";" if sheet and sheet.delimiter == ";" else ","
    rows = (text for source, labels in blocks for text in _lines(source, labels, delimiter))
    texts = itertools.chain([as_csv([names], delimiter).encode()], rows)
    if is_shown:
        return (printable_lines(text.decode()).encode() for text in texts)
    if not sheet or sheet.encoding == "utf-8":
        return texts
    # Keeping the encoding keeps the user's bytes, even if the code page was guessed wrongly.
    is_wide = sheet.encoding.startswith(("utf-16", "utf-32"))
    return codecs.iterencode(map(bytes.decode, texts), "utf-8-sig" if is_wide else sheet.encoding)


def _lines(source: Source, labels: Ints, delimiter: str) -> Iterator[bytes]:
    """In UTF-8. Arrow is slow to import, so it writes only what it has read."""
    if isinstance(source, ArraySource):
        blocks = row_blocks(source.numbers(range(source.width)))
        chunks = ([list(map(repr, row)) for row in block.tolist()] for block in blocks)
        return labelled_csv(chunks, labels, delimiter)
    if isinstance(source, TextSource) and not source.body.arrow_batches():
        return labelled_csv(source.body.chunks(), labels, delimiter)
    return _by_arrow(source, labels, delimiter)


def _by_arrow(source: Source, labels: Ints, delimiter: str) -> Iterator[bytes]:
    from clusterbench.writing.arrow_csv import csv_cells, escaped, joined

    if isinstance(source, TextSource):
        batches = (
            [cells if is_plain else escaped(cells, delimiter) for cells, is_plain in batch]
            for batch in source.body.arrow_batches()
        )
    else:
        columns = source.as_arrow()
        step = max(_BATCH_CELLS // sum(map(source.length_of, range(source.width))), 64)
        batches = (
            [csv_cells(column.slice(start, step), delimiter) for column in columns]
            for start in range(0, source.n_rows, step)
        )
    for batch in batches:
        own, labels = labels[: len(batch[0])], labels[len(batch[0]) :]
        yield joined(batch, own, delimiter)
