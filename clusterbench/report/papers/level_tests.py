"""Tests of a claim about some cells alone: their level, and how it changes among them."""

import math
import statistics
from collections.abc import Callable

from clusterbench.render.verdicts import FAILS, HOLDS
from clusterbench.report.papers.cases import (
    ABSENT,
    ClaimRuns,
    Ruling,
    cases_table,
    count_text,
    verdict_by_count,
    yes_or_no,
)
from clusterbench.report.runs.significance import LEVEL, Tally, fisher_tail
from clusterbench.report.runs.wording import format_value, measure_label, span
from clusterbench.results.settings import Settings

_FEWEST_SIZES = 3


def reaches(runs: ClaimRuns) -> Ruling:
    spec = runs.spec
    passed = [cell.value >= spec.value for cell in runs.subjects]
    rows = (
        (cell.settings, [format_value(cell.value, spec), yes_or_no(met)])
        for cell, met in zip(runs.subjects, passed, strict=True)
    )
    figure = _levels(runs) if all(passed) else f"{count_text(passed, spec)}; {_levels(runs)}"
    cases = cases_table((measure_label(spec), f"at least {spec.value:g}"), rows)
    return Ruling(verdict_by_count(passed), figure, cases=cases)


def is_constant(runs: ClaimRuns) -> Ruling:
    """No cell's rate differs from that of the others together, by Fisher's test."""
    spec, tallies = runs.spec, [Tally.of(cell.value, cell.runs) for cell in runs.subjects]
    if len(tallies) < 2:
        return ABSENT
    hits, total = map(sum, zip(*tallies, strict=True))
    chances = [fisher_tail(hits - each.hits, total - each.runs, *each) for each in tallies]
    alike = [chance >= LEVEL / (2 * len(tallies)) for chance in chances]
    rows = (
        (cell.settings, [format_value(cell.value, spec), yes_or_no(is_alike)])
        for cell, is_alike in zip(runs.subjects, alike, strict=True)
    )
    note = f"By Fisher's exact test, at {LEVEL:.0%} over all cases by Bonferroni's correction."
    cases = cases_table((measure_label(spec), "like the rest"), rows, note)
    return Ruling(HOLDS if all(alike) else FAILS, f"{spec.measure} {_levels(runs)}", cases=cases)


def is_polynomial(runs: ClaimRuns) -> Ruling:
    """The measure grows no faster than the size to the power `value`."""
    slopes, spec = _slopes(runs, math.log), runs.spec
    text = f"grows as the size to the power {span([slope for _, slope in slopes], _one_decimal)}"
    return _growth(slopes, [slope <= spec.value for _, slope in slopes], "power", text)


def is_exponential(runs: ClaimRuns) -> Ruling:
    """One unit more multiplies the measure by at least `value`."""
    factors = [(settings, math.exp(slope)) for settings, slope in _slopes(runs, float)]
    text = f"each unit more takes {span([f for _, f in factors], _one_decimal)} times as much"
    return _growth(factors, [factor >= runs.spec.value for _, factor in factors], "factor", text)


def _slopes(runs: ClaimRuns, along: Callable[[float], float]) -> list[tuple[Settings, float]]:
    """Of the measure's logarithm, for each series of cells that differ only in `x`.

    By least squares over the larger half of the sizes, where setting up no longer counts.
    """
    name, series = runs.spec.x[0], dict[tuple[tuple[str, str], ...], list[tuple[float, float]]]()
    for cell in runs.subjects:
        if cell.value > 0 and cell.settings.get(name, "").isdecimal():
            rest = tuple(pair for pair in cell.settings.items() if pair[0] != name)
            point = along(int(cell.settings[name])), math.log(cell.value)
            series.setdefault(rest, []).append(point)
    slopes = []
    for rest, points in series.items():
        if len(points) >= _FEWEST_SIZES:
            xs, ys = zip(*sorted(points)[-max(len(points) // 2, _FEWEST_SIZES) :], strict=True)
            slopes.append((dict(rest), statistics.linear_regression(xs, ys).slope))
    return slopes


def _growth(
    rates: list[tuple[Settings, float]], passed: list[bool], name: str, text: str
) -> Ruling:
    if not rates:
        return ABSENT
    pairs = zip(rates, passed, strict=True)
    rows = ((settings, [f"{rate:.2f}", yes_or_no(met)]) for (settings, rate), met in pairs)
    note = "Fitted by least squares to the logarithms, over the larger half of the sizes."
    return Ruling(verdict_by_count(passed), text, [], cases_table((name, "as claimed"), rows, note))


def _one_decimal(value: float) -> str:
    return f"{value:.1f}"


def _levels(runs: ClaimRuns) -> str:
    spec = runs.spec
    values = span([cell.value for cell in runs.subjects], lambda x: format_value(x, spec))
    return f"in {values}% of runs" if spec.is_rate else f"{spec.measure} {values}"
