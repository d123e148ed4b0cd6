"""Label data by a model, a block at a time, and write it as it goes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Flags, Ints
from clusterbench.common.errors import InputError, check_count
from clusterbench.reading.parts.base import Part, Parts, parts_of
from clusterbench.reading.parts.workers import Site, Workers
from clusterbench.reading.source import Source
from clusterbench.solving.passes.one_pass import Pass, PassTally
from clusterbench.writing.labelled_rows import Labelled, beside_blocks, write_blocks


class Assignment:
    """What came of it. The labels themselves are kept only if that is asked for."""

    def __init__(self, job: Pass, k: int, columns: list[str], keeps_labels: bool) -> None:
        self._job, self._keeps_labels, self.columns = job, keeps_labels, columns
        self.tally, self.sizes, self.n_far = PassTally(), np.zeros(k, np.int64), 0

    def labels_and_far(self) -> tuple[Ints, Flags]:
        """Of the rows that were not dropped."""
        labels = np.concatenate(self.tally.labels, dtype=np.int64)
        is_far = np.zeros(len(labels), np.bool_)
        is_far[np.concatenate([np.empty(0, np.int64), *self.tally.far])] = True
        is_kept = labels >= 0 if self.tally.n_dropped else slice(None)
        return labels[is_kept], is_far[is_kept]

    def run(
        self,
        data: Source | Parts,
        workers: Workers,
        output: Path | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        parts = parts_of(data)
        if output and not workers.client:  # each block is then read only once
            write_blocks(self._here(parts, workers.site(parts, progress), data.name), parts, output)
        else:
            labels = self._counted(workers.map(self._job, parts, progress), data.name)
            if output:
                write_blocks(beside_blocks(parts, labels), parts, output)
            for _ in labels:
                pass
        self.tally.tell(data.name)

    def _here(self, parts: list[Part], site: Site, name: str) -> Iterator[Labelled]:
        for part in parts:
            for block, tally in self._job.by_block(part, site, all_columns=True):
                self._count(tally)
                yield block, tally.labels[0].astype(np.int64)
        self._check(name)

    def _counted(self, tallies: Iterable[PassTally], name: str) -> Iterator[Ints]:
        for tally in tallies:
            self._count(tally)
            yield from (each.astype(np.int64) for each in tally.labels)
        self._check(name)

    def _count(self, tally: PassTally) -> None:
        self.sizes += tally.sizes(len(self.sizes))
        self.n_far += sum(map(len, tally.far))
        self.tally.add(tally if self._keeps_labels else replace(tally, labels=[], far=[]))

    def _check(self, name: str) -> None:
        """Before the last block counts as written."""
        check_count(name, self.tally.n_rows, self.tally.n_dropped, int(self.sizes.sum()))
        if not self.sizes.any():
            raise InputError(
                f"{name}: every row lacks a number; the first is {self.tally.first_dropped}. "
                "Check that it has the model's columns."
            )
