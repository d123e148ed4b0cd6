"""Tests of a claim that sets some cells against their rivals."""

import statistics
from collections import Counter
from typing import NamedTuple

from clusterbench.render.verdicts import FAILS, HOLDS, NOT_REPRODUCED
from clusterbench.report.papers.cases import (
    ABSENT,
    ClaimRuns,
    Ruling,
    cases_table,
    count_text,
    names_of,
    verdict_by_count,
    yes_or_no,
)
from clusterbench.report.runs.cells import Measured, draws, ratio
from clusterbench.report.runs.significance import LEVEL, Tally, fisher_tail, sign_test
from clusterbench.report.runs.wording import format_value, measure_label, rough, span
from clusterbench.report.spec.fields import ClaimSpec

_ROUNDING = 1e-9
_CEILING = 99  # percent; two rates this high leave neither any room to lead


class _Duel(NamedTuple):
    ours: Measured
    theirs: Measured
    rival: str
    is_won: bool
    is_tied: bool  # at the ceiling


def outdoes(runs: ClaimRuns) -> Ruling:
    """`higher` or `lower` than every rival: a rate by Fisher's test, a value by the tolerance."""
    spec = runs.spec
    rival_names = dict(zip(map(id, runs.rivals), names_of(runs.rivals, _shared(spec)), strict=True))
    groups = [
        [_duel(ours, theirs, rival_names[id(theirs)], spec) for theirs in rivals]
        for ours, rivals in runs.pairs()
    ]
    if not (duels := [duel for group in groups for duel in group]):
        return ABSENT
    cases = [[duel] for duel in duels] if spec.each_rival else groups
    won = [all(duel.is_won for duel in case) for case in cases]
    not_lost = [all(duel.is_won or duel.is_tied for duel in case) for case in cases]
    met, wins = Counter(d.rival for d in duels), Counter(d.rival for d in duels if d.is_won)

    # A tie at 100% is no loss. Nor is it a lead over a rival that is seldom beaten.
    verdict = verdict_by_count(won)
    if all(not_lost) and all(2 * wins[rival] >= count for rival, count in met.items()):
        verdict = HOLDS
    elif verdict == FAILS and verdict_by_count(not_lost) != FAILS:
        verdict = NOT_REPRODUCED
    figure = count_text(won, spec)
    if ties := sum(not_lost) - sum(won):
        is_all = ties == len(cases)
        figure = (
            f"a tie at 100% {count_text(not_lost, spec) if ties > 1 else ''}".strip()
            if is_all
            else figure
        )
        figure += "" if is_all else f", with {ties} tied at 100%"

    details = []
    if len(met) > 1 and not all(won):
        each = ", ".join(f"{rival} in {wins[rival]} of {count}" for rival, count in met.items())
        details.append(f"It is {spec.kind} than {each}.")
    if not spec.is_rate and not spec.above:
        ratios = [ratio(duel.ours.value, duel.theirs.value) for duel in duels]
        details.append(f"The ratio to the rival is {span(ratios, _ratio_text)}.")
    rows = (
        (d.ours.settings | {"rival": d.rival}, [*_values(d.ours, d.theirs, spec), _outcome(d)])
        for d in duels
    )
    rule = f"by more than {100 * spec.tolerance:g}%" if spec.tolerance else ""
    rule = f"by Fisher's one-sided test at {LEVEL:.0%}" if spec.is_rate else rule
    note = f"Values: {_values_text(spec)}. It must be {spec.kind} {rule}".rstrip() + "."
    return Ruling(
        verdict, figure, details, cases_table(("value", "rival's", spec.kind), rows, note)
    )


