"""One test over all of an algorithm's cells in a table.

A small loss in every cell passes each cell's own test. Together the cells show it.
"""

import statistics
from collections.abc import Callable
from dataclasses import dataclass

from clusterbench.render.verdicts import Verdict
from clusterbench.report.papers.cell_verdicts import CellVerdicts, Compared, direction
from clusterbench.report.runs.references import Reference
from clusterbench.report.runs.significance import LEVEL, Tally, pooled_shift
from clusterbench.report.runs.stored_centers import StoredCenters
from clusterbench.report.spec.fields import TableSpec

_FEWEST_CELLS = 4
# Of values that are compared by their digits.
_MEDIAN_GAP = 0.01
_UNJUDGED = (None, Verdict.NOT_RUN, Verdict.NOT_COMPARABLE, Verdict.INCOMPLETE)

Pair = tuple[Compared, Reference]


@dataclass(frozen=True)
class Pooled:
    algorithm: str
    figure: str
    verdict: Verdict


def pool(verdicts: CellVerdicts, spec: TableSpec) -> list[Pooled]:
    groups: dict[str, list[Compared]] = {}
    for cell in verdicts.cells:
        if cell.verdict not in _UNJUDGED:
            groups.setdefault(cell.settings.get("algorithm", ""), []).append(cell)
    groups = {name: cells for name, cells in groups.items() if len(cells) >= _FEWEST_CELLS}
    return [
        _judge(name, cells, verdicts, spec, LEVEL / len(groups)) for name, cells in groups.items()
    ]


def describe_pooling(spec: TableSpec) -> str:
    if spec.comparison == "rate":
        return f"Pooled by Mantel and Haenszel's test, at {LEVEL:.0%} shared among the algorithms"
    if spec.comparison == "spread":
        return f"Pooled by the median percentile, which must lie in the central {1 - LEVEL:.0%}"
    return f"Pooled by the median gap, which may be {100 * _allowed_gap(spec):g}%"


def _judge(
    name: str, cells: list[Compared], table: CellVerdicts, spec: TableSpec, level: float
) -> Pooled:
    tests: dict[str, Callable[[list[Pair], TableSpec, float], tuple[Verdict, str]]]
    tests = {"rate": _rates, "spread": _percentiles}
    test = tests.get(spec.comparison, _gaps)
    verdict, figure = test([(c, c.published) for c in cells if c.published], spec, level)
    on_record = [(c, reference) for c in cells if (reference := c.known or c.published)]
    unexplained = test(on_record, spec, level)[0]
    if verdict is Verdict.WORSE and unexplained is not Verdict.WORSE:
        verdict = Verdict.KNOWN
    elif verdict is Verdict.BETTER and spec.is_rival(cells[0].settings):
        verdict = Verdict.DIFFERS
    elif verdict is unexplained is Verdict.BETTER and spec.doubts_gains:
        gains = (c.measured for c in cells if c.measured and not c.known)
        if any(table.stored_centers(cell) is StoredCenters.NONE for cell in gains):
            verdict = Verdict.UNLISTED
    # Listed cells can hide a loss: the paper is then met, but our own record is not.
    return Pooled(name, figure, Verdict.WORSE if unexplained is Verdict.WORSE else verdict)


def _rates(pairs: list[Pair], spec: TableSpec, level: float) -> tuple[Verdict, str]:
    rates = [(cell.measured, reference.value) for cell, reference in pairs if cell.measured]
    surplus, chance = pooled_shift(
        (Tally.of(ours.value, ours.runs), Tally.of(theirs, spec.published_repeats))
        for ours, theirs in rates
    )
    shift = statistics.mean(ours.value - theirs for ours, theirs in rates)
    verdict = Verdict.REPRODUCED if chance >= level else direction(surplus, spec)
    return verdict, f"{shift:+z.1f} points"


def _percentiles(pairs: list[Pair], spec: TableSpec, level: float) -> tuple[Verdict, str]:
    """A paper's draws often share their data, so their median is held to no more than one draw."""
    if any(cell.percentile is None for cell, _ in pairs):
        return _gaps(pairs, spec, level)
    middle = statistics.median(
        cell.percentile or 0 if reference is cell.published else 50 for cell, reference in pairs
    )
    central = abs(middle - 50) <= 50 * (1 - LEVEL)
    return Verdict.REPRODUCED if central else direction(
        50 - middle, spec
    ), f"at percentile {middle:.0f}"


def _gaps(pairs: list[Pair], spec: TableSpec, level: float) -> tuple[Verdict, str]:
    def gap(value: float, reference: Reference) -> float:
        within_digits = abs(value - reference.value) <= reference.last_digit
        base = spec.whole + reference.value
        return 0.0 if within_digits or not base else (spec.whole + value) / base - 1

    middle = statistics.median(gap(c.measured.value, each) for c, each in pairs if c.measured)
    verdict = Verdict.REPRODUCED if abs(middle) <= _allowed_gap(spec) else direction(middle, spec)
    return verdict, f"{100 * middle:+z.2f}%"


def _allowed_gap(spec: TableSpec) -> float:
    return spec.allowed / 2 if spec.comparison == "tolerance" else _MEDIAN_GAP
