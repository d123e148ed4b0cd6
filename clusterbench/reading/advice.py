"""Columns that would spoil a clustering: identifiers, classes, and one in large units."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterbench.arrays import Floats, Points

ROWS, _VALUES = 20_000, 2**20  # at most so many are looked at
_FEWEST_ROWS, _FEWEST_TO_COUNT = 5, 10
_MOST_CLASSES = 30
_NEARLY_ALL = 0.95

_ID_WORDS = {"id", "uid", "uuid", "identifier", "rowid", "rownames", "unnamed"}
_ID_NAMES = {"", "index", "idx", "row", "row number", "row no", "no", "nr", "key", "serial", "obs"}
_ID_ENDINGS = {"index", "idx", "row", "no", "nr", "num", "number", "key", "code"}
_CLASS_WORDS = {"class", "label", "target", "species", "cluster", "group", "category", "type"}


class Wording(NamedTuple):
    """How the user asks for something: by an option, or by an argument."""

    columns: str
    exclude: str
    scale: str


OPTIONS = Wording("--columns", "--exclude", "--scale zscore")
ARGUMENTS = Wording("columns=", "exclude=", 'scale="zscore"')


def plain_ids(values: Points, columns: list[int], headings: list[str | None]) -> list[int]:
    """Those of `columns` that are surely row numbers or identifiers, unless all are.

    A heading is None where there is no header at all.
    """
    ids = [column for column in columns if _is_plain_id(values[:ROWS, column], headings[column])]
    return ids if len(ids) < len(columns) else []


def id_notice(names: list[str], wording: Wording) -> str:
    listed = ", ".join(map(repr, names))
    return f"left out column {listed}, as a row number or ID. {wording.columns} brings it back."


def doubts(points: Points, names: list[str], wording: Wording) -> Iterator[str]:
    """Of columns that were chosen by default, and of the last row."""
    if len(points) < _FEWEST_ROWS or len(names) < 2:
        return
    mend = f"but is clustered. {wording.exclude} leaves it out."
    first_rows = points[: max(min(ROWS, _VALUES // len(names)), 100)].T
    spaced = _spaced(points).T
    is_coded = list(map(_is_coded, spaced))
    for column, name in enumerate(names):
        is_lone_code = column in (0, len(names) - 1) and sum(is_coded) == 1 and len(names) > 2
        if _may_be_id(first_rows[column], name):
            yield f"column {name!r} looks like a row ID, {mend}"
        elif is_coded[column] and (is_lone_code or _CLASS_WORDS & set(_words(name))):
            yield f"column {name!r} looks like a class, {mend}"
    last = points[-1]
    if last.any() and np.allclose(last, points[:-1].sum(axis=0, dtype=np.float64), 1e-3, 0):
        yield "the last row looks like a total, but is clustered."


def lopsidedness(points: Points, names: list[str], wording: Wording) -> Iterator[str]:
    with np.errstate(all="ignore"):  # huge values are refused later, in better words
        variances = _spaced(points).var(axis=0, dtype=np.float64)
        share = variances.max() / variances.sum()
    if np.count_nonzero(variances) > 1 and share >= _NEARLY_ALL:
        yield (
            f"column {names[variances.argmax()]!r} holds {min(share, 0.999):.1%} of the variance, "
            f"so the others hardly count. {wording.scale} gives each the same weight."
        )


def _spaced(points: Points) -> Points:
    return points[:: 1 + points.size // _VALUES]


def _is_plain_id(numbers: Floats, heading: str | None) -> bool:
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers) < 3 or not _is_whole(numbers) or len(np.unique(numbers)) < len(numbers):
        return False
    words, counts_up = _words(heading or ""), (np.diff(numbers) == 1).all()
    is_named = heading is not None and _name_an_id(words)
    if is_named or (counts_up and _ID_ENDINGS & set(words[-1:])):
        return True
    return bool(counts_up and numbers[0] in (0, 1) and len(numbers) >= _FEWEST_TO_COUNT)


def _may_be_id(numbers: Floats, name: str) -> bool:
    if not _is_whole(numbers):
        return False
    words, steps = _words(name), np.diff(numbers)
    n_distinct = len(np.unique(numbers))
    is_distinct = n_distinct > 0.9 * len(numbers)
    is_shuffled_count = n_distinct == len(numbers) == np.ptp(numbers) + 1
    is_long = len(numbers) >= 2 * _FEWEST_TO_COUNT
    return bool(
        _name_an_id(words)
        or np.mean(steps == 1) > 0.9
        or (is_distinct and _ID_ENDINGS & set(words[-1:]))
        or (is_long and (is_shuffled_count or (steps > 0).all()))
    )


def _name_an_id(words: list[str]) -> bool:
    return bool(_ID_WORDS & set(words)) or " ".join(words) in _ID_NAMES


def _is_coded(numbers: Floats) -> bool:
    """A few whole numbers, close together."""
    count = len(np.unique(numbers)) if _is_whole(numbers) else 0
    return 2 <= count <= min(_MOST_CLASSES, len(numbers) / 3) and float(np.ptp(numbers)) < 2 * count


def _is_whole(numbers: Floats) -> bool:
    return bool((numbers == numbers.round()).all())


def _words(name: str) -> list[str]:
    """`CustomerID`, `IDNumber` and `row_no` have two each."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    return re.findall(r"[^\W_]+", parted.lower())
