"""What a claim's test is given, and what it gives back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from clusterbench.render.document import Entry, ReportTable
from clusterbench.render.verdicts import FAILS, HOLDS, PARTLY, UNDECIDED
from clusterbench.report.runs.cells import Measured, peer_key, varying
from clusterbench.report.runs.wording import as_rows, label, setting_label
from clusterbench.report.spec.fields import ClaimSpec
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import Settings, key_of


@dataclass(frozen=True)
class Ruling:
    verdict: str
    figure: str  # short, and in words that need no config
    details: list[str] = field(default_factory=list)
    cases: ReportTable | None = None


ABSENT = Ruling(UNDECIDED, "its runs are not here")
INCOMPLETE = Ruling(UNDECIDED, "some of its runs are missing or failed")


@dataclass(frozen=True)
class ClaimRuns:
    spec: ClaimSpec
    own: Experiment
    rival: Experiment  # the same, unless the claim includes another folder
    subjects: list[Measured]
    rivals: list[Measured]

    def pairs(self) -> list[tuple[Measured, list[Measured]]]:
        """Each subject that has rivals, with them."""
        other_set, is_error = self.spec.pairs, self.spec.measured.is_error
        within = (*self.spec.within, "dataset") if other_set else self.spec.within
        peers: dict[object, list[Measured]] = {}
        for cell in self.rivals:
            peers.setdefault(peer_key(cell, within, is_error), []).append(cell)

        def key(cell: Measured) -> object:
            paired = {"dataset": other_set.get(cell.settings["dataset"], "")} if other_set else {}
            return peer_key(replace(cell, settings=cell.settings | paired), within, is_error)

        return [(c, peers[key(c)]) for c in self.subjects if key(c) in peers]


def verdict_by_count(passed: Sequence[bool]) -> str:
    return HOLDS if all(passed) else PARTLY if 2 * sum(passed) >= len(passed) else FAILS


def count_text(passed: Sequence[bool], spec: ClaimSpec) -> str:
    """Such as `in 5 of 7 data sets`."""
    if len(passed) == 1:
        return yes_or_no(passed[0])
    count = f"{sum(passed)} of {len(passed)}"
    if all(passed):
        count = "both" if len(passed) == 2 else f"all {len(passed)}"
    return f"in {count} {spec.cases}"


def names_of(cells: Sequence[Measured], within: Sequence[str] = ()) -> list[str]:
    """A name for each, from the settings that tell them apart."""
    names = varying([cell.settings for cell in cells], within)
    return [label(names, key_of(cell.settings, names)) for cell in cells]


def cases_table(
    columns: Sequence[str], rows: Iterable[tuple[Settings, Sequence[str]]], note: str = ""
) -> ReportTable:
    """A row for each case: the settings that tell it from the others, and its figures."""
    names, cases = as_rows(list(rows), ())
    return ReportTable(
        "The figures behind it",
        [setting_label([name]) for name in names],
        list(columns),
        [(labels, list(map(Entry, texts))) for labels, texts in cases],
        list(filter(None, [note])),
    )


def yes_or_no(passed: bool) -> str:
    return "yes" if passed else "no"
