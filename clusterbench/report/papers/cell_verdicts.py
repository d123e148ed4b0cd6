"""Each cell of a table beside its published value, with a verdict."""

import math
from dataclasses import dataclass

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.parameters import OWN_K
from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.render.verdicts import Verdict
from clusterbench.report.papers.published import references_for
from clusterbench.report.runs.cells import Measured, draws, measure
from clusterbench.report.runs.references import Reference, find
from clusterbench.report.runs.significance import LEVEL, Tally, fisher_tail
from clusterbench.report.runs.stored_centers import StoredCenters, check_stored_centers
from clusterbench.report.spec.fields import TableSpec
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import Settings, key_of

# A value this much better than published is likelier a fault than a find.
FAR = 0.05
_UNCHECKED = "A value far better than published has its centres, but no data here to check them on."


@dataclass(frozen=True)
class Compared:
    settings: Settings
    measured: Measured | None
    published: Reference | None = None
    known: Reference | None = None
    verdict: Verdict | None = None
    remark: str = ""
    draws: Floats | None = None  # of a cell that is judged by its spread
    regressed: bool = False  # worse than a known difference says it is

    @property
    def gap(self) -> float | None:
        """In percent of the published value."""
        if self.measured and self.published and self.published.value:
            gap = 100 * (self.measured.value / self.published.value - 1)
            return None if math.isnan(gap) else gap
        return None

    @property
    def percentile(self) -> float | None:
        """The percent of our runs that lie below the published value, a tie counting half."""
        if self.draws is None or self.published is None or len(self.draws) < 2:
            return None
        at_most, at_least = _shares_beside(self.draws, self.published)
        return 50 * (at_most + 1 - at_least)


