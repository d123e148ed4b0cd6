"""A table of one measure, with settings along its sides and the paper's values beside ours."""

import math
import statistics
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from clusterbench.render.document import Entry, Finding, ReportTable
from clusterbench.render.verdicts import FAULTS, PARTLY, Verdict
from clusterbench.report.papers.cell_verdicts import CellVerdicts, Compared
from clusterbench.report.papers.pooled import Pooled, describe_pooling, pool
from clusterbench.report.papers.scoreboard import table_finding
from clusterbench.report.runs.caveats import at_k_text, caveats_of, what_counts
from clusterbench.report.runs.cells import deviations_of, per_run, rescored, varying
from clusterbench.report.runs.significance import LEVEL, wilson_interval
from clusterbench.report.runs.wording import (
    format_number,
    format_value,
    in_order,
    label,
    measure_label,
    settings_shown,
)
from clusterbench.report.spec.fields import BEST_KNOWN, TableSpec
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import SETTINGS, is_of_method, key_of

_COUNTED_AS = {
    Verdict.REPRODUCED: "met",
    Verdict.KNOWN: "worse",
    Verdict.DIFFERS: "better for a rival",
    Verdict.NOT_COMPARABLE: "side by side",
}


def grid_table(experiment: Experiment, spec: TableSpec) -> ReportTable:
    judged = CellVerdicts(experiment, spec)
    cells, pooled, caveats = judged.cells, pool(judged, spec), caveats_of(experiment)
    spec = _with_swept_parameters(cells, spec)
    row_names, deviations = _row_names(cells, spec), _deviations(experiment, spec)
    known, bests = _best_known(experiment, spec), dict[tuple[str, ...], set[str]]()
    lone_column = measure_label(spec) if spec.relative or spec.above else spec.measure
    placed: dict[tuple[tuple[str, ...], tuple[str, ...]], Entry] = {}
    remarks = _remarks(cells)
    faults = [
        f"{FAULTS[each.verdict]}: {experiment.name}, {spec.title}: {each.algorithm}, over all its "
        f"cells: {each.figure}"
        for each in pooled
        if each.verdict in FAULTS
    ]
    for cell in cells:
        row, column = key_of(cell.settings, row_names), key_of(cell.settings, spec.columns)
        # Cells can differ in what no column shows, such as the seed; each then gets its own row.
        while (row, column) in placed:
            row = (*row[:-1], row[-1] + "'")
        entry = _entry(cell, spec, caveats, deviations)
        if len(remarks) > 1 and (remark := _remark(cell)):
            entry = replace(
                entry, detail=f"{entry.detail} note {remarks.index(remark) + 1}".strip()
            )
        placed[row, column] = entry
        bests.setdefault(row, set()).update(
            known.get(cell.measured.cell, ()) if cell.measured else ()
        )
        if fault := _fault(cell):
            place = f"{' '.join(filter(None, row))}, {label(spec.columns, column) or lone_column}"
            faults.append(f"{fault}: {experiment.name}, {spec.title}: {place}: {entry}")
    rows, columns = (in_order([key[axis] for key in placed]) for axis in (0, 1))
    has_best = bool(known) and all(len(each) < 2 for each in bests.values())
    beside = {row: [next(iter(bests[row]), "-")] if has_best else [] for row in rows}
    return ReportTable(
        spec.title,
        [*row_names, "best known"] if has_best else row_names,
        [label(spec.columns, column) or lone_column for column in columns],
        [
            ([*row, *beside[row]], [placed.get((row, column), Entry()) for column in columns])
            for row in rows
        ],
        list(filter(None, _notes(experiment, spec, judged, pooled))),
        [_record(cell, spec, [*row_names, *spec.columns], deviations) for cell in cells],
        _finding(cells, pooled, spec),
        faults,
    )


def _with_swept_parameters(cells: list[Compared], spec: TableSpec) -> TableSpec:
    """Where methods are the columns, so are their variants. As rows they would be half empty."""
    if not any(map(is_of_method, spec.columns)):
        return spec
    settings = [cell.settings for cell in cells if cell.measured]
    needed = varying(settings, [*spec.rows, *spec.columns])
    swept = [name for name in needed if is_of_method(name) and name not in SETTINGS]
    return replace(spec, columns=(*spec.columns, *swept))


def _deviations(experiment: Experiment, spec: TableSpec) -> dict[str, float]:
    """By cell, if they are asked for."""
    if not spec.deviation or spec.is_rate:
        return {}
    return deviations_of(experiment, spec).dropna().to_dict()


