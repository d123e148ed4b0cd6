"""The format of a results folder, which the runner writes and the report reads."""

import csv
import io
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from clusterbench.errors import InputError
from clusterbench.fields import (
    BadField,
    Format,
    Optional,
    array,
    checked,
    keyed,
    number,
    parsed,
    whole,
)
from clusterbench.files import as_inert, from_inert, read_text

FORMAT_VERSION = 3

RUNS = "runs.csv"
SUPERSEDED = "superseded.csv"
REPLACING = "replacing.csv"  # what --force found, until it has redone every run
CONFIG = "config.yaml"
PROVENANCE = "provenance.json"
REFERENCES = "references"

NAMING_COLUMNS = ("dataset", "algorithm", "criterion", "metric")
FIGURE_COLUMNS = (
    *("k", "true_k", "objective", "mse", "distortion", "criterion_value", "centroid_index"),
    *("purity", "ari", "nmi", "iterations_done", "distance_evaluations", "optimal", "seconds"),
    *("lower_bound", "nodes", "noise"),
)
# JSON, stored if the config asks.
KEPT_COLUMNS = ("centers", "labels", "trace", "history", "criterion_by_k")
LEADING_COLUMNS = (*NAMING_COLUMNS, "repeat", "seed", "status", *FIGURE_COLUMNS, "k_asked")
# The cell comes last and has a fixed form, so a row that was cut short cannot pass as whole.
TRAILING_COLUMNS = ("revision", "error", "cell")
_NEW_IN_FORMAT_2, _NEW_IN_FORMAT_3 = ("distortion", "noise", "revision"), ("ari", "nmi")
_OPTIONAL_FROM_FORMAT_3 = ("labels", "history", "budget", "warm_up")
FORMAT_1_COLUMNS = tuple(
    name
    for name in (*LEADING_COLUMNS, *TRAILING_COLUMNS)
    if name not in (*_NEW_IN_FORMAT_2, *_NEW_IN_FORMAT_3)
)
LIMIT_COLUMNS = ("time_limit", "budget", "anytime", "warm_up")  # settings about the clock
# The algorithms of which one repeat says as much as many.
DETERMINISTIC = (
    *("inca", "pnn", "split", "merge-bb", "partition-bb", "piecewise", "lookahead"),
    *("repetitive-bb", "exact", "convex-dp", "jensen-dp"),
)
AUTO_K = "auto"  # as `k_asked`, where the evidence chooses with no range
OWN_K = "own"  # as `k_asked`, for a method that cannot be told k
STATUSES = ("ok", "timeout", "error")

_CELL = re.compile(r"c[0-9a-f]{11}")
_NUMERIC = ("repeat", "seed", *(name for name in FIGURE_COLUMNS if name != "optimal"))
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?")

Row = dict[str, str]

_PROVENANCE_FIELDS = {
    "source": Optional(str),
    "config_checksums": Optional({"report": str, "runs": str}),
    "report_settings": Optional([str]),
    "planned_runs": Optional(whole()),
    "planned_repeats": Optional(keyed(whole())),
    "reduced": Optional(bool),
    "not_run": Optional(keyed(str)),
    "datasets": Optional([{"name": str, "sha256": str, "cells": Optional([str])}]),
    "sample_seeds": Optional(keyed(whole())),
    "environments": Optional([{"date": str, "cpu": str, "system": str, "versions": keyed(str)}]),
}
_PROVENANCE_FORMAT = Format(
    "a folder's provenance",
    None,
    dict.fromkeys(range(1, FORMAT_VERSION + 1), _PROVENANCE_FIELDS),
    "It is damaged: restore it, or delete it",
    version_key="format_version",
)
_KEPT_FIELDS = {
    "centers": array(2),
    "labels": array(1, 0, is_whole=True),
    "trace": [list],
    "history": array(2, 0),
    "criterion_by_k": dict,
}
# A criterion may be infinite, as the F-test is where all centres coincide.
_LOWEST = {name: 0.0 for name in _NUMERIC if name != "criterion_value"}
_LOWEST |= {"ari": -1.0, "nmi": -1.0, "lower_bound": -sys.float_info.max}


def setting_columns(columns: Iterable[str]) -> list[str]:
    """The columns that say what was run, rather than how it went."""
    outcomes = {"repeat", "seed", "status", *FIGURE_COLUMNS, *KEPT_COLUMNS, *TRAILING_COLUMNS}
    return [column for column in columns if column not in outcomes]


def order_columns(columns: Iterable[str]) -> list[str]:
    names = dict.fromkeys(columns)
    settings = [name for name in setting_columns(names) if name not in LEADING_COLUMNS]
    kept = [name for name in KEPT_COLUMNS if name in names]
    return [*LEADING_COLUMNS, *sorted(settings), *kept, *TRAILING_COLUMNS]


