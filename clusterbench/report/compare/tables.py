"""A comparison as two tables: each instance's scores, and the tests between the methods."""

import math
from collections import Counter
from typing import Any

import numpy as np

from clusterbench.gaps import PROVEN_GAP, SAME_OBJECTIVE
from clusterbench.render.document import Entry, Table
from clusterbench.report.compare.comparison import BestValue, Comparison, Performance
from clusterbench.report.compare.rank_tests import Ranking
from clusterbench.report.runs.significance import LEVEL
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.wording import format_number, format_value, listed, measure_label

_LABELS = ["dataset", "metric", "k"]


def comparison_table(comparison: Comparison, spec: Spec) -> Table:
    has_floors = any(each.floor for each in comparison.best_values)
    beside = ["best known"] * comparison.is_relative + ["left to gain (%)"] * has_floors
    table = Table(
        spec.title, _LABELS, [*comparison.methods, *beside], [], [_legend(comparison, has_floors)]
    )
    for row, labels in enumerate(_row_labels(comparison)):
        entries, named = [], dict(zip(_LABELS, labels, strict=True))
        lowest = np.nanmin(comparison.losses[row])
        for column, method in enumerate(comparison.methods):
            if (performance := comparison.performances.get((row, column))) is None:
                entries.append(Entry("not run"))
                continue
            value, has_rivals = comparison.values[row, column], comparison.was_run[row].sum() > 1
            is_best = bool(has_rivals and comparison.losses[row, column] == lowest < math.inf)
            entries.append(
                Entry(
                    _format(comparison, value), _caveats(performance, spec.measure), is_best=is_best
                )
            )
            figures = {
                "value": value,
                "runs": performance.cell.runs,
                "failed": performance.cell.failed,
            }
            verdict = {"measure": _measure_name(comparison), "verdict": "best" * is_best}
            table.records.append(named | {"method": method} | figures | verdict)
        best, floor = comparison.best_values[row][:2]
        left = 100 * (1 - floor / best) if floor else math.nan
        extras = [
            Entry(format_number(best), _standing(comparison.best_values[row])),
            Entry(_gain(left)),
        ]
        table.rows.append((labels, entries + extras[: len(beside)]))
        table.records += [
            named | {"measure": name, "value": value}
            for name, value in zip(beside, (best, left), strict=False)
        ]
    if len(comparison.methods) > 1 and comparison.shared.any():
        _add_summary(table, comparison, spec)
    table.notes += [*_new_records(comparison), *_omissions(comparison), *filter(None, [spec.note])]
    table.records += [{"measure": "note", "verdict": note} for note in table.notes[1:]]
    return table


def significance_table(comparison: Comparison, spec: Spec) -> Table:
    columns = ["wins/ties/losses", "p", "p (Holm)", "significant"]
    table, methods = Table(spec.title, ["method", "against"], columns, []), comparison.methods
    ranking = Ranking(comparison.losses[comparison.shared])
    if len(methods) > 1 and comparison.shared.any():
        for pair in ranking.pairs:
            names, verdict = (
                [methods[i] for i in pair[:2]],
                "yes" if ranking.is_significant(pair) else "no",
            )
            texts = [_tally(pair[2:5]), format_number(pair.p, 2), format_number(pair.corrected, 2)]
            table.rows.append((names, [*map(Entry, texts), Entry(verdict)]))
            record: dict[str, Any] = {"method": names[0], "against": names[1]}
            table.records += [
                record | {"measure": "Wilcoxon p", "value": pair.p},
                record | {"measure": "Holm p", "value": pair.corrected, "verdict": verdict},
            ]
        table.notes.append(
            f"Wilcoxon's signed-rank test, two-sided, over {len(ranking.losses)} instance(s), with "
            f"Holm's correction at {LEVEL:.0%}. It takes the instances to be independent, which "
            "several k on one data set are not quite."
        )
        if ranking.friedman and len(ranking.losses) > 1:
            statistic, p = ranking.friedman
            table.notes.append(
                f"Friedman's test: chi-square {statistic:.4g} with {len(methods) - 1} degrees of "
                f"freedom, p = {format_number(p, 2)}."
            )
            table.records.append({"measure": "Friedman p", "value": p})
    table.notes += [conclusion := _conclusion(ranking, methods), *filter(None, [spec.note])]
    table.records.append({"measure": "conclusion", "verdict": conclusion})
    return table


def _conclusion(ranking: Ranking, methods: list[str]) -> str:
    count = len(ranking.losses)
    if len(methods) < 2:
        return "There are not two methods to compare."
    if count < ranking.instances_needed:
        return (
            f"Too few instances to tell: all methods ran {count}, and a significant difference "
            f"among {len(methods)} methods needs at least {ranking.instances_needed}."
        )
    first, *rest = ranking.order
    decided = {pair[:2] for pair in ranking.pairs if ranking.is_significant(pair)}
    if not decided:
        return f"Over {count} instances, no method is significantly better than another."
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
    return (
        f"Over {count} instances, {methods[first]} has the best mean rank, and is "
        f"{', but '.join(clauses)}."
    )


