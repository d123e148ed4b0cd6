"""The pass over a part: each row's nearest centre. It runs here and on Dask's workers alike."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.bulk.nearest import find_nearest
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.bulk.totals import Totals, totals_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.distances import COSINE, METRIC_CODES
from clusterbench.preparing.scaling import Moments
from clusterbench.preparing.table import Table
from clusterbench.reading.parts.base import Part
from clusterbench.reading.parts.workers import Site
from clusterbench.reading.source import Source
from clusterbench.solving.passes.conversion import Conversion

log = logging.getLogger(__name__)

NAMED_ROWS, _MOST_NOTICES = 5, 3


@dataclass
class Tally:
    """Of some rows, which follow one another. Places count from the first of them."""

    n_rows: int = 0
    n_dropped: int = 0
    objective: float = 0.0
    totals: Totals | None = None
    labels: list[NDArray[np.int32]] = field(default_factory=list)  # -1 for a row that was dropped
    far: list[Ints] = field(default_factory=list)
    far_names: list[Any] = field(default_factory=list)  # of the first few
    first_dropped: str = ""
    notices: list[tuple[int, str]] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.objective += other.objective
        if other.totals is not None:
            self.totals = other.totals if self.totals is None else self.totals.plus(other.totals)
        self.labels += other.labels
        self.far += [places + self.n_rows for places in other.far]
        self.far_names = [*self.far_names, *other.far_names][:NAMED_ROWS]
        self.first_dropped = self.first_dropped or other.first_dropped
        self.notices = list(dict.fromkeys([*self.notices, *other.notices]))[:_MOST_NOTICES]
        self.n_rows += other.n_rows
        self.n_dropped += other.n_dropped

    def sizes(self, k: int) -> Ints:
        """The rows in each cluster, among those whose labels it holds."""
        counts = (np.bincount(each[each >= 0], minlength=k) for each in self.labels)
        return sum(counts, np.zeros(k, np.int64))

    def tell(self, source: Source) -> None:
        """What reading the blocks would have said, as for that source."""
        for level, text in self.notices:
            source.wording.tell(source.name, text, level)
        if self.n_dropped:
            log.warning(
                "Dropped %d of %d rows for a missing or bad number; the first is %s.",
                *(self.n_dropped, self.n_rows, self.first_dropped),
            )


@dataclass(frozen=True)
class Pass:
    conversion: Conversion
    centers: Floats
    far_cost: float  # a row that adds more than this to the objective is far
    sums: bool = False  # it gives the clusters' totals, and not the labels
    sums_far_rows: bool = True

    def __call__(self, part: Part, site: Site) -> Tally:
        whole = Tally()
        for block, weights in weighted_blocks(self.conversion, part, site):
            whole.add(self.over(part, block, weights, site.threads))
        return whole

    def over(self, part: Part, block: Source, given: Floats | None, threads: int) -> Tally:
        table, metric = self.conversion.table(block), METRIC_CODES[self.conversion.metric]
        points, weights = self.conversion.points(table), self.conversion.weights(table, given)
        tally, labels = Tally(block.n_rows, table.n_dropped), np.full(block.n_rows, -1, np.int32)
        if len(points):
            with open_thread_pool(threads) as pool:
                rows = rows_of(points, metric, weights, pool)
                labels[table.kept], costs = find_nearest(rows, self.centers, pool, measures=True)
            costs *= (0.5 if metric == COSINE else 1.0) * (1.0 if weights is None else weights)
            is_far = costs > self.far_cost
            tally.objective, tally.far = float(costs.sum()), [np.flatnonzero(table.kept)[is_far]]
            if self.sums:
                if not self.sums_far_rows:
                    rows = rows._replace(
                        weights=np.where(is_far, 0.0, 1.0 if weights is None else weights)
                    )
                tally.totals = totals_of(rows, self.centers, labels[table.kept])
        if not self.sums:
            tally.labels, tally.notices = [labels], block.notices or []
            tally.first_dropped = _first_dropped(table)
            first_far = tally.far[0][:NAMED_ROWS].tolist() if tally.far else []
            tally.far_names = list(
                map(part.row_name, block.names_of(first_far) if first_far else [])
            )
        return tally


def moments_in(conversion: Conversion, part: Part, site: Site) -> Moments | None:
    whole = None
    for block, given in weighted_blocks(conversion, part, site):
        table = conversion.table(block)
        weights = conversion.weights(table, given)
        if len(table.points) and (weights is None or weights.any()):
            own = Moments.of(conversion.points(table), weights)
            whole = own if whole is None else whole.plus(own)
    return whole


def weighted_blocks(
    conversion: Conversion, part: Part, site: Site
) -> Iterator[tuple[Source, Floats | None]]:
    """Each with the weights that came beside it."""
    stop = 0
    for block in site.blocks(part, conversion.needed):
        start, stop = stop, stop + block.n_rows
        yield block, None if part.weights is None else part.weights[start:stop]


def _first_dropped(table: Table) -> str:
    return table.source.place_of(int(table.kept.argmin())) if table.n_dropped else ""
