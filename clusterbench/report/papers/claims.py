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
from clusterbench.report.papers import level_tests, merge_counts, rival_tests, work
from clusterbench.report.papers.cases import ABSENT, INCOMPLETE, ClaimRuns, Outcome
from clusterbench.report.runs.measures import Measured, is_selected, measure, narrowed
from clusterbench.report.runs.references import read_references
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import settings_shown

_TESTS = {
    "higher": rival_tests.outdoes,
    "lower": rival_tests.outdoes,
    "sometimes-lower": rival_tests.is_sometimes_lower,
    "near": rival_tests.is_near,
    "at-least": level_tests.reaches,
    "constant": level_tests.is_constant,
    "polynomial": level_tests.is_polynomial,
    "exponential": level_tests.is_exponential,
    "work": work.saves_work,
    "merge-counts": merge_counts.has_merge_counts,
}


def decide(experiment: Experiment, spec: Spec) -> tuple[Finding, str]:
    """The claim's finding, and what `--check` has against it, if anything."""
    rival = experiment.beside(spec.include) if spec.include else experiment
    cells = _published_cells(experiment, spec) if spec.of_published else measure(experiment, spec)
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
    own: Experiment, rival: Experiment, spec: Spec, cells: list[Measured], subjects: list[Measured]
) -> Outcome:
    taken = set(map(id, subjects))
    others = measure(rival, spec) if spec.include else [c for c in cells if id(c) not in taken]
    rivals = [cell for cell in others if is_selected(cell.settings, spec.against)]
    used = [*subjects, *(rivals if spec.needs_rivals else [])]
    if any(cell.lacking or math.isnan(cell.value) for cell in used):
        return INCOMPLETE
    return _TESTS[spec.test](ClaimRuns(spec, own, rival, subjects, rivals))


def _qualified(verdict: str, spec: Spec) -> str:
    """What cannot be compared is not even partly so."""
    is_failure = verdict == FAILS or (verdict == PARTLY and spec.if_not == NOT_COMPARABLE)
    return spec.if_not if is_failure else verdict


def _published_cells(experiment: Experiment, spec: Spec) -> list[Measured]:
    """The paper's own figures, as if they were ours."""
    assert spec.published is not None
    names = {name for settings in experiment.settings.values() for name in settings}
    references = read_references(spec.published, spec.published_column or spec.measure, names)
    cells = [Measured("", r.settings, r.value, spec.published_repeats, 0, 0) for r in references]
    return narrowed(cells, spec)
