"""`runs.csv` as text: writing it, and reading it after a crash or a spreadsheet has been at it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError
from clusterbench.common.fields import BadField, checked, number, parsed
from clusterbench.common.files import as_inert, from_inert, read_text
from clusterbench.common.text import free_name
from clusterbench.results.columns import FORMAT_1_COLUMNS, KEPT_COLUMNS, Row, in_todays_names
from clusterbench.results.measures import FIGURE_COLUMNS, MEASURES

RUNS = "runs.csv"
SUPERSEDED = "superseded.csv"

_CELL = re.compile(r"c[0-9a-f]{11}")
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?")
_LOWEST = {"seed": 0.0} | {n: MEASURES[n].lowest for n in FIGURE_COLUMNS if not MEASURES[n].counts}


def format_rows(rows: Iterable[Row], columns: list[str], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(map(as_inert, columns))
    writer.writerows([as_inert(row.get(column, "")) for column in columns] for row in rows)
    return text.getvalue().encode(errors="replace")


def read_columns(path: Path) -> dict[str, list[str]]:
    """A last line that was cut short by a crash is left out. Other damage is an error."""
    lines = read_text(path).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if lines[0].startswith("sep="):
        lines[0] = ""
    records = _records(lines, max(",;\t", key=next(filter(None, lines), "").count))
    if not (first := next(records, None)):
        return {}
    header, faults, line_numbers = _checked_header(first[1], f"{path}, line {first[0]}"), {}, []
    marks = [header.index(name) for name in ("repeat", "status", "objective", "cell")]
    flat: list[str] = []  # a list for each row would keep the garbage collector busy
    for line_number, cells in records:
        if not (fault := _find_fault(cells, header, marks)):
            flat += cells
            line_numbers.append(line_number)
        elif line_number < len(lines):  # so a line break follows it
            faults[line_number] = fault
    columns = {name: flat[place :: len(header)] for place, name in enumerate(header)}
    for name in _LOWEST.keys() & columns:
        if bad := _bad_numbers(name, set(columns[name]) - {""}):
            faults |= {
                n: bad[t] for n, t in zip(line_numbers, columns[name], strict=True) if t in bad
            }
    if faults:
        raise InputError(
            f"{path}, line {min(faults)} is damaged: {faults[min(faults)]}. Mend the line, or "
            "delete it and run the config again to redo that run."
        )
    return columns


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the line on which it starts. A user's note may run over several."""
    csv.field_size_limit(2**31 - 1)  # a row may hold many centres
    numbered = enumerate(lines, start=1)
    for line_number, line in numbered:
        cells = line.split(delimiter)
        if '"' in line:
            text = (each[1] + "\n" for part in ([(0, line)], numbered) for each in part)
            cells = next(csv.reader(text, delimiter=delimiter))
        if delimiter != ",":
            cells = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in cells]
        if any(cells):
            yield line_number, list(map(from_inert, cells)) if "'" in line or '"' in line else cells


def _checked_header(cells: list[str], place: str) -> list[str]:
    """A user's own columns may have no name, or one that is taken."""
    header: list[str] = []
    for cell in cells:
        header.append(free_name(cell.strip() or "unnamed", set(header)))
    if missing := [name for name in FORMAT_1_COLUMNS if name not in header]:
        raise InputError(
            f"{place}: the header lacks the column(s) {', '.join(missing)}. Restore them, or "
            "choose another folder."
        )
    return in_todays_names(header)


def _find_fault(cells: list[str], header: list[str], marks: list[int]) -> str:
    if len(cells) != len(header):
        return f"it has {len(cells)} cells, and the header {len(header)}"
    repeat, status, objective, cell = marks
    if not cells[repeat].isdecimal():
        return f"repeat is {cells[repeat]!r}"
    if cells[status] not in ("ok", "timeout", "error"):
        return f"status is {cells[status]!r}"
    if not _CELL.fullmatch(cells[cell]):
        return f"cell is {cells[cell]!r}"
    if cells[status] == "ok" and not cells[objective]:
        return "status is ok, but there is no objective"
    return ""


def _bad_numbers(name: str, texts: set[str]) -> dict[str, str]:
    """Those that the column may not hold, each with why."""
    low, faults = _LOWEST[name], {}
    for text in texts:
        try:
            if not (low or 0) <= (value := float(text)) < math.inf and low is not None:
                number(low)(value, name)
        except ValueError as fault:
            is_number = isinstance(fault, BadField)
            faults[text] = str(fault) if is_number else f"{name} is {text!r}, not a number"
    return faults


def kept_value(text: str, column: str, folder: Path) -> Any:
    """A cell of one of the `KEPT_COLUMNS`, in plain lists."""
    try:
        checked(value := parsed(text, column), KEPT_COLUMNS[column], column)
        return value
    except BadField as fault:
        raise InputError(
            f"{folder / RUNS} is damaged: {fault}. Delete that row, and run the config again."
        ) from None
