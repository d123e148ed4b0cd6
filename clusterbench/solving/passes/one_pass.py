"""The pass over a part: each row's nearest centre. It runs here and on Dask's workers alike."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.auto.refining import FullPass
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.wording import Notice, tell
from clusterbench.preparing import cell_notes
from clusterbench.preparing.cell_notes import Notes
from clusterbench.preparing.table import Table
from clusterbench.reading.parts.base import Part
from clusterbench.reading.parts.workers import Site
from clusterbench.reading.source import Source
from clusterbench.solving.passes.blocks import BlockReader

log = logging.getLogger(__name__)

_NAMED_ROWS, _MOST_NOTICES = 5, 3


@dataclass
class PassTally:
    """Of some rows, which follow one another. Places count from the first of them."""

    n_rows: int = 0
    n_dropped: int = 0
    found: FullPass | None = None
    labels: list[NDArray[np.int32]] = field(default_factory=list)  # -1 for a row that was dropped
    far: list[Ints] = field(default_factory=list)
    far_names: list[Any] = field(default_factory=list)  # of the first few
    first_dropped: str = ""
    notices: list[Notice] = field(default_factory=list)
    notes: Notes = field(default_factory=dict)

    def add(self, other: "PassTally") -> None:
        if other.found:
            self.found = self.found.plus(other.found) if self.found else other.found
        self.labels += other.labels
        self.far += [places + self.n_rows for places in other.far]
        self.far_names = [*self.far_names, *other.far_names][:_NAMED_ROWS]
        self.first_dropped = self.first_dropped or other.first_dropped
        self.notices = list(dict.fromkeys([*self.notices, *other.notices]))[:_MOST_NOTICES]
        self.notes = cell_notes.added(self.notes, other.notes)
        self.n_rows += other.n_rows
        self.n_dropped += other.n_dropped

    def sizes(self, k: int) -> Ints:
        """The rows in each cluster, among those whose labels it holds."""
        counts = (np.bincount(each[each >= 0], minlength=k) for each in self.labels)
        return sum(counts, np.zeros(k, np.int64))

    def tell(self, name: str) -> None:
        """What reading the blocks of that data held back."""
        for level, text in [*self.notices, *cell_notes.notices(self.notes)]:
            tell(name, text, level)
        if self.first_dropped:
            log.warning(
                "Dropped %d of %d rows for a missing or bad number; the first is %s.",
                *(self.n_dropped, self.n_rows, self.first_dropped),
            )


@dataclass(frozen=True)
class Pass:
    reader: BlockReader
    # From a table and a number of threads: the labels, the costs, and what refining needs.
    search: Callable[[Table, int], tuple[Any, Floats, FullPass | None]]
    far_cost: float  # a row that adds more than this to the objective is far
    gives_labels: bool = True

    def __call__(self, part: Part, site: Site) -> PassTally:
        whole = PassTally()
        for _, tally in self.by_block(part, site):
            whole.add(tally)
        return whole

    def by_block(
        self, part: Part, site: Site, all_columns: bool = False
    ) -> Iterator[tuple[Source, PassTally]]:
        for table, notices in self.reader.tables(part, site, all_columns):
            block = table.source
            tally = PassTally(block.n_rows, table.n_dropped)
            labels = np.full(block.n_rows, -1, np.int32)
            if len(table.points):
                labels[table.kept], costs, tally.found = self.search(table, site.threads)
                tally.far = [np.flatnonzero(table.kept)[costs > self.far_cost]]
            if self.gives_labels:
                tally.labels = [labels]
                if tally.far and (first_far := tally.far[0][:_NAMED_ROWS].tolist()):
                    tally.far_names = list(map(part.row_name, block.names_of(first_far)))
            if self.gives_labels and block.extent.is_excerpt:
                tally.notices = [*((logging.INFO, text) for text in block.remarks()), *notices]
                tally.notes = table.notes
                if table.n_dropped:
                    tally.first_dropped = block.place_of(int(table.kept.argmin()))
            yield block, tally
