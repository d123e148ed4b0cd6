"""Label new units by their dissimilarities to the rows of a matrix that was clustered."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, NoReturn

from clusterbench.common.arrays import Floats, Ints, as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import SQUARES
from clusterbench.common.text import first_few
from clusterbench.preparing.checks import as_points
from clusterbench.preparing.choosing_columns import find_column
from clusterbench.preparing.matrix_table import unit_names
from clusterbench.reading.opening import open_data
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Source


@dataclass(frozen=True, eq=False)
class MatrixModel:
    """It answers as a `Model` does. New rows are (m, n), with a column for each fitted row."""

    medoids: Ints
    n_rows: int
    unit_names: list[str] | None
    columns = None

    def predict(self, rows: Any, threads: int | None = None) -> Ints:
        return self.nearest(rows)[0]

    def nearest(self, rows: Any, threads: int | None = None) -> tuple[Ints, Floats]:
        costs = self.distances(rows)
        return costs.argmin(axis=1), costs.min(axis=1)

    def distances(self, rows: Any) -> Floats:
        with open_data(rows, "rows", ReadOptions(), needs_all_rows="a matrix") as (source, _):
            assert isinstance(source, Source)
        if (values := source.numbers(self._columns_of(source))).shape[1] != self.n_rows:
            raise InputError(
                f"the rows have {values.shape[1]} column(s) of numbers. Give each new unit's "
                f"dissimilarity to each of the {self.n_rows} fitted rows, in their order."
            )
        return as_plain(as_points(values, SQUARES, in_place=True, name="rows")[:, self.medoids])

    def _columns_of(self, source: Source) -> list[int]:
        """By their names, if both they and the fitted rows have some. Or else by their places."""
        columns = list(range(source.width))
        if source.is_bare:
            return columns
        columns = [c for c in columns if source.kinds[c] in (Kind.NUMBER, Kind.VECTOR)]
        if self.unit_names and set(self.unit_names) & set(unit_names(source, columns) or ()):
            if absent := [repr(name) for name in self.unit_names if name not in source.places]:
                raise InputError(
                    f"the rows have no column for the fitted row(s) {first_few(absent)}. Add them."
                )
            return [find_column(source, name) for name in self.unit_names]
        return columns

    def save(self, path: str | PathLike[str]) -> NoReturn:
        raise InputError("a dissimilarity matrix has no centres to save. Keep its medoids instead.")
