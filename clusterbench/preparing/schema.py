"""The columns that some points came from, and finding them again in other data."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Self

from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.preparing.choosing_columns import numeric_columns, without_ids
from clusterbench.preparing.mixed_columns import Levels
from clusterbench.preparing.table import Table, table_of
from clusterbench.reading.source import Source

Columns = list[str | int]  # a name, or for a column without one its number from 1

_OF_AN_UNNAMED_VECTOR = re.compile(r"\d+\[\d+\]")


class OtherColumns(InputError):
    """The data has not the columns of the schema."""


@dataclass(frozen=True)
class Schema:
    dimensions: int
    columns: Columns | None = None  # one for each dimension; None for an array in Python
    width: int | None = None  # of the source, if some column goes by its place in it
    time_unit: str | None = None
    levels: Levels | None = None  # of a table that was prepared

    @classmethod
    def of(cls, table: Table) -> Self:
        source, dimensions = table.source, table.points.shape[1]
        unit = source.time_unit(table.columns)
        if source.is_bare:
            return cls(dimensions, time_unit=unit, levels=table.levels)
        columns: Columns = []
        by_place = {
            c for c in table.columns if len(source.places.get(source.own_names[c], ())) != 1
        }
        for column in table.columns:
            is_placed = column in by_place and source.length_of(column) == 1
            columns += [column + 1] if is_placed else source.value_names(column)
        return cls(dimensions, columns, source.width if by_place else None, unit, table.levels)

    @property
    def names(self) -> list[str]:
        """Those that a header must give."""
        texts = (column for column in self.columns or () if isinstance(column, str))
        return [name for name in texts if not _OF_AN_UNNAMED_VECTOR.fullmatch(name)]

    @property
    def repeated(self) -> str | int | None:
        return next((name for name, n in Counter(self.columns or ()).items() if n > 1), None)

    def table_from(self, source: Source, drop_missing: bool = False) -> Table:
        """By name, in any order. Where either side has no names, in the order that they have."""
        return table_of(source, self.find(source), drop_missing, self.time_unit, self.levels)

    def find(self, source: Source) -> list[int]:
        """Its columns in the source."""
        if source.is_bare:
            if source.width != self.dimensions:
                raise OtherColumns(
                    f"the rows have {source.width} column(s), and the model has {self.dimensions}. "
                    f"Give an array of shape (n, {self.dimensions})."
                )
            return list(range(source.width))
        if source.once_misread:
            source.note(
                f"an earlier release misread files with {source.once_misread}, like this one. If "
                "it made the model from such a file, make the model again."
            )
        if self.columns == [1, *source.own_names[:-1]] and self.width == source.width + 1:
            source.warn("the model's names are shifted by one, so the columns are taken in order.")
            return self._in_order(source)
        if self.columns is None or (self.names and self._lacks_names(source)):
            return self._in_order(source)
        if places := [column for column in self.columns if isinstance(column, int)]:
            if not self.names and source.width == self.dimensions < max(places):
                return self._in_order(source)
            self._check_width(source, max(places))
        return self._by_name_or_place(source, self.columns)

    def _lacks_names(self, source: Source) -> bool:
        """A DataFrame that was given none calls its columns 0, 1 and so on."""
        is_counted = source.own_names == list(map(str, range(source.width)))
        return not source.has_header or (is_counted and not all(map(str.isdecimal, self.names)))

    def _in_order(self, source: Source) -> list[int]:
        columns = list(range(source.width))
        if sum(map(source.length_of, columns)) != self.dimensions:
            columns = numeric_columns(source, set(), knows_codes_and_vectors=True)
        if sum(map(source.length_of, columns)) > self.dimensions:
            columns = without_ids(source, columns)
        if (count := sum(map(source.length_of, columns))) != self.dimensions:
            raise OtherColumns(
                f"{source.name} has {count} column(s) of numbers, and the model has "
                f"{self.dimensions}. With no names to go by, they must be the same, in order."
            )
        return columns

    def _check_width(self, source: Source, last_place: int) -> None:
        """One column more or less, such as a row number, would move those that have no name."""
        if self.width is None and source.width > last_place:
            source.warn(
                f"it has {source.width} columns. The model takes some by their places, and does "
                "not say how many there were: check that none has been added before them."
            )
        if self.width not in (None, source.width) and source.width != self.dimensions:
            raise OtherColumns(
                f"{source.name} has {source.width} columns where there were {self.width}, and the "
                "model knows some only by their places. Give the same columns as before, or give "
                "both files a header."
            )

    def _by_name_or_place(self, source: Source, wanted: Columns) -> list[int]:
        # Each value of the source, as its column and its index in that column's vectors.
        exact: dict[str | int, list[tuple[int, int]]] = {}
        for column in range(source.width):
            is_vector = source.length_of(column) > 1
            exact[column + 1] = [] if is_vector else [(column, 0)]
            for index, name in enumerate(source.value_names(column)):
                if source.own_names[column] or is_vector:
                    exact.setdefault(name, []).append((column, index))
        loose = _in_another_case(exact, wanted)
        found = [exact.get(name) or loose.get(name, []) for name in wanted]
        if missing := [repr(name) for name, each in zip(wanted, found, strict=True) if not each]:
            raise OtherColumns(
                f"{source.name} lacks the column(s) {first_few(missing)}, which the model needs. "
                f"It has {first_few(source.names)}. Add or rename them."
            )
        if twice := [name for name, each in zip(wanted, found, strict=True) if len(each) > 1]:
            raise InputError(f"{source.name}: two columns could be {twice[0]!r}. Rename one.")
        values = [each[0] for each in found]
        if len(set(values)) < len(set(wanted)):
            raise OtherColumns(
                f"{source.name}: the model takes a column by its place, and here that is one which "
                "it also takes by name. Give the same columns as before, or make the model again."
            )
        columns = [column for column, index in values if index == 0]
        if values != [(c, index) for c in columns for index in range(source.length_of(c))]:
            vector = max((column for column, _ in values), key=source.length_of)
            raise OtherColumns(
                f"{source.name}: the vectors in {source.names[vector]!r} have "
                f"{source.length_of(vector)} values, which are not those of the model."
            )
        return columns


def _in_another_case(
    values: dict[str | int, list[tuple[int, int]]], wanted: Columns
) -> dict[str | int, list[tuple[int, int]]]:
    """For each wanted name, the values whose names differ only in case; unless two wanted do."""
    folded: dict[str, list[tuple[int, int]]] = {}
    for name, each in values.items():
        if isinstance(name, str):
            folded.setdefault(name.casefold(), []).extend(each)
    names = {name: name.casefold() for name in wanted if isinstance(name, str)}
    counts = Counter(names.values())
    return {name: folded.get(low, []) for name, low in names.items() if counts[low] == 1}
