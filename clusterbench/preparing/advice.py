"""Columns that would spoil a clustering: identifiers, classes, and one in large units."""

import itertools
import re
from collections.abc import Collection, Iterator

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints, Points
from clusterbench.common.wording import wording
from clusterbench.reading.source import HEAD_ROWS, Kind, Source

_VALUES = 2**20  # at most so many are looked at
_FEWEST_ROWS, _FEWEST_TO_COUNT = 5, 10
_MOST_CLASSES, _MOST_DOUBTS = 30, 10
_NEARLY_ALL = (0.95, 0.99, 0.99)  # of the variance, in one column, two or three

_ID_WORDS = {"id", "uid", "uuid", "identifier", "rowid", "rownames", "unnamed"}
_ID_NAMES = {"", "index", "idx", "row", "row number", "row no", "no", "nr", "key", "serial", "obs"}
_ID_ENDINGS = {"index", "idx", "row", "no", "nr", "num", "number", "key", "code"}
_CLASS_NAMES = {"class", "label", "target", "species", "cluster"}
_CLASS_WORDS = {*_CLASS_NAMES, "group", "category", "type"}
_CODE_NAMES = re.compile(
    r"(^|[\W_])((zip|plz|fips)([\W_]?code)?|post(al)?[\W_]?code)$", re.IGNORECASE
)


def plain_ids(source: Source, columns: list[int]) -> list[int]:
    """Those of `columns` that are surely row numbers or identifiers, unless all are."""
    source = source.extent.head or source
    whole = _whole_columns(source, columns, must_differ=True)
    ids = [column for column, numbers in whole if _is_plain_id(numbers, source.headings[column])]
    return ids if len(ids) < len(columns) else []


def codes_by_name(source: Source, columns: list[int]) -> list[int]:
    """A spreadsheet, and pandas too, drops the leading zeros that would tell a postcode."""
    named = [c for c in columns if _CODE_NAMES.search(source.names[c])]
    return [
        column for column, numbers in _whole_columns(source, named, False) if numbers.max() >= 1000
    ]


