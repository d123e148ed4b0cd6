"""Numbers as people and spreadsheets write them."""

import json
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "--", ".", "–", "—"}
# Of those, the ones that name no class. `none` and `-` often do.
_NO_CLASS = {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "?"}
_TIDY = str.maketrans("−－．，’\u00a0\u202f\u2009", "--.,'   ")
_PLAIN = re.compile(r"-?[0-9]+\.?[0-9]*")  # most are, and are told ten times sooner so
_BESIDE_NA = re.compile("[A-Z]{2}|APAC|APJ|EMEA|LATAM|MEA|MENA|ANZ")
_PADDED = re.compile(r" 0\d\d")
_DATE = re.compile(r"\d{1,4}([./-])\d{1,2}\1\d{1,4}")
_DECORATED = re.compile(r"[-+(']?[$€£¥]? ?[-+]?\d[\d.,' ]*( ?[%$€£¥]|[-)]| [A-Za-zµ°]{1,3})?")


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{grouping}' ]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def parse_number(cell: str, decimal: str) -> float:
    """The value with that decimal mark and any thousands separators, or NaN."""
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    text = (cell if cell.isascii() else cell.translate(_TIDY)).strip()
    if not _NUMBER[decimal].fullmatch(text):
        return math.nan
    return float(text.translate(_TO_PYTHON[decimal]))


def parse_either(cell: str) -> float:
    """With a decimal point, or failing that a decimal comma."""
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if math.isnan(value) else value


def is_number(cell: str) -> bool:
    if cell[:1].isalpha():
        return False
    return bool(_PLAIN.fullmatch(cell)) or not math.isnan(parse_either(cell))


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def lack_class(names: Sequence[str]) -> list[bool]:
    """For a column's different cells."""
    is_code = is_na_a_code([name for name in names if name.lower() not in _NO_CLASS])
    return [name.lower() in _NO_CLASS and not (is_code and name == "NA") for name in names]


def is_na_a_code(others: Sequence[str]) -> bool:
    """Among codes such as `ZA` and `BW`, or `EU` and `APAC`, it is Namibia or North America."""
    return bool(others) and all(_BESIDE_NA.fullmatch(name) for name in others)


def is_empty_list(cell: str) -> bool:
    return cell.strip() in ("[]", "{}")


def is_infinite(cell: str) -> bool:
    return cell.strip().lower().lstrip("+-") in ("inf", "infinity", "∞")


def resembles_number(cell: str) -> bool:
    """A number, perhaps with a currency, a unit or a slip of the hand. A date is not one."""
    if cell[:1].isalpha():
        return is_infinite(cell)
    text = cell.translate(_TIDY).strip()
    if is_number(text) or is_infinite(text):
        return True
    return bool(_DECORATED.fullmatch(text)) and not _DATE.fullmatch(text)


def parse_vector(cell: str) -> list[float]:
    """The numbers of a list such as `[0.5, 2]`, `[0.5 2]` or `{0.5,2}`; empty if it is none."""
    text = cell.strip()
    if text[:1] + text[-1:] not in ("[]", "{}") or "_" in text:
        return []
    try:
        return list(map(float, text[1:-1].split("," if "," in text else None)))
    except ValueError:
        return []


def as_vector(cell: Any) -> np.ndarray:
    """Empty unless the cell is a list of numbers, or the text of one."""
    if isinstance(cell, str):
        return np.array(parse_vector(cell))
    if isinstance(cell, list | tuple):
        is_numeric = all(each is None or isinstance(each, numbers.Real) for each in cell)
        cell = np.array(cell if is_numeric else [], np.float64)
    is_vector = isinstance(cell, np.ndarray) and cell.ndim == 1 and cell.dtype.kind in "biuf"
    return cell if is_vector else np.empty(0)


def text_of(cell: Any) -> str:
    if isinstance(cell, list | dict | np.ndarray):
        return json.dumps(
            cell.tolist() if isinstance(cell, np.ndarray) else cell, default=str, ensure_ascii=False
        )
    return "" if cell is None else str(cell)


def are_codes(cells: Sequence[str]) -> bool:
    """Nothing but digits, some with a leading zero, as in 01067. An hour such as 08 is a number."""
    is_padded = _PADDED.search(" ".join(["", *cells]))
    return bool(is_padded) and all(c.strip().isdecimal() or is_missing(c) for c in cells)


def find_decimal_mark(
    cells: Iterable[tuple[int, str]],
) -> tuple[str | None, tuple[int, str] | None]:
    """The mark that the first telling cell shows, and the first cell that could be read both ways.

    Takes and returns cells with their line numbers.
    """
    doubtful = None
    for line, cell in cells:
        if "." in cell or "," in cell:
            with_point, with_comma = parse_number(cell, "."), parse_number(cell, ",")
            if math.isnan(with_point) != math.isnan(with_comma):
                return ("," if math.isnan(with_point) else "."), doubtful
            if not math.isnan(with_point):
                doubtful = doubtful or (line, cell)
    return None, doubtful
