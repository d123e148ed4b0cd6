"""Decide a paper's claim from the runs.

Most tests have cases. A claim holds if every case passes, and partly if at least half do.
"""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.render.document import Finding
from clusterbench.render.verdicts import FAILS, HOLDS, PARTLY, UNDECIDED
from clusterbench.report.papers.work import matched_work
from clusterbench.report.runs.measures import (
    Measured,
    draws,
    is_selected,
    key_of,
    measure,
    peer_key,
    ratio,
    varying,
)
from clusterbench.report.runs.significance import LEVEL, Tally, fisher_tail
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import format_value, label, rough, settings_shown

_ROUNDING = 1e-9
_ABSENT = "its runs are not here"
_INCOMPLETE = UNDECIDED, "some of its runs are missing or failed"

Outcome = tuple[str, str]  # the verdict, and the figure behind it


@dataclass(frozen=True)
class _Runs:
    spec: Spec
    own: Experiment
    rival: Experiment  # the same, unless the claim includes another folder
    subjects: list[Measured]
    rivals: list[Measured]

    def pairs(self) -> list[tuple[Measured, list[Measured]]]:
        """Each subject that has rivals, with them."""
        peers: dict[tuple[str, ...], list[Measured]] = {}
        for cell in self.rivals:
            peers.setdefault(peer_key(cell.settings, self.spec.within), []).append(cell)
        keys = (peer_key(cell.settings, self.spec.within) for cell in self.subjects)
        return [(c, peers[key]) for c, key in zip(self.subjects, keys, strict=True) if key in peers]


def decide(experiment: Experiment, spec: Spec) -> tuple[Finding, str]:
    """The claim's line in the scoreboard, and what `--check` has against it, if anything."""
    rival = experiment.beside(spec.include) if spec.include else experiment
    cells = measure(experiment, spec)
    subjects = [cell for cell in cells if is_selected(cell.settings, spec.subject)]
    verdict, figure = UNDECIDED, _ABSENT
    if rival is not None and subjects:
        taken = {cell.cell for cell in subjects}
        others = measure(rival, spec) if spec.include else [c for c in cells if c.cell not in taken]
        rivals = [cell for cell in others if is_selected(cell.settings, spec.against)]
        used = [*subjects, *(rivals if spec.needs_rivals else [])]
        if any(cell.lacking or math.isnan(cell.value) for cell in used):
            verdict, figure = _INCOMPLETE
        else:
            verdict, figure = _TESTS[spec.test](_Runs(spec, experiment, rival, subjects, rivals))

    reduced = experiment.is_reduced or (rival is not None and rival.is_reduced)
    excused = reduced and figure == _ABSENT
    if any(cell.settings.get("dataset", "").endswith(STAND_IN_SUFFIX) for cell in subjects):
        verdict, figure, excused = UNDECIDED, f"stand-ins give {figure}", True
    elif reduced and spec.needs_full_run and not excused:
        verdict, figure, excused = UNDECIDED, f"a reduced run gives {figure}", True
    settings = settings_shown(spec, [cell.settings for cell in subjects])
    settings += ["a reduced run"] if reduced and verdict != UNDECIDED else []
    finding = Finding(verdict, spec.title, figure, settings, spec.order, is_claim=True)
    if verdict == spec.expected or excused:
        return finding, ""
    return finding, (
        f"A verdict changed: {experiment.name}, {spec.title}: expected '{spec.expected}', "
        f"found '{verdict}': {figure}"
    )


def _by_cases(passed: Sequence[bool], detail: str) -> Outcome:
    if not passed:
        return UNDECIDED, _ABSENT
    verdict = HOLDS if all(passed) else PARTLY if 2 * sum(passed) >= len(passed) else FAILS
    return verdict, f"{sum(passed)} of {len(passed)}{detail}"


def _span(values: Sequence[float], show: Callable[[float], str] = rough) -> str:
    low, high = show(min(values, default=math.nan)), show(max(values, default=math.nan))
    return low if low == high else f"{low} to {high}"


def _values(runs: _Runs) -> str:
    span = _span([cell.value for cell in runs.subjects], lambda x: format_value(x, runs.spec))
    return f"in {span}% of runs" if runs.spec.is_rate else f"{runs.spec.measure} {span}"


