"""Write a user's rows back, each with its cluster, a block at a time."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Ints
from clusterbench.common.errors import check_count
from clusterbench.common.files import is_terminal, write_atomically
from clusterbench.common.text import free_name
from clusterbench.reading.frames.parquet_file import SUFFIXES
from clusterbench.reading.parts.base import Part, changed
from clusterbench.reading.source import Source
from clusterbench.writing.text import as_text

_JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")

Labelled = tuple[Source, Ints]  # the label is -1 for a row that was dropped, and is written empty


def write_labelled(
    parts: list[Part],
    labels: Ints,
    dropped: Ints,
    path: Path,
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    """`dropped` has the places of the rows that have no label."""
    labels = np.insert(labels, dropped - np.arange(len(dropped)), -1) if len(dropped) else labels
    write_blocks(beside_blocks(parts, iter([labels]), progress), parts, path)


def write_blocks(blocks: Iterator[Labelled], parts: list[Part], path: Path) -> None:
    """The blocks are those of the parts. The name's ending says in which format."""
    source, _ = first = next(blocks)
    names = [f"column{n}" if text is None else text for n, text in enumerate(source.headings, 1)]
    names.append(free_name("cluster", set(source.names)))
    blocks = map(_counted, itertools.chain([first], blocks))
    suffix, is_shown = path.suffix.lower(), is_terminal(path)
    if suffix in (*SUFFIXES, *_JSON_SUFFIXES):
        from clusterbench.writing.json_records import as_json_lines, as_json_list
        from clusterbench.writing.parquet import as_parquet
        from clusterbench.writing.typed_tables import typed_tables

        write = (
            as_parquet
            if suffix in SUFFIXES
            else as_json_list
            if suffix == ".json"
            else as_json_lines
        )
        write_atomically(path, write(typed_tables(blocks, names, source, parts)))
    else:
        write_atomically(path, as_text(blocks, names, source, suffix == ".tsv", is_shown))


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