def _best_known(experiment: Experiment, spec: TableSpec) -> dict[str, set[str]]:
    """By cell, the values that its runs are held against, if they are."""
    if spec.above != BEST_KNOWN or spec.mean_over:
        return {}
    counts = per_run(experiment, spec).notna()
    values = rescored(experiment, spec).best_known_objectives[counts]
    by_cell = values.groupby(experiment.runs["cell"]).unique()
    return {cell: set(map(format_number, each)) for cell, each in by_cell.items()}


def _row_names(cells: list[Compared], spec: TableSpec) -> list[str]:
    """Those asked for, and any that the runs, or the published values, need to be told apart."""
    names = list(spec.rows)
    measured = [cell.settings for cell in cells if cell.measured]
    published = [cell.published.settings for cell in cells if cell.published]
    for settings in (measured, published):
        names += varying(settings, [*names, *spec.columns])
    return names or ["dataset"]


def _remark(cell: Compared) -> str:
    return f"{cell.verdict.mark} {cell.remark}" if cell.verdict and cell.remark else ""


def _remarks(cells: list[Compared]) -> list[str]:
    """If there are several, each cell has the number of its own."""
    return list(dict.fromkeys(filter(None, map(_remark, cells))))


def _fault(cell: Compared) -> str:
    if cell.regressed and cell.known:
        return f"Worse than the {cell.known.value:g} that is listed for it"
    return FAULTS.get(cell.verdict, "") if cell.verdict else ""


def _entry(
    cell: Compared, spec: TableSpec, caveats: dict[str, list[str]], deviations: dict[str, float]
) -> Entry:
    published = format_value(cell.published.value, spec) if cell.published else ""
    if (measured := cell.measured) is None:
        return Entry("-", "", published, cell.verdict)
    details = []
    if spec.is_rate and measured.runs > 1 and not math.isnan(measured.value):
        details.append("[{:.0f}-{:.0f}]".format(*wilson_interval(measured.value, measured.runs)))
    if cell.draws is not None and cell.percentile is not None:
        low, high = np.quantile(cell.draws, [LEVEL / 2, 1 - LEVEL / 2])
        ends = (format_value(x, spec) if spec.above else format_number(x, 3) for x in (low, high))
        details.append(f"[{' to '.join(ends)}] percentile {cell.percentile:.0f}")
    elif not spec.is_rate and spec.comparison != "none" and cell.gap is not None and not spec.above:
        details.append(f"{cell.gap:+z.2f}%")
    if measured.failed:
        details.append(f"{measured.failed} of {measured.runs} failed")
    details += [*at_k_text(measured), *caveats.get(measured.cell, [])]
    text = _with_deviation(measured.value, deviations.get(measured.cell), spec)
    return Entry(text, " ".join(details), published, cell.verdict)


def _with_deviation(value: float, deviation: float | None, spec: TableSpec) -> str:
    """The value is shown down to the second digit of its deviation."""
    text = format_value(value, spec)
    if deviation is None or spec.above:
        return text if deviation is None else f"{text} ± {format_value(deviation, spec)}"
    if deviation and value:
        ours, its = (math.floor(math.log10(abs(each))) for each in (value, deviation))
        text = format_number(value, min(max(ours - its + 2, 1), 9))
    return f"{text} ± {format_number(deviation, 2)}"


def _record(
    cell: Compared, spec: TableSpec, names: list[str], deviations: dict[str, float]
) -> dict[str, Any]:
    record: dict[str, Any] = {name: cell.settings.get(name, "") for name in names}
    record["measure"] = f"{spec.relative} {spec.measure}" if spec.relative else spec.measure
    if measured := cell.measured:
        record |= {"value": measured.value, "runs": measured.runs, "failed": measured.failed}
        record |= measured.at_k_record
        if measured.cell in deviations:
            record["deviation"] = deviations[measured.cell]
        if spec.is_rate and not math.isnan(measured.value):
            record["low"], record["high"] = wilson_interval(measured.value, measured.runs)
    if cell.draws is not None and cell.percentile is not None:
        record["low"], record["high"] = np.quantile(cell.draws, [LEVEL / 2, 1 - LEVEL / 2]).tolist()
    if cell.published and cell.verdict:
        record |= {"published": cell.published.value, "verdict": cell.verdict.words}
    return record


