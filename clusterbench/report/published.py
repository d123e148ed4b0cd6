"""Published values, and the verdict on a cell that has one."""

import csv
import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from enum import Enum
from pathlib import Path

from clusterbench.errors import InputError, unknown
from clusterbench.files import read_text
from clusterbench.report.measures import Measured
from clusterbench.report.spec import Spec
from clusterbench.report.stored import Settings, canonical

# The chance that a table of rates, all truly equal to the paper's, shows any cell as differing.
FAMILY_ERROR = 0.05


class Verdict(Enum):
    REPRODUCED = "reproduced", "="
    BETTER = "better", "+"
    KNOWN = "worse, known", "*"
    WORSE = "worse", "!"
    NOT_COMPARABLE = "not comparable", "~"
    NOT_RUN = "not run", "?"

    def __init__(self, words: str, mark: str) -> None:
        self.words, self.mark = words, mark


@dataclass(frozen=True)
class Reference:
    """A published value, or the measured value of a known difference."""

    settings: Settings
    value: float
    last_digit: float
    reason: str = ""


def read_references(path: Path, column: str, setting_names: set[str]) -> list[Reference]:
    reader = csv.DictReader(read_text(path).splitlines())
    if column not in (header := list(reader.fieldnames or [])):
        raise InputError(f"{path}: {unknown('column', column, header)}")
    keys = [name for name in header if name in setting_names and name != column]
    references = []
    for row in reader:
        try:
            printed = Decimal(row[column].strip().removeprefix("<"))
            last_digit = float(row.get("last_digit") or 10.0 ** int(printed.as_tuple().exponent))
        except (InvalidOperation, ValueError, AttributeError):
            raise InputError(
                f"{path}, line {reader.line_num}: {column} is {row[column]!r}. Make it a number."
            ) from None
        settings = {name: canonical(row[name]) for name in keys}
        references.append(Reference(settings, float(printed), last_digit, row.get("reason") or ""))
    return references


def comparison_of(spec: Spec) -> str:
    if spec.compare:
        return spec.compare
    return "rate" if spec.is_rate else "none" if spec.relative else "digits"


def judge(
    cell: Measured, published: Reference, known: Reference | None, spec: Spec, n_cells: int
) -> Verdict:
    """A known difference excuses a cell only while it is no worse than the value on record."""
    if comparison_of(spec) == "none":
        return Verdict.NOT_COMPARABLE
    verdict = _compare(cell, published, spec, n_cells)
    if verdict is Verdict.WORSE and known and known.reason:
        return verdict if _compare(cell, known, spec, n_cells) is verdict else Verdict.KNOWN
    return verdict


def describe_test(spec: Spec, n_cells: int) -> str:
    return {
        "rate": f"Reproduced: Fisher's exact test, against the paper's {spec.published_repeats} "
        f"runs, finds no difference at {FAMILY_ERROR:.0%} shared among {n_cells} cells.",
        "digits": "Reproduced: within one unit of the last printed digit.",
        "tolerance": f"Reproduced: within {spec.tolerance:.0%}.",
        "none": "",
    }[comparison_of(spec)]


def _compare(cell: Measured, reference: Reference, spec: Spec, n_cells: int) -> Verdict:
    if math.isnan(cell.value):
        return Verdict.WORSE
    gap, comparison = cell.value - reference.value, comparison_of(spec)
    if comparison == "rate":
        ours = round(cell.value * cell.runs / 100), cell.runs
        theirs = round(reference.value * spec.published_repeats / 100), spec.published_repeats
        agrees = fisher_tail(*ours, *theirs) >= FAMILY_ERROR / (2 * n_cells)
    elif comparison == "tolerance":
        agrees = abs(gap) <= spec.tolerance * abs(reference.value)
    else:
        agrees = abs(gap) <= reference.last_digit * (1 + 1e-9)
    if agrees:
        return Verdict.REPRODUCED
    return Verdict.BETTER if (gap > 0) == spec.higher_is_better else Verdict.WORSE


def fisher_tail(hits: int, runs: int, other_hits: int, other_runs: int) -> float:
    """The smaller one-sided p-value of Fisher's exact test that two rates are equal."""
    all_hits, all_runs = hits + other_hits, runs + other_runs
    ways = [
        math.comb(all_hits, count) * math.comb(all_runs - all_hits, other_runs - count)
        for count in range(other_runs + 1)
    ]
    return min(sum(ways[: other_hits + 1]), sum(ways[other_hits:])) / sum(ways)
