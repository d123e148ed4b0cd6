"""Published values and known differences, read from their files."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.files import read_text
from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import Settings, canonical, own_name


@dataclass(frozen=True)
class Reference:
    """A published value, or the measured value of a known difference."""

    settings: Settings
    value: float
    last_digit: float
    reason: str = ""


def find(references: list[Reference], settings: Settings) -> Reference | None:
    if settings.get("dataset", "").endswith(STAND_IN_SUFFIX):
        return None
    for reference in references:
        if all(settings.get(name, "") == value for name, value in reference.settings.items()):
            return reference
    return None


def read_references(
    path: Path, column: str, experiment: Experiment, asked: Iterable[str] = ()
) -> list[Reference]:
    """Its rows are told apart by the columns that name a setting of the runs, or an `asked` one."""
    setting_names = {*asked, *next(iter(experiment.settings.values()), ())}
    reader = csv.DictReader(read_text(path).splitlines())
    if column not in (header := list(reader.fieldnames or [])):
        raise InputError(f"{path}: {unknown('column', column, header)}")
    keys = [name for name in header if name in setting_names and name != column]
    as_run = {name: {each.get(name) for each in experiment.settings.values()} for name in keys}
    references = []
    for row in reader:
        try:
            printed = Decimal(row[column].strip().removeprefix("<"))
            last_digit = float(row.get("last_digit") or 10.0 ** int(printed.as_tuple().exponent))
        except (InvalidOperation, ValueError, AttributeError):
            raise InputError(
                f"{path}, line {reader.line_num}: {column} is {row[column]!r}. Make it a number."
            ) from None
        written = {name: canonical(row[name], name) for name in keys}
        settings = {
            name: text if text in as_run[name] else canonical(own_name(name, text), name)
            for name, text in written.items()
        }
        references.append(Reference(settings, float(printed), last_digit, row.get("reason") or ""))
    return references
