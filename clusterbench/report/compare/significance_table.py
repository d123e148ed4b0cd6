"""The tests between the methods, and the conclusion that they allow."""

import math
from typing import Any

from clusterbench.common.text import listed
from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.compare.comparison import Comparison
from clusterbench.report.compare.rank_tests import Pair
from clusterbench.report.compare.terms import terms_text, unequal_terms, withheld
from clusterbench.report.runs.significance import LEVEL
from clusterbench.report.runs.wording import counted, format_number, measure_label, tally
from clusterbench.report.spec.fields import Selection

_COLUMNS = ["significant", "lead", "wins/ties/losses", "p", "p (Holm)"]


def significance_table(comparison: Comparison, spec: Selection) -> ReportTable:
    table = ReportTable(spec.title, ["method", "against"], _COLUMNS, [])
    unequal = unequal_terms(comparison)
    if unequal:
        table.notes.append("No test is made on unequal terms.")
    elif len(comparison.methods) > 1 and len(comparison.data_sets) > 1:
        for pair in comparison.ranking.pairs:
            _add_pair(table, comparison, pair)
        _add_notes(table, comparison)
    table.notes += filter(None, [spec.note])
    conclusion = withheld(unequal) if unequal else _conclusion(comparison)
    table.conclusion = f"{conclusion} {terms_text(comparison)}" if unequal else conclusion
    table.records += [
        {"measure": "conclusion", "verdict": conclusion},
        {"measure": "terms", "verdict": terms_text(comparison)},
    ]
    return table


def _add_pair(table: ReportTable, comparison: Comparison, pair: Pair) -> None:
    names = [comparison.methods[method] for method in pair[:2]]
    verdict = "yes" if comparison.ranking.is_significant(pair) else "no"
    lead, low, high = comparison.ranking.lead(pair)
    interval = "" if math.isnan(low) else f"({_size(low)} to {_size(high)})"
    texts = [tally(pair[2:5]), format_number(pair.p, 2), format_number(pair.corrected, 2)]
    table.rows.append((names, [Entry(verdict), Entry(_size(lead), interval), *map(Entry, texts)]))
    record: dict[str, Any] = {"method": names[0], "against": names[1]}
    table.records += [
        record | {"measure": "Wilcoxon p", "value": pair.p},
        record | {"measure": "Holm p", "value": pair.corrected, "verdict": verdict},
        record | {"measure": "lead", "value": lead, "low": low, "high": high},
    ]


def _add_notes(table: ReportTable, comparison: Comparison) -> None:
    ranking, spec = comparison.ranking, comparison.spec
    unit = (
        f"percent of the best known {spec.measure}"
        if comparison.is_relative
        else measure_label(spec)
    )
    table.notes += [
        "Each data set counts once, by the mean of its instances. Wilcoxon's signed-rank test, "
        f"two-sided, over {counted(len(ranking.losses), 'data set')}, with Holm's correction at "
        f"{LEVEL:.0%}.",
        f"Lead: the typical difference, in {unit}, by Hodges and Lehmann's estimate. From six data "
        f"sets on it has a {1 - LEVEL:.0%} interval, for each pair on its own.",
    ]
    if ranking.friedman and len(ranking.losses) > 1:
        statistic, p = ranking.friedman
        table.notes.append(
            f"Friedman's test: chi-square {statistic:.4g} with {len(comparison.methods) - 1} "
            f"degrees of freedom, p = {format_number(p, 2)}."
        )
        table.records.append({"measure": "Friedman p", "value": p})


def _size(difference: float) -> str:
    return format_number(difference + 0.0, 3 if abs(difference) >= 10 else 2).replace("inf", "∞")


def _conclusion(comparison: Comparison) -> str:
    ranking, methods, count = comparison.ranking, comparison.methods, len(comparison.data_sets)
    if len(methods) < 2:
        return "There are not two methods to compare."
    if count < ranking.data_sets_needed:
        return (
            f"Too few data sets to tell: all methods ran {count}, and a significant difference "
            f"among {len(methods)} methods needs at least {ranking.data_sets_needed}. Several k on "
            "one data set count once."
        )
    first, *rest = ranking.order
    decided = {pair[:2] for pair in ranking.pairs if ranking.is_significant(pair)}
    if not decided:
        return f"Over {count} data sets, no method is significantly better than another."
    groups = {
        "significantly better than": [m for m in rest if (first, m) in decided],
        "significantly worse, by the size of the differences, than": [
            m for m in rest if (m, first) in decided
        ],
        "not significantly different from": [
            m for m in rest if not {(first, m), (m, first)} & decided
        ],
    }
    clauses = [f"{how} {listed([methods[m] for m in who])}" for how, who in groups.items() if who]
    names = listed([methods[method] for method in comparison.failing])
    why = f" Runs of {names} failed or timed out, and count as the worst." if names else ""
    return (
        f"Over {count} data sets, {methods[first]} has the best mean rank, and is "
        f"{', but '.join(clauses)}.{why}"
    )
