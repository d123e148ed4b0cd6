"""Named columns: what a file, a frame and an array all become."""

import functools
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any, Final, NamedTuple

import numpy as np

from clusterbench.common.arrays import Ints, Points, renumbered
from clusterbench.common.text import printable
from clusterbench.reading.numerals import lack_class

# With this share of numbers a column is numeric, and its other cells are errors.
NUMERIC_SHARE = 0.1
HEAD_ROWS = 20_000  # at most so many of the first rows tell what a column is for

Row = tuple[Any, list[str]]  # what the user calls it, such as its line from 1, and its cells
Distinct = tuple[list[str], Ints]  # a column's different cells, and each row's place among them


class Kind(Enum):
    NUMBER = auto()
    AMOUNT = auto()  # numbers that are seldom plain, such as $5
    VECTOR = auto()  # each cell is a list of so many numbers
    CODE = auto()  # digits with leading zeros, such as 01067
    TIME = auto()
    CATEGORY = auto()
    TEXT = auto()
    EMPTY = auto()
    INDEX = auto()  # what pandas stores of its index
    WEIGHT = auto()  # what the format itself says of how often each row counts


class Extent(NamedTuple):
    """How a source's rows stand to the data that they are from."""

    is_excerpt: bool = False  # a block or a sample of larger data
    row_names: Sequence[Any] | None = None  # what the rows are called there
    head: "Source | None" = None  # of a sample: the data's first rows, with none left out
    vector_lengths: dict[int, int] | None = None  # told to a block, whose rows may all lack theirs


WHOLE = Extent()


class Source(ABC):
    """It only reads, and never changes. Columns are known by their places, from 0."""

    told_decimal = ""  # the mark of its plain numbers, if the user or a cell has told it
    has_weights = False  # in its last column, as the format itself says

    def __init__(
        self,
        name: str,
        headings: Sequence[str | None],
        n_rows: int,
        extent: Extent,
        first_row: int = 1,
        is_bare: bool = False,
        once_misread: str = "",
    ) -> None:
        self.name: Final = name
        self.headings: Final = headings  # as they came; each is None if there is no header
        self.n_rows: Final = n_rows
        self.extent: Final = extent
        self.is_bare: Final = is_bare  # an array in Python, which is clustered as it is
        self.once_misread: Final = once_misread  # by an earlier release, such as "a hidden sheet"
        self._first_row = first_row

    @property
    @abstractmethod
    def kinds(self) -> list[Kind]: ...

    @abstractmethod
    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        """(rows up to `stop`, values), with NaN for what is no plain number. Float32 stays so.

        A vector has several values. A time is counted in `unit`, or else in `time_unit(columns)`.
        """

    @abstractmethod
    def rows_at(self, places: Sequence[int]) -> list[Row]: ...

    @abstractmethod
    def excerpt(self, places: Ints) -> Any:
        """Those rows, in a form that can be sent, and that `Parts.joined` takes."""

    @abstractmethod
    def distinct(self, columns: Sequence[int]) -> list[Distinct]: ...

    @abstractmethod
    def as_arrow(self) -> list[Any]:
        """An Arrow array for each column, with its cells as they came."""

    def cell(self, row: int, column: int) -> Any:
        """As it came, or None where there is none."""
        return self.rows_at([row])[0][1][column]

    def names_of(self, places: Sequence[int]) -> list[Any]:
        """What the user calls those rows. A file's count from 1."""
        if (names := self.extent.row_names) is not None:
            return [names[place] for place in places]
        return self._own_names_of(places)

    def _own_names_of(self, places: Sequence[int]) -> list[Any]:
        return [place + self._first_row for place in places]

    def classes(self, column: int) -> Ints:
        """Its distinct values, numbered from 0; or -1 for a missing one."""
        [(texts, places)] = self.distinct([column])
        names = [text.strip() for text in texts]
        return renumbered(names, ~np.array(lack_class(names)))[places]

    def forget_numbers(self) -> None:  # noqa: B027
        """Frees what `numbers` keeps and can make again."""

    @functools.cached_property
    def vector_lengths(self) -> dict[int, int]:
        """By column."""
        if (told := self.extent.vector_lengths) is not None:
            return told
        own = {column: length for column, length in self._usual_lengths() if length > 1}
        return self.extent.head.vector_lengths | own if self.extent.head else own

    def _usual_lengths(self) -> Iterator[tuple[int, int]]:
        """The columns that may hold lists, each with its `usual_length`."""
        return iter(())

    def length_of(self, column: int) -> int:
        """The number of values in each of its cells."""
        return self.vector_lengths.get(column, 1)

    def may_have_words(self, column: int) -> bool:
        """Whether a cell can be something else than a number, a time or missing."""
        return True

    def time_unit(self, columns: Sequence[int]) -> str | None:
        """NumPy's name for the unit of the first of them that holds times."""
        return None

    def remarks(self) -> Iterator[str]:
        """What a user should know of how it was read."""
        return iter(())

    @property
    def width(self) -> int:
        return len(self.headings)

    @property
    def has_header(self) -> bool:
        return self.headings[0] is not None

    @functools.cached_property
    def own_names(self) -> list[str]:
        """Empty for a column that has none."""
        return [(text or "").strip() for text in self.headings]

    @functools.cached_property
    def names(self) -> list[str]:
        """A column without a name goes by its number, from 1."""
        taken = set(self.own_names)
        return [
            name or f"{'unnamed ' if str(number) in taken else ''}{number}"
            for number, name in enumerate(self.own_names, start=1)
        ]

    @functools.cached_property
    def places(self) -> dict[str, list[int]]:
        """The columns of each of `names`."""
        places: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            places.setdefault(name, []).append(column)
        return places

    def value_names(self, *columns: int) -> list[str]:
        """Each one's name; or for a vector `name[0]`, `name[1]` and so on."""
        names = []
        for column in columns:
            name, length = self.names[column], self.length_of(column)
            names += [f"{name}[{index}]" for index in range(length)] if length > 1 else [name]
        return names

    def place_of(self, row: int) -> str:
        """For a message."""
        return printable(f"{self.name}, row {self.names_of([row])[0]}")


def usual_length(lengths: Sequence[int]) -> int:
    """Of a column's lists, if nearly all have it; or else 0. A cell that is none has length 0."""
    length, count = Counter(lengths).most_common(1)[0] if lengths else (0, 0)
    return length if count >= 0.9 * len(lengths) else 0
