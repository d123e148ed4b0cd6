"""Turn experiments into a document."""

import functools
import re
from collections import Counter

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.document import Document, Entry, Figure, Section, Table
from clusterbench.report.grid_table import grid_table
from clusterbench.report.published import Verdict
from clusterbench.report.spec import Spec
from clusterbench.report.stored import Experiment
from clusterbench.report.summary_tables import summary_table, work_table

_TABLE_KINDS = {"grid": grid_table, "summary": summary_table, "work": work_table}


def build_document(experiments: list[Experiment]) -> Document:
    sections = [_section(experiment) for experiment in experiments]
    return Document(_scoreboard(sections), sections)


def failed_checks(document: Document) -> list[str]:
    """A line for each cell that is worse than the paper's and not a known difference."""
    return [
        f"{section.name}, {table.title}: {' '.join(labels)}, {column}: {entry}"
        for section in document.sections
        for table in section.tables
        for labels, entries in table.rows
        for column, entry in zip(table.column_names, entries, strict=True)
        if entry.verdict is Verdict.WORSE
    ]


def _section(experiment: Experiment) -> Section:
    specs = experiment.specs or _default_specs(experiment)
    tables = [_TABLE_KINDS[s.kind](experiment, s) for s in specs if not s.is_figure]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", experiment.name)
    figures = [
        Figure(
            spec.title, f"{stem}-{number}", functools.partial(_draw, experiment, spec), spec.note
        )
        for number, spec in enumerate((s for s in specs if s.is_figure), start=1)
        if len(experiment.runs)
    ]
    return Section(experiment.name, _notes(experiment), tables, figures, _provenance(experiment))


def _draw(experiment: Experiment, spec: Spec) -> bytes:
    from clusterbench.report.figures import draw  # matplotlib is slow to import

    return draw(experiment, spec)


def _default_specs(experiment: Experiment) -> list[Spec]:
    runs, rows = experiment.runs, ("dataset", "algorithm")
    note = "" if runs["true_k"].notna().all() else "-: the true number of clusters is not known."
    specs = [Spec("Success rate", rows=rows, note=note)]
    if runs["centroid_index"].notna().any():
        specs.append(Spec("Every cluster located", measure="located", rows=rows))
    specs.append(Spec("MSE", "summary", "mse"))
    if (runs["metric"] != "sqeuclidean").any() or (
        runs["objective"] == runs["criterion_value"]
    ).any():
        specs.append(Spec("Objective", "summary", "objective"))
    return specs


def _notes(experiment: Experiment) -> list[str]:
    runs, notes = experiment.runs, [experiment.description]
    planned = experiment.provenance.get("planned_runs", 0)
    if len(runs) < planned:
        notes.append(f"Unfinished: {len(runs)} of {planned} runs are stored. Run the config again.")
    reasons = Counter(runs["error"][runs["status"] != "ok"])
    notes += [f"{count} run(s) failed: {reason}" for reason, count in reasons.most_common(3)]
    notes += [
        f"{name} is a generated stand-in, and is not compared with published values."
        for name in runs["dataset"].unique()
        if name.endswith(STAND_IN_SUFFIX)
    ]
    return list(filter(None, notes))


def _provenance(experiment: Experiment) -> list[str]:
    provenance = experiment.provenance
    lines = []
    for each in provenance.get("environments", []):
        versions = ", ".join(f"{name} {version}" for name, version in each["versions"].items())
        lines.append(f"Run on {each['date']}: {each['cpu']}, {each['system']}; {versions}")
    data = [f"{each['name']} {each['sha256'][:12]}" for each in provenance.get("datasets", [])]
    return [*lines, f"Data (SHA-256): {', '.join(data)}"] if data else lines


def _scoreboard(sections: list[Section]) -> Table | None:
    """A line for each table that has published values."""
    rows = [
        ([section.name, table.title.split(". ")[0]], [Entry(str(counts[v] or "")) for v in Verdict])
        for section in sections
        for table in section.tables
        if (counts := table.verdicts)
    ]
    names = [verdict.words for verdict in Verdict]
    return Table("Scoreboard", ["results", "table"], names, rows) if rows else None
