"""Decide a paper's claim from the runs."""

import math

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.render.document import Finding
from clusterbench.render.verdicts import (
    FAILS,
    NOT_COMPARABLE,
    NOT_REPRODUCED,
    PARTLY,
    REMARK,
    UNDECIDED,
)
from clusterbench.report.papers.cases import ABSENT, INCOMPLETE, ClaimRuns, Ruling
from clusterbench.report.papers.published import published_cells
from clusterbench.report.runs.cells import Measured, is_selected, measure, narrowed
from clusterbench.report.runs.wording import settings_shown
from clusterbench.report.spec.fields import ClaimSpec
from clusterbench.report.spec.kinds import kind_of
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import beside


def decide(experiment: Experiment, spec: ClaimSpec) -> tuple[Finding, str]:
    """The claim's finding, and what `--check` has against it, if anything."""
    rival = beside(experiment, spec.include) if spec.include else experiment
    cells = (
        narrowed(published_cells(experiment, spec), spec)
        if spec.of_published
        else measure(experiment, spec)
    )
    subjects = [cell for cell in cells if is_selected(cell.settings, spec.subject)]
    outcome = _test(experiment, rival, spec, cells, subjects) if rival and subjects else ABSENT
    verdict, figure = _qualified(outcome.verdict, spec), outcome.figure

    reduced = experiment.is_reduced or (rival is not None and rival.is_reduced)
    excused = reduced and outcome is ABSENT
    if any(cell.settings.get("dataset", "").endswith(STAND_IN_SUFFIX) for cell in subjects):
        verdict, figure, excused = UNDECIDED, f"on stand-ins, {figure}", True
    elif reduced and spec.needs_full_run and not excused:
        verdict, figure, excused = UNDECIDED, f"in a reduced run, {figure}", True
    # A tie at 100% was once counted as a loss, and configs that expect that keep working.
    is_expected = verdict == spec.expected or (outcome.verdict, spec.expected) == (
        NOT_REPRODUCED,
        FAILS,
    )
    settings = settings_shown(spec, [cell.settings for cell in subjects])
    settings += [] if spec.is_fair else ["not all scored by one rule"]
    settings += ["a reduced run"] if reduced and verdict != UNDECIDED else []
    finding = Finding(
        REMARK if spec.remark_on else verdict,
        spec.title,
        figure,
        settings,
        spec.order,
        is_claim=True,
        reason=spec.reason if is_expected and verdict != UNDECIDED else "",
        place=spec.place,
        details=[*outcome.details, *filter(None, [spec.note])],
        cases=outcome.cases,
        measure=spec.measure,
        id=spec.id,
        remark_on=spec.remark_on,
        in_summary=spec.in_summary,
    )
    if is_expected or excused:
        return finding, ""
    return finding, (
        f"A verdict changed: {experiment.name}, {spec.title}: expected '{spec.expected}', "
        f"found '{verdict}': {figure}"
    )


def _test(
    own: Experiment,
    rival: Experiment,
    spec: ClaimSpec,
    cells: list[Measured],
    subjects: list[Measured],
) -> Ruling:
    taken = set(map(id, subjects))
    others = measure(rival, spec) if spec.include else [c for c in cells if id(c) not in taken]
    rivals = [cell for cell in others if is_selected(cell.settings, spec.against)]
    used = [*subjects, *(rivals if kind_of(spec).has_rivals else [])]
    if any(cell.lacking or math.isnan(cell.value) for cell in used):
        return INCOMPLETE
    return kind_of(spec).load()(ClaimRuns(spec, own, rival, subjects, rivals))


def _qualified(verdict: str, spec: ClaimSpec) -> str:
    """What cannot be compared is not even partly so."""
    is_failure = verdict == FAILS or (verdict == PARTLY and spec.if_not == NOT_COMPARABLE)
    return spec.if_not if is_failure else verdict
