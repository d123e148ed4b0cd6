"""Label data by a model, a block at a time, and write it as it goes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Flags, Ints
from clusterbench.common.errors import InputError, check_count
from clusterbench.common.wording import ARGUMENTS
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.sample import head_of
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.source import Source
from clusterbench.solving.model import Model
from clusterbench.solving.passes.conversion import Conversion
from clusterbench.solving.passes.one_pass import NAMED_ROWS, Pass, Tally
from clusterbench.writing.labelled_rows import beside_blocks, write_blocks, write_labelled


class Assignment:
    """What came of it. The labels themselves are kept only if that is asked for."""

    def __init__(self, model: Model, keeps_labels: bool) -> None:
        self._model, self._keeps_labels, self._tally = model, keeps_labels, Tally()
        self.sizes, self.n_far = np.zeros(len(model.scaled_centers), np.int64), 0
        self.columns: list[str] = []

    @property
    def n_dropped(self) -> int:
        return self._tally.n_dropped

    @property
    def far_names(self) -> list[object]:
        """Of the first few."""
        return self._tally.far_names

    def labels_and_far(self) -> tuple[Ints, Flags]:
        """Of the rows that were not dropped."""
        labels = np.concatenate(self._tally.labels, dtype=np.int64)
        is_far = np.zeros(len(labels), np.bool_)
        is_far[np.concatenate([np.empty(0, np.int64), *self._tally.far])] = True
        return (labels[labels >= 0], is_far[labels >= 0]) if self.n_dropped else (labels, is_far)

    def run(
        self,
        data: Source | Parts,
        workers: Workers,
        drop_missing: bool = False,
        output: Path | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        if isinstance(data, Source):
            self._in_memory(data, drop_missing, output)
            return
        model, head = self._model, head_of(data, workers)
        columns = model.schema.find(head)
        self.columns = [name for column in columns for name in head.value_names(column)]
        conversion = Conversion(
            model.schema,
            columns,
            head.vector_lengths,
            model.scaling,
            model.metric,
            drop_missing,
            data.wording is ARGUMENTS,
        )
        job = Pass(conversion, model.scaled_centers, model.far_cost)
        if output and not workers.is_cluster:  # each block is then read only once
            write_blocks(self._here(job, data, workers, progress), output, data)
        else:
            labels = self._counted(workers.map(job, data.parts, progress), data)
            if output:
                write_blocks(beside_blocks(data.parts, labels), output, data)
            for _ in labels:
                pass
        self._tally.tell(head)

    def _in_memory(self, source: Source, drop_missing: bool, output: Path | None) -> None:
        table = self._model.schema.table_from(source, drop_missing)
        (labels, is_far), self.columns = self._model.assign(table), table.names
        if output:
            write_labelled(table, labels, output)
        every, far = np.full(source.n_rows, -1, np.int32), np.flatnonzero(table.kept)[is_far]
        every[table.kept] = labels
        names = source.names_of(far[:NAMED_ROWS].tolist()) if len(far) else []
        self._count(
            Tally(source.n_rows, table.n_dropped, labels=[every], far=[far], far_names=names)
        )

    def _here(
        self, job: Pass, data: Parts, workers: Workers, progress: Callable[[float], None]
    ) -> Iterator[tuple[Source, Ints]]:
        site = workers.site(data.parts, progress)
        for part in data.parts:
            for block in site.blocks(part):
                self._count(tally := job.over(part, block, None, site.threads))
                yield block, tally.labels[0].astype(np.int64)
        self._check(data)

    def _counted(self, tallies: Iterable[Tally], data: Parts) -> Iterator[Ints]:
        for tally in tallies:
            self._count(tally)
            yield from (each.astype(np.int64) for each in tally.labels)
        self._check(data)

    def _count(self, tally: Tally) -> None:
        self.sizes += tally.sizes(len(self.sizes))
        self.n_far += sum(map(len, tally.far))
        self._tally.add(tally if self._keeps_labels else replace(tally, labels=[], far=[]))

    def _check(self, data: Parts) -> None:
        """Before the last block counts as written."""
        check_count(data.name, self._tally.n_rows, self.n_dropped, int(self.sizes.sum()))
        if not self.sizes.any():
            raise InputError(
                f"{data.name}: every row lacks a number; the first is {self._tally.first_dropped}. "
                "Check that it has the model's columns."
            )
