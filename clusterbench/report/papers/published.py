"""The published values and known differences that belong in a table."""

from dataclasses import replace

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.runs.measures import Measured, is_selected, relative_to_best
from clusterbench.report.runs.references import Reference, read_references
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment


def references_for(
    experiment: Experiment, spec: Spec, measured: list[Measured]
) -> tuple[list[Reference], list[Reference]]:
    """The published values that belong in the table, and the known differences."""
    if spec.published is None:
        return [], []
    asked = {*spec.rows, *spec.columns, *spec.where}
    names = asked | {name for settings in experiment.settings.values() for name in settings}
    published = read_references(spec.published, spec.published_column or spec.measure, names)
    if spec.relative == "ratio":
        ratios = relative_to_best([(each.settings, each.value) for each in published], spec)
        published = [replace(each, value=r) for each, r in zip(published, ratios, strict=True)]
    # A setting that the table neither shows nor selects by is whatever the runs had.
    as_run = {
        name: list({c.settings.get(name, "").removesuffix(STAND_IN_SUFFIX) for c in measured})
        for name in (names - asked if measured else ())
    }
    known = read_references(path, "measured", names) if (path := spec.known_differences) else []
    return (
        [each for each in published if is_selected(each.settings, spec.where | as_run)],
        [each for each in known if each.reason],
    )