class CellVerdicts:
    """The cells of one table. A known difference excuses a cell only while it stays as listed."""

    def __init__(self, experiment: Experiment, spec: TableSpec) -> None:
        self._experiment, self._spec = experiment, spec
        measured = measure(experiment, spec)
        self._published, self._known = references_for(experiment, spec, measured)
        self._draws = draws(experiment, spec) if spec.comparison == "spread" else {}
        self.cells = [self._compare(cell) for cell in measured]
        self.cells += self._not_run(measured)

    def describe_test(self) -> str:
        spec = self._spec
        return {
            "rate": f"Reproduced: Fisher's exact test, against the paper's "
            f"{spec.published_repeats} runs, finds no difference at {LEVEL:.0%} shared among "
            f"{len(self._published)} cells.",
            "digits": "Reproduced: within one unit of the last printed digit.",
            "spread": f"Reproduced: within one unit of the last printed digit of the central "
            f"{1 - LEVEL:.0%} of our runs, [their range]. The percentile is the percent of our "
            "runs below the published value.",
            "tolerance": f"Reproduced: within {100 * spec.allowed:g}%.",
            "none": "",
        }[spec.comparison]

    def stored_centers(self, cell: Measured) -> StoredCenters:
        attestable = self._spec.measure == "objective" and not self._spec.mean_over
        return (
            check_stored_centers(self._experiment, cell.cell) if attestable else StoredCenters.NONE
        )

    def _compare(self, cell: Measured) -> Compared:
        if (published := find(self._published, cell.settings)) is None:
            return Compared(cell.settings, cell)
        known, values = find(self._known, cell.settings), self._draws.get(cell.cell)
        spread = None if values is None else values.to_numpy()
        unlike = self._spec.measured.is_error and cell.settings.get("k") == OWN_K
        if self._spec.comparison == "none" or unlike:
            return Compared(cell.settings, cell, published, verdict=Verdict.NOT_COMPARABLE)
        if cell.lacking or math.isnan(cell.value):
            return Compared(cell.settings, cell, published, verdict=Verdict.INCOMPLETE)
        on_record = self._against_record(cell, known, spread) if known else None
        verdict = self._explain(cell, published, self._against(cell, published, spread), on_record)
        remark = ""
        if verdict is Verdict.UNLISTED and not self._spec.is_rival(cell.settings):
            centers = self.stored_centers(cell)
            verdict = verdict if centers is StoredCenters.NONE else Verdict.BETTER
            remark = _UNCHECKED if centers is StoredCenters.UNCHECKED else ""
        elif known and verdict in (Verdict.KNOWN, Verdict.DIFFERS, Verdict.BETTER):
            remark = known.reason
        regressed = on_record is Verdict.WORSE and verdict is not Verdict.WORSE
        return Compared(cell.settings, cell, published, known, verdict, remark, spread, regressed)

    def _explain(
        self, cell: Measured, published: Reference, verdict: Verdict, on_record: Verdict | None
    ) -> Verdict:
        spec, as_listed = self._spec, on_record is Verdict.REPRODUCED
        if verdict is Verdict.WORSE and on_record not in (None, Verdict.WORSE):
            return Verdict.KNOWN
        if verdict is not Verdict.BETTER:
            return verdict
        if spec.is_rival(cell.settings):  # no good news for the paper
            return Verdict.DIFFERS if as_listed else Verdict.UNLISTED
        far = abs(cell.value - published.value) > FAR * abs(spec.whole + published.value)
        return Verdict.UNLISTED if far and spec.doubts_gains and not as_listed else verdict

    def _against(self, cell: Measured, reference: Reference, spread: Floats | None) -> Verdict:
        spec, gap = self._spec, cell.value - reference.value
        if spec.comparison == "rate":
            ours = Tally.of(cell.value, cell.runs)
            theirs = Tally.of(reference.value, spec.published_repeats)
            agrees = fisher_tail(*ours, *theirs) >= LEVEL / (2 * len(self._published))
        elif spread is not None:
            agrees = min(_shares_beside(spread, reference)) >= LEVEL / 2
        elif spec.comparison == "tolerance":
            agrees = abs(gap) <= spec.allowed * abs(reference.value)
        else:
            agrees = abs(gap) <= reference.last_digit * (1 + 1e-9)
        return Verdict.REPRODUCED if agrees else direction(gap, spec)

    def _against_record(self, cell: Measured, known: Reference, spread: Floats | None) -> Verdict:
        if spread is None:
            return self._against(cell, known, None)
        # The record is our own mean, not a single draw.
        gap, noise = cell.value - known.value, 3 * spread.std() / math.sqrt(len(spread))
        agrees = abs(gap) <= noise + known.last_digit
        return Verdict.REPRODUCED if agrees else direction(gap, self._spec)

    def _not_run(self, measured: list[Measured]) -> list[Compared]:
        """Published values without a cell, in each row and column that they would belong to."""
        matched = {id(cell.published) for cell in self.cells}
        datasets = {cell.settings.get("dataset") for cell in measured}
        cells = []
        for reference in self._published:
            has_stand_in = reference.settings.get("dataset", "") + STAND_IN_SUFFIX in datasets
            if id(reference) in matched or has_stand_in:
                continue
            sides = (*self._spec.rows, *self._spec.columns)
            free = [name for name in sides if name not in reference.settings]
            for values in dict.fromkeys(key_of(c.settings, free) for c in measured) or [()]:
                named = dict(zip(free, values, strict=True)) if values else {}
                settings = reference.settings | named
                cells.append(Compared(settings, None, reference, verdict=Verdict.NOT_RUN))
        return cells


def direction(gap: float, spec: TableSpec) -> Verdict:
    return Verdict.BETTER if (gap > 0) == spec.measured.higher_is_better else Verdict.WORSE


def _shares_beside(values: Floats, reference: Reference) -> tuple[float, float]:
    """The shares of the values that are at most the reference, and at least it, to its digits."""
    slack = reference.last_digit * (1 + 1e-9)
    at_most, at_least = values <= reference.value + slack, values >= reference.value - slack
    return float(np.mean(at_most)), float(np.mean(at_least))