def _outdoes(runs: _Runs) -> Outcome:
    """`higher` or `lower` than every rival: a rate by Fisher's test, a value by the tolerance."""
    spec, pairs = runs.spec, runs.pairs()
    sign = 1 if spec.test == "higher" else -1

    def beats(ours: Measured, theirs: Measured) -> bool:
        lead = sign * (ours.value - theirs.value)
        if not spec.is_rate:
            return lead > (spec.tolerance or _ROUNDING) * abs(theirs.value)
        tallies = Tally.of(ours.value, ours.runs), Tally.of(theirs.value, theirs.runs)
        return lead > 0 and fisher_tail(*tallies[0], *tallies[1]) < LEVEL

    duels = [[beats(ours, theirs) for theirs in rivals] for ours, rivals in pairs]
    passed = [won for each in duels for won in each] if spec.each_rival else list(map(all, duels))
    names = varying([cell.settings for cell in runs.rivals], spec.within)
    wins: Counter[str] = Counter()
    for (_, rivals), outcomes in zip(pairs, duels, strict=True):
        for theirs, won in zip(rivals, outcomes, strict=True):
            wins[label(names, key_of(theirs.settings, names))] += won
    if len(wins) > 1:
        each = ", ".join(f"{name} in {count}" for name, count in wins.items())
        return _by_cases(passed, "" if all(passed) else f"; {spec.test} than {each}")
    ratios = [ratio(ours.value, theirs.value) for ours, rivals in pairs for theirs in rivals]
    return _by_cases(
        passed, f"; ratio {_span(ratios, lambda x: f'{x:.3f}' if 0.8 < x < 1.25 else rough(x))}"
    )


def _is_near(runs: _Runs) -> Outcome:
    """On average within the tolerance above the lowest rival, on the repeats that both have."""
    own, other = draws(runs.own, runs.spec), draws(runs.rival, runs.spec)
    passed, worst, allowed = [], 0.0, runs.spec.tolerance or _ROUNDING
    for ours, rivals in runs.pairs():
        best = min(rivals, key=lambda cell: cell.value)
        values, lowest = own[ours.cell], other[best.cell]
        if not ours.settings.get("resample"):  # every repeat is the same instance
            lowest = values * 0 + best.value
        excess = [ratio(*pair) - 1 for pair in zip(*values.align(lowest, "inner"), strict=True)]
        passed.append(statistics.mean(excess) <= allowed)
        worst = max(worst, *excess)
    return _by_cases(passed, f" within {rough(100 * allowed)}%; worst run {rough(100 * worst)}%")


def _reaches(runs: _Runs) -> Outcome:
    passed = [cell.value >= runs.spec.value for cell in runs.subjects]
    verdict, count = _by_cases(passed, "; ")
    return verdict, ("" if all(passed) else count) + _values(runs)


def _is_constant(runs: _Runs) -> Outcome:
    """No cell's rate differs from that of the others together, by Fisher's test."""
    tallies = [Tally.of(cell.value, cell.runs) for cell in runs.subjects]
    hits, total = map(sum, zip(*tallies, strict=True))
    if len(tallies) < 2:
        return UNDECIDED, _ABSENT
    chance = min(fisher_tail(hits - each.hits, total - each.runs, *each) for each in tallies)
    return HOLDS if chance >= LEVEL / (
        2 * len(tallies)
    ) else FAILS, f"{runs.spec.measure} {_values(runs)}"


def _saves_work(runs: _Runs) -> Outcome:
    """The median ratio of trials holds at the claimed value, and partly at half of it."""
    pairs = matched_work(runs.own, runs.rival, replace(runs.spec, measure="success"))
    if not pairs:
        return UNDECIDED, _ABSENT
    if not all(theirs.is_whole for theirs, _ in pairs):
        return _INCOMPLETE
    ratios = [0 if math.isnan(ours.trials) else them.trials / ours.trials for them, ours in pairs]
    middle, claimed = statistics.median(ratios), runs.spec.value
    verdict = HOLDS if middle >= claimed else PARTLY if 2 * middle >= claimed else FAILS
    return verdict, f"{_span(ratios)} times fewer trials, median {rough(middle)}"


_TESTS = {
    "higher": _outdoes,
    "lower": _outdoes,
    "near": _is_near,
    "at-least": _reaches,
    "constant": _is_constant,
    "work": _saves_work,
}
