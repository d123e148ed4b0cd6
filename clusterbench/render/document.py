"""A report, ready to be written in any format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from clusterbench.render.verdicts import Verdict


@dataclass(frozen=True)
class Paper:
    title: str
    authors: str = ""

    def __str__(self) -> str:
        return f"{self.authors}: {self.title}" if self.authors else self.title


@dataclass(frozen=True)
class Entry:
    text: str = ""
    detail: str = ""  # an interval, a gap or a count of failures
    published: str = ""
    verdict: Verdict | None = None
    is_best: bool = False

    def __str__(self) -> str:
        return self.shown(str, "*{}")

    def shown(self, escape: Callable[[str], str], bold: str) -> str:
        """`bold` has braces where the best value goes."""
        text = bold.replace("{}", escape(self.text)) if self.is_best else escape(self.text)
        return " ".join(filter(None, (text, escape(self.detail), escape(self.beside))))

    @property
    def beside(self) -> str:
        """The published value and the verdict's mark."""
        return f"({self.published}) {self.verdict.mark}" if self.verdict else ""


@dataclass(frozen=True)
class Finding:
    """A line of the scoreboard: the verdict on a claim or on a table."""

    verdict: str
    statement: str
    figure: str
    settings: list[str] = field(default_factory=list)  # not the paper's, or not the default
    order: float = 0
    is_claim: bool = False

    @property
    def grounds(self) -> str:
        return self.figure + (f" [{', '.join(self.settings)}]" if self.settings else "")

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.statement, self.grounds)))


@dataclass(frozen=True)
class Group:
    heading: str
    findings: list[Finding]


@dataclass
class Table:
    title: str
    label_names: list[str]
    column_names: list[str]
    rows: list[tuple[list[str], list[Entry]]]  # labels, entries
    notes: list[str] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)  # unrounded, one for each figure
    finding: Finding | None = None
    faults: list[str] = field(default_factory=list)
    summary_rows: int = 0  # the last ones, which a rule sets apart


@dataclass(frozen=True)
class Figure:
    title: str
    name: str  # for its file
    # Drawn only if a format shows it. It takes whether the screen is narrow, and `png` or `pdf`.
    picture: Callable[[bool, str], bytes]
    caption: str


@dataclass(frozen=True)
class Section:
    name: str
    paper: Paper | None
    notes: list[str]
    claims: list[Finding]
    tables: list[Table]
    figures: list[Figure]
    provenance: list[str]
    faults: list[str]  # each fails `--check`


@dataclass(frozen=True)
class Document:
    scoreboard: list[Group]
    sections: list[Section]


LEGEND = (
    "A claim holds in all of its cases, or partly in at least half. A table counts its cells. "
    "[Settings] are not the paper's, or not the default."
)
