"""Turn experiments into a document."""

import functools
import re
from collections import Counter

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.audit import audit
from clusterbench.report.claims import decide
from clusterbench.report.document import Document, Figure, Section
from clusterbench.report.floors import broken_floors, floors_table
from clusterbench.report.grid_table import grid_table
from clusterbench.report.scoreboard import by_paper, scoreboard
from clusterbench.report.spec import Spec
from clusterbench.report.stored import Experiment
from clusterbench.report.summary_table import summary_table
from clusterbench.report.wording import caption
from clusterbench.report.work import work_table

_TABLE_KINDS = {
    "grid": grid_table,
    "summary": summary_table,
    "work": work_table,
    "floors": floors_table,
}


def build_document(experiments: list[Experiment]) -> Document:
    sections = by_paper(list(map(_section, experiments, broken_floors(experiments))))
    return Document(scoreboard(sections), sections)


def _section(experiment: Experiment, below_floors: list[str]) -> Section:
    specs = experiment.specs or _default_specs(experiment)
    tables = [_TABLE_KINDS[s.kind](experiment, s) for s in specs if s.kind in _TABLE_KINDS]
    claims = [decide(experiment, spec) for spec in specs if spec.test]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", experiment.name)
    figures = [
        Figure(
            spec.title,
            f"{stem}-{number}",
            functools.partial(_draw, experiment, spec),
            caption(spec),
        )
        for number, spec in enumerate((s for s in specs if s.is_figure), start=1)
        if len(experiment.runs)
    ]
    faults = [*audit(experiment), *below_floors, *(fault for _, fault in claims if fault)]
    return Section(
        experiment.name,
        experiment.paper,
        _notes(experiment),
        [finding for finding, _ in claims],
        tables,
        figures,
        _provenance(experiment),
        faults + [fault for table in tables for fault in table.faults],
    )


def _draw(experiment: Experiment, spec: Spec, narrow: bool) -> bytes:
    from clusterbench.report.figures import draw  # matplotlib is slow to import

    return draw(experiment, spec, narrow)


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
    if len(runs) < (planned := experiment.n_planned):
        notes.append(f"Unfinished: {len(runs)} of {planned} runs are stored. Run the config again.")
    if experiment.is_reduced:
        notes.append("A reduced run: it has fewer cells or repeats than its config asks for.")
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
