"""A report, ready to be written in any format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from clusterbench.render.verdicts import Verdict


@dataclass(frozen=True)
class Paper:
    title: str
    authors: str = ""
    source: str = ""  # the journal and the year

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
    """The verdict on a claim or on a table. The scoreboard has its statement and its grounds."""

    verdict: str
    statement: str
    figure: str
    settings: list[str] = field(default_factory=list)  # not the paper's, or not the default
    order: float = 0
    is_claim: bool = False
    reason: str = ""  # why it is no plain success, in the config's words
    place: str = ""  # in the paper
    details: list[str] = field(default_factory=list)  # sentences for the full report
    cases: "ReportTable | None" = None
    measure: str = ""
    anchor: str = ""  # of what it rests on
    id: str = ""
    remark_on: str = ""  # the id of the finding that this is a variant of
    in_summary: bool = True

    @property
    def grounds(self) -> str:
        found = self.figure + (f" [{', '.join(self.settings)}]" if self.settings else "")
        return "; ".join(filter(None, (found, self.reason)))

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.statement, self.grounds)))


@dataclass(frozen=True)
class Group:
    heading: str
    findings: list[Finding]


@dataclass
class ReportTable:
    title: str
    label_names: list[str]
    column_names: list[str]
    rows: list[tuple[list[str], list[Entry]]]  # labels, entries
    notes: list[str] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)  # unrounded, one for each figure
    finding: Finding | None = None
    faults: list[str] = field(default_factory=list)
    summary_rows: int = 0  # the last ones, which a rule sets apart
    order: float = 0  # in its paper; 0 if it is none of the paper's own
    measure: str = ""
    anchor: str = ""
    conclusion: str = ""  # which opens its chapter
    is_repeat: bool = False  # of another table's figures, so that only records show it


@dataclass(frozen=True)
class Figure:
    title: str
    name: str  # for its file
    # Drawn only if a format shows it. It takes whether the screen is narrow, and `png` or `pdf`.
    picture: Callable[[bool, str], bytes]
    caption: str
    order: float = 0
    measure: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Section:
    name: str
    paper: Paper | None
    notes: list[str]
    claims: list[Finding]
    tables: list[ReportTable]
    figures: list[Figure]
    provenance: list[str]
    faults: list[str]  # each fails `--check`
    warnings: list[str]  # they follow the notes, and also stand in formats that have none
    description: str = ""

    @property
    def exhibits(self) -> list[ReportTable | Figure]:
        return [*(each for each in self.tables if not each.is_repeat), *self.figures]


@dataclass(frozen=True)
class Document:
    scoreboard: list[Group]
    sections: list[Section]
    title: str = ""  # of a document of one section, in place of that section's name


LEGEND = (
    "Holds: in every case, where a tie at 100% is no loss. Partly: in half or more. Does not hold: "
    "it fails under the paper's own conditions. Not reproduced, not comparable: the outcome rests "
    "on our data, our reading of a method, or our program's times."
)