def is_sometimes_lower(runs: ClaimRuns) -> Ruling:
    """Each method is lower than its rival on at least one instance. Repeats are paired."""
    spec, pairs = runs.spec, runs.pairs()
    own, other = draws(runs.own, spec), draws(runs.rival, spec)
    allowed = spec.tolerance or _ROUNDING
    excesses: dict[str, list[float]] = {}
    methods = names_of([ours for ours, _ in pairs], spec.within)
    for method, (ours, rivals) in zip(methods, pairs, strict=True):
        paired = own[ours.cell].align(other[min(rivals, key=_value).cell], "inner")
        found = excesses.setdefault(method or ours.settings["algorithm"], [])
        found += [ratio(*pair) - 1 for pair in zip(*paired, strict=True)]
    if not excesses:
        return ABSENT
    counts = {
        method: (sum(x < -allowed for x in each), sum(x > allowed for x in each), len(each))
        for method, each in excesses.items()
    }
    wins, losses, total = map(sum, zip(*counts.values(), strict=True))
    details = [
        f"{method}: lower on {won} of {n} and higher on {lost}; the sign test gives "
        f"p={rough(sign_test(won, lost))}."
        for method, (won, lost, n) in counts.items()
    ]
    rows = (({"method": method}, list(map(str, each))) for method, each in counts.items())
    return Ruling(
        verdict_by_count([won > 0 for won, _, _ in counts.values()]),
        f"better in {wins} of {total} {spec.cases}, worse in {losses}",
        details,
        cases_table(("lower", "higher", spec.cases), rows),
    )


def is_near(runs: ClaimRuns) -> Ruling:
    """On average within the tolerance above the lowest rival, on the repeats that both have."""
    spec, rows, passed, worst = runs.spec, [], [], 0.0
    own, other = draws(runs.own, spec), draws(runs.rival, spec)
    allowed = spec.tolerance or _ROUNDING
    for ours, rivals in runs.pairs():
        best = min(rivals, key=_value)
        if spec.of_published:
            pairs = [(ours.value, best.value)]
        elif ours.instance and ours.instance.is_resampled:
            pairs = list(zip(*own[ours.cell].align(other[best.cell], "inner"), strict=True))
        else:  # every repeat is the same instance
            pairs = [(value, best.value) for value in own[ours.cell]]
        excess = [ratio(*pair) - 1 for pair in pairs]
        passed.append((mean := statistics.mean(excess)) <= allowed)
        worst = max(worst, *excess)
        rows.append((ours.settings, [f"{100 * mean:z.3f}", yes_or_no(passed[-1])]))
    if not passed:
        return ABSENT
    within = f"within {rough(100 * allowed)}%"
    return Ruling(
        verdict_by_count(passed),
        f"{within} {count_text(passed, spec)}",
        [f"The worst run is {rough(100 * worst)}% above."],
        cases_table(("mean excess (%)", within), rows),
    )


def _duel(ours: Measured, theirs: Measured, rival: str, spec: ClaimSpec) -> _Duel:
    lead = (ours.value - theirs.value) * (1 if spec.kind == "higher" else -1)
    if not spec.is_rate:
        is_won = lead > (spec.tolerance or _ROUNDING) * abs(theirs.value)
        return _Duel(ours, theirs, rival, is_won, False)
    tallies = Tally.of(ours.value, ours.runs), Tally.of(theirs.value, theirs.runs)
    is_won = lead > 0 and fisher_tail(*tallies[0], *tallies[1]) < LEVEL
    is_tied = spec.kind == "higher" and not is_won and min(ours.value, theirs.value) >= _CEILING
    return _Duel(ours, theirs, rival, is_won, is_tied)


def _shared(spec: ClaimSpec) -> tuple[str, ...]:
    return (*spec.within, "dataset") if spec.pairs else spec.within


def _value(cell: Measured) -> float:
    return cell.value


def _values(ours: Measured, theirs: Measured, spec: ClaimSpec) -> list[str]:
    return [format_value(ours.value, spec), format_value(theirs.value, spec)]


def _values_text(spec: ClaimSpec) -> str:
    is_plain = spec.is_rate or spec.of_published
    over = f", as the mean over {' and '.join(spec.mean_over)}" if spec.mean_over else ""
    return (
        measure_label(spec) + ("" if is_plain else f", the {spec.statistic} of the repeats") + over
    )


def _outcome(duel: _Duel) -> str:
    return "a tie" if duel.is_tied else yes_or_no(duel.is_won)


def _ratio_text(value: float) -> str:
    return f"{value:.3f}" if 0.8 < value < 1.25 else rough(value)
