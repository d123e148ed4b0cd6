"""What a claim's test is given, and what it gives back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from clusterbench.render.document import Entry, Table
from clusterbench.render.verdicts import FAILS, HOLDS, PARTLY, UNDECIDED
from clusterbench.report.runs.measures import Measured, key_of, peer_key, varying
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment, Settings
from clusterbench.report.runs.wording import in_order, label, setting_label


@dataclass(frozen=True)
class Outcome:
    verdict: str
    figure: str  # short, and in words that need no config
    details: list[str] = field(default_factory=list)
    cases: Table | None = None


ABSENT = Outcome(UNDECIDED, "its runs are not here")
INCOMPLETE = Outcome(UNDECIDED, "some of its runs are missing or failed")


@dataclass(frozen=True)
class ClaimRuns:
    spec: Spec
    own: Experiment
    rival: Experiment  # the same, unless the claim includes another folder
    subjects: list[Measured]
    rivals: list[Measured]

    def pairs(self) -> list[tuple[Measured, list[Measured]]]:
        """Each subject that has rivals, with them."""
        within, other_set = self.spec.within, self.spec.pairs
        within = (*within, "dataset") if other_set else within
        peers: dict[tuple[str, ...], list[Measured]] = {}
        for cell in self.rivals:
            peers.setdefault(peer_key(cell.settings, within), []).append(cell)

        def key(settings: Settings) -> tuple[str, ...]:
            paired = {"dataset": other_set.get(settings["dataset"], "")} if other_set else {}
            return peer_key(settings | paired, within)

        return [(c, peers[key(c.settings)]) for c in self.subjects if key(c.settings) in peers]


def verdict_by_count(passed: Sequence[bool]) -> str:
    return HOLDS if all(passed) else PARTLY if 2 * sum(passed) >= len(passed) else FAILS


def count_text(passed: Sequence[bool], spec: Spec) -> str:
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
) -> Table:
    """A row for each case: the settings that tell it from the others, and its figures."""
    cases = list(rows)
    names = varying([settings for settings, _ in cases]) or ["dataset"]
    rank = {key: i for i, key in enumerate(in_order([key_of(s, names) for s, _ in cases]))}
    cases.sort(key=lambda case: rank[key_of(case[0], names)])
    return Table(
        "The figures behind it",
        [setting_label([name]) for name in names],
        list(columns),
        [(list(key_of(settings, names)), list(map(Entry, texts))) for settings, texts in cases],
        list(filter(None, [note])),
    )


def yes_or_no(passed: bool) -> str:
    return "yes" if passed else "no"
