"""Turn experiments into a document."""

import functools
import itertools
import logging
import re
from collections import Counter
from dataclasses import replace
from typing import Any

from clusterbench.common.errors import unknown
from clusterbench.common.text import listed
from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.render.document import Document, Figure, ReportTable, Section
from clusterbench.report.compare.comparison import Comparison, comparison_of
from clusterbench.report.compare.terms import machine_warnings
from clusterbench.report.defaults import BY_OBJECTIVE, comparison_specs, default_specs
from clusterbench.report.papers.claims import decide
from clusterbench.report.papers.lower_bounds import broken_lower_bounds
from clusterbench.report.papers.scoreboard import by_paper, scoreboard
from clusterbench.report.runs.audit import audit
from clusterbench.report.runs.scoring import Spec, under_one_rule
from clusterbench.report.runs.wording import caption, counted
from clusterbench.report.side_by_side import side_by_side
from clusterbench.report.spec.citations import parse_paper
from clusterbench.report.spec.fields import ClaimSpec, FigureSpec, Selection, TableSpec
from clusterbench.report.spec.kinds import kind_of
from clusterbench.report.spec.parsing import stored_specs
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import beside
from clusterbench.results.provenance import edited_algorithms

log = logging.getLogger(__name__)


class _Exhibits:
    """Makes a section's tables and figures. Those of one measure share one comparison."""

    def __init__(self, name: str, experiments: list[Experiment], styles: dict[str, int]) -> None:
        self._name, self._experiments, self._styles = name, experiments, styles
        self._comparisons: dict[str, Comparison] = {}

    def scored(self, spec: Spec) -> Spec:
        return under_one_rule(spec, self._with_rivals(spec))

    def comparison(self, spec: Selection) -> Comparison:
        key = repr((spec.measure, spec.statistic, spec.where, spec.include))
        if key not in self._comparisons:
            experiments = self._with_rivals(spec)
            self._comparisons[key] = made = comparison_of(experiments, self.scored(spec))
            if spec.include and len(experiments) == len(self._experiments):
                made.remarks.append(f"There is no folder {spec.include} beside this one.")
            made.remarks.extend(machine_warnings(experiments) if spec.include else [])
        return self._comparisons[key]

    def tables(self, specs: list[Selection]) -> list[ReportTable]:
        return [self._table(spec) for spec in specs if isinstance(spec, TableSpec)]

    def _table(self, spec: TableSpec) -> ReportTable:
        specs = list(map(self.scored, spec.by_measure()))
        table, *others = [kind_of(each).load()(self._subject(each), each) for each in specs]
        if others:
            table = side_by_side([table, *others], specs, spec.measures.index(spec.measure))
        return replace(table, order=spec.order, measure=spec.measure)

    def figures(self, specs: list[Selection]) -> list[Figure]:
        stem = re.sub(r"[^A-Za-z0-9]+", "-", self._name)
        own = (each for each in specs if isinstance(each, FigureSpec))
        own = (each if kind_of(each).compares_methods else self.scored(each) for each in own)
        return [
            Figure(
                s.title,
                f"{stem}-{n}",
                functools.partial(self._draw, s),
                caption(s),
                s.order,
                s.measure,
            )
            for n, s in enumerate(own, start=1)
        ]

    def _draw(self, spec: FigureSpec, narrow: bool, form: str) -> bytes:
        from clusterbench.render import canvas  # Matplotlib is slow to import

        def paint(figure: canvas.Canvas) -> None:
            kind_of(spec).load()(figure, self._subject(spec), spec)
            if not any(axes.has_data() or axes.texts for axes in figure.axes):
                log.warning("%s, %s: these runs have nothing to draw.", self._name, spec.title)
                figure.clear()
                canvas.say(figure.arrange(1)[0], "These runs have nothing to draw here.")

        return canvas.picture(paint, narrow, form, self._styles)

    def _subject(self, spec: Selection) -> Any:
        return self.comparison(spec) if kind_of(spec).compares_methods else self._experiments[0]

    def _with_rivals(self, spec: Selection) -> list[Experiment]:
        return [*self._experiments, *filter(None, [beside(self._experiments[0], spec.include)])]


def build_document(experiments: list[Experiment]) -> Document:
    styles: dict[str, int] = {}
    faults = zip(experiments, broken_lower_bounds(experiments), strict=True)
    sections = by_paper([_section(each, own, styles) for each, own in faults])
    sections = [_with_anchors(each, number) for number, each in enumerate(sections)]
    return Document(scoreboard(sections), sections)