def _add_summary(table: Table, comparison: Comparison, spec: Spec) -> None:
    ranking, methods = Ranking(comparison.losses[comparison.shared]), comparison.methods
    padding = [Entry()] * (len(table.column_names) - len(methods))

    def add(name: str, values: list[float], texts: list[str], best: float) -> None:
        entries = [Entry(text, is_best=v == best) for text, v in zip(texts, values, strict=True)]
        table.rows.append(([name, "", ""], entries + padding))
        table.records += [
            {"method": method, "measure": name, "value": value}
            for method, value in zip(methods, values, strict=True)
        ]

    if comparison.finished.any():
        means = comparison.values[comparison.finished].mean(axis=0).tolist()
        best = max(means) if spec.higher_is_better else min(means)
        add("mean", means, [_format(comparison, mean) for mean in means], best)
    ranks = ranking.mean_ranks.tolist()
    add("mean rank", ranks, [f"{rank:.2f}" for rank in ranks], min(ranks))
    reference = _reference(comparison, spec.reference, ranking)
    tallies = [
        "" if m == reference else _tally(ranking.record(reference, m)) for m in range(len(methods))
    ]
    table.rows.append((["wins/ties/losses", "", ""], [*map(Entry, tallies), *padding]))
    table.records += [
        {
            "method": methods[reference],
            "against": rival,
            "measure": "wins/ties/losses",
            "verdict": t,
        }
        for rival, t in zip(methods, tallies, strict=True)
        if t
    ]
    table.summary_rows = len(table.rows) - len(comparison.instances)
    table.notes[0] += f" Wins, ties and losses are those of {methods[reference]} against each."


def _reference(comparison: Comparison, wanted: str, ranking: Ranking) -> int:
    """The one asked for; or the best-ranked of a user's own; or of all."""
    names = [comparison.methods[method] for method in ranking.order]
    fitting = [n for n in names if n == wanted] or [n for n in names if n.split(",")[0] == wanted]
    return comparison.methods.index([*fitting, *(n for n in names if ":" in n), *names][0])


def _row_labels(comparison: Comparison) -> list[list[str]]:
    """Data sets of one name, but with other values, get the start of their checksums."""
    versions = Counter(name for name, _ in {each[:2] for each in comparison.instances})
    return [
        [name + f" #{checksum[:6]}" * (versions[name] > 1), metric, k]
        for name, checksum, metric, k in comparison.instances
    ]


def _measure_name(comparison: Comparison) -> str:
    return "excess " * comparison.is_relative + comparison.spec.measure


def _format(comparison: Comparison, value: float) -> str:
    if not comparison.is_relative or math.isnan(value):
        return format_value(value, comparison.spec)
    return "0" if value == 0 else f"{value:.3f}" if value < 1000 else format_number(value, 3)


def _tally(counts: tuple[int, ...]) -> str:
    return "/".join(map(str, counts))


def _gain(percent: float) -> str:
    if math.isnan(percent):
        return "-"
    return "0" if abs(percent) <= 100 * PROVEN_GAP else format_number(percent, 2)


def _caveats(performance: Performance, measure: str) -> str:
    cell = performance.cell
    counts = {"failed": cell.failed - performance.timed_out, "timed out": performance.timed_out}
    details = [f"{count} of {cell.runs} {what}" for what, count in counts.items() if count]
    if missing := performance.experiment.planned[cell.cell] - cell.runs:
        details.append(f"{missing} missing")
    if (blank := cell.lacking - missing - cell.failed) > 0:
        details.append(f"{blank} with no {measure}")
    return ", ".join([*details, *performance.experiment.caveats.get(cell.cell, [])])


def _standing(best_value: BestValue) -> str:
    if best_value.best < best_value.floor * (1 - SAME_OBJECTIVE):
        return "below the floor"
    return (
        "new record"
        if best_value.shipped and best_value.shipped.is_beaten_by(best_value.best)
        else ""
    )


def _legend(comparison: Comparison, has_floors: bool) -> str:
    spec, statistic = (
        comparison.spec,
        "" if comparison.spec.is_rate else f"{comparison.spec.statistic} ",
    )
    what = (
        f"percent above the best known {spec.measure}"
        if comparison.is_relative
        else measure_label(spec)
    )
    parts = [f"Each value is the {statistic}{what}, over the repeats."]
    parts += ["The best is in bold, or starred."] * (len(comparison.methods) > 1)
    parts += ["Left to gain: the most by which any clustering could be lower."] * has_floors
    return " ".join(parts)


def _new_records(comparison: Comparison) -> list[str]:
    notes = []
    for (name, _, metric, k), each in zip(
        comparison.instances, comparison.best_values, strict=True
    ):
        reached = f"{each.holder} reached {each.best:.10g} on {name}, {metric}, k={k}"
        if _standing(each) == "below the floor":
            notes.append(f"{reached}, below the floor {each.floor:.10g}: one of the two is wrong.")
        elif _standing(each) and each.shipped:
            notes.append(f"New record: {reached}; the best known was {each.shipped.value:.10g}.")
    return notes


def _omissions(comparison: Comparison) -> list[str]:
    notes, total = list(comparison.remarks), len(comparison.instances)
    if lacking := int((~comparison.shared).sum()):
        absent = [
            m
            for m, ran in zip(comparison.methods, comparison.was_run.T, strict=True)
            if not ran.all()
        ]
        notes.append(
            f"{lacking} of {total} instances were not run by all methods ({listed(absent)}), and "
            "count in no mean, rank or test."
        )
    if any("#" in labels[0] for labels in _row_labels(comparison)):
        notes.append("Data sets with # have one name but different values, and are not joined.")
    counts: dict[str, Counter[str]] = {"failed": Counter(), "timed out": Counter()}
    for (_, column), performance in comparison.performances.items():
        counts["failed"][comparison.methods[column]] += (
            performance.cell.failed - performance.timed_out
        )
        counts["timed out"][comparison.methods[column]] += performance.timed_out
    for what, by_method in counts.items():
        if by_method.total():
            each = listed([f"{count} of {method}" for method, count in (+by_method).items()])
            notes.append(f"Runs that {what}, and count in no value: {each}.")
    if blank := int((comparison.shared & ~comparison.finished).sum()):
        notes.append(
            f"On {blank} instance(s) a method has no finite value. It ranks last there, and the "
            "means leave those instances out."
        )
    return notes