def _whole_columns(
    source: Source, columns: list[int], must_differ: bool
) -> Iterator[tuple[int, Floats]]:
    """Those that start with whole numbers, each with the numbers in its first rows."""
    if not (plain := [column for column in columns if source.kinds[column] is Kind.NUMBER]):
        return
    # The first few rows rule out most columns at once.
    first = np.sort(source.numbers(plain, 20), axis=0)
    is_out = (np.floor(first) < first).any(axis=0)
    is_out |= must_differ and (first[1:] == first[:-1]).any(axis=0)
    may_be = np.array(plain)[~is_out].tolist()
    for start in range(0, len(may_be), step := _VALUES // min(source.n_rows, HEAD_ROWS)):
        some = may_be[start : start + step]
        for column, values in zip(some, source.numbers(some, HEAD_ROWS).T, strict=True):
            if len(numbers := values[np.isfinite(values)]) and _are_whole(numbers):
                yield column, numbers


def doubts(
    source: Source, columns: list[int], points: Points, categories: Collection[int] | None
) -> Iterator[str]:
    """Of columns that were chosen by default. `categories` are those of a prepared table."""
    kinds = {source.kinds[column]: source.names[column] for column in reversed(columns)}
    if Kind.VECTOR in kinds and len(columns) > 1:
        yield (
            f"the vectors in {kinds[Kind.VECTOR]!r} are clustered together with "
            f"{len(columns) - 1} other column(s). {wording().columns} can name them alone."
        )
    if categories is None:
        if Kind.CODE in kinds:
            yield f"column {kinds[Kind.CODE]!r} holds codes with leading zeros, but is clustered."
        yield from _doubts_of_numbers(points, source.value_names(*columns))
    else:
        yield from _doubts_of_mixed(points, source.value_names(*columns), categories)


def _doubts_of_numbers(
    points: Points, names: list[str], seeks_classes: bool = True
) -> Iterator[str]:
    """Of the columns, and of the last row."""
    if len(points) < _FEWEST_ROWS or len(names) < 2:
        return
    for name, kind in itertools.islice(_doubtful_columns(points, names), _MOST_DOUBTS):
        if seeks_classes or kind != "a class":
            yield _doubt(name, kind)
    last, sums = points[-1], points[:-1].sum(axis=0, dtype=np.float64)
    if (has_gaps := np.isnan(sums)).any():
        sums[has_gaps] = np.nansum(points[:-1, has_gaps], axis=0)
    if last.any() and np.allclose(last, sums, 1e-3, 0):
        yield "the last row looks like a total, but is clustered."


def _doubts_of_mixed(
    points: Points, names: list[str], categories: Collection[int]
) -> Iterator[str]:
    """Categories are wanted here, so only its name can tell a class."""
    numeric = [place for place in range(len(names)) if place not in categories]
    yield from _doubts_of_numbers(points[:, numeric], [names[place] for place in numeric], False)
    for name in names:
        if name.casefold() in _CLASS_NAMES:
            yield _doubt(name, "a class")


def _doubt(name: str, kind: str) -> str:
    return (
        f"column {name!r} looks like {kind}, but is clustered. {wording().exclude} leaves it out."
    )


def _doubtful_columns(points: Points, names: list[str]) -> Iterator[tuple[str, str]]:
    first_rows, spaced = points[: max(min(HEAD_ROWS, _VALUES // len(names)), 100)], _spaced(points)
    whole = np.flatnonzero(_are_whole(first_rows))
    is_coded, ids = _are_coded(spaced[:, whole]), _may_be_ids(first_rows[:, whole])
    has_lone_code = is_coded.sum() == 1 and len(names) > 2
    for column, coded, is_distinct, counts in zip(whole.tolist(), is_coded, *ids, strict=True):
        words = _words(name := names[column])
        if counts or _name_an_id(words) or (is_distinct and _ID_ENDINGS & set(words[-1:])):
            yield name, "a row ID"
        elif coded and (
            (has_lone_code and column in (0, len(names) - 1)) or _CLASS_WORDS & {*words}
        ):
            yield name, "a class"


def lopsidedness(points: Points, names: list[str]) -> str:
    """A warning, or nothing."""
    with np.errstate(all="ignore"):  # huge values are refused later, in better words
        variances = _spaced(points).var(axis=0, dtype=np.float64)
        largest = np.argsort(-variances, kind="stable")[: len(_NEARLY_ALL)]
        shares = variances[largest].cumsum() / variances.sum()
    needed = _NEARLY_ALL[: len(shares)]
    for count, (share, least) in enumerate(zip(shares, needed, strict=True), start=1):
        if np.count_nonzero(variances) > count and share >= least:
            which = ", ".join(repr(names[column]) for column in largest[:count])
            subject = f"column {which} holds" if count == 1 else f"columns {which} hold"
            return (
                f"{subject} {min(share, 0.999):.1%} of the variance, so the others hardly count. "
                f"{wording().scale.format('zscore')} gives each the same weight."
            )
    return ""


def _spaced(points: Points) -> Points:
    return points[:: 1 + min(points.size // _VALUES, len(points) // 100)]


def _is_plain_id(numbers: Floats, heading: str | None) -> bool:
    if len(numbers) < 3 or len(np.unique(numbers)) < len(numbers):
        return False
    words, counts_up = _words(heading or ""), (np.diff(numbers) == 1).all()
    is_named = heading is not None and _name_an_id(words)
    if is_named or (counts_up and _ID_ENDINGS & set(words[-1:])):
        return True
    return bool(counts_up and numbers[0] in (0, 1) and len(numbers) >= _FEWEST_TO_COUNT)


def _may_be_ids(values: Points) -> tuple[Flags, Flags]:
    """For each column of whole numbers: whether they are nearly all distinct, and whether they
    count the rows."""
    steps, n_distinct, n_rows = np.diff(values, axis=0), _count_distinct(values), len(values)
    is_shuffled_count = (n_distinct == n_rows) & (np.ptp(values, axis=0) + 1 == n_rows)
    is_long = n_rows >= 2 * _FEWEST_TO_COUNT
    counts = is_long & (is_shuffled_count | (steps > 0).all(axis=0))
    return n_distinct > 0.9 * n_rows, counts | ((steps == 1).mean(axis=0) > 0.9)


def is_named_as_id(name: str) -> bool:
    """A column with no name at all may be only a row number."""
    return bool(name) and _name_an_id(_words(name))


def _name_an_id(words: list[str]) -> bool:
    return bool(_ID_WORDS & set(words)) or " ".join(words) in _ID_NAMES


def _are_coded(values: Points) -> Flags:
    """The columns that have a few whole numbers, close together."""
    counts = _count_distinct(values)
    are_few = (counts >= 2) & (counts <= min(_MOST_CLASSES, len(values) / 3))
    return _are_whole(values) & are_few & (np.ptp(values, axis=0) < 2 * counts)


def _count_distinct(values: Points) -> Ints:
    return 1 + np.count_nonzero(np.diff(np.sort(values, axis=0), axis=0), axis=0)


def _are_whole(values: Points) -> Flags:
    return np.asarray((values == values.round()).all(axis=0))


def _words(name: str) -> list[str]:
    """`CustomerID`, `IDNumber` and `row_no` have two each."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    return re.findall(r"[^\W_]+", parted.lower())
