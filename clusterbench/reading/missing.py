"""The values that a user has said to mean "missing"."""

import math
from dataclasses import dataclass
from functools import cached_property

from clusterbench.reading.numerals import parse_either, parse_number


@dataclass(frozen=True)
class DeclaredMissing:
    """A number is found however it is written, and a word in any letter case."""

    texts: tuple[str, ...] = ()

    @cached_property
    def numbers(self) -> list[float]:
        values = (parse_number(text, ".") for text in self.texts)
        return [value for value in values if not math.isnan(value)]

    @cached_property
    def _words(self) -> set[str]:
        return {text.strip().casefold() for text in self.texts}

    def __bool__(self) -> bool:
        return bool(self.texts)

    def __contains__(self, cell: str) -> bool:
        return bool(self) and (
            cell.strip().casefold() in self._words or parse_either(cell) in self.numbers
        )
