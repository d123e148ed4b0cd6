"""Take a part's blocks through the encoder, all in the same way."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

from clusterbench.common.arrays import Floats, Points
from clusterbench.common.metrics import Metric
from clusterbench.common.wording import Notice, held_notices
from clusterbench.preparing.checks import check_weights
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.table import ColumnSelection, Table
from clusterbench.reading.parts.base import Part
from clusterbench.reading.parts.workers import Site


class BlockReader(NamedTuple):
    encoder: Encoder
    selection: ColumnSelection
    vector_lengths: dict[int, int]
    metric: Metric

    @classmethod
    def like(cls, table: Table, encoder: Encoder, metric: Metric) -> Self:
        """For the data that `table` is a sample of. Only the sample is scored against classes."""
        selection = table.selection._replace(label=None)
        return cls(encoder, selection, table.source.vector_lengths, metric)

    def tables(
        self, part: Part, site: Site, all_columns: bool = False
    ) -> Iterator[tuple[Table, list[Notice]]]:
        """Each with its notices, which for an excerpt are held back so as to be told once."""
        weight, stop = self.selection.weight, 0
        needed = self.selection.columns + ([] if weight is None else [weight])
        for block in site.counted(
            part.blocks(None if all_columns else needed, self.vector_lengths)
        ):
            start, stop = stop, stop + block.n_rows
            with held_notices.set_to([] if block.extent.is_excerpt else None) as notices:
                table = self.encoder.table(block, self.selection)
            given = None if part.weights is None else part.weights[start:stop]
            yield self.weighted(table, given), notices or []

    def weighted(self, table: Table, given: Floats | None) -> Table:
        """`given` has a weight for each row of its source."""
        table = table if given is None else replace(table, weights=given[table.kept])
        if table.weights is not None:
            with table.blamed():
                check_weights(table.weights)
        return table

    def points(self, table: Table) -> Points:
        return self.encoder.points(table, self.metric)
