"""A table of one measure, with settings along its sides and the paper's values beside ours."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.document import Entry, Table
from clusterbench.report.measures import (
    Measured,
    is_selected,
    key_of,
    measure,
    relative_to_best,
    varying,
    wilson_interval,
)
from clusterbench.report.published import (
    Reference,
    Verdict,
    comparison_of,
    describe_test,
    judge,
    read_references,
)
from clusterbench.report.spec import RATES, Spec
from clusterbench.report.stored import Experiment, Settings


@dataclass(frozen=True)
class _Cell:
    settings: Settings
    measured: Measured | None
    published: Reference | None = None
    verdict: Verdict | None = None
    reason: str = ""


def grid_table(experiment: Experiment, spec: Spec) -> Table:
    measured = measure(experiment, spec)
    cells, n_published = _beside_published(experiment, spec, measured)
    settings = [cell.settings for cell in measured]
    row_names = [*spec.rows, *varying(settings, [*spec.rows, *spec.columns])] or ["dataset"]
    placed: dict[tuple[tuple[str, ...], tuple[str, ...]], Entry] = {}
    for cell in cells:
        row, column = key_of(cell.settings, row_names), key_of(cell.settings, spec.columns)
        # Cells can differ in what no column shows, such as the seed; each then gets its own row.
        while (row, column) in placed:
            row = (*row[:-1], row[-1] + "'")
        placed[row, column] = _entry(cell, spec)
    rows, columns = (in_order([key[axis] for key in placed]) for axis in (0, 1))
    return Table(
        spec.title,
        row_names,
        [label(spec.columns, column) or spec.measure for column in columns],
        [(list(row), [placed.get((row, column), Entry()) for column in columns]) for row in rows],
        list(filter(None, _notes(experiment, spec, cells, n_published))),
        [_record(cell, spec, [*row_names, *spec.columns]) for cell in cells],
    )


def label(names: Sequence[str], values: Sequence[str]) -> str:
    """Such as `dls, alpha=3`: a number needs its name."""
    pairs = zip(names, values, strict=True)
    return ", ".join(f"{n}={v}" if v[0].isdigit() else v for n, v in pairs if v)


def in_order(keys: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Without repeats; numbers ascending, and names as they first appear."""
    unique = list(dict.fromkeys(keys))
    first_seen = [
        {value: rank for rank, value in enumerate(dict.fromkeys(values))}
        for values in zip(*unique, strict=True)
    ]

    def rank(position: int, value: str) -> tuple[int, float]:
        try:
            return 1, float(value)
        except ValueError:
            return 0, first_seen[position][value]

    return sorted(unique, key=lambda key: [rank(*item) for item in enumerate(key)])


def format_number(value: float, digits: int = 6) -> str:
    if math.isnan(value):
        return "-"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _beside_published(
    experiment: Experiment, spec: Spec, measured: list[Measured]
) -> tuple[list[_Cell], int]:
    if spec.published is None:
        return [_Cell(cell.settings, cell) for cell in measured], 0
    names = {*spec.rows, *spec.columns, *spec.where}
    names.update(name for settings in experiment.settings.values() for name in settings)
    published = read_references(spec.published, spec.published_column or spec.measure, names)
    if spec.relative == "ratio":
        ratios = relative_to_best([(each.settings, each.value) for each in published], spec)
        published = [replace(each, value=r) for each, r in zip(published, ratios, strict=True)]
    published = [each for each in published if is_selected(each.settings, spec)]
    known = read_references(path, "measured", names) if (path := spec.known_differences) else []

    cells = []
    for cell in measured:
        reference, difference = _find(published, cell.settings), _find(known, cell.settings)
        verdict = judge(cell, reference, difference, spec, len(published)) if reference else None
        reason = difference.reason if difference and verdict is Verdict.KNOWN else ""
        cells.append(_Cell(cell.settings, cell, reference, verdict, reason))
    matched = {id(cell.published) for cell in cells}
    datasets = {cell.settings["dataset"] for cell in measured}
    for reference in published:
        has_stand_in = reference.settings.get("dataset", "") + STAND_IN_SUFFIX in datasets
        if id(reference) not in matched and not has_stand_in:
            cells.append(_Cell(reference.settings, None, reference, Verdict.NOT_RUN))
    return cells, len(published)


