"""Each method's score on each instance, with the means, ranks and times."""

import math
from collections import Counter

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.common.gaps import PROVEN_GAP, SAME_OBJECTIVE
from clusterbench.common.text import listed
from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.compare.comparison import TIE, BestValue, Comparison
from clusterbench.report.compare.performances import Performance
from clusterbench.report.compare.rank_tests import record
from clusterbench.report.compare.terms import terms_text
from clusterbench.report.runs.wording import format_number, measure_label, tally
from clusterbench.report.spec.fields import TableSpec
from clusterbench.results.settings import limit_of


def score_table(comparison: Comparison, spec: TableSpec) -> ReportTable:
    has_lower_bounds = any(each.lower_bound for each in comparison.best_values)
    beside = (["best known"] if comparison.is_relative else []) + (
        ["left to gain (%)"] if has_lower_bounds else []
    )
    table = ReportTable(spec.title, ["instance"], [*comparison.methods, *beside], [])
    table.notes.append(_legend(comparison, has_lower_bounds))
    for row, name in enumerate(comparison.data_set_labels):
        _, _, metric, k, _ = comparison.instances[row]
        entries, named = [], {"dataset": name, "metric": metric, "k": k}
        for column, method in enumerate(comparison.methods):
            if (performance := comparison.performances.get((row, column))) is None:
                entries.append(Entry("not run"))
                continue
            loss, value = comparison.losses[row, column], comparison.values[row, column]
            is_lowest = loss == np.nanmin(comparison.losses[row]) < math.inf
            is_best = bool(is_lowest and comparison.was_run[row].sum() > 1)
            caveats = _caveats(performance, spec.measure)
            entries.append(Entry(comparison.text_of(loss), caveats, is_best=is_best))
            figures = {
                "value": _finite(value),
                "runs": performance.cell.runs,
                "failed": performance.cell.failed,
            }
            verdict = {"measure": _measure_name(comparison), "verdict": "best" if is_best else ""}
            table.records.append(named | {"method": method} | figures | verdict)
        best, lower_bound = comparison.best_values[row][:2]
        left = 100 * (1 - lower_bound / best) if lower_bound else math.nan
        extras = [
            Entry(format_number(best), _standing(comparison.best_values[row])),
            Entry(_gain(left)),
        ]
        table.rows.append(([comparison.labels[row]], entries + extras[: len(beside)]))
        table.records += [
            named | {"measure": name, "value": value}
            for name, value in zip(beside, (best, left)[: len(beside)], strict=True)
        ]
    if len(comparison.methods) > 1 and comparison.shared.any():
        _add_summary(table, comparison, spec)
    table.notes += [*_new_records(comparison), *_omissions(comparison), *filter(None, [spec.note])]
    table.records += [{"measure": "note", "verdict": note} for note in table.notes[1:]]
    return table


def _add_summary(table: ReportTable, comparison: Comparison, spec: TableSpec) -> None:
    methods, shared = comparison.methods, comparison.shared
    padding = [Entry()] * (len(table.column_names) - len(methods))

    def add(name: str, values: Floats, texts: list[str], losses: Floats | None = None) -> None:
        bests = (
            [False] * len(texts)
            if losses is None
            else np.isfinite(losses) & (losses == losses.min())
        )
        entries = [Entry(text, is_best=bool(b)) for text, b in zip(texts, bests, strict=True)]
        table.rows.append(([name], entries + padding))
        table.records += [
            {"method": method, "measure": name, "value": _finite(value)}
            for method, value in zip(methods, values, strict=True)
        ]

    means, ranks = comparison.mean_losses, comparison.ranking.mean_ranks
    exact_means = comparison.by_data_set(comparison.values).mean(axis=0)
    add("mean", exact_means, list(map(comparison.text_of, means)), means)
    add("mean rank", ranks, [f"{rank:.2f}" for rank in ranks], ranks)
    reference = comparison.reference(spec.reference)
    tallies = [
        "" if m == reference else tally(record(comparison.losses[shared], m, reference))
        for m in range(len(methods))
    ]
    table.rows.append((["wins/ties/losses"], [*map(Entry, tallies), *padding]))
    against = {"against": methods[reference], "measure": "wins/ties/losses"}
    table.records += [
        {"method": method} | against | {"verdict": text}
        for method, text in zip(methods, tallies, strict=True)
        if text
    ]
    times = {"mean time (s)": np.ma.masked_invalid(comparison.seconds[shared]).mean(axis=0)}
    if any(limit_of(each.method) < math.inf for each in comparison.performances.values()):
        times["longest run (s)"] = np.ma.masked_invalid(comparison.longest[shared]).max(axis=0)
    for name, masked in times.items():
        seconds = masked.filled(math.nan)
        add(name, seconds, [format_number(each, 3) for each in seconds])
    table.summary_rows = len(table.rows) - len(comparison.instances)
    table.notes[0] += (
        " In the mean and the mean rank, each data set counts once. Wins, ties and losses are each "
        f"column's own, against {methods[reference]}, instance by instance."
    )


