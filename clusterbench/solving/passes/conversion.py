"""How a block of rows becomes points. It is settled once, and is the same for every block."""

from dataclasses import dataclass

from clusterbench.common.arrays import Floats, Points
from clusterbench.common.errors import InputError
from clusterbench.common.wording import ARGUMENTS, OPTIONS
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.scaling import Scaling
from clusterbench.preparing.schema import Schema
from clusterbench.preparing.table import Table, table_of
from clusterbench.reading.source import Source
from clusterbench.solving.validation import as_points, check_weights


@dataclass(frozen=True)
class Conversion:
    schema: Schema
    columns: list[int]
    vector_lengths: dict[int, int]
    scaling: Scaling | Preparation
    metric: str
    drop_missing: bool
    is_python: bool  # an error then names arguments, and not options
    weight_column: int | None = None

    @property
    def needed(self) -> list[int]:
        return self.columns + ([] if self.weight_column is None else [self.weight_column])

    def table(self, block: Source, label_column: int | None = None) -> Table:
        block.wording = ARGUMENTS if self.is_python else OPTIONS
        unit, levels = self.schema.time_unit, self.schema.levels
        block.vector_lengths = self.vector_lengths
        if block.is_bare and block.width != self.schema.dimensions:
            raise InputError(
                f"{block.place_of(0)}: from here on, the rows have {block.width} values. Each must "
                f"have {self.schema.dimensions}."
            )
        return table_of(
            block, self.columns, self.drop_missing, unit, levels, label_column, self.weight_column
        )

    def points(self, table: Table) -> Points:
        if not len(table.points):
            return table.points
        first_row = table.source.names_of([0])[0] if table.source.is_bare else 0
        with table.blamed():
            return as_points(
                self.scaling.apply(table.points), self.metric, True, first_row=first_row
            )

    def weights(self, table: Table, given: Floats | None) -> Floats | None:
        """`given` has one for each of the block's rows."""
        weights = table.weights if given is None else given[table.kept]
        if weights is not None:
            with table.blamed():
                check_weights(weights, self.metric)
        return weights