def _find(references: list[Reference], settings: Settings) -> Reference | None:
    if settings["dataset"].endswith(STAND_IN_SUFFIX):
        return None
    for reference in references:
        if all(settings.get(name, "") == value for name, value in reference.settings.items()):
            return reference
    return None


def _format(value: float, spec: Spec) -> str:
    if math.isnan(value):
        return "-"
    if spec.is_rate:  # never rounded to all or none
        return f"{min(max(value, 1), 99) if 0 < value < 100 else value:.0f}"
    if spec.relative:
        return f"{value:.3f}" if spec.relative == "ratio" else f"{value:.2f}"
    if spec.measure in ("seconds", "gap"):
        return f"{value:.0f}" if value >= 100 else format_number(value, 3)
    if spec.measure in ("iterations_done", "nodes") and value < 1e6:
        return f"{value:.0f}"
    return format_number(value)


def _gap(cell: _Cell) -> float | None:
    """In percent of the published value."""
    if cell.measured and cell.published and cell.published.value:
        gap = 100 * (cell.measured.value / cell.published.value - 1)
        return None if math.isnan(gap) else gap
    return None


def _shows_gaps(spec: Spec) -> bool:
    return not spec.is_rate and comparison_of(spec) != "none"


def _entry(cell: _Cell, spec: Spec) -> Entry:
    published = _format(cell.published.value, spec) if cell.published else ""
    if (measured := cell.measured) is None:
        return Entry("-", "", published, cell.verdict)
    details = []
    if spec.is_rate and measured.runs > 1 and not math.isnan(measured.value):
        details.append("[{:.0f}-{:.0f}]".format(*wilson_interval(measured.value, measured.runs)))
    if _shows_gaps(spec) and (gap := _gap(cell)) is not None:
        details.append(f"{gap:+z.2f}%")
    if measured.failed:
        details.append(f"{measured.failed} of {measured.runs} failed")
    return Entry(_format(measured.value, spec), " ".join(details), published, cell.verdict)


def _record(cell: _Cell, spec: Spec, names: list[str]) -> dict[str, Any]:
    record: dict[str, Any] = {name: cell.settings.get(name, "") for name in names}
    record["measure"] = spec.measure
    if measured := cell.measured:
        record |= {"value": measured.value, "runs": measured.runs, "failed": measured.failed}
        if spec.is_rate and not math.isnan(measured.value):
            record["low"], record["high"] = wilson_interval(measured.value, measured.runs)
    if cell.published and cell.verdict:
        record |= {"published": cell.published.value, "verdict": cell.verdict.words}
    return record


def _notes(experiment: Experiment, spec: Spec, cells: list[_Cell], n_published: int) -> list[str]:
    notes = [spec.note]
    if spec.is_rate:
        single = all(cell.measured.runs == 1 for cell in cells if cell.measured)
        hits = sum(cell.measured.value == 100 for cell in cells if cell.measured)
        more = f": {hits} of {len(cells)} cells" if single else ", [with its 95% Wilson interval]"
        notes.append(f"Percent of {RATES[spec.measure]}{more}.")
    verdicts = [verdict for verdict in Verdict if any(c.verdict is verdict for c in cells)]
    if verdicts:
        marks = ", ".join(f"{verdict.mark} {verdict.words}" for verdict in verdicts)
        notes.append(f"(Published value): {marks}. {describe_test(spec, n_published)}".strip())
    differences = [
        abs(c.measured.value - c.published.value) for c in cells if c.measured and c.published
    ]
    gaps = [gap for cell in cells if (gap := _gap(cell)) is not None]
    if spec.is_rate and differences:
        notes.append(f"Mean absolute difference: {statistics.mean(differences):.1f} points.")
    elif comparison_of(spec) == "digits" and len(gaps) > 5:
        notes.append(
            f"Median gap {statistics.median(gaps):+z.3f}%, worst {max(gaps):+z.2f}%; "
            f"{sum(gap <= 1 for gap in gaps)} of {len(gaps)} cells are within 1% or better."
        )
    notes += [f"* {reason}" for reason in dict.fromkeys(c.reason for c in cells if c.reason)]
    absent = {cell.settings.get("dataset") for cell in cells if cell.measured is None}
    not_run = experiment.provenance.get("not_run", {})
    return notes + [
        f"{name} was not run: {why}." for name, why in not_run.items() if name in absent
    ]