def _finding(cells: list[Compared], pooled: list[Pooled], spec: TableSpec) -> Finding | None:
    """The table's line in the scoreboard, if it has published values."""
    counts = Counter(cell.verdict for cell in cells if cell.verdict)
    if not counts:
        return None
    shifted = [each for each in pooled if each.verdict is not Verdict.REPRODUCED]
    verdict, words = _overall(counts, shifted), dict(_COUNTED_AS)
    if verdict == Verdict.REPRODUCED.words and any(c.percentile is not None for c in cells):
        verdict = "plausible"  # to lie within a spread is less than to be met
        words[Verdict.REPRODUCED] = "within the spread of our runs"
    if spec.comparison == "tolerance":
        words[Verdict.REPRODUCED] = f"within {100 * spec.allowed:g}%"
    tally: Counter[str] = Counter()
    for each in filter(counts.get, Verdict):
        tally[words.get(each, each.words)] += counts[each]
    figure = ", ".join(f"{count} {text}" for text, count in tally.items())
    figure = figure.replace(" ", " cell " if figure.startswith("1 ") else " cells ", 1)
    pooling = ", ".join(f"{each.algorithm} is {each.figure}" for each in shifted)
    if pooling and not spec.reason:
        figure += f"; over all its cells, {pooling}"
    settings = settings_shown(spec, [cell.settings for cell in cells if cell.measured])
    fewest = min((cell.measured.runs for cell in cells if cell.measured), default=math.inf)
    if spec.comparison == "rate" and fewest < spec.published_repeats:
        settings.append(f"only {fewest} of the paper's {spec.published_repeats} repeats")
    return table_finding(verdict, figure, spec, settings)


def _overall(counts: Counter[Verdict], shifted: list[Pooled]) -> str:
    judged = counts.total() - counts[Verdict.NOT_RUN] - counts[Verdict.NOT_COMPARABLE]
    met = counts[Verdict.REPRODUCED] + counts[Verdict.BETTER]
    if counts[Verdict.INCOMPLETE]:
        return Verdict.INCOMPLETE.words
    if not judged:
        return (Verdict.NOT_COMPARABLE if counts[Verdict.NOT_COMPARABLE] else Verdict.NOT_RUN).words
    if met == judged and all(each.verdict is Verdict.BETTER for each in shifted):
        return (Verdict.BETTER if shifted or counts[Verdict.BETTER] else Verdict.REPRODUCED).words
    return PARTLY if 2 * met >= judged else Verdict.DIFFERS.words


def _notes(
    experiment: Experiment, spec: TableSpec, judged: CellVerdicts, pooled: list[Pooled]
) -> list[str]:
    cells, notes = judged.cells, [spec.note]
    ours = [cell.measured for cell in cells if cell.measured]
    tally = f": {sum(cell.value == 100 for cell in ours)} of {len(cells)} cells"
    more = tally if all(cell.runs == 1 for cell in ours) else ", [with its 95% Wilson interval]"
    notes += what_counts(experiment, spec, ours, says_all=False, more=more)
    if spec.above == BEST_KNOWN:
        notes.append(
            "The best known is the lowest of these runs, unless a lower value is on record."
        )
    if spec.deviation and not spec.is_rate:
        notes.append("±: the standard deviation of the repeats.")
    verdicts = [verdict for verdict in Verdict if any(c.verdict is verdict for c in cells)]
    if verdicts:
        marks = ", ".join(f"{verdict.mark} {verdict.words}" for verdict in verdicts)
        notes.append(f"(Published value): {marks}. {judged.describe_test()}".strip())
    notes.append(_describe_gaps(cells, spec))
    if pooled:
        outcomes = "; ".join(f"{p.algorithm} {p.figure}, {p.verdict.words}" for p in pooled)
        notes.append(f"{describe_pooling(spec)}: {outcomes}.")
    remarks = _remarks(cells)
    numbered = [f"Note {number}: {each}" for number, each in enumerate(remarks, start=1)]
    notes += numbered if len(remarks) > 1 else remarks
    absent = {cell.settings.get("dataset") for cell in cells if cell.measured is None}
    not_run = experiment.provenance.get("not_run", {})
    return notes + [
        f"{name} was not run: {why}." for name, why in not_run.items() if name in absent
    ]


def _describe_gaps(cells: list[Compared], spec: TableSpec) -> str:
    differences = [
        abs(c.measured.value - c.published.value) for c in cells if c.measured and c.published
    ]
    gaps = [cell.gap for cell in cells if cell.gap is not None]
    if spec.is_rate and differences:
        return f"Mean absolute difference: {statistics.mean(differences):.1f} points."
    if spec.comparison == "digits" and len(gaps) > 5:
        return (
            f"Median gap {statistics.median(gaps):+z.3f}%, worst {max(gaps):+z.2f}%; "
            f"{sum(gap <= 1 for gap in gaps)} of {len(gaps)} cells are within 1% or better."
        )
    return ""