def build_comparison(experiments: list[Experiment], table: TableSpec) -> Document:
    """One section, in which the methods of all the experiments meet."""
    exhibits = _Exhibits("comparison", experiments, {})
    methods = (comparison := exhibits.comparison(table)).methods
    if table.reference and comparison.method_named(table.reference) is None:
        raise unknown("method", table.reference, methods)
    specs = comparison_specs(experiments, len(methods), table)
    notes = [f"From {listed([each.name for each in experiments])}."]
    notes += [f"{each.name}: {note}" for each in experiments for note in _notes(each)]
    provenance = [f"{each.name}: {line}" for each in experiments for line in _provenance(each)]
    shown = exhibits.tables(specs), exhibits.figures(specs)
    section = Section("comparison", None, notes, [], *shown, provenance, [], _warnings(experiments))
    names = {each.cell.settings["dataset"] for each in comparison.performances.values()}
    title = f"{counted(len(methods), 'method')} on {counted(len(names), 'data set')}"
    return Document([], [_with_anchors(section, 0)], title)


def _section(experiment: Experiment, faults: list[str], styles: dict[str, int]) -> Section:
    exhibits, config = _Exhibits(experiment.name, [experiment], styles), experiment.config
    specs = stored_specs(experiment.folder, config.get("report"), experiment.provenance)
    specs = specs or default_specs(experiment, len(exhibits.comparison(BY_OBJECTIVE).methods))
    tables = exhibits.tables(specs)
    _fold_located(tables)
    claims = [decide(experiment, exhibits.scored(s)) for s in specs if isinstance(s, ClaimSpec)]
    faults = [*audit(experiment), *faults, *(fault for _, fault in claims if fault)]
    return Section(
        experiment.name,
        parse_paper(config.get("paper")),
        _notes(experiment),
        [finding for finding, _ in claims],
        tables,
        exhibits.figures(specs if len(experiment.runs) else []),
        _provenance(experiment),
        faults + [fault for table in tables for fault in table.faults],
        _warnings([experiment]),
        str(config["description"].plain()) if "description" in config else "",
    )


def _fold_located(tables: list[ReportTable]) -> None:
    """Where the rates of locating every cluster are those of success, one sentence says so."""

    def rates(table: ReportTable) -> list[Any]:
        keys = [*table.label_names, "value", "runs"]
        cells = [[record.get(key) for key in keys] for record in table.records]
        return [table.column_names if len(table.column_names) > 1 else None, cells]

    for above, table in itertools.pairwise(tables):
        is_pair = (above.measure, table.measure) == ("success", "located") and not table.finding
        if is_pair and rates(above) == rates(table):
            table.is_repeat = True
            above.notes.append("The rates of locating every cluster are the same.")


def _warnings(experiments: list[Experiment]) -> list[str]:
    return machine_warnings(experiments) + [
        f"Warning: the code of {name} has changed since its runs in {each.name}. Run the "
        "config again."
        for each in experiments
        for name in edited_algorithms(each.provenance, each.folder)
    ]


def _with_anchors(section: Section, number: int) -> Section:
    """So that a verdict can link to what it rests on."""
    claims = [replace(c, anchor=f"claim-{number}-{i}") for i, c in enumerate(section.claims)]
    figures = [replace(f, anchor=f"figure-{number}-{i}") for i, f in enumerate(section.figures)]
    for index, table in enumerate(section.tables):
        table.anchor = f"table-{number}-{index}"
        table.finding = table.finding and replace(table.finding, anchor=table.anchor)
    return replace(section, claims=claims, figures=figures)


def _notes(experiment: Experiment) -> list[str]:
    runs, notes = experiment.runs, []
    if len(runs) < (planned := experiment.n_planned):
        notes.append(f"Unfinished: {len(runs)} of {planned} runs are stored. Run the config again.")
    if experiment.is_reduced:
        notes.append("A reduced run: it has fewer cells or repeats than its config asks for.")
    reasons = Counter(runs["error"][runs["status"] != "ok"])
    notes += [f"{count} run(s) failed: {reason}" for reason, count in reasons.most_common(3)]
    is_old = (runs["scored"] == "labels") & runs["objective_by_centers"].isna()
    notes += [
        f"An earlier release scored runs of {name} by their labels, even if it returned centres, "
        "and stored no objective by the centres. --force redoes them."
        for name in runs["algorithm"][is_old].unique()
    ]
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
