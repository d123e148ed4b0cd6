"""Turn experiments into a document."""

import functools
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.errors import unknown
from clusterbench.render.document import Document, Figure, Section, Table
from clusterbench.report.compare.comparison import Comparison, comparison_of
from clusterbench.report.compare.score_table import score_table
from clusterbench.report.compare.significance_table import significance_table
from clusterbench.report.compare.terms import machines_of
from clusterbench.report.defaults import comparison_specs, default_specs
from clusterbench.report.papers.claims import decide
from clusterbench.report.papers.grid_table import grid_table
from clusterbench.report.papers.lower_bounds import broken_lower_bounds, lower_bounds_table
from clusterbench.report.papers.scoreboard import by_paper, scoreboard
from clusterbench.report.papers.work import work_table
from clusterbench.report.runs.audit import audit
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import caption, counted, listed
from clusterbench.report.summary_table import summary_table

_TABLE_KINDS = {
    "grid": grid_table,
    "summary": summary_table,
    "work": work_table,
    "lower-bounds": lower_bounds_table,
    "floors": lower_bounds_table,  # its name in earlier releases
}

Comparisons = Callable[[Spec], Comparison]


def build_document(experiments: list[Experiment]) -> Document:
    sections = by_paper(list(map(_section, experiments, broken_lower_bounds(experiments))))
    sections = [_with_anchors(each, number) for number, each in enumerate(sections)]
    return Document(scoreboard(sections), sections)


def build_comparison(experiments: list[Experiment], shared: Spec) -> Document:
    """One section, in which the methods of all the experiments meet."""
    comparisons = _comparisons(experiments)
    methods = comparisons(shared).methods
    if shared.reference and shared.reference not in {*methods, *(m.split(",")[0] for m in methods)}:
        raise unknown("method", shared.reference, methods)
    specs = comparison_specs(experiments, shared, len(methods))
    notes = [f"From {listed([each.name for each in experiments])}."]
    notes += [f"{each.name}: {note}" for each in experiments for note in _notes(each)]
    tables = [_methods_table(comparisons(spec), spec) for spec in specs if not spec.is_figure]
    figures = _figures("comparison", specs, experiments[0], comparisons)
    provenance = [f"{each.name}: {line}" for each in experiments for line in _provenance(each)]
    notes += machine_warnings(experiments)
    section = Section("comparison", None, notes, [], tables, figures, provenance, [])
    names = {each.cell.settings["dataset"] for each in comparisons(shared).performances.values()}
    title = f"{counted(len(methods), 'method')} on {counted(len(names), 'data set')}"
    return Document([], [_with_anchors(section, 0)], title)


def machine_warnings(experiments: list[Experiment]) -> list[str]:
    if len(machines := machines_of(experiments)) < 2:
        return []
    return [
        f"Warning: the times come from different machines: {listed(machines)}. They cannot "
        "be compared, and nor can results under a time limit or budget."
    ]


def _comparisons(experiments: list[Experiment]) -> Comparisons:
    """Tables and figures of the same measure share one comparison."""
    known: dict[str, Comparison] = {}

    def comparison(spec: Spec) -> Comparison:
        if (key := repr((spec.measure, spec.statistic, spec.where, spec.include))) not in known:
            other = experiments[0].beside(spec.include) if spec.include else None
            known[key] = comparison_of([*experiments, *filter(None, [other])], spec)
            if spec.include and not other:
                known[key].remarks.append(f"There is no folder {spec.include} beside this one.")
            known[key].remarks.extend(machine_warnings([*experiments, other]) if other else [])
        return known[key]

    return comparison


def _section(experiment: Experiment, below_lower_bounds: list[str]) -> Section:
    comparisons = _comparisons([experiment])
    specs = experiment.specs or default_specs(
        experiment, len(comparisons(Spec("", measure="objective")).methods)
    )
    tables = [
        replace(_table(experiment, spec, comparisons), order=spec.order, measure=spec.measure)
        for spec in specs
        if not spec.is_figure and not spec.test
    ]
    claims = [decide(experiment, spec) for spec in specs if spec.test]
    faults = [*audit(experiment), *below_lower_bounds, *(fault for _, fault in claims if fault)]
    return Section(
        experiment.name,
        experiment.paper,
        [*_notes(experiment), *machine_warnings([experiment])],
        [finding for finding, _ in claims],
        tables,
        _figures(experiment.name, specs if len(experiment.runs) else [], experiment, comparisons),
        _provenance(experiment),
        faults + [fault for table in tables for fault in table.faults],
        experiment.description,
    )


def _with_anchors(section: Section, number: int) -> Section:
    """So that a verdict can link to what it rests on."""
    claims = [replace(c, anchor=f"claim-{number}-{i}") for i, c in enumerate(section.claims)]
    figures = [replace(f, anchor=f"figure-{number}-{i}") for i, f in enumerate(section.figures)]
    for index, table in enumerate(section.tables):
        table.anchor = f"table-{number}-{index}"
        table.finding = table.finding and replace(table.finding, anchor=table.anchor)
    return replace(section, claims=claims, figures=figures)


def _table(experiment: Experiment, spec: Spec, comparisons: Comparisons) -> Table:
    if spec.compares_methods:
        return _methods_table(comparisons(spec), spec)
    return _TABLE_KINDS[spec.kind](experiment, spec)


def _methods_table(comparison: Comparison, spec: Spec) -> Table:
    build = score_table if spec.kind == "comparison" else significance_table
    return build(comparison, spec)


def _figures(
    name: str, specs: list[Spec], experiment: Experiment, comparisons: Comparisons
) -> list[Figure]:
    def draw(spec: Spec, narrow: bool, form: str) -> bytes:
        from clusterbench.render import canvas  # so is matplotlib
        from clusterbench.report import figures
        from clusterbench.report.compare import figures as comparison_figures

        def paint(figure: canvas.Canvas) -> None:
            if spec.compares_methods:
                comparison_figures.KINDS[spec.kind](figure, comparisons(spec))
            else:
                figures.KINDS[spec.kind](figure, experiment, spec)

        return canvas.picture(paint, narrow, form)

    stem = re.sub(r"[^A-Za-z0-9]+", "-", name)
    return [
        Figure(
            spec.title,
            f"{stem}-{number}",
            functools.partial(draw, spec),
            caption(spec),
            spec.order,
            spec.measure,
        )
        for number, spec in enumerate((s for s in specs if s.is_figure), start=1)
    ]


def _notes(experiment: Experiment) -> list[str]:
    runs, notes = experiment.runs, []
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
    return notes


def _provenance(experiment: Experiment) -> list[str]:
    provenance = experiment.provenance
    lines = []
    for each in provenance.get("environments", []):
        versions = ", ".join(f"{name} {version}" for name, version in each["versions"].items())
        lines.append(f"Run on {each['date']}: {each['cpu']}, {each['system']}; {versions}")
    data = [f"{each['name']} {each['sha256'][:12]}" for each in provenance.get("datasets", [])]
    return [*lines, f"Data (SHA-256): {', '.join(data)}"] if data else lines
