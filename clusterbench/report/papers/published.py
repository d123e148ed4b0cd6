"""The published values and known differences that belong in a table."""

from collections.abc import Iterable
from dataclasses import replace

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.runs.cells import Measured, is_selected, relative_to_best
from clusterbench.report.runs.references import Reference, read_references
from clusterbench.report.spec.fields import Judged, TableSpec
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.settings import key_of, view_of


def references_for(
    experiment: Experiment, spec: TableSpec, measured: list[Measured]
) -> tuple[list[Reference], list[Reference]]:
    """The published values that belong in the table, and the known differences."""
    asked = {*spec.rows, *spec.columns, *spec.where}
    published = _published(experiment, spec, asked)
    if spec.relative == "ratio":
        ratios = relative_to_best([_as_cell(each, spec) for each in published], spec)
        published = [
            replace(each, value=r.value) for each, r in zip(published, ratios, strict=True)
        ]
    # A setting that the table neither shows nor selects by is whatever the runs had.
    as_run = {
        name: list({c.settings.get(name, "").removesuffix(STAND_IN_SUFFIX) for c in measured})
        for name in {name for each in published for name in each.settings if measured} - asked
    }
    path = spec.known_differences
    known = read_references(path, "measured", experiment, asked) if path else []
    return (
        [each for each in published if is_selected(each.settings, spec.where | as_run)],
        [each for each in known if each.reason],
    )


def published_cells(experiment: Experiment, spec: Judged) -> list[Measured]:
    """The paper's own figures, as if they were ours."""
    return [_as_cell(each, spec) for each in _published(experiment, spec, ())]


def _as_cell(figure: Reference, spec: Judged) -> Measured:
    name, metric, k = key_of(figure.settings, ("dataset", "metric", "k"))
    instance = InstanceKey(name, str(view_of(figure.settings)), metric, k, False)
    return Measured("", figure.settings, figure.value, spec.published_repeats, instance=instance)


def _published(experiment: Experiment, spec: Judged, asked: Iterable[str]) -> list[Reference]:
    column = spec.published_column or spec.measure
    return read_references(spec.published, column, experiment, asked) if spec.published else []