def _measure_name(comparison: Comparison) -> str:
    return ("excess " if comparison.is_relative else "") + comparison.spec.measure


def _finite(value: float) -> float:
    return float(value) if math.isfinite(value) else math.nan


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
    return ", ".join([*details, *performance.caveats])


def _standing(best_value: BestValue) -> str:
    if best_value.best < best_value.lower_bound * (1 - SAME_OBJECTIVE):
        return "below the lower bound"
    return (
        "new record"
        if best_value.shipped and best_value.shipped.is_beaten_by(best_value.best)
        else ""
    )


def _legend(comparison: Comparison, has_lower_bounds: bool) -> str:
    spec, metrics = comparison.spec, {each.metric for each in comparison.instances}
    statistic = "" if spec.is_rate else f"{spec.statistic} "
    what = (
        f"percent above the best known {spec.measure}"
        if comparison.is_relative
        else measure_label(spec)
    )
    under = f", under {next(iter(metrics))}" if len(metrics) == 1 else ""
    parts = [f"Each value is the {statistic}{what}, over the repeats{under}."]
    if comparison.is_relative and any(each.best == 0 for each in comparison.best_values):
        parts.append("Where the best is 0, it is the percent of the row's highest.")
    if len(comparison.methods) > 1:
        parts.append("The best is in bold, or starred. Values that look equal are ties.")
        parts += [f"Those less than {TIE} apart are shown equal."] if comparison.is_relative else []
    parts += (
        ["Left to gain: the most by which any clustering could be lower."]
        if has_lower_bounds
        else []
    )
    return " ".join([*parts, terms_text(comparison)])


def _new_records(comparison: Comparison) -> list[str]:
    notes = []
    for (name, _, metric, k, _), each in zip(
        comparison.instances, comparison.best_values, strict=True
    ):
        reached = f"{each.holder} reached {each.best:.10g} on {name}, {metric}, k={k}"
        if _standing(each) == "below the lower bound":
            notes.append(
                f"{reached}, below the lower bound {each.lower_bound:.10g}: one of them is wrong."
            )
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
    if any("#" in label for label in comparison.data_set_labels):
        notes.append(
            "Data sets with # have one name but different values. They have rows of their own, "
            "and count once together."
        )
    counts: dict[str, Counter[str]] = {"failed": Counter(), "timed out": Counter()}
    for (_, column), performance in comparison.performances.items():
        counts["failed"][comparison.methods[column]] += (
            performance.cell.failed - performance.timed_out
        )
        counts["timed out"][comparison.methods[column]] += performance.timed_out
    for what, by_method in counts.items():
        if by_method.total():
            each = listed([f"{count} of {method}" for method, count in (+by_method).items()])
            notes.append(f"Runs that {what}, and count as the worst: {each}.")
    if np.isinf(comparison.losses).any():
        notes.append("-: such a run decides the value, so the method ranks last on that data set.")
    return notes