def stored_revision(algorithm: str, revision: str) -> str:
    """Format 1 stored none. Every built-in algorithm was then at its first."""
    return revision or ("" if ":" in algorithm else "1")


def as_text(value: Any) -> str:
    """A value as it is stored: on one line, and empty for None."""
    if isinstance(value, list | dict):
        return json.dumps(value, separators=(",", ":"))
    return "" if value is None else " ".join(str(value).splitlines())


def format_rows(rows: Iterable[Mapping[str, str]], columns: list[str], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(map(as_inert, columns))
    writer.writerows([as_inert(row.get(column, "")) for column in columns] for row in rows)
    return text.getvalue().encode(errors="replace")


def read_rows(path: Path) -> tuple[list[str], list[list[str]]]:
    """The header and the rows, also after a spreadsheet has saved the file again.

    A last line that was cut short by a crash is left out. Other damage is an error. Columns
    that an earlier format lacks are added, empty.
    """
    text = read_text(path)
    lines = text.splitlines()
    if lines and lines[0].startswith("sep="):
        lines[0] = ""
    first = next((line for line in lines if line), "")
    delimiter = max(",;\t", key=first.count)
    last_may_be_torn = not text.endswith(("\n", "\r"))
    csv.field_size_limit(2**31 - 1)  # a row may hold many centres

    header: list[str] = []
    rows = []
    for line_number, line in enumerate(lines, start=1):
        cells = (
            next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)
        )
        if not any(cells):
            continue
        if not header:
            header = _checked_header(cells, path, line_number)
            numeric = [
                (header.index(name), _LOWEST.get(name)) for name in _NUMERIC if name in header
            ]
            marks = [header.index(name) for name in ("repeat", "status", "objective", "cell")]
            continue
        if delimiter != ",":
            cells = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in cells]
        if fault := _find_fault(cells, header, numeric, marks):
            if last_may_be_torn and line_number == len(lines):
                break
            raise InputError(
                f"{path}, line {line_number} is damaged: {fault}. Mend the line, or delete it and "
                "run the config again to redo that run."
            )
        rows.append([from_inert(cell) for cell in cells] if "'" in line else cells)
    added = [name for name in order_columns([]) if name not in header]
    return [*header, *added], [row + [""] * len(added) for row in rows] if added else rows


def _checked_header(cells: list[str], path: Path, line_number: int) -> list[str]:
    header = [from_inert(cell.strip()) for cell in cells]
    if missing := [name for name in FORMAT_1_COLUMNS if name not in header]:
        raise InputError(
            f"{path}, line {line_number}: the header lacks the column(s) {', '.join(missing)}. "
            "Restore them, or choose another folder."
        )
    later: tuple[str, ...]
    if not set(_NEW_IN_FORMAT_2) <= set(header):
        later = (*_NEW_IN_FORMAT_2, *_NEW_IN_FORMAT_3, *_OPTIONAL_FROM_FORMAT_3)
    elif not set(_NEW_IN_FORMAT_3) <= set(header):
        later = (*_NEW_IN_FORMAT_3, *_OPTIONAL_FROM_FORMAT_3)
    else:
        return header
    # In an earlier format, a column of such a name is a parameter of the user's own algorithm.
    return [f"param_{name}" if name in later else name for name in header]


def _find_fault(
    cells: list[str], header: list[str], numeric: list[tuple[int, float | None]], marks: list[int]
) -> str:
    """`numeric` has each column of numbers, with the lowest that it may hold if they are finite."""
    if len(cells) != len(header):
        return f"it has {len(cells)} cells, and the header {len(header)}"
    repeat, status, objective, cell = marks
    if not cells[repeat].isdecimal():
        return f"repeat is {cells[repeat]!r}"
    if cells[status] not in STATUSES:
        return f"status is {cells[status]!r}"
    if not _CELL.fullmatch(cells[cell]):
        return f"cell is {cells[cell]!r}"
    if cells[status] == "ok" and not cells[objective]:
        return "status is ok, but there is no objective"
    try:
        for index, low in numeric:
            if cells[index]:
                value = float(cells[index])
                if low is not None and not low <= value < math.inf:  # spares most cells the call
                    number(low)(value, header[index])
    except BadField as fault:
        return str(fault)
    except ValueError:
        return f"{header[index]} is {cells[index]!r}, not a number"
    return ""


def read_provenance(folder: Path) -> dict[str, Any]:
    """Empty if the folder has none."""
    path = folder / PROVENANCE
    return _PROVENANCE_FORMAT.read(path) if path.is_file() else {}


def kept_value(text: str, column: str, folder: Path) -> Any:
    """A cell of one of the `KEPT_COLUMNS`, in plain lists."""
    try:
        checked(value := parsed(text, column), _KEPT_FIELDS[column], column)
        return value
    except BadField as fault:
        raise InputError(
            f"{folder / RUNS} is damaged: {fault}. Delete that row, and run the config again."
        ) from None
