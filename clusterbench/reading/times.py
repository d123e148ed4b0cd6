"""Times as numbers. Tables count them in different units, so a model keeps its own."""

import re
from typing import Final

import numpy as np

from clusterbench.common.arrays import Points

TEXT_UNIT: Final = "us"  # of the times that are read from text
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_ANY_TIME = re.compile(
    rf"(\d{{1,4}}([./-])\d{{1,2}}\2\d{{1,4}}|\d{{4}}-\d\d"
    rf"|(\w{{3,9}},? )?(\d\d?[ -])?{_MONTH}[ -]\d[\d, ]*"
    r"|\d\d?:\d\d(:[\d.]+)?)([ T].{0,30})?",
    re.IGNORECASE,
)

# In attoseconds, by NumPy's names. A year and a month are of average length, as they are there.
_SECOND = 10**18
UNITS = {
    "Y": 31_556_952 * _SECOND,
    "M": 2_629_746 * _SECOND,
    "W": 604_800 * _SECOND,
    "D": 86_400 * _SECOND,
    "h": 3600 * _SECOND,
    "m": 60 * _SECOND,
    **{
        unit: _SECOND // 1000**n for n, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
    },
}


def in_unit(ticks: Points, unit: str, wanted: str) -> Points:
    if UNITS[unit] < UNITS[wanted]:
        return ticks / (UNITS[wanted] / UNITS[unit])
    return ticks if unit == wanted else ticks * (UNITS[unit] / UNITS[wanted])


def is_iso_time(cell: str) -> bool:
    return not np.isnan(parse_time(cell))


def parse_time(cell: str) -> float:
    """In `TEXT_UNIT` since 1970, or NaN."""
    try:
        is_iso = _ISO.fullmatch(text := cell.strip())
        return float(np.datetime64(text, TEXT_UNIT).astype(np.int64)) if is_iso else np.nan
    except ValueError:
        return np.nan


def resembles_time(cell: str) -> bool:
    """A date or a time of day, in any usual form."""
    return bool(_ANY_TIME.fullmatch(cell.strip()))
