"""Named columns: what a file, a frame and an array all become."""

import functools
import logging
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any

import numpy as np

from clusterbench.common.arrays import Ints, Points, renumbered
from clusterbench.common.text import printable
from clusterbench.common.wording import ARGUMENTS, Wording
from clusterbench.reading.numerals import lack_class

# With this share of numbers a column is numeric, and its other cells are errors.
NUMERIC_SHARE = 0.1

Row = tuple[Any, list[str]]  # what the user calls it, such as its line from 1, and its cells
Distinct = tuple[list[str], Ints]  # a column's different cells, and each row's place among them


class Kind(Enum):
    NUMBER = auto()
    VECTOR = auto()  # each cell is a list of so many numbers
    CODE = auto()  # digits with leading zeros, such as 01067
    TIME = auto()
    CATEGORY = auto()
    TEXT = auto()
    EMPTY = auto()
    INDEX = auto()  # what pandas stores of its index


class Source(ABC):
    """Columns are known by their places, from 0."""

    encoding, delimiter = "utf-8", ","  # for writing its rows back
    metadata: Any = None  # likewise, that of an Arrow table
    is_bare = False  # an array in Python, which is clustered as it is
    is_excerpt = False  # a block or a sample of larger data
    once_misread = ""  # what it has that an earlier release read wrongly, such as "a hidden sheet"
    row_names: Sequence[Any] | None = None  # what the rows are called there
    head: "Source | None" = None  # of a sample: the data's first rows, with none left out
    notices: list[tuple[int, str]] | None = None  # of a block: kept with their levels, and not told

    def __init__(
        self, name: str, headings: Sequence[str | None], n_rows: int, wording: Wording
    ) -> None:
        """The headings are as they came; each is None if there is no header."""
        self.name, self.headings, self.n_rows, self.wording = name, headings, n_rows, wording
        self._first_row = int(wording is not ARGUMENTS)

    @property
    @abstractmethod
    def kinds(self) -> list[Kind]: ...

    @abstractmethod
    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        """(rows up to `stop`, values), with NaN for a cell that is no number. Float32 stays so.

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
    def as_csv(self, labels: Ints, delimiter: str) -> Iterator[bytes]:
        """The rows in UTF-8, each with its label, or an empty cell for a negative one."""

    @abstractmethod
    def as_arrow(self, types: Sequence[Any] | None = None) -> list[Any]:
        """An Arrow array for each column. Text is given those types, or else what suits it."""

    @abstractmethod
    def diagnose(self, row: int, column: int, columns: list[int]) -> tuple[str, str]:
        """Why that cell gives no finite number; and the mend, or nothing for the usual one."""

    def names_of(self, places: Sequence[int]) -> list[Any]:
        """What the user calls those rows. A file's count from 1."""
        if self.row_names is not None:
            return [self.row_names[place] for place in places]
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
        """By column. A block is told them, as its own few rows may all lack their vectors."""
        return {}

    def length_of(self, column: int) -> int:
        """The number of values in each of its cells."""
        return self.vector_lengths.get(column, 1)

    def may_have_words(self, column: int) -> bool:
        """Whether a cell can be something else than a number, a time or missing."""
        return True

    def time_unit(self, columns: Sequence[int]) -> str | None:
        """NumPy's name for the unit of the first of them that holds times."""
        return None

    def remark_on(self, column: int) -> str:
        """What to add to its name, where it is left out."""
        return ""

    def why_no_numbers(self) -> str:
        return f"no column holds numbers. To cluster another kind, use {self.wording.columns}."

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
            name or f"{'unnamed ' * (str(number) in taken)}{number}"
            for number, name in enumerate(self.own_names, start=1)
        ]

    @functools.cached_property
    def places(self) -> dict[str, list[int]]:
        """The columns of each of `names`."""
        places: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            places.setdefault(name, []).append(column)
        return places

    def value_names(self, column: int) -> list[str]:
        """Its name; or for a vector `name[0]`, `name[1]` and so on."""
        name, length = self.names[column], self.length_of(column)
        return [f"{name}[{index}]" for index in range(length)] if length > 1 else [name]

    def note(self, text: str) -> None:
        self.tell(logging.INFO, text)

    def warn(self, text: str) -> None:
        self.tell(logging.WARNING, text)

    def tell(self, level: int, text: str) -> None:
        if self.notices is None:
            self.wording.tell(self.name, text, level)
        else:
            self.notices.append((level, text))

    def place_of(self, row: int) -> str:
        """For a message."""
        return printable(f"{self.name}, row {self.names_of([row])[0]}")


def usual_length(lengths: Sequence[int]) -> int:
    """Of a column's lists, if nearly all have it; or else 0. A cell that is none has length 0."""
    length, count = Counter(lengths).most_common(1)[0] if lengths else (0, 0)
    return length if count >= 0.9 * len(lengths) else 0


def wrong_length(found: int, usual: int) -> tuple[str, str]:
    if found in (0, usual):
        return f"this is not a list of {usual} finite numbers", ""
    return f"the list has {found} numbers, and the others have {usual}", ""
