"""Columns to points. It is fitted once, and then serves every block and all new rows."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import Metric
from clusterbench.preparing.cell_values import read_values
from clusterbench.preparing.checks import as_points
from clusterbench.preparing.mixed_columns import Levels, mixed_like
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.scaling import Moments, Scaling
from clusterbench.preparing.table import ColumnSelection, Table, table_of
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.source import Source

Columns = list[str | int]  # a name, or for a column without one its number from 1

_OF_AN_UNNAMED_VECTOR = re.compile(r"\d+\[\d+\]")


@dataclass(frozen=True, eq=False)
class Encoder:
    dimensions: int  # before any level becomes a column of its own
    columns: Columns | None = None  # one for each dimension; None for an array in Python
    width: int | None = None  # of the source, if some column goes by its place in it
    time_unit: str | None = None
    levels: Levels | None = None  # of a table that is prepared
    scaling: Scaling | Preparation | None = None
    missing: tuple[str, ...] = ()  # the values that the user said to mean that

    @classmethod
    def of_columns(cls, table: Table) -> Self:
        """It does not scale yet."""
        source, dimensions = table.source, table.points.shape[1]
        unit, missing = source.time_unit(table.columns), table.selection.missing.texts
        if source.is_bare:
            return cls(dimensions, time_unit=unit, levels=table.levels, missing=missing)
        columns: Columns = []
        by_place = {
            c for c in table.columns if len(source.places.get(source.own_names[c], ())) != 1
        }
        for column in table.columns:
            is_placed = column in by_place and source.length_of(column) == 1
            columns += [column + 1] if is_placed else source.value_names(column)
        width = source.width if by_place else None
        return cls(dimensions, columns, width, unit, table.levels, missing=missing)

    def fitted(self, values: Points, scale: str | None, weights: Floats | None = None) -> Self:
        """Weights count as repeated rows."""
        if self.levels is not None:
            return replace(self, scaling=Preparation.of(values, self.levels, weights))
        if scale in (None, "none"):
            return self
        return replace(self, scaling=Scaling.of(Moments.of(values, weights), scale))

    def table(self, source: Source, selection: ColumnSelection) -> Table:
        """Of other rows than those that it was fitted to."""
        if source.is_bare and source.width != self.dimensions:
            raise InputError(
                f"{source.place_of(0)}: from here on, the rows have {source.width} values. Each "
                f"must have {self.dimensions}."
            )
        missing = DeclaredMissing(tuple(dict.fromkeys([*self.missing, *selection.missing.texts])))
        columns, unit = selection.columns, self.time_unit
        if self.levels is None:
            values, notes, _ = read_values(source, columns, missing, unit)
        else:
            values, notes = mixed_like(source, columns, self.levels, missing, unit)
        return table_of(source, selection._replace(missing=missing), values, notes, self.levels)

    def points(self, table: Table, metric: Metric, in_place: bool = True) -> Points:
        """Scaled and checked. With `in_place`, float32 or read-only will do."""
        first_row = table.source.names_of([0])[0] if table.source.is_bare else 0
        with table.blamed():
            return as_points(self.scaled(table.points), metric, in_place, first_row=first_row)

    def scaled(self, values: Points) -> Points:
        return self.scaling.apply(values) if self.scaling else values

    def unscaled(self, centers: Floats, metric: Metric) -> Floats:
        """A direction has no place in the data's units, and so stays as it is."""
        if isinstance(self.scaling, Scaling) and not metric.is_directional:
            return self.scaling.undo(centers)
        return centers

    def measurements(self, values: Points) -> Points | None:
        """What the evidence is to look at, if not the points."""
        return self.preparation.measurements(values) if self.preparation else None

    @property
    def origins(self) -> Ints | None:
        """For each value of a point, the dimension that it is from, if some have several."""
        if not self.preparation or self.preparation.axes is not None:
            return None
        return np.repeat(
            np.arange(self.dimensions), [step.width for step in self.preparation.steps]
        )

    @property
    def scale(self) -> str | None:
        return self.scaling.kind if isinstance(self.scaling, Scaling) else None

    @property
    def preparation(self) -> Preparation | None:
        return self.scaling if isinstance(self.scaling, Preparation) else None

    @property
    def names(self) -> list[str]:
        """Those that a header must give."""
        texts = (column for column in self.columns or () if isinstance(column, str))
        return [name for name in texts if not _OF_AN_UNNAMED_VECTOR.fullmatch(name)]

    @property
    def repeated(self) -> str | int | None:
        return next((name for name, n in Counter(self.columns or ()).items() if n > 1), None)
