"""Published values and known differences, read from their files and matched with cells."""

import csv
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from pathlib import Path

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.errors import InputError, unknown
from clusterbench.files import read_text
from clusterbench.report.runs.measures import Measured, is_selected, relative_to_best
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment, Settings, canonical


@dataclass(frozen=True)
class Reference:
    """A published value, or the measured value of a known difference."""

    settings: Settings
    value: float
    last_digit: float
    reason: str = ""


def references_for(
    experiment: Experiment, spec: Spec, measured: list[Measured]
) -> tuple[list[Reference], list[Reference]]:
    """The published values that belong in the table, and the known differences."""
    if spec.published is None:
        return [], []
    asked = {*spec.rows, *spec.columns, *spec.where}
    names = asked | {name for settings in experiment.settings.values() for name in settings}
    published = _read(spec.published, spec.published_column or spec.measure, names)
    if spec.relative == "ratio":
        ratios = relative_to_best([(each.settings, each.value) for each in published], spec)
        published = [replace(each, value=r) for each, r in zip(published, ratios, strict=True)]
    # A setting that the table neither shows nor selects by is whatever the runs had.
    as_run = {
        name: list({c.settings.get(name, "").removesuffix(STAND_IN_SUFFIX) for c in measured})
        for name in (names - asked if measured else ())
    }
    known = _read(path, "measured", names) if (path := spec.known_differences) else []
    return (
        [each for each in published if is_selected(each.settings, spec.where | as_run)],
        [each for each in known if each.reason],
    )


def find(references: list[Reference], settings: Settings) -> Reference | None:
    if settings.get("dataset", "").endswith(STAND_IN_SUFFIX):
        return None
    for reference in references:
        if all(settings.get(name, "") == value for name, value in reference.settings.items()):
            return reference
    return None


def _read(path: Path, column: str, setting_names: set[str]) -> list[Reference]:
    reader = csv.DictReader(read_text(path).splitlines())
    if column not in (header := list(reader.fieldnames or [])):
        raise InputError(f"{path}: {unknown('column', column, header)}")
    keys = [name for name in header if name in setting_names and name != column]
    references = []
    for row in reader:
        try:
            printed = Decimal(row[column].strip().removeprefix("<"))
            last_digit = float(row.get("last_digit") or 10.0 ** int(printed.as_tuple().exponent))
        except (InvalidOperation, ValueError, AttributeError):
            raise InputError(
                f"{path}, line {reader.line_num}: {column} is {row[column]!r}. Make it a number."
            ) from None
        settings = {name: canonical(row[name]) for name in keys}
        references.append(Reference(settings, float(printed), last_digit, row.get("reason") or ""))
    return references
