"""The tests between methods on each instance, over the repeats. They say nothing of other data."""

import itertools
from collections import Counter
from typing import NamedTuple

import numpy as np

from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.compare.comparison import TIE, Comparison
from clusterbench.report.compare.rank_tests import holm
from clusterbench.report.compare.repeat_tests import (
    AGAINST_ONE_VALUE,
    PAIRED,
    UNPAIRED,
    Difference,
    difference,
)
from clusterbench.report.compare.terms import unequal_terms, withheld
from clusterbench.report.runs.significance import LEVEL
from clusterbench.report.runs.wording import counted, format_number
from clusterbench.report.spec.fields import TableSpec

_COLUMNS = ["significant", "its value", "the other's", "test", "p", "p (Holm)"]
_MOST_METHODS, _MOST_TOLD = 5, 3  # for which every pair is shown; and pairs in the conclusion
_TESTS = {
    PAIRED: "Paired: Wilcoxon's signed-rank test, on runs with the same seed or sample.",
    UNPAIRED: "Unpaired: Mann and Whitney's test. `shared_seeds: true` would pair the runs.",
    AGAINST_ONE_VALUE: "Sign: the runs above and below the value of a deterministic method.",
}


class _Tested(NamedTuple):
    instance: int
    better: int  # by the ranks
    worse: int
    test: str
    p: float


def repeats_table(comparison: Comparison, spec: TableSpec) -> ReportTable:
    table = ReportTable(spec.title, ["instance", "method", "against"], _COLUMNS, [])
    if unequal := unequal_terms(comparison, is_by_instance=True):
        table.conclusion = withheld(unequal)
    else:
        tested, n_tests, scope = _tests(comparison, spec)
        corrected = holm([each.p for each in tested] + [1.0] * (n_tests - len(tested)))[
            : len(tested)
        ]
        for each, p in zip(tested, corrected, strict=True):
            _add_row(table, comparison, each, p)
        table.conclusion = _conclusion(comparison, tested, corrected)
        table.notes += [
            f"Each test is two-sided, with Holm's correction at {LEVEL:.0%} for "
            f"{counted(n_tests, 'test')}.{scope} The method that is named first is the better by "
            "the ranks of the runs, which a few very poor runs sway less than they do its value.",
            *(text for test, text in _TESTS.items() if any(each.test == test for each in tested)),
        ]
    table.notes += filter(None, [spec.note])
    table.records.append({"measure": "conclusion", "verdict": table.conclusion})
    return table


def _tests(comparison: Comparison, spec: TableSpec) -> tuple[list[_Tested], int, str]:
    """Those that are shown, the number to correct for, and a sentence on any that are not."""
    pairs = [
        (row, first, second)
        for row in range(len(comparison.instances))
        for first, second in itertools.combinations(
            np.flatnonzero(comparison.was_run[row]).tolist(), 2
        )
        if any(_varies(comparison, row, each) for each in (first, second))
    ]
    is_named, scope = comparison.method_named(spec.reference) is not None, ""
    shown = pairs
    if pairs and (is_named or len(comparison.methods) > _MOST_METHODS):
        reference = comparison.reference(spec.reference)
        shown = [pair for pair in pairs if reference in pair[1:]]
        scope = f" Only those of {comparison.methods[reference]} are shown."
    # A method that was picked by its results has in effect met every other.
    n_tests = len(shown if spec.reference in comparison.methods else pairs)
    return [_test(comparison, *pair) for pair in shown], n_tests, scope


def _varies(comparison: Comparison, row: int, method: int) -> bool:
    return comparison.performances[row, method].is_random or comparison.spec.measure == "seconds"


def _test(comparison: Comparison, row: int, first: int, second: int) -> _Tested:
    found = _difference(comparison, row, first, second)
    if comparison.second:  # by the other rule of scoring, which must agree
        other = _difference(comparison.second, row, first, second)
        found = found._replace(p=max(found.p, other.p) if other.lean == found.lean else 1.0)
    better, worse = (second, first) if found.lean < 0 else (first, second)
    return _Tested(row, better, worse, found.test, found.p)


def _difference(comparison: Comparison, row: int, first: int, second: int) -> Difference:
    ours, theirs = (comparison.sign * comparison.draws[row, each] for each in (first, second))
    sizes = np.abs(np.concatenate([ours, theirs]))
    size = min(sizes[np.isfinite(sizes) & (sizes > 0)], default=0.0)
    tie = size * (TIE / 100 if comparison.is_relative else SAME_OBJECTIVE)
    are_random = _varies(comparison, row, first), _varies(comparison, row, second)
    return difference(ours, theirs, are_random, tie)


def _add_row(table: ReportTable, comparison: Comparison, tested: _Tested, corrected: float) -> None:
    row, pair = tested.instance, (tested.better, tested.worse)
    labels = [comparison.labels[row], *(comparison.methods[each] for each in pair)]
    verdict = "yes" if corrected < LEVEL else "no"
    values = [comparison.text_of(comparison.losses[row, each]) for each in pair]
    texts = [verdict, *values, tested.test, format_number(tested.p, 2), format_number(corrected, 2)]
    table.rows.append((labels, list(map(Entry, texts))))
    _, _, metric, k, _ = comparison.instances[row]
    record = {"dataset": comparison.data_set_labels[row], "metric": metric, "k": k}
    record |= {"method": labels[1], "against": labels[2]}
    table.records += [
        record | {"measure": f"{tested.test} p", "value": tested.p},
        record | {"measure": f"{tested.test} Holm p", "value": corrected, "verdict": verdict},
    ]


def _conclusion(comparison: Comparison, tested: list[_Tested], corrected: list[float]) -> str:
    if not tested:
        return "No instance has two methods of which one is random."
    met = Counter(frozenset(each[1:3]) for each in tested)
    won = Counter(each[1:3] for each, p in zip(tested, corrected, strict=True) if p < LEVEL)
    if not won:
        return "Over the repeats, no method is significantly better than another on any instance."
    clauses = [
        f"{comparison.methods[better]} is significantly better than {comparison.methods[worse]} on "
        f"{count} of {counted(met[frozenset((better, worse))], 'instance')}"
        for (better, worse), count in won.most_common()
    ]
    more = (
        f"; the table has {len(won) - _MOST_TOLD} more such pairs"
        if won.most_common()[_MOST_TOLD:]
        else ""
    )
    return f"Over the repeats, {'; '.join(clauses[:_MOST_TOLD])}{more}."
