"""A report, ready to be written in any format."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from clusterbench.report.published import Verdict


@dataclass(frozen=True)
class Entry:
    text: str = ""
    detail: str = ""  # an interval, a gap or a count of failures
    published: str = ""
    verdict: Verdict | None = None

    def __str__(self) -> str:
        return " ".join(filter(None, (self.text, self.detail, self.beside)))

    @property
    def beside(self) -> str:
        """The published value and the verdict's mark."""
        return f"({self.published}) {self.verdict.mark}" if self.verdict else ""


@dataclass
class Table:
    title: str
    label_names: list[str]
    column_names: list[str]
    rows: list[tuple[list[str], list[Entry]]]  # labels, entries
    notes: list[str] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)  # unrounded, one for each figure

    @property
    def verdicts(self) -> Counter[Verdict]:
        return Counter(e.verdict for _, entries in self.rows for e in entries if e.verdict)


@dataclass(frozen=True)
class Figure:
    title: str
    name: str  # for its file
    png: Callable[[], bytes]  # drawn only if a format shows it
    note: str


@dataclass(frozen=True)
class Section:
    name: str
    notes: list[str]
    tables: list[Table]
    figures: list[Figure]
    provenance: list[str]


@dataclass(frozen=True)
class Document:
    scoreboard: Table | None
    sections: list[Section]
